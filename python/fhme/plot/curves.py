"""Panels of curves, for one run or several overlaid."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from fhme.plot.source import Source
from fhme.plot.style import COLOURS, legend, literal, make_room_for


def main_norm(runs: Sequence[Source]) -> str:
    """That of B if every run's leading wave, or failing that its larger field, is magnetic."""

    def is_magnetic(run: Source) -> bool:
        waves = run.summary.get("waves")
        if waves and run.summary.get("gamma") is not None:
            return bool(waves[0].get("field") == "B")
        return bool(np.max(run.history.get("b_norm", 0)) > run.history["e_norm"].max())

    return "b_norm" if all(map(is_magnetic, runs)) else "e_norm"


def draw_exponentials(axes: Axes, run: Source) -> None:
    """The fit over its window, and theory's slope through the window's middle."""
    t, norm, summary = run.history["t"], run.history[main_norm([run])], run.summary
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


def mark_times(axes: Axes, run: Source) -> None:
    marks = {"follows_until": ("follows its waves", 2), "trusted_until": ("verified", 4)}
    for key, (meaning, colour) in marks.items():
        time = run.summary.get(key)
        if time is not None:
            label = f"{meaning} to t = {time:.3g}"
            axes.axvline(time, color=COLOURS[colour], linestyle=":", linewidth=1.8, label=label)


def with_companion(runs: Sequence[Source]) -> Sequence[Source]:
    """A single run that was verified is drawn with the finer one."""
    folder = runs[0].folder / "verify"
    if len(runs) > 1 or runs[0].summary.get("trusted_until") is None or not folder.is_dir():
        return runs
    return [runs[0], Source(folder, label="1.5 times finer")]


def draw_field(axes: Axes, runs: Sequence[Source]) -> None:
    name = main_norm(runs)
    make_room_for(axes, len(runs))
    for run in with_companion(runs):
        axes.plot(run.history["t"], run.history[name], label=run.label)
    first = runs[0].history
    if len(runs) == 1 and np.any(first.get("b_norm", 0)):
        other = "e_norm" if name == "b_norm" else "b_norm"
        axes.plot(
            first["t"], first[other], "-", color="0.7", zorder=1, label=f"‖{other[0].upper()}‖"
        )
    if any(run.history[name].max() > 0 for run in runs):
        axes.set_yscale("log", nonpositive="mask")
    if len(runs) == 1:
        draw_exponentials(axes, runs[0])
        mark_times(axes, runs[0])
    axes.set(xlabel="t", ylabel=f"‖{name[0].upper()}‖", title="Field norm")
    legend(axes)


def draw_invariants(axes: Axes, runs: Sequence[Source]) -> None:
    make_room_for(axes, len(runs))
    for run in runs:
        for name, drift in run.drifts().items():
            if len(runs) == 1 or name == "energy":
                label = name if len(runs) == 1 else run.label
                axes.semilogy(run.history["t"], np.maximum(drift, 1e-17), label=label)
    title = "Invariants" if len(runs) == 1 else "Energy"
    axes.set(xlabel="t", ylabel="relative change", title=title)
    legend(axes)


def draw_spectrum(axes: Axes, runs: Sequence[Source]) -> None:
    """One run over time, or the end of several."""
    make_room_for(axes, len(runs))
    names = set()
    for run in runs:
        count = len(run.snapshots)
        chosen = sorted({round((count - 1) * fifth / 5) for fifth in range(6) if count})
        for index in chosen if len(runs) == 1 else chosen[-1:]:
            snapshot = run.snapshot(index)
            spectrum = run.own(snapshot, "spectrum")
            if spectrum is not None:
                names.add(literal(run.species(snapshot)))
                label = f"t = {snapshot.t:.3g}" if len(runs) == 1 else run.label
                # The local frame keeps some degrees at zero.
                degrees = np.flatnonzero(spectrum > 1e-40)
                axes.semilogy(degrees, spectrum[degrees], "." * (len(degrees) < 3), label=label)
    title = f"Hermite spectrum of {' and '.join(sorted(names))}"
    axes.set(xlabel="degree", ylabel="mean squared coefficients", title=title)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes)


def draw_modes(axes: Axes, runs: Sequence[Source]) -> None:
    drawn = with_companion(runs)
    make_room_for(axes, sum(key.endswith("_re") for run in drawn for key in run.history))
    for run in drawn:
        for name in (key[:-3] for key in run.history if key.endswith("_re")):
            size = np.hypot(run.history[f"{name}_re"], run.history[f"{name}_im"])
            label = name if len(runs) == 1 and run is runs[0] else f"{run.label}: {name}"
            axes.semilogy(run.history["t"], np.maximum(size, 1e-18), label=label)
    axes.set(xlabel="t", ylabel="amplitude", title="Fourier modes")
    legend(axes)


CURVES: dict[str, Callable[[Axes, Sequence[Source]], None]] = {
    "field": draw_field,
    "invariants": draw_invariants,
    "modes": draw_modes,
    "spectrum": draw_spectrum,
}


def available_curves(runs: Sequence[Source]) -> list[str]:
    names = ["field", "invariants"]
    if any(key.endswith("_re") for run in runs for key in run.history):
        names.append("modes")
    if any(run.own(run.snapshot(), "spectrum") is not None for run in runs if run.snapshots):
        names.append("spectrum")
    return names
