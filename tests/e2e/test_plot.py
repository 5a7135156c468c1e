"""fhme-plot."""

import contextlib
import io
import warnings
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from PIL import Image

from fhme.plot.command import main
from fhme.plot.images import frames_of
from fhme.plot.source import Source
from fhme.plot.style import make_room_for
from harness import BUILD, arguments, call, run_in

PLOT = [BUILD / "fhme-plot"]


def plot(*parts):
    """In this process, which spares each picture the import of matplotlib."""
    screen = io.StringIO()
    with contextlib.redirect_stdout(screen), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert main(arguments(*parts)) == 0
    return Path(screen.getvalue().strip())


@pytest.mark.parametrize(
    ("command", "rows"),
    [
        ("--problem=landau3d --cells=4 --order=8 --t-end=5", 3),
        ("--problem=ionacoustic --t-end=5 output.modes=1", 3),
        ("--problem=landau1d --solver=dvm problem.amplitude=0 --t-end=1", 2),
        ("--problem=landau1d output.snapshots=off", 1),
    ],
)
def test_every_run_has_a_picture(command, rows):
    run_in("_odd $^$ name", command)
    assert Image.open(plot(["_odd $^$ name"])).height == rows * 510


@pytest.mark.long
def test_overlay_and_animation():
    for order in (16, 32):
        run_in(f"m{order}", f"--problem=twostream --cells=8 --t-end=5 --order={order}")
    process = call("m16 m32 --panel=field --out=both.pdf", program=PLOT)
    assert (process.returncode, process.stderr) == (0, "")
    assert Path("both.pdf").read_bytes().startswith(b"%PDF")
    assert Image.open(plot("m16 --animate")).n_frames == 5


def test_bad_requests(refused):
    run_in("a", "--problem=landau1d --t-end=1")
    refused("nowhere", "history.csv", program=PLOT)
    refused("a --panel=potential", "no data", program=PLOT)
    refused("a --species=ions", "electrons", program=PLOT)


def test_verified_run_is_drawn_with_its_companion_and_its_times():
    summary = run_in("a", "--problem=landau1d problem.k=0.5 --cells=4 --order=48 --verify").summary
    picture = plot("a --panel=field --out=a.svg").read_text()
    assert "1.5 times finer" in picture
    assert f"follows its waves to t = {summary['follows_until']:.3g}" in picture
    assert f"verified to t = {summary['trusted_until']:.3g}" in picture


@pytest.mark.long
@pytest.mark.parametrize(
    ("scan", "phrases"),
    [
        ("problem.k=0.3:0.5:3 --scan=filter.name=hl,thl", ["Growth rate", "theory", "thl"]),
        ("moments.order=12,24,48", ["Rate against theory", "against the finest run"]),
        ("filter.name=none,hyper", ["Field norm", "hyper"]),
    ],
)
def test_a_scan_is_drawn_by_the_kind_of_its_key(scan, phrases):
    call("--problem=landau1d --cells=4 --t-end=20 --out=s", f"--scan={scan}")
    picture = plot("s --out=s.svg").read_text()
    assert [phrase for phrase in phrases if phrase not in picture] == []


def test_phase_space_shows_an_oblique_wave_and_names_the_species():
    run_in("a", "--problem=landau2d --order=12 --cells=6 --t-end=2")
    images = frames_of(Source(Path("a")), "phase")
    assert abs(images[-1].values).max() > 1e-4 and "electrons" in images[-1].title
    assert len({image.y_range for image in images}) == 1


def test_many_curves_differ():
    axes = Figure().add_subplot()
    make_room_for(axes, 20)
    lines = [axes.plot([0, 1])[0] for _ in range(20)]
    assert len({tuple(line.get_color()) for line in lines}) == 20
