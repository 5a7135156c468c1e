"""Panels that show a scan against its key."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter
from numpy.typing import NDArray

from fhme.plot.style import legend, literal, make_room_for
from fhme.plot.units import units_of
from fhme.results import Array, Run, Scan

Rows = NDArray[np.intp]
COUNTS = ("order", "cells", "points", "species_scale", "ion_order")
STEPS = ("cfl", "dt_max", "dt", "plasma_step")


def label_of(scan: Scan, row: int, keys: list[str]) -> str:
    parts = []
    for key in keys:
        value, name = scan.table[key][row], key.rpartition(".")[2]
        text = f"{value:.10g}" if isinstance(value, float) else str(value)
        parts.append(text if name == "name" else f"{name} = {text}")
    return ", ".join(parts)


def is_logarithmic(values: Array) -> bool:
    """Whether they span a decade, and lie more evenly on a logarithmic axis."""
    values = np.unique(values)
    if len(values) < 3 or not values[-1] >= 10 * values[0] > 0:
        return False
    widest = [np.diff(x).max() / (x[-1] - x[0]) for x in (np.log(values), values)]
    return bool(widest[0] < widest[1])


def families(scan: Scan, axes: Axes) -> Iterator[tuple[str, Array, Rows]]:
    """For the finished runs that share all other keys: a label, the axis values and the rows."""
    key = scan.axis_key()
    assert key
    groups: dict[str, list[int]] = {}
    for row in np.argsort(scan.table[key]):
        if scan.table["status"][row] == "done":
            label = label_of(scan, int(row), [other for other in scan.keys if other != key])
            groups.setdefault(label, []).append(int(row))
    make_room_for(axes, len(groups))
    axes.set_xlabel(literal(key))
    if is_logarithmic(scan.table[key]):
        axes.set_xscale("log")
    for label, rows in groups.items():
        yield literal(label or "measured"), scan.table[key][rows], np.array(rows)


def draw_against_theory(axes: Axes, scan: Scan, name: str) -> None:
    theory_label: str | None = "theory"
    for label, x, rows in families(scan, axes):
        axes.plot(x, scan.table[name][rows], "o", markersize=3.5, label=label)
        theory = scan.table[f"{name}_theory"][rows]
        if np.isfinite(theory).any():
            axes.plot(x, theory, "-", color="0.45", zorder=1, label=theory_label)
            theory_label = None
    legend(axes)


def draw_rate(axes: Axes, scan: Scan) -> None:
    draw_against_theory(axes, scan, "gamma")
    axes.set(ylabel=units_of(scan).label("γ", "rate"), title="Growth rate")


def draw_frequency(axes: Axes, scan: Scan) -> None:
    draw_against_theory(axes, scan, "omega")
    axes.set(ylabel=units_of(scan).label("ω", "rate"), title="Frequency")


def draw_errors(axes: Axes, x: Array, errors: Array, label: str) -> None:
    axes.plot(x, np.where(errors > 0, errors, np.nan), marker="o", markersize=3.5, label=label)
    axes.set_xscale("log")
    if (errors > 0).any():
        axes.set_yscale("log")
    if len(x) <= 10:
        axes.set_xticks(x, [f"{value:g}" for value in x])
        axes.xaxis.set_minor_formatter(NullFormatter())


def finest(scan: Scan, rows: Rows) -> int:
    return int(rows[0 if str(scan.axis_key()).rpartition(".")[2] in STEPS else -1])


def draw_rate_error(axes: Axes, scan: Scan) -> None:
    gamma, theory = scan.table["gamma"], scan.table["gamma_theory"]
    known = bool(np.isfinite(theory).any())
    for label, x, rows in families(scan, axes):
        draw_errors(
            axes,
            x,
            abs(gamma[rows] - (theory[rows] if known else gamma[finest(scan, rows)])),
            label,
        )
    axes.set(
        ylabel=units_of(scan).label("|Δγ|", "rate"),
        title=f"Rate against {'theory' if known else 'the finest run'}",
    )
    legend(axes)


def field_distance(run: Run | None, finer: Run | None) -> float:
    if not run or not finer or not finer.history["e_norm"].any():
        return np.nan
    t, fine_t, square = run.history["t"], finer.history["t"], finer.history["e_norm"] ** 2
    # By cubics, as a straight line's own error would hide the convergence.
    first = np.clip(np.searchsorted(fine_t, t) - 2, 0, max(len(fine_t) - 4, 0))
    nodes = [first + i for i in range(min(4, len(fine_t)))]
    between = sum(
        square[i]
        * np.prod([(t - fine_t[j]) / (fine_t[i] - fine_t[j]) for j in nodes if j is not i], 0)
        for i in nodes
    )
    return float(abs(run.history["e_norm"] - np.sqrt(abs(between))).max() / np.sqrt(square.max()))


def draw_field_error(axes: Axes, scan: Scan) -> None:
    for label, x, rows in families(scan, axes):
        best = finest(scan, rows)
        gaps = [field_distance(scan.runs[row], scan.runs[best]) * (row != best) for row in rows]
        draw_errors(axes, x, np.array(gaps), label)
    axes.set(ylabel="largest difference over the peak", title="Field norm against the finest run")
    legend(axes)


SCAN_PANELS: dict[str, Callable[[Axes, Scan], None]] = {
    "rate": draw_rate,
    "frequency": draw_frequency,
    "rate-error": draw_rate_error,
    "field-error": draw_field_error,
}


def usual_scan_panels(scan: Scan) -> list[str]:
    """Empty for a scan of names, or of runs without waves, which are overlaid instead."""
    key = scan.axis_key()
    if not key or "done" not in scan.table["status"]:
        return []
    has_rates = bool(np.isfinite(scan.table["gamma"]).any())
    if key.rpartition(".")[2] not in COUNTS + STEPS:
        return ["rate", "frequency"] * has_rates
    has_field = any(run.history["e_norm"].any() for run in scan.runs if run)
    return ["rate-error"] * has_rates + ["field-error"] * has_field
