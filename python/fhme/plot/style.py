"""Colours, dashes and labels."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes

# Colours that differ in grey too, and dashes for when they do not.
COLOURS = ["#0b3c8a", "#d55e00", "#009e73", "#000000", "#cc79a7", "#56b4e9"]
DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))]
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "font.size": 10,
    "axes.titlesize": 10,
    "legend.fontsize": 8,
    "lines.linewidth": 1.1,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 150,
}


def literal(text: str) -> str:
    """Keeps matplotlib from reading a name as mathematics, or hiding it from a legend."""
    text = text.encode(errors="replace").decode().replace("$", r"\$")
    return " " + text if text.startswith("_") else text


def make_room_for(axes: Axes, curves: int) -> None:
    """Past the usual colours, the hue follows the curves' order, and dashes part neighbours."""
    if curves > len(COLOURS):
        hues = mpl.colormaps["turbo"](np.linspace(0.03, 0.97, curves))
        dashes = [DASHES[i % 4] for i in range(curves)]
        axes.set_prop_cycle(cycler(color=list(hues), linestyle=dashes))


def legend(axes: Axes) -> None:
    """Of many curves, it names evenly spaced ones, beside the axes."""
    handles, labels = axes.get_legend_handles_labels()
    if len(handles) <= len(COLOURS):
        axes.legend()
        return
    shown = np.unique(np.linspace(0, len(handles) - 1, 16).round().astype(int))
    axes.legend(
        [handles[i] for i in shown],
        [labels[i] for i in shown],
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        fontsize=7,
    )
