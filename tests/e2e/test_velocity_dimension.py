"""More velocities than space dimensions."""

import numpy as np
import pytest
from pytest import approx

from harness import ROOTS

WAVE = "--problem=expression problem.length_x=4*pi --order=10 --filter=hyper --t-end=3"
LANDAU = f"{WAVE} species.e.density=1+0.05*cos(x/2) --cells=12"


@pytest.mark.parametrize("velocities", [2, 3])
@pytest.mark.parametrize(
    "scheme", ["--flux=hll", "--flux=upwind7", "run.integrator=flux", "run.integrator=split"]
)
def test_idle_velocities_change_nothing_in_a_uniform_frame(run, velocities, scheme):
    flat = run(LANDAU, scheme, "--frame=uniform").history
    wide = run(LANDAU, scheme, f"--frame=uniform problem.velocity_dimension={velocities}").history
    assert wide["e_norm"] == approx(flat["e_norm"], abs=2e-5 * flat["e_norm"][0])
    assert wide["energy"][0] - flat["energy"][0] == approx((velocities - 1) * 4 * np.pi)


@pytest.mark.parametrize(("dimension", "cells"), [(1, "4"), (2, "1x4")])
@pytest.mark.parametrize("frame", ["local", "uniform"])
def test_landau_damping_with_three_velocities(run, dimension, cells, frame):
    density = f"species.e.density=1+1e-6*cos({'xy'[dimension - 1]}/2) --cells={cells}"
    command = f"problem.dimension={dimension} problem.velocity_dimension=3 --order=24 --t-end=25"
    summary = run(WAVE, density, command, f"--frame={frame}").summary
    assert (summary["omega"], summary["gamma"]) == approx(ROOTS[0.5], rel=1e-3)


def test_a_formula_for_f_and_a_force_across_the_box(run):
    f = "species.e.f=exp(-vx^2/2-(vy-1)^2)/(pi*sqrt(2)) problem.velocity_dimension=2 --order=30"
    result = run(WAVE, f, "--cells=2 field.external_y=0.1")
    history = result.history
    assert history["momentum_y"] == approx(4 * np.pi * (1 + 0.1 * history["t"]))
    assert result.summary["energy_drift"] < 1e-12


@pytest.mark.parametrize(
    ("command", "phrase"),
    [
        ("problem.velocity_dimension=2 --solver=dvm", "--solver=hme in 1D2V"),
        ("problem.velocity_dimension=2 problem.dimension=3", "velocity dimension is 2"),
        ("problem.velocity_dimension=2 field.external_z=1", "nothing can move along z"),
        ("problem.velocity_dimension=2 species.e.drift_z=1", "raise problem.velocity_dimension"),
        ("problem.velocity_dimension=3 --order=200", "128 in 3V"),
    ],
)
def test_refusals(refused, command, phrase):
    refused(f"{LANDAU} {command}", phrase)
