"""What the paper reads off its curves."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from fhme import Array, Run

Results = dict[str, dict[str, Run]]
END_TIMES = (25, 50, 100)


def peak_fit(run: Run, end: float, start: float = 10) -> tuple[float, float]:
    """The rate and frequency, by least squares through the peaks."""
    t, square = run.history["t"], run.history["e_norm"] ** 2
    middle = square[1:-1]
    rows = 1 + np.flatnonzero((middle > square[:-2]) & (middle >= square[2:]))
    times, heights = [], []
    for row in rows[(t[rows] > start) & (t[rows] < end)]:
        a, b, c = np.polyfit(t[row - 1 : row + 2] - t[row], square[row - 1 : row + 2], 2)
        times.append(t[row] - b / (2 * a))
        heights.append(np.log(c - b * b / (4 * a)) / 2)
    spacing = np.polyfit(np.arange(len(times)), times, 1)[0]
    return float(np.polyfit(times, heights, 1)[0]), float(np.pi / spacing)


def fits(runs: Iterable[Run], end: float, start: float = 10) -> Array:
    """Rates in row 0, and frequencies in row 1."""
    return np.array([peak_fit(run, end, start) for run in runs]).T


def numbers(group: dict[str, Run]) -> Array:
    """The N, M or CFL number of each label."""
    return np.array([float(label.split()[-1]) for label in group])


def extrapolated(group: dict[str, Run], end: float, start: float = 10) -> Array:
    """The rate and frequency at dx = 0, on a line in dx through the three finest grids."""
    values = fits(group.values(), end, start)[:, -3:]
    return np.array(np.polyfit(1 / numbers(group)[-3:], values.T, 1)[1])


def largest(run: Run, start: float, end: float = np.inf) -> float:
    t = run.history["t"]
    return float(run.history["e_norm"][(t >= start) & (t <= end)].max())


def peak_time(run: Run, start: float, end: float) -> float:
    t = run.history["t"]
    return float(t[np.argmax(run.history["e_norm"] * (t > start) * (t < end))])


def gap(run: Run, reference: Run, end: float) -> float:
    """The largest difference up to `end`, over the reference's maximum until then."""
    kept = reference.history["t"] <= end
    t, norm = reference.history["t"][kept], reference.history["e_norm"][kept]
    own = np.sqrt(np.interp(t, run.history["t"], run.history["e_norm"] ** 2))
    return float(abs(own - norm).max() / norm.max())
