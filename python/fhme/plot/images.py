"""Panels that show one snapshot, and animations of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fhme.plot.source import Source
from fhme.plot.style import literal
from fhme.results import Array, Snapshot


@dataclass
class Image:
    t: float
    title: str
    x: Array
    y: Array
    y_label: str
    values: Array
    signed: bool
    y_range: tuple[float, float] | None = None


def phase_space(run: Source, snapshot: Snapshot) -> Image:
    """In 2D and 3D it is that of one line, as an average over y would cancel an oblique wave."""
    line, mean, v = (run.own(snapshot, name) for name in ("f_line", "f", "vx"))
    assert mean is not None and v is not None
    place = "".join(f", {axis} = {snapshot[axis][0]:.3g}" for axis in "yz" if axis in snapshot)
    title = f"f of {literal(run.species(snapshot))}{'' if line is None else place}"
    return Image(
        snapshot.t, title, snapshot["x"], v, "$v_x$", mean if line is None else line, False
    )


def focus(images: Sequence[Image]) -> list[Image]:
    """Gives pictures of f one range of velocities, and removes the mean if the wave is too weak."""
    ripples = [image.values - image.values.mean(axis=0) for image in images]
    peak = max(image.values.max() for image in images)
    weak = bool(1e-13 < max(abs(ripple).max() for ripple in ripples) / peak < 0.02)
    floor = (1e-6 if weak else 1e-3) * peak
    occupied = np.concatenate([image.y[abs(image.values).max(axis=0) > floor] for image in images])
    return [
        replace(
            image,
            y_range=(float(occupied.min()), float(occupied.max())),
            values=ripple if weak else image.values,
            title=image.title + ",\nless its mean over x" * weak,
            signed=weak,
        )
        for image, ripple in zip(images, ripples, strict=True)
    ]


def plane(snapshot: Snapshot, values: Array | None, title: str) -> Image:
    assert values is not None
    values = values - values.mean()
    if values.ndim == 3:
        values, title = values[:, :, 0], f"{title}, z = {snapshot['z'][0]:.3g}"
    return Image(snapshot.t, title, snapshot["x"], snapshot["y"], "y", values, True)


def potential(_: Source, snapshot: Snapshot) -> Image:
    return plane(snapshot, snapshot["phi"], "Potential")


def density(run: Source, snapshot: Snapshot) -> Image:
    title = f"Density of {literal(run.species(snapshot))}, less its mean"
    return plane(snapshot, run.own(snapshot, "rho"), title)


def magnetic(_: Source, snapshot: Snapshot) -> Image:
    return plane(snapshot, snapshot["B/z"], "$B_z$, less its mean")


def current(_: Source, snapshot: Snapshot) -> Image:
    return plane(snapshot, snapshot["J/z"], "$J_z$, less its mean")


IMAGES: dict[str, Callable[[Source, Snapshot], Image]] = {
    "phase": phase_space,
    "potential": potential,
    "density": density,
    "magnetic": magnetic,
    "current": current,
}


def available_images(snapshot: Snapshot) -> list[str]:
    if "y" not in snapshot:
        return ["phase"]
    names = {"J/z": "current", "B/z": "magnetic", "phi": "potential"}
    return [name for mesh, name in names.items() if mesh in snapshot] + ["density", "phase"]


def draw(axes: Axes, image: Image, largest: float) -> None:
    largest = largest or 1.0
    colours, lowest = ("RdBu_r", -largest) if image.signed else ("magma_r", 0)
    mesh = axes.pcolormesh(
        image.x, image.y, image.values.T, cmap=colours, vmin=lowest, vmax=largest
    )
    mesh.set_rasterized(True)
    assert axes.figure
    axes.figure.colorbar(mesh, ax=axes)
    axes.set(xlabel="x", ylabel=image.y_label, title=f"{image.title}, t = {image.t:.3g}")
    if image.y_range:
        axes.set_ylim(image.y_range)


def draw_last(axes: Axes, run: Source, name: str) -> None:
    image = IMAGES[name](run, run.snapshot())
    (image,) = focus([image]) if name == "phase" else [image]
    draw(axes, image, float(abs(image.values).max()))


def frames_of(run: Source, name: str) -> list[Image]:
    """Only the drawn mesh of each snapshot is kept."""
    images = [IMAGES[name](run, run.read.get(path) or Snapshot(path)) for path in run.snapshots]
    return focus(images) if name == "phase" else images


def save_animation(run: Source, name: str, path: Path) -> None:
    images = frames_of(run, name)
    largest = max(float(abs(image.values).max()) for image in images)
    figure = Figure(figsize=(6.4, 4.2))
    figure.set_layout_engine("none")  # or the axes would move from frame to frame
    writer = PillowWriter(fps=max(2, min(15, len(images) // 6)))
    with writer.saving(figure, str(path), dpi=100):
        for image in images:
            figure.clear()
            draw(figure.add_subplot(), image, largest)
            writer.grab_frame()
