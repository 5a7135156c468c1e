"""The flops of one update, which docs/performance.md explains, and their share of the roofline."""

from __future__ import annotations

from itertools import product

import numpy as np

from timing import Timed

Peaks = dict[int, dict[str, float]]  # by the count of threads
LARGER_THAN_CACHE = 64e6
STREAMS = (0.2453, 0.6049, 0.3502)  # the lengths of a split step's streams, each taken twice


def hll_flops(dimension: int, terms: int = 6, recentring_terms: int = 3) -> float:
    neighbour = 5 + 2 * terms * dimension + 1
    return dimension * (6 + 2 * neighbour + 2 * recentring_terms)


def stage_flops(dimension: int, per_axis: float, local: bool) -> float:
    moving_frame = 2 * dimension**2 + 4 * dimension
    return dimension * per_axis + 7 * dimension + 4.5 + local * moving_frame


def butterfly_flops(cells: int) -> float:
    return float(4.25 * np.log2(cells / 2) + 3)


def gyrating_flops(space: int, per_axis: float, local_share: float) -> float:
    """With three velocities and a magnetic field."""
    streaming, force, gyration, moving_frame = 5 * space + 4.5, 6, 15, 8 * space + 6
    return space * per_axis + streaming + force + gyration + local_share * moving_frame


def split_flops(dimension: int, cells: int, length: float, order: int, dt: float) -> float:
    """One stream and one kick of six terms, at a thermal speed of 1."""
    axis = 2 * np.pi * np.fft.fftfreq(cells, length / cells)
    wavenumbers = np.linalg.norm(list(product(axis, repeat=dimension)), axis=1)
    angles = 2 * np.sqrt(order) * dt * np.outer(wavenumbers, STREAMS)
    terms = np.mean(angles + 7.5 * np.cbrt(angles) + 3)
    return float(terms * (2 + 4 * dimension) + dimension * (5 * np.log2(cells) + 12))


def roofline(run: Timed, flops: float, traffic: float, peaks: Peaks) -> str:
    peak = peaks[run.summary["threads"]]
    in_memory = run.summary["peak_memory_bytes"] > LARGER_THAN_CACHE
    roof = max(flops / peak["flops"], in_memory * traffic / peak["bytes"])
    return f"{1e9 * roof / run.nanoseconds:.0%}"
