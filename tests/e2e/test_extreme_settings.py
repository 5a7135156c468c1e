"""Whatever starts must restart, and its run.ini must run."""

import os
from pathlib import Path

import pytest

from harness import assert_same_bits, restart

SMALL = "--cells=4 --order=8 output.snapshots=off"
EVERY_BYTE = os.fsdecode(bytes(range(1, 256)))
SETTINGS = {
    "long formula": ["field.external_x=0.01*sin(0.3*x)" + "+0" * 9000],
    "formula on several lines": ["field.external_x=0.01 *\r\n\tsin (0.3*x)"],
    "many constants": [f"constants.c{i}={i}" for i in range(4100)],
    "many sections": [f"notes.s{i}.key=1" for i in range(2100)],
    "over a megabyte": [f"notes.a.k{i}=" + '"' * 100000 for i in range(6)],
    "longest names": [f"notes.{'s' * 122}.{'k' * 128}=1", "notes..-=2", "notes.a.b.dir=#"],
    "every byte": [f"problem.text=a{EVERY_BYTE}\u201c\u00a0\ufeff\\"],
}


@pytest.fixture
def small(build):
    return SMALL, [f"--problem={build('notes.c')}"]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.long] * name.startswith(("many", "long f")))
        for name in SETTINGS
    ],
)
@pytest.mark.sampled
def test_restarts_and_repeats(run, small, name):
    first = run(*small, [f"--set={each}" for each in SETTINGS[name]], "--t-end=1", files=True)
    again = run(first.folder / "run.ini", files=True)
    assert (again.folder / "run.ini").read_bytes() == (first.folder / "run.ini").read_bytes()
    longer = run(first.folder / "run.ini", "--t-end=2", files=True)
    assert_same_bits(restart(first.folder, "--t-end=2"), longer)


@pytest.mark.parametrize(
    "key",
    ["notes.a b.c", "notes.a.", "notes.a].c", "notes.a.#", "notes.é.c", "notes.a." + "k" * 129],
)
def test_key_that_no_file_could_hold_is_refused(refused, small, key):
    refused((*small, [f"--set={key}=1"]), "cannot be a key")


@pytest.mark.long
def test_too_much_is_refused_before_the_start(refused, small):
    refused((*small, [f"--set=constants.c{i}=1" for i in range(8193)]), "c8192", "limit")
    Path("a.ini").write_text("[notes.a]\nb = " + "x" * 2**23)
    refused((*small, "a.ini notes.a.c=" + "x" * 100), "notes.a.c", "8 MiB")
