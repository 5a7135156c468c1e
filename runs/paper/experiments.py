"""Which runs stand for the paper's figures, at each size."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """One of this folder's run files, and the options laid over it."""

    file: str
    options: tuple[str, ...]

    @property
    def name(self) -> str:
        return "_".join([self.file, *(option[2:].replace("=", "-") for option in self.options)])


@dataclass(frozen=True)
class Sizes:
    """Cells per axis."""

    main: int  # for the comparisons of filters, CFL numbers and orders
    slow: int  # for the long decay
    decay_end: int
    line: tuple[int, ...]
    plane: tuple[int, ...]
    plane_unfiltered: int
    beams: tuple[int, ...]
    beams_unfiltered: int


SIZES = {
    "reduced": Sizes(800, 400, 800, (200, 400, 800, 1600), (36, 50, 70), 50, (200, 400, 800), 800),
    "docs": Sizes(
        800, 400, 800, (200, 400, 800, 1600, 3200), (50, 70, 100), 100, (400, 800, 1600, 3200), 800
    ),
    "full": Sizes(
        3200,
        3200,
        2000,
        (200, 400, 800, 1600, 3200),
        (100, 200, 300, 400),
        200,
        (400, 800, 1600, 3200),
        3200,
    ),
}

Experiments = dict[str, dict[str, Case]]


def line(cells: int, order: int = 50, name: str = "thl", cfl: float = 0.45, end: int = 100) -> Case:
    options = f"--cells={cells} --order={order} --filter={name} --cfl={cfl} --t-end={end}"
    return Case("landau1d", tuple(options.split()))


def sized(file: str, cells: int, name: str = "thl") -> Case:
    return Case(file, (f"--cells={cells}", f"--filter={name}"))


def experiments(sizes: Sizes) -> Experiments:
    """Groups of labelled runs. A run in two groups is made once."""
    filters = {"T-HL": "thl", "no filter": "none"}
    cfls = (0.45, 0.23, 0.12)
    return {
        "streaming": {
            "velocity grid": Case("streaming", ("--solver=dvm",)),
            "Hermite, M = 50": Case("streaming", ()),
        },
        "order50": {label: line(sizes.main, 50, name) for label, name in filters.items()},
        "order80": {label: line(sizes.main, 80, name) for label, name in filters.items()},
        "decay": {f"M = {m}": line(sizes.slow, m, end=sizes.decay_end) for m in (50, 80)},
        "cfl_hl": {f"CFL {cfl}": line(sizes.main, name="hl", cfl=cfl) for cfl in cfls},
        "cfl_thl": {f"CFL {cfl}": line(sizes.main, cfl=cfl) for cfl in cfls},
        "cells": {f"N = {cells}": line(cells) for cells in sizes.line},
        "orders": {f"M = {order}": line(sizes.main, order) for order in range(40, 81, 10)},
        "plane": {f"N = {cells}": sized("landau2d", cells) for cells in sizes.plane},
        "plane_filter": {
            label: sized("landau2d", sizes.plane_unfiltered, name)
            for label, name in filters.items()
        },
        "beams": {f"N = {cells}": sized("twostream", cells) for cells in sizes.beams},
        "beams_filter": {
            label: sized("twostream", sizes.beams_unfiltered, name)
            for label, name in filters.items()
        },
        "reference": {"dvm": Case("twostream", ("--solver=dvm", "--cells=128"))},
    }
