"""The installed manual. FHME_PREFIX names an installation whose source has been deleted."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import ROOTS

PREFIX = Path(os.environ["FHME_PREFIX"])
PAGES = sorted((PREFIX / "share" / "doc" / "fhme").rglob("*.md"))
(PACKAGES,) = (path.parent for path in PREFIX.glob("lib/python*/*-packages/fhme"))
INSTALLED = {key: value for key, value in os.environ.items() if not key.startswith("FHME")} | {
    "PATH": f"{PREFIX / 'bin'}:{os.environ['PATH']}",
    "PKG_CONFIG_PATH": str(PREFIX / "lib" / "pkgconfig"),
}


def blocks(page, language):
    """Blocks marked `console` need a checkout or a cluster, and other stages run what they can."""
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M))


def execute(*command, **environment):
    process = subprocess.run(
        command, env=INSTALLED | environment, capture_output=True, text=True, check=False
    )
    assert process.returncode == 0, process.stderr
    return process.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page):
    if page.name != "first-run.md":  # which tells the reader to do this
        shutil.copytree(PREFIX / "share" / "fhme" / "runs", "runs")
    screen = execute("sh", "-ec", blocks(page, "sh"))
    if page.name == "tutorial.md":
        assert screen.count("meets every necessary condition") == 2
        assert Path("mine/comparison.png").stat().st_size > 10000
        rate = float(re.findall(r"rate +(\S+)", screen)[-2])
        assert rate == pytest.approx(ROOTS[0.4][1], rel=0.01)
    execute(sys.executable, "-c", blocks(page, "python"), PYTHONPATH=str(PACKAGES))
    Path("page.ini").write_text(blocks(page, "ini"))
    if blocks(page, "ini"):
        execute("fhme", "page.ini", "--dry-run")
    assert not re.search(r"^    (\./)?fhme", page.read_text(), re.M), "a command that no test runs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_installed_files(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.is_file(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
