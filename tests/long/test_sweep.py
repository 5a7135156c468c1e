"""Seeded set-ups that nobody chose."""

import pytest

from harness import accurate_until
from sweep import error_before_saturation, hard_set_ups, set_ups

FINE = "--solver=dvm --cells=96 dvm.points=1024"


@pytest.mark.parametrize(("command", "order"), list(set_ups(100, seed=2)), ids=range(100))
def test_no_run_is_trusted_for_too_long(run, command, order):
    result, truth = run(command, f"--order={order} --verify"), run(command, FINE).history
    assert result.summary["trusted_until"] <= 1.1 * accurate_until(result.history, truth)
    assert result.warnings or error_before_saturation(result.history, truth) < 0.1


@pytest.mark.parametrize("command", list(hard_set_ups(100, seed=3)), ids=range(100))
def test_hard_plasma_runs_to_the_end(run, command):
    assert run(command, "--solver=dvm dvm.points=512").summary["t"] == 30
    assert run(command).summary["t"] == 30
