"""Pictures of --theory: the roots in the complex plane, or a scan's dispersion diagram."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fhme.branches import Branch, branches
from fhme.errors import FhmeError
from fhme.plot.scans import is_logarithmic, label_of
from fhme.plot.style import COLOURS, Picture, legend, literal, make_room_for
from fhme.plot.units import units_of
from fhme.results import Array, Run, Scan

LASTING, GROWING, FAINT = COLOURS[0], COLOURS[1], "0.78"
WEAK_DAMPING = 1 / (2 * np.pi)  # of the frequency: the wave lasts a period


def is_theory(result: Run | Scan) -> bool:
    if isinstance(result, Scan):
        return "gamma_theory" in result.table and "gamma" not in result.table
    return "roots" in result.summary


def colours_of(omega: Array, gamma: Array) -> list[str]:
    lasts = -gamma <= WEAK_DAMPING * abs(omega)
    return [
        GROWING if g > 0 else LASTING if ok else FAINT for g, ok in zip(gamma, lasts, strict=True)
    ]


def add_legend(axes: Axes, colours: set[str], marker: str) -> None:
    names = {GROWING: "growing", LASTING: "weakly damped", FAINT: "damped within a period"}
    handles = [
        Line2D([], [], color=colour, marker=marker, linewidth=0 if marker else 1.4, label=name)
        for colour, name in names.items()
        if colour in colours
    ]
    axes.figure.legend(handles=handles, loc="lower center", ncols=3, frameon=False)
    axes.figure.get_layout_engine().set(rect=(0, 0.06, 1, 0.94))  # type: ignore[union-attr, call-arg]


def wide_range_floor(values: Array) -> float:
    """Where a logarithmic axis should turn linear; 0 if a linear one shows them all."""
    sizes = abs(values[values != 0])
    low = float(np.quantile(sizes, 0.1)) if len(sizes) else 0
    return float(10 ** np.floor(np.log10(low))) if low and sizes.max() > 300 * low else 0


def roots_of(run: Run) -> tuple[Array, Array]:
    roots = run.summary["roots"]
    return np.array([root["omega"] for root in roots]), np.array([root["gamma"] for root in roots])


def draw_roots(axes: Axes, runs: dict[str, Run]) -> None:
    """The colours tell several runs apart, or else the kinds of one run's roots."""
    roots = {label: roots_of(run) for label, run in runs.items()}
    axes.axhline(0, color="0.5", linewidth=0.6, zorder=0)
    if floor := wide_range_floor(np.concatenate([omega for omega, _ in roots.values()])):
        axes.set_xscale("symlog", linthresh=floor)
        axes.set_yscale("symlog", linthresh=floor)
    make_room_for(axes, len(runs))
    for (label, (omega, gamma)), marker in zip(roots.items(), cycle("ox+s^")):
        if len(runs) > 1:
            axes.plot(omega, gamma, marker, linestyle="", fillstyle="none", label=literal(label))
        else:
            axes.scatter(omega, gamma, c=colours_of(omega, gamma), s=16)
            add_legend(axes, set(colours_of(omega, gamma)), "o")
    legend(axes)
    units = units_of(next(iter(runs.values())))
    axes.set(
        xlabel=units.label("frequency ω", "rate"),
        ylabel=units.label("growth rate γ", "rate"),
        title="Roots of the dispersion relation",
    )


def draw_branches(axes: Axes, scan: Scan, found: list[Branch], name: str) -> None:
    key, units = str(scan.axis_key()), units_of(scan)
    by_k = any(np.ptp(branch.wavenumber) > 0 for branch in found) and "length" in key
    layers: dict[str, list[Array]] = {FAINT: [], LASTING: [], GROWING: []}
    for branch in found:
        x = branch.wavenumber if by_k else scan.table[key][branch.rows]
        points = np.column_stack([x, getattr(branch, name)])
        for i, colour in enumerate(colours_of(branch.omega, branch.gamma)[1:]):
            layers[colour].append(points[i : i + 2])
    for colour, segments in layers.items():
        width = 0.7 if colour == FAINT else 1.4
        axes.add_collection(
            LineCollection(segments, colors=to_rgba(colour), linewidths=width, capstyle="round")
        )
    if is_logarithmic(scan.table[key]):
        axes.set_xscale("log")
    axes.autoscale()
    axes.set_xlabel(units.label("|k|", "wavenumber") if by_k else literal(key))
    # The waves that last set the range, and growth outweighs damping.
    shown = np.array(layers[GROWING] + layers[LASTING] or layers[FAINT] or [np.zeros((2, 2))])[
        :, :, 1
    ]
    low, high = shown.min(), shown.max()
    if name == "gamma":
        low = max(low, -1.5 * high) if layers[GROWING] else low
    frequencies = np.concatenate([branch.omega for branch in found] or [np.zeros(1)])
    if floor := wide_range_floor(frequencies):
        axes.set_yscale("symlog", linthresh=floor)
    if name == "omega" and np.isclose(low, -high, rtol=1e-6):
        low = 0  # each wave has its mirror image
    if high > low:
        margin = 0.04 * (floor or high - low)
        axes.set_ylim(low * (1.5 if floor else 1) - margin, high * (1.5 if floor else 1) + margin)
    if name == "omega":
        axes.set(ylabel=units.label("frequency ω", "rate"), title="Dispersion diagram")
    else:
        axes.set(ylabel=units.label("growth rate γ", "rate"), title="Growth and damping")
    if not axes.figure.legends:
        add_legend(axes, {colour for colour, segments in layers.items() if segments}, "")


def labelled_runs(result: Run | Scan) -> dict[str, Run]:
    if isinstance(result, Run):
        return {"": result}
    return {label_of(result, row, result.keys): run for row, run in enumerate(result.runs) if run}


def theory_figure(results: Sequence[Run | Scan], panels: Sequence[str]) -> Figure:
    (result, *others), names = results, {"frequency": "omega", "rate": "gamma"}
    if others or set(panels) - set(names):
        raise FhmeError(
            "--theory has no history; name its folder alone, and no panel but frequency or rate"
        )
    if isinstance(result, Run) or not result.axis_key():
        figure = Picture(figsize=(6.4, 4))
        draw_roots(figure.add_subplot(), labelled_runs(result))
        return figure
    found, panels = branches(result), panels or list(names)
    figure = Picture(figsize=(4.8 * len(panels), 4.2))
    for place, panel in enumerate(panels, 1):
        draw_branches(figure.add_subplot(1, len(panels), place), result, found, names[panel])
    return figure
