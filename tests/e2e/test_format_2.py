"""The folders in fixtures/format2 were written by release 1.1, at t = 2, and must always resume."""

import shutil

import pytest
from pytest import approx

from harness import SOURCE, restart, run_in

STORED = SOURCE / "tests" / "fixtures" / "format2"


@pytest.mark.parametrize("name", ["maxwell", "split", "dvm"])
def test_format_2_resumes_whole(name):
    shutil.copytree(STORED / name, name, copy_function=shutil.copyfile)
    resumed = restart(name, "--t-end=6")
    fresh = run_in("fresh", STORED / name / "run.ini", "--t-end=6")
    assert resumed.history["t"][0] == 0 and "is missing" not in resumed.warnings
    for column in ("t", "e_norm", "energy"):
        assert resumed.history[column] == approx(fresh.history[column], rel=1e-6, abs=1e-12)
