import pytest

from sweep import error_before_saturation, set_ups


@pytest.mark.parametrize(("command", "order"), list(set_ups(100, seed=1)), ids=range(100))
def test_no_breakdown_and_no_silent_error(run, command, order):
    result = run(command, f"--order={order}")
    assert result.summary["status"] == "done"
    if not result.warnings:
        expected = run(command, "--solver=dvm output.history_every=0.1").history
        assert error_before_saturation(result.history, expected) < 0.1
