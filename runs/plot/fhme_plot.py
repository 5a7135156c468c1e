"""Draws the folders that fhme writes. Several folders are overlaid."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

try:
    import h5py
    import matplotlib as mpl
    import numpy as np
    from cycler import cycler
    from matplotlib.animation import PillowWriter
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
    from numpy.typing import NDArray
except ImportError as missing:
    sys.exit(f"fhme-plot: {missing}. Install numpy, h5py and matplotlib for {sys.executable}")

Array = NDArray[np.float64]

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


class PlotError(Exception):
    """A reason that the user can act on."""


def literal(text: str) -> str:
    """Keeps matplotlib from reading a name as mathematics, or hiding it from a legend."""
    text = text.encode(errors="replace").decode().replace("$", r"\$")
    return " " + text if text.startswith("_") else text


@dataclass
class Snapshot:
    t: float
    meshes: dict[str, Array]

    @staticmethod
    def read(path: Path) -> Snapshot:
        with h5py.File(path, "r") as file:
            (step,) = file["data"].values()
            meshes = step["meshes"]
            names: list[str] = []
            meshes.visit(names.append)
            found = {n: meshes[n][()] for n in names if isinstance(meshes[n], h5py.Dataset)}
            return Snapshot(float(step.attrs["time"]), found)


class Run:
    def __init__(self, folder: Path, species: str | None = None) -> None:
        self.folder = folder
        self.label = literal(folder.resolve().name)
        self.species = species
        if not (folder / "history.csv").is_file():
            raise PlotError(f"'{folder}' holds no history.csv; name a folder that fhme wrote")
        # A run in progress may have written half of its last line.
        lines = (folder / "history.csv").read_text().split("\n")[:-1]
        if len(lines) < 2:
            raise PlotError(f"'{folder}' has no history yet; try again shortly")
        rows = np.loadtxt(lines[1:], delimiter=",", ndmin=2)
        self.history: dict[str, Array] = dict(zip(lines[0].split(","), rows.T, strict=True))
        summary = folder / "summary.json"
        self.summary: dict[str, Any] = json.loads(summary.read_bytes()) if summary.exists() else {}
        self.snapshots = sorted((folder / "snapshots").glob("*.h5"))

    def own(self, snapshot: Snapshot, name: str) -> Array | None:
        """A mesh of the chosen species, or of the first."""
        names = [key[4:] for key in snapshot.meshes if key.startswith("rho_")]
        known = names or [entry["name"] for entry in self.summary.get("species", [])]
        if self.species and known and self.species not in known:
            raise PlotError(f"'{self.folder}' has no '{self.species}'; try {', '.join(known)}")
        return snapshot.meshes.get(f"{name}_{self.species or names[0]}" if names else name)


def draw_exponentials(axes: Axes, run: Run) -> None:
    """The fit over its window, and theory's slope through the window's middle."""
    t, norm, summary = run.history["t"], run.history["e_norm"], run.summary
    gamma, theory = summary.get("gamma"), summary.get("gamma_theory")
    if gamma is None:
        return
    window = np.array([summary["fit_from"], summary["fit_to"]])
    inside = (t >= window[0]) & (t <= window[1])
    if not inside.any():
        return
    levels = norm[inside] * np.exp(-gamma * (t[inside] - window.mean()))
    # A standing wave's line runs through its peaks. Transients are gone from the later half.
    late = levels[len(levels) // 2 :]
    level = late.max() if late.min() < 0.5 * late.max() else np.median(late)
    limits = axes.get_ylim()
    line = level * np.exp(gamma * (window - window.mean()))
    axes.plot(window, line, "-", color=COLOURS[5], linewidth=2.5, label=f"fit: {gamma:.6g}")
    if theory is not None:
        line = level * np.exp(np.clip(theory * (t - window.mean()), -200, 200))
        axes.plot(t, line, "--", color="black", label=f"theory: {theory:.6g}")
    axes.set_ylim(limits)


def mark_times(axes: Axes, run: Run) -> None:
    marks = {"follows_until": ("follows its waves", 2), "trusted_until": ("verified", 4)}
    for key, (meaning, colour) in marks.items():
        time = run.summary.get(key)
        if time is not None:
            label = f"{meaning} to t = {time:.3g}"
            axes.axvline(time, color=COLOURS[colour], linestyle=":", linewidth=1.8, label=label)


def with_companion(runs: Sequence[Run]) -> Sequence[Run]:
    """A single run that was verified is drawn with the finer one."""
    folder = runs[0].folder / "verify"
    if len(runs) > 1 or runs[0].summary.get("trusted_until") is None or not folder.is_dir():
        return runs
    finer = Run(folder)
    finer.label = "1.5 times finer"
    return [runs[0], finer]


def draw_field(axes: Axes, runs: Sequence[Run]) -> None:
    for run in with_companion(runs):
        axes.plot(run.history["t"], run.history["e_norm"], label=run.label)
    if any(run.history["e_norm"].max() > 0 for run in runs):
        axes.set_yscale("log", nonpositive="mask")
    if len(runs) == 1:
        draw_exponentials(axes, runs[0])
        mark_times(axes, runs[0])
    axes.set(xlabel="t", ylabel="‖E‖", title="Field norm")
    axes.legend()


def drifts(history: dict[str, Array]) -> dict[str, Array]:
    """Relative changes, less what an external field gave."""
    mass, energy = history["mass"], history["energy"] - history.get("work", 0)
    momenta = [
        history[f"momentum_{axis}"] - history.get(f"impulse_{axis}", 0)
        for axis in "xyz"
        if f"momentum_{axis}" in history
    ]
    return {
        "mass": abs(mass / mass[0] - 1),
        "momentum": np.max([abs(p - p[0]) for p in momenta], axis=0) / np.sqrt(mass[0] * energy[0]),
        "energy": abs(energy / energy[0] - 1),
    }


def draw_invariants(axes: Axes, runs: Sequence[Run]) -> None:
    for run in runs:
        for name, drift in drifts(run.history).items():
            if len(runs) == 1 or name == "energy":
                label = name if len(runs) == 1 else run.label
                axes.semilogy(run.history["t"], np.maximum(drift, 1e-17), label=label)
    title = "Invariants" if len(runs) == 1 else "Energy"
    axes.set(xlabel="t", ylabel="relative change", title=title)
    axes.legend()


def draw_spectrum(axes: Axes, runs: Sequence[Run]) -> None:
    """One run over time, or the end of several."""
    for run in runs:
        count = len(run.snapshots)
        chosen = sorted({round((count - 1) * fifth / 5) for fifth in range(6) if count})
        for index in chosen if len(runs) == 1 else chosen[-1:]:
            snapshot = Snapshot.read(run.snapshots[index])
            spectrum = run.own(snapshot, "spectrum")
            if spectrum is not None:
                label = f"t = {snapshot.t:.3g}" if len(runs) == 1 else run.label
                # The local frame keeps some degrees at zero.
                degrees = np.flatnonzero(spectrum > 1e-40)
                axes.semilogy(degrees, spectrum[degrees], "." * (len(degrees) < 3), label=label)
    axes.set(xlabel="degree", ylabel="mean squared coefficients", title="Hermite spectrum")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend()


def draw_image(axes: Axes, x: Array, y: Array, values: Array, signed: bool) -> None:
    largest = float(abs(values).max()) or 1.0
    colours, lowest = ("RdBu_r", -largest) if signed else ("magma_r", 0)
    image = axes.pcolormesh(x, y, values.T, cmap=colours, vmin=lowest, vmax=largest)
    image.set_rasterized(True)
    assert axes.figure
    axes.figure.colorbar(image, ax=axes)


def draw_phase_space(axes: Axes, runs: Sequence[Run], index: int = -1) -> None:
    """f itself, unless the wave is too weak to see in it."""
    run = runs[0]
    snapshot = Snapshot.read(run.snapshots[index])
    f, v = run.own(snapshot, "f"), run.own(snapshot, "vx")
    last = run.own(Snapshot.read(run.snapshots[-1]), "f")
    assert f is not None and v is not None and last is not None
    weak = bool(1e-13 < abs(last - last.mean(axis=0)).max() / last.max() < 0.02)
    occupied = np.flatnonzero(abs(f).max(axis=0) > (1e-6 if weak else 1e-3) * f.max())
    seen = slice(occupied[0], occupied[-1] + 1)
    values = f - f.mean(axis=0) if weak else f
    draw_image(axes, snapshot.meshes["x"], v[seen], values[:, seen], weak)
    name = "f less its mean over x" if weak else "f"
    axes.set(xlabel="x", ylabel="$v_x$", title=f"{name}, t = {snapshot.t:.3g}")


def draw_plane(axes: Axes, runs: Sequence[Run], index: int = -1, name: str = "phi") -> None:
    snapshot = Snapshot.read(runs[0].snapshots[index])
    values = snapshot.meshes["phi"] if name == "phi" else runs[0].own(snapshot, name)
    assert values is not None
    title = "Potential" if name == "phi" else "Density less its mean"
    values = values - values.mean()
    if values.ndim == 3:
        values, title = values[:, :, 0], f"{title}, z = {snapshot.meshes['z'][0]:.3g}"
    draw_image(axes, snapshot.meshes["x"], snapshot.meshes["y"], values, True)
    axes.set(xlabel="x", ylabel="y", title=f"{title}, t = {snapshot.t:.3g}")


def draw_density(axes: Axes, runs: Sequence[Run]) -> None:
    draw_plane(axes, runs, name="rho")


def draw_modes(axes: Axes, runs: Sequence[Run]) -> None:
    for run in with_companion(runs):
        for name in (key[:-3] for key in run.history if key.endswith("_re")):
            size = np.hypot(run.history[f"{name}_re"], run.history[f"{name}_im"])
            label = name if len(runs) == 1 and run is runs[0] else f"{run.label}: {name}"
            axes.semilogy(run.history["t"], np.maximum(size, 1e-18), label=label)
    axes.set(xlabel="t", ylabel="amplitude", title="Fourier modes of E")
    axes.legend()


PANELS: dict[str, Callable[[Axes, Sequence[Run]], None]] = {
    "field": draw_field,
    "invariants": draw_invariants,
    "modes": draw_modes,
    "spectrum": draw_spectrum,
    "phase": draw_phase_space,
    "potential": draw_plane,
    "density": draw_density,
}


def available_panels(runs: Sequence[Run]) -> list[str]:
    names = ["field", "invariants"]
    if any(key.endswith("_re") for run in runs for key in run.history):
        names.append("modes")
    lasts = [(run, Snapshot.read(run.snapshots[-1])) for run in runs if run.snapshots]
    if any(run.own(last, "spectrum") is not None for run, last in lasts):
        names.append("spectrum")
    if len(runs) == 1 and lasts:
        names += ["potential", "density"] if "y" in lasts[0][1].meshes else []
        names.append("phase")
    return names


def save_panels(runs: Sequence[Run], wanted: Sequence[str], path: Path) -> None:
    available = available_panels(runs)
    for name in wanted:
        if name not in available:
            raise PlotError(f"there is no data for '{name}'; there is for {', '.join(available)}")
    names = wanted or available
    columns = min(len(names), 2)
    rows = -(-len(names) // columns)
    figure = Figure(figsize=(6.4 if columns == 1 else 9.6, 3.4 * rows))
    for place, name in enumerate(names, 1):
        PANELS[name](figure.add_subplot(rows, columns, place), runs)
    figure.savefig(path)


def save_animation(runs: Sequence[Run], path: Path) -> None:
    if len(runs) > 1 or len(runs[0].snapshots) < 2:
        raise PlotError("an animation needs one run with snapshots; set output.snapshot_every")
    draw = draw_plane if "potential" in available_panels(runs) else draw_phase_space
    figure = Figure(figsize=(6.4, 4.2))
    figure.set_layout_engine("none")  # or the axes would move from frame to frame
    writer = PillowWriter(fps=max(2, min(15, len(runs[0].snapshots) // 6)))
    with writer.saving(figure, str(path), dpi=100):
        for index in range(len(runs[0].snapshots)):
            figure.clear()
            draw(figure.add_subplot(), runs, index)
            writer.grab_frame()


def main() -> int:
    parser = argparse.ArgumentParser(prog="fhme-plot", description=__doc__)
    add = parser.add_argument
    add("folders", metavar="DIR", nargs="+", type=Path, help="a run's folder")
    add("-o", "--out", type=Path, help="a .png, .pdf or .svg (plot.png in the first folder)")
    add("--panel", action="append", default=[], choices=PANELS, help="only this; repeatable")
    add("--animate", action="store_true", help="a .gif of the snapshots (animation.gif)")
    add("--species", help="whose f, density and spectrum to draw")
    options = parser.parse_args()
    name = "plot.png" if len(options.folders) == 1 else "comparison.png"
    path = options.out or options.folders[0] / ("animation.gif" if options.animate else name)
    endings = [".gif"] if options.animate else [".png", ".pdf", ".svg"]
    if path.suffix.lower() not in endings:
        parser.error(f"--out must end in {' or '.join(endings)}")
    mpl.rcParams.update(STYLE)
    try:
        runs = [Run(folder, options.species) for folder in options.folders]
        if len({run.label for run in runs}) < len(runs):
            for run in runs:
                run.label = literal(str(run.folder))
        if options.animate:
            save_animation(runs, path)
        else:
            save_panels(runs, options.panel, path)
    except (PlotError, ValueError, KeyError, OSError) as error:
        print(f"fhme-plot: {error}", file=sys.stderr)
        return 4 if isinstance(error, OSError) else 2
    print(path)
    return 0


if __name__ == "__main__":
    sys.exit(main())
