"""Seeded, ordinary 1D set-ups, and how far a run of one strays before it saturates."""

import numpy as np

from harness import distance

END = 40


def set_ups(count, seed):
    random = np.random.default_rng(seed)
    for index in range(count):
        k = random.uniform(0.2, 1)
        amplitude = random.uniform(0.01, 0.5) if index % 2 else 10 ** random.uniform(-4, -1)
        drift, speed = random.uniform(0, 3), random.uniform(0.3, 1)
        order = round(32 * 8 ** random.uniform())
        wave = f"problem.k={k:.4g} problem.amplitude={amplitude:.4g}"
        problem = [
            f"--problem=twostream {wave} problem.drift={drift:.4g} "
            f"problem.thermal_speed={speed:.4g}",
            f"--problem=bumpontail {wave} problem.beam_drift={drift:.4g} "
            f"problem.beam_thermal_speed={speed:.4g}",
            f"--problem=expression problem.length_x=2*pi/{k:.4g} "
            f"species.e.density=1+{amplitude:.4g}*cos({k:.4g}*x) species.e.drift_x={drift:.4g} "
            f"species.e.temperature={speed:.4g}^2",
        ][index % 3]
        yield f"{problem} --cells=64 --t-end={END} --threads=1", order


def error_before_saturation(history, curve):
    """Up to the field's maximum if it grows; a field that never does is compared throughout."""
    peak = np.argmax(curve["e_norm"])
    grows = curve["e_norm"][peak] > 1.5 * curve["e_norm"][0]
    return distance(history, curve, curve["t"][peak] if grows else END)
