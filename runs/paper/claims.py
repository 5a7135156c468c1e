"""The paper's claims against our numbers. Each verdict is computed, by the test that it states."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from experiments import Sizes
from measures import END_TIMES, Results, extrapolated, fits, gap, largest, peak_fit, peak_time


class Claim(NamedTuple):
    paper: str
    ours: str
    size: str
    test: str
    holds: bool


def listed(values: Iterable[float], style: str = ".5f") -> str:
    return ", ".join(format(value, style) for value in values)


def spread(values: Iterable[float]) -> float:
    array = np.array(list(values))
    return float(np.ptp(array) / abs(array.mean()))


def recurrence(results: Results) -> Iterator[Claim]:
    grid, hermite = results["streaming"].values()
    for text, run, expected, size in [
        ("A velocity grid recurs at 2π/(kΔv) = 40", grid, 40, "Δv = π/10"),
        ("Hermite moments recur near π√M/k = 44.4", hermite, 44.4, "M = 50"),
    ]:
        time = peak_time(run, 10, 50)
        yield Claim(text, f"{time:.1f}", size, "10%", abs(time / expected - 1) < 0.1)


def filtering(results: Results, sizes: Sizes) -> Iterator[Claim]:
    for order in (50, 80):
        group = results[f"order{order}"]
        filtered, plain = (peak_fit(run, 100)[0] for run in group.values())
        early = peak_fit(group["T-HL"], 30)[0]
        yield Claim(
            f"The filter removes the recurrence at M = {order}",
            f"rate {early:.4f} to t = 30; to t = 100, {filtered:.4f} with and {plain:.4f} without",
            f"N = {sizes.main}",
            "10% of the early rate",
            abs(filtered / early - 1) < 0.1 < abs(plain / early - 1),
        )
    ends = [
        largest(run, 0.95 * sizes.decay_end) / largest(run, 0) for run in results["decay"].values()
    ]
    yield Claim(
        "The filtered field decays to rounding level",
        f"{listed(ends, '.0e')} of its start at t = {sizes.decay_end}",
        f"N = {sizes.slow}; M = 50, 80",
        "below 1e-10",
        max(ends) < 1e-10,
    )
    hl, thl = (spread(fits(results[name].values(), 100)[0]) for name in ("cfl_hl", "cfl_thl"))
    yield Claim(
        "The CFL number changes HL's result, and barely T-HL's",
        f"the rate spreads by {hl:.2%} with HL, and {thl:.2%} with T-HL",
        f"N = {sizes.main}",
        "a third as much",
        thl < hl / 3,
    )


def convergence(results: Results, sizes: Sizes) -> Iterator[Claim]:
    size = f"N = {listed(sizes.line[-3:], 'd')}"
    rates, frequencies = np.array([extrapolated(results["cells"], end) for end in END_TIMES]).T
    for end, rate in zip(END_TIMES, rates, strict=True):
        text = f"The rate to t = {end} extrapolates to −0.0126"
        yield Claim(text, f"{rate:.5f}", size, "1%", abs(rate / -0.0126 - 1) < 0.01)
    yield Claim(
        "The frequency extrapolates to 1.1598, for each end time",
        listed(frequencies),
        size,
        "0.1%",
        abs(frequencies / 1.1598 - 1).max() < 1e-3,
    )
    rates, frequencies = fits(results["orders"].values(), 100)
    yield Claim(
        "The rate converges as M goes from 40 to 80",
        listed(rates),
        f"N = {sizes.main}",
        "the last two to 1%",
        spread(rates[-2:]) < 0.01,
    )
    yield Claim(
        "The frequency hardly depends on M",
        f"it spreads by {spread(frequencies):.3%}",
        f"N = {sizes.main}",
        "0.1%",
        spread(frequencies) < 1e-3,
    )


def conservation(results: Results) -> Iterator[Claim]:
    for name, group in [("1D", "cells"), ("2D", "plane"), ("two-stream", "beams")]:
        label, run = list(results[group].items())[-1]
        drift = [run.summary[f"{invariant}_drift"] for invariant in ("mass", "momentum", "energy")]
        yield Claim(
            f"Mass and momentum hold, and energy nearly: {name}",
            listed(drift, ".0e"),
            label,
            "1e-12, 1e-12, 1e-2",
            max(drift[:2]) < 1e-12 and drift[2] < 1e-2,
        )


def plane(results: Results, sizes: Sizes) -> Iterator[Claim]:
    filtered, plain = (largest(run, 28) for run in results["plane_filter"].values())
    yield Claim(
        "The filter removes the recurrence in 2D",
        f"the field after t = 28 is {plain / filtered:.2g} times larger without it",
        f"N = {sizes.plane_unfiltered}",
        "3 times",
        plain > 3 * filtered,
    )
    rates = fits(results["plane"].values(), 20, start=4)[0]
    limit = extrapolated(results["plane"], 20, start=4)[0]
    yield Claim(
        "The 2D rate converges with the grid (theory: −0.0847)",
        f"{listed(rates, '.3f')}, which extrapolate to {limit:.3f}",
        f"N = {listed(sizes.plane, 'd')}",
        "10%",
        abs(limit / -0.08467 - 1) < 0.1,
    )


def beams(results: Results, sizes: Sizes) -> Iterator[Claim]:
    reference, size = results["reference"]["dvm"], f"N = {listed(sizes.beams, 'd')}"
    gaps = [gap(run, reference, 30) for run in results["beams"].values()]
    yield Claim(
        "Two-stream growth converges to the velocity grid's",
        f"off by {listed(gaps, '.0%')} up to t = 30",
        size,
        "it shrinks",
        bool((np.diff(gaps) < 0).all()),
    )
    ends = [run.summary["t"] for run in results["beams"].values()]
    broken = [run.summary["status"] != "done" for run in results["beams"].values()]
    yield Claim(
        "The method also serves the nonlinear stage",
        f"the runs reach t = {listed(ends, '.1f')} of 50; "
        f"the true field peaks at {peak_time(reference, 0, 50):.0f}",
        size,
        "no breakdown",
        not any(broken),
    )
    runs = results["beams_filter"].values()
    ends = [run.summary["t"] for run in runs]
    filtered, plain = (gap(run, reference, min(ends) - 1) for run in runs)
    yield Claim(
        "The filter improves two-stream",
        f"with and without it, the runs reach t = {listed(ends, '.1f')}, "
        f"and are off by {filtered:.1%} and {plain:.1%} while both last",
        f"N = {sizes.beams_unfiltered}",
        "later, or closer",
        ends[0] > ends[1] or filtered < plain,
    )


def claims_table(results: Results, sizes: Sizes) -> str:
    rows = ["| the paper's claim | our number | size run | test | holds |", "|---|---|---|---|---|"]
    for claim in (
        *recurrence(results),
        *filtering(results, sizes),
        *convergence(results, sizes),
        *conservation(results),
        *plane(results, sizes),
        *beams(results, sizes),
    ):
        rows.append(f"| {' | '.join(claim[:4])} | {'yes' if claim.holds else '**no**'} |")
    return "\n".join(rows) + "\n"
