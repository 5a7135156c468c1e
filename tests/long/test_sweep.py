"""Seeded set-ups that nobody chose."""

import math

import pytest

from harness import EXHAUSTIVE, LEAN, accurate_until, call
from sweep import error_before_saturation, hard_set_ups, set_ups

COUNT = 100 if EXHAUSTIVE else 12
FINE = "--solver=dvm --cells=96 dvm.points=1024"


@pytest.mark.parametrize(("command", "order"), list(set_ups(COUNT, seed=2)), ids=range(COUNT))
def test_no_run_is_trusted_for_too_long(run, command, order):
    result, truth = run(command, f"--order={order} --verify"), run(command, FINE).history
    assert result.summary["trusted_until"] <= 1.1 * accurate_until(result.history, truth)
    assert result.warnings or error_before_saturation(result.history, truth) < 0.1


def test_hard_plasmas_run_to_their_ends(run):
    """dvm finishes all. The moments may give up on one in twenty, and must then name dvm."""
    given_up = 0
    for command in hard_set_ups(COUNT, seed=3):
        assert run(command, "--solver=dvm dvm.points=512").summary["t"] == 30
        process = call(command, LEAN)
        assert process.returncode == 0 or (
            process.returncode == 3 and "--solver=dvm" in process.stderr.splitlines()[-1]
        )
        given_up += process.returncode == 3
    assert given_up <= math.ceil(COUNT / 20)
