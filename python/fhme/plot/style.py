"""Colours, dashes and labels."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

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
    "axes.formatter.limits": (-3, 4),
    "axes.formatter.use_mathtext": True,
    "savefig.dpi": 150,
}
START: dict[str, Any] = {"color": "0.72", "linestyle": "-", "linewidth": 0.8, "zorder": 1}


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png")
        return file.getvalue()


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


def add_colour_bar(
    axes: Axes, picture: ScalarMappable, label: str, saturates: bool = False
) -> None:
    assert axes.figure
    bar = axes.figure.colorbar(
        picture,
        cax=axes.inset_axes((1.03, 0, 0.04, 1)),
        label=label,
        extend="both" if saturates else "neither",
    )
    bar.ax.yaxis.set_offset_position("left")  # clear of the title


def title_at(title: str, times: Sequence[float]) -> str:
    first, last = f"{min(times):.3g}", f"{max(times):.3g}"
    return f"{title}, t = {first}" + f" to {last}" * (last != first)


def stop_above(axes: Axes, floor: float) -> None:
    """Ends a logarithmic axis at `floor`, unless the curves all stay higher."""
    low, high = max(floor, axes.dataLim.minposy), axes.dataLim.ymax
    if 0 < low < high:
        margin = (high / low) ** 0.04
        axes.set_ylim(max(floor, low / margin), high * margin)


def legend(axes: Axes, on_top: bool = False) -> None:
    """Of many curves, it names evenly spaced ones, beside the axes."""
    handles, labels = axes.get_legend_handles_labels()
    if not handles:
        return
    if len(handles) <= len(COLOURS):
        place: dict[str, Any] = {"loc": "upper center", "ncols": 2} if on_top else {}
        axes.legend(**place, columnspacing=0.8, handlelength=1.6, framealpha=0.9)
        return
    shown = np.unique(np.linspace(0, len(handles) - 1, 16).round().astype(int))
    axes.legend(
        [handles[i] for i in shown],
        [labels[i] for i in shown],
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        fontsize=7,
    )
