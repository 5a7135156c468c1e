"""Joins the roots of a --theory scan into the branches of a dispersion diagram."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fhme.errors import FhmeError
from fhme.results import Array, Scan

Trail = list[tuple[int, complex]]  # a row of the scan, and the root there


class Branch(NamedTuple):
    """One wave, over consecutive rows of a scan."""

    rows: list[int]
    wavenumber: Array
    omega: Array
    gamma: Array


def expected(trail: Trail, x: Array, row: int) -> complex:
    """By the straight line through its last two roots."""
    (before, old), (last, root) = trail[-2:] if len(trail) > 1 else trail * 2
    slope = (root - old) / (x[last] - x[before]) if x[last] != x[before] else 0
    return complex(root + slope * (x[row] - x[last]))


def matches(guesses: list[complex], strides: list[float], roots: list[complex]) -> dict[int, int]:
    """For each guess its root, nearest pairs first. A root that has left the searched region must
    not be replaced by one that has just entered it, so a match is no further than the branch moves
    in a few steps, or than half way to the next guess."""
    if not guesses or not roots:
        return {}
    points = np.array(guesses)
    gaps = abs(points[:, None] - np.array(roots))
    apart = abs(points[:, None] - points) + np.diag(np.full(len(points), np.inf))
    allowed = np.maximum(3 * np.array(strides), apart.min(axis=1) / 2)
    pairs: dict[int, int] = {}
    close = np.argwhere(gaps <= allowed[:, None])
    for guess, root in close[np.argsort(gaps[tuple(close.T)], kind="stable")]:
        if guess not in pairs and root not in pairs.values():
            pairs[int(guess)] = int(root)
    return pairs


def trails_of(x: Array, roots_by_row: dict[int, list[complex]]) -> Iterator[Trail]:
    live: list[Trail] = []
    for row, roots in roots_by_row.items():
        guesses = [expected(trail, x, row) for trail in live]
        # A new branch may move as fast as any root does that scales with the scanned value.
        strides = [
            abs(guess - trail[-1][1])
            if len(trail) > 1
            else abs(guess) * abs(x[row] - x[trail[0][0]]) / max(abs(x[trail[0][0]]), 1e-300)
            for guess, trail in zip(guesses, live, strict=True)
        ]
        pairs = matches(guesses, strides, roots)
        yield from (trail for i, trail in enumerate(live) if i not in pairs)
        live = [[*live[i], (row, roots[j])] for i, j in pairs.items()]
        live += [[(row, root)] for j, root in enumerate(roots) if j not in pairs.values()]
    yield from live


def branches(scan: Scan, key: str | None = None) -> list[Branch]:
    """Along `key`, or the scan's numeric key with the most values. Every other key and every mode
    has branches of its own."""
    key = key or scan.axis_key()
    listed: dict[int, list[dict[str, Any]]] = {
        row: run.summary["roots"]
        for row, run in enumerate(scan.runs)
        if run and "roots" in run.summary
    }
    if not key or not listed:
        raise FhmeError("branches need a scan over numbers, made with --theory")
    x = scan.table[key]
    families: dict[tuple[Any, ...], dict[int, list[complex]]] = {}
    wavenumbers = {}
    for row in sorted(listed, key=lambda row: float(x[row])):
        others = tuple(scan.table[other][row] for other in scan.keys if other != key)
        for root in listed[row]:
            family = (others, tuple(root["mode"]))
            families.setdefault(family, {}).setdefault(row, []).append(
                complex(root["omega"], root["gamma"])
            )
            wavenumbers[family, row] = root["wavenumber"]
    found = []
    for family, roots_by_row in families.items():
        for trail in trails_of(x, roots_by_row):
            rows, values = [row for row, _ in trail], np.array([root for _, root in trail])
            k = np.array([wavenumbers[family, row] for row in rows])
            found.append(Branch(rows, k, values.real, values.imag))
    return found
