"""Features two at a time. Each pair gives a checked result, or is refused with its cause."""

import random

import pytest

import features
from harness import Run, assert_same_bits, call, distance, restart


@pytest.mark.parametrize("pair", features.PAIRS, ids="+".join)
def test_pair(run, pair):
    command = features.command(pair, random.Random(str(pair)))
    process = call(command, "--t-end=2 --out=whole output.snapshots=off")
    if cause := features.refusal(pair):
        assert process.returncode == 2 and cause in process.stderr, process.stderr
        return
    assert process.returncode == 0, process.stderr
    whole = Run("whole")
    first_order = "hll" in pair
    assert whole.summary["mass_drift"] < 1e-13
    assert whole.summary["energy_drift"] < (1e-2 if first_order else 2e-5)
    assert (whole.summary["momentum_drift"] or 0) < (1e-4 if first_order else 1e-9)

    # The same physics by the plainest scheme, with short steps.
    physics = [name for name in pair if name in features.PHYSICS]
    plain = features.command(physics, random.Random(str(pair)))
    expected = run(plain, "--t-end=2 --order=20 run.dt_max=0.02 run.integrator=flux").history
    assert distance(whole.history, expected) < (0.15 if first_order else 5e-3)

    assert call(command, "--t-end=1 --out=half output.snapshots=off").returncode == 0
    resumed = restart("half", "--t-end=2")
    assert_same_bits(resumed, whole, but={"checkpoint.h5/warnings"})
    if "verify" in pair:
        assert resumed.summary["verify_difference"] == whole.summary["verify_difference"] > 0
