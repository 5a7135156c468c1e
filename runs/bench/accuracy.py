"""Time to a given accuracy, with each solver at the cheapest of a grid of settings."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator
from itertools import product

from timing import LEAN, SOURCE, Timed, fastest, reference, timed

Settings = list[tuple[float, str]]  # a cost in proportion to the work, and the options


def cheapest(command: str, settings: Settings, good: Callable[[Timed], bool]) -> str:
    for _, options in sorted(settings):
        if good(timed(f"{command} {options}")):
            return options
    raise SystemExit(f"no setting is accurate enough for {command}")


def grid_settings(
    dimension: int, cells: list[int], points: list[int], widths: list[int], steps: list[float]
) -> Settings:
    return [
        (
            (n * v) ** dimension / dt,
            f"--cells={n} --set dvm.points={v} --set dvm.v_max={width} --set dvm.dt={dt}",
        )
        for n, v, width, dt in product(cells, points, widths, steps)
    ]


def brief(options: str) -> str:
    return f"`{options.replace('--set ', '').replace('--', '').replace('dvm.', '')}`"


def run_file(name: str) -> str:
    return shlex.quote(str(SOURCE / "runs" / f"{name}.ini"))


def linear_rows(fhme: str) -> Iterator[list[str]]:
    for dimension, cells, points in [(1, [3, 4], [64, 80, 96, 128]), (2, [5, 6], [32, 40, 48])]:
        moments = f"{fhme} {run_file(f'landau{dimension}d-fast')} --threads=1"
        grid = f"{moments} --solver=dvm"
        settings = grid_settings(dimension, cells, points, [6, 7], [1, 0.7, 0.5, 0.3])
        options = cheapest(grid, settings, lambda run: run.rate_error < 1e-3)
        ours, baseline = fastest([moments, f"{grid} {options}"], 9)
        yield [
            f"`landau{dimension}d-fast.ini`",
            f"{ours.seconds:.3f}",
            f"{baseline.seconds:.3f}",
            brief(options),
            f"{baseline.seconds / ours.seconds:.1f}",
        ]


NONLINEAR = [
    ("two-stream to 1e-3, t ≤ 45", "--problem=twostream --t-end=45", "two_stream", 1e-3),
    (
        "strong Landau to 1e-2, t ≤ 40",
        "--problem=landau1d --set problem.k=0.5 --set problem.amplitude=0.5 --t-end=40",
        "strong_landau",
        1e-2,
    ),
]


def nonlinear_row(fhme: str, name: str, problem: str, curve: str, limit: float) -> list[str]:
    t, norm = reference(curve)

    def good(run: Timed) -> bool:
        return run.distance(t, norm) < limit

    moments = f"{fhme} {problem} {LEAN} --threads=1 --set output.history_every=0.02"
    grid = f"{moments} --solver=dvm"
    sizes = product([8, 12, 16, 24, 32], [32, 48, 64, 96, 128, 192, 256, 384])
    settings = [(n**2 * m**1.5, f"--cells={n} --order={m}") for n, m in sizes]
    ours = cheapest(moments, settings, good)
    settings = grid_settings(1, [8, 12, 16, 24], [32, 64, 96, 128, 192], [5, 7], [1, 0.7, 0.5])
    theirs = cheapest(grid, settings, good)
    a, b = (run.seconds for run in fastest([f"{moments} {ours}", f"{grid} {theirs}"], 5))
    return [name, f"{a:.3f} at {brief(ours)}", f"{b:.3f}", brief(theirs), f"{b / a:.2f}"]


def accuracy_rows(fhme: str) -> Iterator[list[str]]:
    yield from linear_rows(fhme)
    for case in NONLINEAR:
        yield nonlinear_row(fhme, *case)
