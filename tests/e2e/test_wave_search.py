"""Gyration, saturation, weak modes and gases: where the first clean exponential is no wave.

The right values are roots of the kinetic dispersion relation, which fhme did not compute.
"""

import numpy as np
import pytest
from pytest import approx

from harness import ROOTS, RUNS, exponents

ELECTRONS = "--problem=expression species.e.charge=-1"


def ripple(k, velocities, amplitude=1e-6):
    return (
        f"{ELECTRONS} problem.velocity_dimension={velocities} problem.length_x=2*pi/{k} "
        f"species.e.density=1+{amplitude}*cos({k}*x) --cells=3 --filter=thl"
    )


def oblique(k, field, degrees):
    return (
        f"{ripple(k, 3)} field.magnetic_x={field}*cos({degrees}*pi/180) "
        f"field.magnetic_z={field}*sin({degrees}*pi/180)"
    )


@pytest.mark.long
def test_first_gyration_gives_no_wave(run):
    """Until t = 21 the field follows 1.313 - 0.124i, as if there were no B."""
    summary = run(oblique(0.4, 0.3, 75), "--order=36 --t-end=100").summary
    assert (summary["omega"], summary["gamma"]) == approx((1.35145, -0.065698), rel=2e-3)
    assert abs(exponents(summary["waves"]) - (1.12766 - 0.077121j)).min() < 2e-4
    assert abs(exponents(summary["waves"]) - (1.313 - 0.124j)).min() > 0.05
    assert summary["follows_until"] > 60


@pytest.mark.long
def test_weak_damping_at_a_steep_angle(run):
    k, degrees = np.hypot(0.08, 0.4), np.degrees(np.arctan(5))
    summary = run(oblique(k, 0.5, degrees), "--order=28 --t-end=100").summary
    assert (summary["omega"], summary["gamma"]) == approx((1.25732, -0.0038557), rel=5e-3)


def test_bernstein_waves_are_not_damped(run):
    summary = run(ripple(0.5, 3), "field.magnetic_z=0.5 --order=24 --t-end=100").summary
    for omega in (0.68878027, 1.21046962, 1.58303729):
        assert abs(exponents(summary["waves"]) - omega).min() < 1e-4


@pytest.mark.long
def test_ion_cyclotron_waves_outlast_the_first_decay(run):
    k = np.hypot(0.005, 0.15)
    summary = run(
        f"--problem=expression problem.velocity_dimension=3 problem.length_x=2*pi/{k}",
        f"species.i.density=1+1e-6*cos({k}*x) field.electron_temperature=2 --cells=3",
        f"field.magnetic_x=0.0005/{k} field.magnetic_z=0.015/{k} --order=28 --filter=thl",
        "--t-end=600",
    ).summary
    for omega in (0.121873, 0.23073, 0.324758):
        assert abs(exponents(summary["waves"]) - omega).min() < 1e-4
    assert abs(exponents(summary["waves"]).imag).max() < 0.01


@pytest.mark.long
def test_drift_instability_among_many_harmonics(run):
    """The root is that of unmagnetised ions. As these turn, the rate falls by 6%.

    So any one window gives it only to a percent or two, and the fit must own to that.
    """
    summary = run(
        ripple(0.6, 2, 1e-8),
        "species.i.mass=400 species.i.temperature=0.02 species.i.drift_x=0.25 species.i.order=12",
        "field.magnetic_z=0.12 --order=196 --t-end=600",
    ).summary
    assert (summary["omega"], summary["gamma"]) == approx((0.124021, 0.009584), rel=0.02)
    assert abs(summary["gamma"] - 0.009584) < summary["waves"][0]["scatter"]


@pytest.mark.long
def test_ring_instability_under_a_stronger_wave(run):
    k = 4.65 * 0.05 / np.sqrt(2)
    summary = run(
        f"{ELECTRONS} problem.velocity_dimension=2 problem.length_x=2*pi/{k} --cells=4",
        f"species.e.f=(1+1e-4*sin({k}*x))*(3*(vx^2+vy^2))^6*exp(-3*(vx^2+vy^2))/(240*pi)",
        "field.magnetic_z=0.05 --order=128 --filter=thl --t-end=600",
    ).summary
    assert (summary["omega"], summary["gamma"]) == approx((0.051805, 0.014495), rel=0.01)


def test_constant_uniform_field_is_no_drive(run):
    """The plasma moves at its E x B drift of 2, which shifts every frequency by 0.4."""
    result = run(
        ripple(0.2, 2),
        "species.e.drift_x=2 field.magnetic_z=0.5 field.external_y=1 --order=24 --t-end=60",
    )
    assert not any(wave["driven"] for wave in result.summary["waves"])
    assert result.summary["omega"] == approx(1.20601, rel=1e-4)
    for omega in (1.20601, -1.20601, 0.881844, -0.881844):
        assert abs(exponents(result.summary["waves"]) - 0.4 - omega).min() < 1e-4
    assert abs(exponents(result.summary["waves"]) - 0.4).min() > 0.1


def test_saturation_adds_no_wave(run):
    """Mode 5 grows cleanly at 0.27 while mode 1 saturates."""
    summary = run(
        f"{ELECTRONS} problem.velocity_dimension=2 problem.length_x=2*pi/0.2 field.model=maxwell",
        "species.e.density=1/6 species.e.drift_y=0.5 species.e.temperature=0.005",
        "species.e.density_2=5/6 species.e.drift_y_2=-0.1 species.e.temperature_2=0.005",
        "field.initial_bz=1e-3*sin(0.2*x) --order=24 --cells=32 --t-end=105",
    ).summary
    assert summary["gamma"] == approx(0.039988, rel=0.01)
    assert {wave["mode"][0] for wave in summary["waves"]} == {1}


def test_weak_wave_that_grows_under_a_pump(run):
    """Raman backscatter. A cold plasma has k a / 4 over the root of the daughters' frequencies."""
    summary = run(
        f"{ELECTRONS} problem.velocity_dimension=2 problem.length_x=2*pi/0.671 field.model=maxwell",
        "species.e.temperature=0.004 species.e.density=1+1e-4*cos(4*0.671*x)",
        "species.e.drift_y=0.02*sin(2.013*x) field.initial_ey=0.02*sqrt(1+2.013^2)*cos(2.013*x)",
        "field.initial_bz=0.02*2.013*cos(2.013*x) --order=12 --filter=hyper --cells=16 --t-end=250",
    ).summary
    growing = {(w["mode"][0], w["field"]): w["gamma"] for w in summary["waves"] if w["gamma"] > 0}
    rate = approx(4 * 0.671 * 0.02 / 4 / np.sqrt(1.045 * 1.204), rel=0.03)
    assert growing == {(1, "B"): rate, (4, "E"): rate}


@pytest.mark.parametrize("seed", range(4))
def test_unstable_mode_that_never_carries_the_field(run, seed):
    """The beams' own instability, far below a damped ripple in mode 3."""
    weak, end = np.random.default_rng(seed).uniform((1e-9, 25), (1e-8, 40))
    density = f"(1+1e-3*cos(1.5*x)+{weak}*cos(0.5*x))/2"
    summary = run(
        f"{ELECTRONS} problem.length_x=4*pi --cells=12 --order=48 --t-end={end}",
        f"species.e.density={density} species.e.drift_x=1 species.e.temperature=0.25",
        f"species.e.density_2={density} species.e.drift_x_2=-1 species.e.temperature_2=0.25",
    ).summary
    assert summary["gamma"] == approx(ROOTS["twostream"][1], rel=1e-3)


def test_static_field_hides_no_wave(run):
    whistler = RUNS / "whistler.ini", "--order=12 --t-end=60"
    initial = "field.magnetic_x=0 field.initial_bx=0.25"
    window = "analysis.fit_from=1 analysis.fit_to=3"
    fixed, given = (run(*whistler, window, b).summary for b in ("", initial))
    assert given["fit_method"] == "slope" and given["gamma"] == approx(fixed["gamma"], rel=1e-4)
    result = run(*whistler, initial)
    assert result.summary["gamma"] == approx(0.07173445, rel=1e-3)


@pytest.mark.parametrize(("velocities", "frame"), [(1, "local"), (2, "uniform"), (3, "auto")])
@pytest.mark.sampled
def test_sound_in_a_neutral_gas(run, velocities, frame):
    """Navier-Stokes, with BGK's viscosity and conduction: the rate is k^2 theta over nu."""
    k, theta, drift = np.random.default_rng(velocities).uniform(0.3, 0.6, 3)
    summary = run(
        f"--problem=expression problem.velocity_dimension={velocities} problem.length_x=2*pi/{k}",
        f"species.gas.charge=0 species.gas.density=1+1e-5*cos({k}*x) species.gas.drift_x={drift}",
        f"species.gas.temperature={theta} --collisions=bgk collisions.frequency=5 --frame={frame}",
        "--cells=3 --order=8 --t-end=60 run.dt_max=0.05",
    ).summary
    assert summary["omega"] == approx(k * np.sqrt((1 + 2 / velocities) * theta), rel=5e-3)
    assert summary["gamma"] == approx(-(k**2) * theta / 5, rel=0.02)
    assert summary["waves"][0]["field"] == "pressure"


def test_short_run_with_few_moments_has_a_rate(run):
    summary = run("--problem=landau3d --cells=4 --order=12 --t-end=16").summary
    assert (summary["omega"], summary["gamma"]) == approx(ROOTS["landau3d"], rel=0.01)
