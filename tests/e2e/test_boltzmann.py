"""Linearised Boltzmann electrons."""

import numpy as np
import pytest
from pytest import approx

IONS = (
    "--problem=expression problem.length_x=4*pi field.electron_temperature=8 --cells=8 "
    "species.i.mass=4 species.i.charge=2 species.i.density=0.5*(1+1e-5*cos(x/2)) "
    "species.i.temperature=2"
)


def ion_acoustic_root():
    """By Newton's method on the dielectric function, with the response as an integral over time."""
    k, theta, frequency_squared, screening = 0.5, 0.5, 0.5, 1 / 8
    t = np.linspace(0, 40, 40001)
    omega = 0.8 - 0.05j
    for _ in range(30):
        kernel = frequency_squared * t * np.exp(1j * omega * t - k * k * theta * t * t / 2) * t[1]
        omega -= (1 + screening / k**2 + kernel.sum()) / (1j * t * kernel).sum()
    return omega.real, omega.imag


@pytest.mark.parametrize("scheme", ["", "run.integrator=split", "--solver=dvm dvm.points=256"])
def test_ion_acoustic_root(run, scheme):
    summary = run(IONS, scheme, "--t-end=60").summary
    assert (summary["omega"], summary["gamma"]) == approx(ion_acoustic_root(), rel=1e-3)
    assert (summary["omega_theory"], summary["gamma_theory"]) == approx(
        ion_acoustic_root(), rel=1e-5
    )


def test_energy_includes_the_electrons(run):
    summary = run(IONS, "species.i.density=0.5+0.05*cos(x/2) --cells=24 --t-end=10").summary
    assert summary["energy_drift"] < 1e-7 and summary["momentum_drift"] < 1e-12


def test_negative_ions_are_refused(refused):
    refused(f"{IONS} species.i.charge=-1", "positive charge")


def test_screening_is_that_of_the_whole_box(run):
    """Waves that a survey of five or of 128 places would see at one phase only."""
    wave = (
        "--problem=expression problem.length_x=20*pi problem.velocity_dimension=3 --order=4 "
        "field.electron_temperature=1 --cells=20 --t-end=0.01"
    )
    f = "(1+0.2*cos(x/2))*exp(-(vx^2+vy^2+vz^2)/2)/(2*pi)^1.5"
    field = 0.2 * 0.5 / (0.25 + 1) * np.sqrt(10 * np.pi)
    assert run(wave, f"species.i.f={f}").history["e_norm"][0] == approx(field, rel=1e-6)
    wide = "problem.dimension=2 problem.length_x=512*pi problem.length_y=2 --cells=512x4"
    result = run(wave, wide, "species.i.density=1+0.2*cos(x/2)")
    assert result.history["e_norm"][0] == approx(field * np.sqrt(51.2), rel=1e-6)
