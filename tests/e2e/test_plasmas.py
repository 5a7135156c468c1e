"""Several species, formulas and external fields."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from harness import ROOTS, RUNS, distance

BOX = "--problem=expression problem.length_x=4*pi"
GAUSS = "exp(-vx^2/2)/sqrt(2*pi)"


@pytest.mark.parametrize("solver", ["hme", "dvm dvm.points=512 --t-end=400"])
def test_ion_acoustic_wave(run, solver):
    summary = run(f"--problem=ionacoustic --solver={solver}").summary
    omega, gamma = ROOTS["ionacoustic"]
    assert summary["omega"] == approx(omega, rel=0.005)
    assert summary["gamma"] == approx(gamma, rel=0.03)
    assert (summary["omega_theory"], summary["gamma_theory"]) == approx((omega, gamma), abs=2e-8)


def test_each_species_has_its_own_order_and_meshes(run):
    result = run("--problem=ionacoustic problem.ion_order=20 --t-end=1", files=True)
    meshes = result.meshes(0)
    assert (len(meshes["spectrum_electrons"]), len(meshes["spectrum_ions"])) == (49, 21)
    assert meshes["theta_ions"] == approx(1e-3)
    assert result.history["mass_ions"] == approx(100 * 4 * np.pi)


WAVE_1D = "(1+1e-3*cos(0.3*x))"
WAVE_2D = "(1+1e-3*cos(0.3*x)*cos(0.3*y))"
BEAM = "(1+1e-3*cos(x/2))/2"
SIZE_1D = "--cells=16 --order=80 --t-end=20"
SIZE_2D = "--cells=8 --order=20 --t-end=10"
BOX_2D = "problem.dimension=2 problem.length_x=4*pi/0.3"


@pytest.mark.parametrize(
    ("plugin", "size", "formulas"),
    [
        ("landau1d", SIZE_1D, f"problem.length_x=2*pi/0.3 species.e.density={WAVE_1D}"),
        ("landau1d", SIZE_1D, f"problem.length_x=2*pi/0.3 species.e.f={WAVE_1D}*{GAUSS}"),
        ("landau2d", SIZE_2D, f"{BOX_2D} species.e.density={WAVE_2D}"),
        (
            "landau3d",
            "--cells=3 --order=6 --t-end=5",
            "problem.dimension=3 problem.length_x=2*pi/0.3 species.e.v_max=9 "
            "species.e.f=(1+1e-3*cos(0.3*x)*cos(0.3*y)*cos(0.3*z))"
            "*exp(-(vx^2+vy^2+vz^2)/2)/(2*pi)^1.5",
        ),
        ("landau2d", SIZE_2D, f"{BOX_2D} species.e.f={WAVE_2D}*exp(-(vx^2+vy^2)/2)/(2*pi)"),
        (
            "twostream",
            "--cells=16 --order=256 --t-end=30",
            f"species.e.density={BEAM} species.e.drift_x=1 species.e.temperature=1/4 "
            f"species.e.density_2={BEAM} species.e.drift_x_2=-1 species.e.temperature_2=1/4",
        ),
        (
            "twostream",
            "--cells=16 --order=256 --t-end=30",
            f"species.e.f={BEAM}*(exp(-2*(vx-1)^2)+exp(-2*(vx+1)^2))*2/sqrt(2*pi)",
        ),
        (
            "landau1d",
            SIZE_1D,
            f"problem.length_x=2*pi/0.3 species.a.density={WAVE_1D}/2 "
            f"species.b.density={WAVE_1D}/2",
        ),
    ],
)
@pytest.mark.sampled
def test_formulas_match_their_plugin(run, plugin, size, formulas):
    written, expected = run(BOX, formulas, size), run(f"--problem={plugin}", size)
    assert distance(written.history, expected.history) < 1e-9
    assert len(written.summary["warnings"]) == len(expected.summary["warnings"])


@pytest.mark.parametrize(
    ("lines", "phrases"),
    [
        ("density = 1 + a*cos(x)", ["a.ini:5", "'a'"]),
        ("density = 1 + cos(x", ["a.ini:5"]),
        ("density = 1 + 0*y", ["a.ini:5", "'y'"]),
        ("density = x = 5", ["a.ini:5", "'='"]),
        ("density = 1,5", ["a.ini:5", "comma"]),
        ("density = cos(x/2)", ["a.ini:5", "density", "x = "]),
        ("density = 1\ntemperature = log(cos(x/2))", ["a.ini:6", "temperature"]),
        ("density = 1\ntemperature = 0", ["a.ini:6", "temperature"]),
        ("densty = 1", ["a.ini:5", "'density'"]),
        (f"f = {GAUSS} - 0.01", ["a.ini:5", "negative"]),
        (f"f = {GAUSS}\ndensity = 1", ["both"]),
        ("density = 1\n[species.i]\ncharge = -1\ndensity = 1.1", ["net charge"]),
        ("density = 1\n[problem]\nbackground = 0", ["net charge"]),
        ("mass = 0", ["a.ini:5", "mass"]),
    ],
)
def test_bad_formula(refused, lines, phrases):
    head = "[problem]\nname = expression\nlength_x = 4*pi\n[species.e]\n"
    Path("a.ini").write_text(head + lines + "\n")
    refused("a.ini", *phrases)


def test_profile_that_is_not_periodic_warns(run):
    assert "not periodic" in run(BOX, "species.e.density=1+0.01*cos(0.7*x) --t-end=1").warnings


def dielectric(k, omega):
    """Of a unit Maxwellian, from the Laplace transform of its free response."""
    t = np.linspace(0, 60, 600001)
    return 1 + np.sum(t * np.exp(1j * omega * t - (k * t) ** 2 / 2)) * (t[1] - t[0])


@pytest.mark.parametrize("solver", ["--frame=local", "--frame=uniform", "--solver=dvm"])
@pytest.mark.sampled
def test_driven_wave_follows_the_dielectric_function(run, solver):
    result = run(
        BOX,
        "species.e.density=1 field.external_x=1e-4*cos(x/2-1.2*t) output.modes=1",
        f"--cells=8 --order=48 --filter=hyper --t-end=80 {solver}",
    )
    history = result.history
    wave = history["ex_1_re"][-1] + 1j * history["ex_1_im"][-1]
    assert wave == approx(0.5e-4 * np.exp(-1.2j * 80) * (1 / dielectric(0.5, 1.2) - 1), rel=0.01)
    gain = history["energy"] - history["energy"][0]
    assert abs(gain - history["work"]).max() < 1e-6 * history["energy"][0]
    # That alone would hold with no work recorded, as the drive is weak.
    assert gain[-1] == approx(history["work"][-1], rel=1e-3)


@pytest.mark.parametrize("scheme", ["--flux=hll", "--flux=fourier", "--solver=dvm"])
def test_uniform_field_accelerates_by_charge_over_mass(run, scheme):
    history = run(
        BOX,
        "species.e.density=1 species.e.charge=-2 species.e.mass=8 field.external_x=0.1",
        f"--cells=8 --order=16 --t-end=2 {scheme}",
    ).history
    assert history["momentum_x"] == approx(-0.2 * 4 * np.pi * history["t"], abs=1e-10)
    assert history["energy"] - history["energy"][0] == approx(history["work"], abs=1e-9)


def test_a_sudden_switch_draws_no_warning(run):
    assert run("--problem=landau1d field.external_x=(t<9)*cos(0.3*x)/1e4").warnings == ""


def test_field_from_a_plugin(run, build):
    size = "--cells=8 --order=32 --t-end=10"
    plugin = run([f"--problem={build('driven.c')}"], size)
    formula = run(BOX, "species.e.density=1 field.external_x=0.01*cos(x/2-t)", size)
    assert distance(plugin.history, formula.history) < 1e-9


def test_example_grows_as_theory_says(run):
    summary = run(RUNS / "expression.ini").summary
    assert summary["gamma"] == approx(summary["gamma_theory"], rel=0.01)
