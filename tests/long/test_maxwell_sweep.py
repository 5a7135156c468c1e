"""--verify on seeded nonlinear runs with Maxwell's equations, against far finer ones."""

import numpy as np
import pytest

from harness import EXHAUSTIVE, accurate_until, of_b

COUNT = 20 if EXHAUSTIVE else 4
FINE = "--order=56 --cells=48"


def set_ups(count, seed):
    """Weibel, filamentation, unequal beams, and a strong wave across B, each in 1D2V."""
    random = np.random.default_rng(seed)
    for index in range(count):
        k, theta = random.uniform(0.5, 1.2), random.uniform(0.003, 0.012)
        drift, share = random.uniform(0.15, 0.25), random.uniform(0.2, 0.4)
        seeded = f"field.initial_bz={10 ** random.uniform(-3.5, -2):.3g}*cos({k:.4g}*x)"
        beams = f"species.e.temperature_2={theta:.3g} species.e.drift_y={drift:.3g} {seeded}"
        guide = random.uniform(0.3, 0.8)
        plasma = [
            f"{seeded} species.e.density=1 "
            f"species.e.temperature_y={theta * random.uniform(4, 9):.3g}",
            f"{beams} species.e.density=0.5 species.e.density_2=0.5 "
            f"species.e.drift_y_2=-{drift:.3g}",
            f"{beams} species.e.density={share:.3f} species.e.density_2=1-{share:.3f} "
            f"species.e.drift_y_2=-{drift:.3g}*{share:.3f}/(1-{share:.3f})",
            f"species.e.density=1+{random.uniform(0.05, 0.2):.3g}*sin({k:.4g}*x) "
            f"field.initial_bz={guide:.3g}*(1+{random.uniform(0.05, 0.3):.3g}*cos({k:.4g}*x))",
        ][index % 4]
        command = (
            f"--problem=expression problem.velocity_dimension=2 problem.length_x=2*pi/{k:.4g} "
            f"field.model=maxwell species.e.charge=-1 species.e.temperature={theta:.3g} {plasma} "
            f"--t-end={50 if index % 4 == 3 else 130} output.history_every=0.1 --threads=1"
        )
        yield command, f"--order={random.integers(8, 21)} --cells={random.choice([8, 12, 16, 24])}"


def right_until(history, truth):
    """The earlier of the times at which `e_norm` and `b_norm` are 1% off."""
    return min(accurate_until(history, truth), accurate_until(of_b(history), of_b(truth)))


@pytest.mark.parametrize(("command", "coarse"), list(set_ups(COUNT, seed=2)), ids=range(COUNT))
def test_no_run_is_trusted_for_too_long(run, command, coarse):
    result = run(command, coarse, "--verify")
    truth = right_until(result.history, run(command, FINE).history)
    assert result.summary["trusted_until"] <= 1.1 * truth
