import itertools
import os
import shlex
import subprocess

import pytest

from harness import FHME, LEAN, SOURCE, call, run_in


def pytest_itemcollected(item):
    if item.path.parent.name == "long":
        item.add_marker("long")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(tmp_path):
    """Runs in a new folder each time, and without HDF5 files unless they are wanted."""
    numbers = itertools.count()

    def start(*parts, files=False, **options):
        return run_in(tmp_path / f"run{next(numbers)}", "" if files else LEAN, *parts, **options)

    return start


@pytest.fixture
def refused(tmp_path):
    """Checks for one message that holds every phrase, and that no folder was made."""

    def check(command, *phrases, program=(FHME,)):
        process = call(*command if isinstance(command, tuple) else [command], program=program)
        assert process.returncode == 2, process.stderr
        assert [phrase for phrase in phrases if phrase not in process.stderr] == [], process.stderr
        assert not (tmp_path / "output").exists()

    return check


@pytest.fixture
def build(tmp_path):
    """Compiles a plugin as a user would."""

    def compile_plugin(source, *flags, include=SOURCE / "core" / "include"):
        path = SOURCE / source if "/" in source else SOURCE / "tests" / "plugins" / source
        library = tmp_path / f"{path.stem}.so"
        compiler = shlex.split(os.environ.get("CC", "cc"))
        command = [*compiler, "-shared", "-fPIC", f"-I{include}", *flags, path, "-o", library]
        subprocess.run(command, check=True)
        return library

    return compile_plugin
