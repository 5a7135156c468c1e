"""Seeded 1D set-ups, ordinary and hard, and how far a run of one strays before it saturates."""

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


def hard_set_ups(count, seed):
    """Two or three components of very different kinds, in a density that varies by up to 1000."""
    random = np.random.default_rng(seed)
    for index in range(count):
        k = random.uniform(0.15, 0.6)
        contrast = 10 ** random.uniform(0, 3) if index % 3 == 0 else 1
        depth = (contrast - 1) / (contrast + 1)
        profile = f"(1+{depth:.6g}*cos({k:.4g}*x))"
        seeded = f"(1+{10 ** random.uniform(-4, -1.5):.3g}*sin({k:.4g}*x))"
        coldest = 10 ** random.uniform(np.log10(0.05), 0)
        mobile_ions = index % 3 != 1
        shares = random.dirichlet([1] * random.integers(2 - mobile_ions, 4 - mobile_ions)).round(3)
        keys = [f"problem.length_x=2*pi/{k:.4g} species.e.charge=-1"]
        for number, share in enumerate([*shares[:-1], 1 - shares[:-1].sum()], 1):
            speed = coldest * (10 ** random.uniform(0, 1) if number > 1 else 1)
            keys += [
                f"species.e.density_{number}={max(share, 0):.3f}*{profile}*{seeded}",
                f"species.e.temperature_{number}={speed:.3g}^2",
                f"species.e.drift_x_{number}={random.uniform(-2, 2):.3g}",
            ]
        if mobile_ions:
            keys += [
                f"species.i.mass={1836 ** random.uniform(0.2, 1):.4g} species.i.density={profile}",
                f"species.i.temperature={(coldest * 10 ** random.uniform(0, 1)) ** 2:.3g}",
            ]
        yield f"--problem=expression {' '.join(keys)} --t-end=30 --threads=1"
