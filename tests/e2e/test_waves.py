"""The waves that a summary reports, where a simple fit would mislead."""

import pytest
from pytest import approx

from harness import CASES, ROOTS, RUNS

LANDAU = "--problem=landau1d --cells=8"


@pytest.mark.parametrize(("k", "order"), [(0.4, 48), (0.4, 80), (0.5, 48), (0.5, 160)])
def test_rate_comes_from_before_the_reflection(run, k, order):
    summary = run(LANDAU, f"problem.k={k} --order={order}").summary
    assert (summary["omega"], summary["gamma"]) == approx(ROOTS[k], rel=1e-3)
    assert summary["fit_to"] < summary["follows_until"] < 100


def test_strongly_damped_wave(run):
    assert run(LANDAU, "problem.k=0.8").summary["gamma"] == approx(-0.534552, rel=1e-3)


@pytest.mark.long
def test_residue_of_rounding_is_no_wave(run):
    """The field dies until rounding freezes it, and a constant fits an exponential perfectly."""
    for order in range(69, 112, 6):
        summary = run(
            "--problem=landau1d problem.k=0.75 problem.amplitude=3e-5 --cells=4",
            f"--order={order} --t-end=220",
        ).summary
        assert summary["gamma"] == approx(-0.461919, rel=1e-3)


@pytest.mark.parametrize(("name", "until"), [("none", 29), ("hl", 36), ("thl", 33), ("hyper", 50)])
def test_follows_until_tells_filters_apart(run, name, until):
    """The 1D wave with the headline run's wavenumber."""
    result = run(
        "--problem=landau1d problem.k=0.3*sqrt(2) --order=64 --t-end=50", f"--filter={name}"
    )
    assert result.summary["follows_until"] == approx(until, abs=1.5)
    assert "follows:" in result.process.stdout


@pytest.mark.parametrize(
    ("case", "mode", "gamma", "omega", "tolerance"),
    [
        ("weak_beam.ini --cells=8", 1, 0.0116845, 1.132015, 0.05),
        ("theory_branch.ini --cells=8", 1, -0.153292, 1.415752, 1e-3),
        ("multimode.ini", 9, 0.202749, 0.921140, 1e-3),
    ],
)
@pytest.mark.sampled
def test_leading_wave_has_its_own_root(run, case, mode, gamma, omega, tolerance):
    summary = run(f"{CASES}/{case}").summary
    assert summary["gamma"] == approx(gamma, rel=tolerance)
    assert summary["omega"] == approx(omega, rel=1e-3)
    assert (summary["gamma_theory"], summary["omega_theory"]) == approx((gamma, omega), abs=1e-6)
    assert summary["waves"][0]["mode"] == [mode]


def test_beating_waves_are_told_apart(run):
    summary = run(CASES / "half_frequency.ini", "--cells=8").summary
    frequencies = sorted(wave["omega"] for wave in summary["waves"])
    assert frequencies == approx([-1.0155, -0.002325, 0.002325, 1.0155], rel=5e-3)
    assert (summary["omega"], summary["omega_theory"]) == approx((1.0155, 1.0155), rel=1e-4)


def test_rate_too_small_to_resolve_is_a_bound(run):
    result = run(LANDAU, "problem.k=0.1")
    assert result.summary["gamma"] == 0 and 0 < result.summary["gamma_bound"] < 2e-5
    assert "rate          < " in result.process.stdout


def test_growing_root_without_a_wave_is_named(run):
    early = run(CASES / "weak_beam.ini", "--cells=8 --t-end=4")
    assert early.summary["unseen_growing_root"]["gamma_theory"] == approx(0.0116845, abs=1e-7)
    assert "also grows" in early.process.stdout
    assert run(LANDAU).summary["unseen_growing_root"] is None


def test_harmonics_are_no_waves(run):
    """Mode 2 grows at twice the rate of mode 1, which drives it."""
    summary = run("--problem=twostream --cells=16 --order=128 --t-end=50").summary
    assert max(wave["gamma"] for wave in summary["waves"]) < 1.1 * ROOTS["twostream"][1]
    assert summary["gamma"] == approx(ROOTS["twostream"][1], rel=1e-3)


def test_drifting_wave_stands_in_its_own_frame(run):
    summary = run(
        "--problem=expression problem.length_x=4*pi species.e.density=1+1e-5*cos(x/2)",
        "species.e.drift_x=2 --cells=4 --order=64 --t-end=25 run.dt_max=0.05",
    ).summary
    omega = ROOTS[0.5][0]
    assert (summary["omega"], summary["omega_theory"]) == approx((omega, omega), rel=1e-4)
    assert sorted(w["omega"] for w in summary["waves"]) == approx([1 - omega, 1 + omega], rel=1e-3)


@pytest.mark.parametrize("window", ["", "analysis.fit_from=40"])
@pytest.mark.parametrize("ramp", ["1", "exp(t/20)", "t"])
def test_drive_is_never_reported_as_a_free_wave(run, ramp, window):
    result = run(
        "--problem=expression problem.length_x=4*pi species.e.density=1 --cells=4 --filter=hyper",
        f"field.external_x=1e-6*{ramp}*cos(x/2-0.9*t) --order=48 --t-end=80 {window}",
    )
    waves = result.summary["waves"]
    assert waves
    for wave in waves:
        if not wave["driven"]:
            assert (abs(wave["omega"]), wave["gamma"]) == approx(ROOTS[0.5], rel=0.01)
    assert any(wave["driven"] for wave in waves) == ("force" in result.process.stdout)


def test_window_past_the_end_says_so(run):
    result = run(LANDAU, "--t-end=20 analysis.fit_from=30")
    assert result.summary["gamma"] is None and "has not reached" in result.process.stdout


def test_run_that_is_not_about_waves_prints_no_table(run):
    assert "fitted" not in run(RUNS / "sod.ini", "--cells=200 --t-end=0.02").process.stdout
    assert "fitted" in run("--problem=landau1d --t-end=1").process.stdout
