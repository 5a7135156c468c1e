"""Reproduces arXiv:1712.06433: makes the runs that are missing, then the figures and the table."""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib as mpl

from claims import claims_table
from experiments import SIZES, Case, experiments
from fhme_plot import STYLE, Run
from figures import draw_figures

BREAKDOWN = 3  # some of the paper's runs end so, and that is a result


def command(fhme: Path, case: Case) -> list[str]:
    run_file = Path(__file__).parent / f"{case.file}.ini"
    return [str(fhme), str(run_file), *case.options, "--set=output.snapshots=off"]


def updates(fhme: Path, case: Case) -> float:
    plan = subprocess.run(
        [*command(fhme, case), "--dry-run"], capture_output=True, text=True, check=True
    ).stdout
    unknowns, steps = re.findall(r"^# (?:unknowns:|steps: about) (\d+)", plan, re.MULTILINE)
    return float(unknowns) * float(steps)


def seconds_per_update(fhme: Path, case: Case) -> float:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--set=run.wall_limit=1", f"--out={folder}", "--quiet"]
        subprocess.run([*command(fhme, case), *options], check=True, stderr=subprocess.DEVNULL)
        summary = Run(Path(folder)).summary
    return float(summary["stepping_seconds"] / (summary["steps"] * summary["unknowns"]))


def estimate_minutes(fhme: Path, cases: list[Case]) -> float:
    """From a second of the cheapest case of each run file."""
    work = {case: updates(fhme, case) for case in cases}
    samples = {
        case.file: case for case in sorted(cases, key=lambda c: -work[c]) if work[case] > 1e9
    }
    speeds = {file: seconds_per_update(fhme, case) for file, case in samples.items()}
    return sum(work[case] * speeds.get(case.file, 0) for case in cases) / 60


def finished(folder: Path) -> bool:
    summary = folder / "summary.json"
    return summary.exists() and json.loads(summary.read_bytes())["status"] in ("done", "breakdown")


def complete(fhme: Path, case: Case, folder: Path) -> None:
    if (folder / "checkpoint.h5").exists():
        words = [str(fhme), f"--restart={folder}"]
    else:
        words = [
            *command(fhme, case),
            "--set=output.checkpoint_every=2",
            f"--out={folder}",
            "--force",
        ]
    status = subprocess.run([*words, "--quiet"], check=False).returncode
    if status not in (0, BREAKDOWN):
        sys.exit(f"{case.name} stopped with status {status}; repeat the command to continue")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fhme", type=Path)
    parser.add_argument("size", choices=SIZES)
    parser.add_argument("--out", type=Path, default=Path("paper"))
    options = parser.parse_args()
    fhme, sizes, runs = options.fhme.absolute(), SIZES[options.size], options.out / "runs"
    groups = experiments(sizes)
    cases = dict.fromkeys(case for group in groups.values() for case in group.values())
    missing = [case for case in cases if not finished(runs / case.name)]
    print(f"Cells per axis: {sizes}")
    print(f"{len(missing)} runs to make, in about {estimate_minutes(fhme, missing):.0f} minutes")
    for number, case in enumerate(missing, 1):
        print(f"[{number}/{len(missing)}] {case.name}", flush=True)
        complete(fhme, case, runs / case.name)

    results = {
        name: {label: Run(runs / case.name) for label, case in group.items()}
        for name, group in groups.items()
    }
    folder = options.out / options.size
    folder.mkdir(exist_ok=True)
    mpl.rcParams.update(STYLE)
    draw_figures(results, sizes, folder)
    table = claims_table(results, sizes)
    (folder / "claims.md").write_text(table, encoding="utf-8")
    print(f"\n{table}\nThe figures and this table are in {folder}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted; repeat the command to continue")
