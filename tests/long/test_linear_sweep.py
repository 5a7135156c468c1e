"""Seeded linear plasmas in a magnetic field, at the default order and filter."""

import pytest

from harness import EXHAUSTIVE
from linear_sweep import plasma, verdict


@pytest.mark.parametrize("index", range(40 if EXHAUSTIVE else 8))
def test_is_right_or_warns(tmp_path, index):
    found = verdict(plasma(2, index), tmp_path / "run", "--cells=4")
    assert found.error < 0.02 or found.warned
    assert found.summary["resolved_until"] <= 1.1 * found.right_until
