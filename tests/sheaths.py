"""Seeded sheaths that nobody chose."""

import numpy as np


def set_ups(count, seed):
    """Each runs for 12 of the ions' plasma times. Yields its length too."""
    random = np.random.default_rng(seed)
    for index in range(count):
        mass, temperature = 1836 ** random.uniform(0.4, 1), 0.03 * 100 ** random.uniform()
        length = round(20 * 10 ** random.uniform())
        keys = [
            f"--problem=expression problem.length_x={length} species.e.charge=-1",
            f"species.i.mass={mass:.4g} species.i.temperature={temperature:.3g}",
            "boundary.lower.name=reflecting.so boundary.upper.name=absorbing.so",
            f"--t-end={12 * mass**0.5:.3g}",
        ]
        rate, frequency = random.uniform(0.3, 1.5), 10 ** random.uniform(-3, -1)
        if index % 2:
            source = f"{rate / length / mass**0.5:.3g}*exp(-(2*x/{length})^2)"
            keys += [f"species.{name}.source={source}" for name in "ei"]
            keys += [f"species.i.source_temperature={temperature:.3g}"]
        if index % 4 > 1:
            operator = "bgk" if index % 8 > 3 else "dougherty"
            keys += [f"--collisions={operator} collisions.frequency={frequency:.3g}"]
        yield " ".join(keys), length
