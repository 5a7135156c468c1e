"""Values between the centres of the cells."""

from __future__ import annotations

import numpy as np

from fhme.plot.source import Source
from fhme.results import Array

POINTS = 384  # along an axis, which is about what a panel can show


def fourier_series(values: Array, points: int) -> Array:
    """Along the first axis, at `points` + 1 places from one end of the box to the other."""
    cells = len(values)
    series = np.fft.rfft(values.T) * np.exp(-1j * np.pi * np.arange(cells // 2 + 1) / cells)
    if cells % 2 == 0:
        series[..., -1] /= 2  # the shortest wave now has a partner of the other sign
    fine = np.fft.irfft(series, points).T * (points / cells)
    return np.concatenate([fine, fine[:1]])


def straight_lines(values: Array, points: int, is_periodic: bool) -> Array:
    cells = len(values)
    places, period = np.linspace(-0.5, cells - 0.5, points + 1), cells if is_periodic else None
    return np.apply_along_axis(
        lambda line: np.interp(places, np.arange(cells), line, period=period), 0, values
    )


def refine(run: Source, values: Array, axis: int = 0) -> tuple[Array, Array]:
    """The places along one axis of the box, and the values there."""
    lines = np.moveaxis(values, axis, 0)
    points = 2 * len(lines) * -(-POINTS // (2 * len(lines)))  # which takes in every centre
    is_periodic = axis > 0 or not run.has_walls
    if is_periodic and run.is_spectral:
        fine = fourier_series(lines, points)
    else:
        fine = straight_lines(lines, points, is_periodic)
    # Nothing is known between a wall and the first centre.
    half_cell = 0 if is_periodic else points // (2 * len(lines))
    known = slice(half_cell, points + 1 - half_cell)
    return np.linspace(0, run.lengths[axis], points + 1)[known], np.moveaxis(fine[known], 0, axis)


def refine_plane(run: Source, values: Array) -> tuple[Array, Array, Array]:
    """In 3D it is the plane of the first cells in z."""
    x, values = refine(run, values if values.ndim == 2 else values[:, :, 0])
    y, values = refine(run, values, 1)
    return x, y, values
