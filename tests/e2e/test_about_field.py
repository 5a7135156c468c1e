"""Maxwellians that are given along and across the local B."""

import numpy as np
import pytest
from pytest import approx

from harness import pressure_tensor

BOX = "--problem=expression problem.length_x=2*pi problem.velocity_dimension=3 species.e.mass=2"
ABOUT = "species.e.temperature_parallel=0.002 species.e.temperature_perpendicular=0.003"
OBLIQUE = "field.magnetic_x=0.3 field.magnetic_y=-0.4 field.magnetic_z=1.2"


@pytest.mark.parametrize("wave", [0, 0.5])
def test_moments_follow_the_local_field(run, wave):
    field = f"field.model=maxwell field.initial_by={wave}*cos(x)" if wave else ""
    drifts = "species.e.drift_parallel=0.02 species.e.drift_x=0.01"
    meshes = run(
        BOX, ABOUT, OBLIQUE, field, drifts, "--cells=32 --order=6 --t-end=1e-3", files=True
    ).meshes(0)
    b = np.array([0.3, -0.4, 1.2])[:, None] + np.outer([0, wave, 0], np.cos(meshes["x"]))
    b /= np.linalg.norm(b, axis=0)
    assert pressure_tensor(meshes) == approx(
        0.003 * np.eye(3)[..., None] - 0.001 * b[:, None] * b, abs=1e-15
    )
    assert np.array([meshes[f"u/{axis}"] for axis in "xyz"]) == approx(
        0.02 * b + [[0.01], [0], [0]]
    )


def test_bi_maxwellian_about_an_oblique_field_is_steady(run):
    command = "--cells=1 --order=8 --filter=none --t-end=10 output.coefficients=on"
    result = run(BOX, ABOUT, OBLIQUE, "species.e.drift_parallel=0.02", command, files=True)
    first, last = (result.meshes(index)["hermite/e/coefficients"] for index in (0, -1))
    assert abs(first[0, 1:]).max() > 0.05 and last == approx(first, abs=1e-12)


def test_temperatures_are_averaged_where_the_field_vanishes(run):
    field = "field.model=maxwell field.initial_bz=(x<pi)*sin(x)^8"
    meshes = run(BOX, ABOUT, field, "--cells=32 --order=4 --t-end=1e-3", files=True).meshes(0)
    assert pressure_tensor(meshes)[2, 2] == approx(np.where(meshes["x"] < np.pi, 0.002, 0.008 / 3))


def test_what_makes_no_sense_about_a_field_is_refused(refused):
    refused(f"{BOX} {ABOUT}", "there is no B")
    refused(f"{BOX} species.e.drift_parallel=1", "there is no B")
    refused(f"{BOX} {ABOUT} {OBLIQUE} species.e.temperature_xy=0.1", "give one kind")
    refused(f"{BOX} {ABOUT} field.magnetic_z=1 problem.velocity_dimension=2", "out of the plane")
    for value in ("0", "-1", "sqrt(-1)"):
        for key in ("parallel", "perpendicular"):
            refused(f"{BOX} {OBLIQUE} species.e.temperature_{key}={value}", "must be positive")
