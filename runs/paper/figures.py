"""The paper's figures, from our runs."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments import Sizes
from fhme import Run
from measures import END_TIMES, Results, extrapolated, fits, numbers


def curves(axes: Axes, group: dict[str, Run], title: str) -> None:
    for label, run in group.items():
        axes.semilogy(run.history["t"], run.history["e_norm"], label=label, linewidth=0.8)
    axes.set(xlabel="t", ylabel="‖E‖", title=title)


def energy(axes: Axes, group: dict[str, Run]) -> None:
    label, run = list(group.items())[-1]
    axes.semilogy(run.history["t"][1:], run.drifts()["energy"][1:])
    axes.set(xlabel="t", ylabel="relative change", title=f"Total energy, {label}")


def recurrence(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    for axes, (label, run) in zip(panels, results["streaming"].items(), strict=True):
        t, norm = run.history["t"], run.history["e_norm"]
        axes.plot(t, norm / norm[0], label="computed")
        axes.plot(t, np.exp(-(t**2) / 8), label="exact")
        axes.set(xlabel="t", ylabel="wave over its start", title=f"Free streaming: {label}")


def profiles(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    for axes, order in zip(panels, (30, 90, 300), strict=True):
        share = np.arange(order + 1) / order
        height = np.where(share > 2 / 3, share**36, 0)
        axes.plot(share, np.exp(-36 * height), label="HL")
        for dt in (1e-1, 1e-2, 1e-3):
            axes.plot(share, np.exp(-36 * height * dt ** (1 - height)), label=f"T-HL, Δt = {dt}")
        axes.set(xlabel="degree / M", ylabel="σ", title=f"M = {order}", xlim=(0.6, 1))


def filtering(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    curves(panels[0], results["order50"], f"M = 50, N = {sizes.main}")
    curves(panels[1], results["order80"], f"M = 80, N = {sizes.main}")
    curves(panels[2], results["decay"], f"T-HL, N = {sizes.slow}")


def time_consistency(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    curves(panels[0], results["cfl_hl"], f"HL, N = {sizes.main}")
    curves(panels[1], results["cfl_thl"], f"T-HL, N = {sizes.main}")


def fitted(panels: list[Axes], group: dict[str, Run], by_spacing: bool) -> None:
    x = 2 * np.pi / 0.3 / numbers(group) if by_spacing else numbers(group)
    for row, (name, theory) in enumerate([("rate", -0.01262), ("frequency", 1.15985)]):
        for end, marker in zip(END_TIMES, "os^", strict=True):
            y = fits(group.values(), end)[row]
            (line,) = panels[row].plot(x, y, marker=marker, fillstyle="none", label=f"t < {end}")
            if by_spacing:
                limit = extrapolated(group, end)[row]
                panels[row].plot([0, x[-1]], [limit, y[-1]], ":", color=line.get_color())
        panels[row].axhline(theory, color="grey", linestyle="-", linewidth=0.8, label="theory")
        panels[row].ticklabel_format(useOffset=False)
        panels[row].set(xlabel="Δx" if by_spacing else "M", ylabel=name)


def cells(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    curves(panels[0], results["cells"], "M = 50")
    fitted(panels[1:3], results["cells"], by_spacing=True)
    energy(panels[3], results["cells"])


def orders(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    curves(panels[0], results["orders"], f"N = {sizes.main}")
    fitted(panels[1:], results["orders"], by_spacing=False)


def plane(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    curves(panels[0], results["plane_filter"], f"2D, M = 40, N = {sizes.plane_unfiltered}")
    curves(panels[1], results["plane"], "2D, M = 40, T-HL")
    energy(panels[2], results["plane"])


def beams(panels: list[Axes], results: Results, sizes: Sizes) -> None:
    curves(panels[0], results["reference"] | results["beams"], "Two-stream, M = 60, T-HL")
    compared = results["reference"] | results["beams_filter"]
    curves(panels[1], compared, f"Two-stream, N = {sizes.beams_unfiltered}")
    energy(panels[2], results["beams"])


FIGURES = {
    recurrence: (1, 2),
    profiles: (1, 3),
    filtering: (1, 3),
    time_consistency: (1, 2),
    cells: (2, 2),
    orders: (1, 3),
    plane: (1, 3),
    beams: (1, 3),
}


def draw_figures(results: Results, sizes: Sizes, folder: Path) -> None:
    for draw, (rows, columns) in FIGURES.items():
        figure = Figure(figsize=(10, 3.1 * rows))
        panels = [figure.add_subplot(rows, columns, i + 1) for i in range(rows * columns)]
        draw(panels, results, sizes)
        for axes in panels:
            if axes.get_legend_handles_labels()[0]:
                axes.legend()
        figure.savefig(folder / f"{draw.__name__}.png", dpi=100)
