"""Draws the folders that fhme writes: a run, a scan, or several runs overlaid."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from fhme.errors import FhmeError
from fhme.plot.curves import CURVES, available_curves
from fhme.plot.dispersion import is_theory, theory_figure
from fhme.plot.images import IMAGES, available_images, draw_last, save_animation
from fhme.plot.scans import SCAN_PANELS, label_of, usual_scan_panels
from fhme.plot.source import Source
from fhme.plot.style import STYLE, literal
from fhme.results import Scan, is_scan, load


def sources_of(folders: Sequence[Path], species: str | None) -> list[Source]:
    runs = []
    for folder in folders:
        if not is_scan(folder):
            runs.append(Source(folder, species))
            continue
        scan = Scan(folder)
        for row, name in enumerate(scan.table["folder"]):
            if (folder / name / "summary.json").exists():
                runs.append(Source(folder / name, species, label_of(scan, row, scan.keys)))
    if not runs:
        raise FhmeError(f"no run of '{folders[0]}' has ended yet; try again shortly")
    if len({run.label for run in runs}) < len(runs):
        for run in runs:
            run.label = literal(str(run.folder))
    return runs


def check_panels(wanted: Sequence[str], available: Sequence[str]) -> None:
    for name in wanted:
        if name not in available:
            raise FhmeError(f"there is no data for '{name}'; there is for {', '.join(available)}")


def save_panels(options: argparse.Namespace, path: Path) -> None:
    folder = options.folders[0]
    results = [load(each) for each in options.folders]
    if any(map(is_theory, results)):
        theory_figure(results, options.panel).savefig(path)
        return
    scan = Scan(folder) if len(options.folders) == 1 and is_scan(folder) else None
    usual = usual_scan_panels(scan) if scan else []
    available = list(SCAN_PANELS) if usual else []
    runs = []
    if not usual or set(options.panel) - set(available):
        runs = sources_of(options.folders, options.species)
        available += available_curves(runs)
        if len(runs) == 1 and runs[0].snapshots:
            available += available_images(runs[0].snapshot())
    check_panels(options.panel, available)
    names = options.panel or usual or available
    columns = min(len(names), 2)
    rows = -(-len(names) // columns)
    figure = Figure(figsize=(6.4 if columns == 1 else 9.6, 3.4 * rows))
    for place, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, columns, place)
        if name in CURVES:
            CURVES[name](axes, runs)
        elif name in IMAGES:
            draw_last(axes, runs[0], name)
        elif scan:
            SCAN_PANELS[name](axes, scan)
    figure.savefig(path)


def animate(options: argparse.Namespace, path: Path) -> None:
    runs = sources_of(options.folders, options.species)
    if len(runs) > 1 or len(runs[0].snapshots) < 2:
        raise FhmeError("an animation needs one run with snapshots; set output.snapshot_every")
    available = available_images(runs[0].snapshot())
    check_panels(options.panel, available)
    save_animation(runs[0], (options.panel or available)[0], path)


def default_name(options: argparse.Namespace) -> str:
    if options.animate:
        return "animation.gif"
    if len(options.folders) > 1:
        return "comparison.png"
    return "scan.png" if is_scan(options.folders[0]) else "plot.png"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="fhme-plot", description=__doc__)
    add = parser.add_argument
    panels = [*CURVES, *IMAGES, *SCAN_PANELS]
    add("folders", metavar="DIR", nargs="+", type=Path, help="the folder of a run or a scan")
    add("-o", "--out", type=Path, help="a .png, .pdf or .svg (a .png in the first folder)")
    add("--panel", action="append", default=[], choices=panels, help="only this; repeatable")
    add("--animate", action="store_true", help="a .gif of the snapshots (animation.gif)")
    add("--species", help="whose f, density and spectrum to draw")
    options = parser.parse_args(arguments)
    path = options.out or options.folders[0] / default_name(options)
    endings = [".gif"] if options.animate else [".png", ".pdf", ".svg"]
    if path.suffix.lower() not in endings:
        parser.error(f"--out must end in {' or '.join(endings)}")
    mpl.rcParams.update(STYLE)
    try:
        (animate if options.animate else save_panels)(options, path)
    except (FhmeError, ValueError, KeyError, OSError) as error:
        print(f"fhme-plot: {error}", file=sys.stderr)
        return 4 if isinstance(error, OSError) else 2
    print(path)
    return 0
