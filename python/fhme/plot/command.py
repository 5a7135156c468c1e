"""Draws the folders that fhme writes: a run, a scan, or several runs overlaid."""

from __future__ import annotations

import argparse
import sys
import warnings
from pathlib import Path

import matplotlib as mpl

from fhme.errors import FhmeError, FhmeWarning
from fhme.plot.choice import usual_panels
from fhme.plot.figure import check_panel, figure_of, sources_of
from fhme.plot.images import save_animation
from fhme.plot.panels import PANELS
from fhme.plot.quantities import QUANTITIES
from fhme.plot.scans import SCAN_PANELS
from fhme.plot.style import STYLE
from fhme.results import is_scan


def save_panels(options: argparse.Namespace, path: Path) -> None:
    figure_of(options.folders, options.panel, options.species, options.time).savefig(path)


def animate(options: argparse.Namespace, path: Path) -> None:
    runs = sources_of(options.folders, options.species, options.time)
    if len(runs) > 1 or len(runs[0].snapshots) < 2:
        raise FhmeError("an animation needs one run with snapshots; set output.snapshot_every")
    movable = ["phase", *(QUANTITIES if len(runs[0].lengths) > 1 else [])]
    usual = [name for name in usual_panels(runs) if name in movable]
    name = (options.panel or usual or movable)[0]
    if name not in movable:
        raise FhmeError(f"'{name}' cannot be animated in this run; try {', '.join(movable)}")
    check_panel(name, runs, [])
    save_animation(runs[0], name, path)


def default_name(options: argparse.Namespace) -> str:
    if options.animate:
        return "animation.gif"
    if len(options.folders) > 1:
        return "comparison.png"
    return "scan.png" if is_scan(options.folders[0]) else "plot.png"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="fhme-plot", description=__doc__)
    add = parser.add_argument
    panels = ", ".join([*PANELS, *SCAN_PANELS])
    add("folders", metavar="DIR", nargs="+", type=Path, help="the folder of a run or a scan")
    add("-o", "--out", type=Path, help="a .png, .pdf or .svg (a .png in the first folder)")
    add("--panel", action="append", default=[], help=f"only this, and repeatable: {panels}")
    add("--time", type=float, help="draw the snapshot nearest to this time (the last)")
    add("--animate", action="store_true", help="a .gif of the snapshots (animation.gif)")
    add("--species", help="whose f and moments to draw (all, or the first)")
    options = parser.parse_args(arguments)
    path = options.out or options.folders[0] / default_name(options)
    endings = [".gif"] if options.animate else [".png", ".pdf", ".svg"]
    if path.suffix.lower() not in endings:
        parser.error(f"--out must end in {' or '.join(endings)}")
    mpl.rcParams.update(STYLE)
    try:
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", FhmeWarning)
            (animate if options.animate else save_panels)(options, path)
    except (FhmeError, ValueError, KeyError, OSError) as error:
        print(f"fhme-plot: {error}", file=sys.stderr)
        return 4 if isinstance(error, OSError) else 2
    for doubt in doubts:
        print(f"fhme-plot: warning: {doubt.message}", file=sys.stderr)
    print(path)
    return 0
