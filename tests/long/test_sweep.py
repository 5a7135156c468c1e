"""Seeded set-ups that nobody chose. FHME_SWEEP=100 runs the whole of each sweep."""

import os

import pytest

from harness import accurate_until
from sweep import error_before_saturation, hard_set_ups, set_ups

COUNT = int(os.environ.get("FHME_SWEEP", 12))
FINE = "--solver=dvm --cells=96 dvm.points=1024"


@pytest.mark.parametrize(("command", "order"), list(set_ups(COUNT, seed=2)), ids=range(COUNT))
def test_no_run_is_trusted_for_too_long(run, command, order):
    result, truth = run(command, f"--order={order} --verify"), run(command, FINE).history
    assert result.summary["trusted_until"] <= 1.1 * accurate_until(result.history, truth)
    assert result.warnings or error_before_saturation(result.history, truth) < 0.1


@pytest.mark.parametrize("command", list(hard_set_ups(COUNT, seed=3)), ids=range(COUNT))
def test_hard_plasma_runs_to_the_end(run, command):
    assert run(command, "--solver=dvm dvm.points=512").summary["t"] == 30
    assert run(command).summary["t"] == 30
