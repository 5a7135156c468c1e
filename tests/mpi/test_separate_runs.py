"""Runs that are on their own under a real launcher. Needs a build --with-mpi."""

import os
import sys

import pytest
from launch import SERIAL, ranks

import fhme
from harness import FHME, SOURCE, call

SCRIPT = """import os, fhme
rank = int(os.environ["OMPI_COMM_WORLD_RANK"])
fhme.run({"problem.k": 0.3 + 0.1 * rank}, problem="landau1d", t_end=0.1, out=f"rank{rank}")"""


def test_a_scan_runs_under_a_launcher_of_one_rank():
    command = "--problem=landau2d --order=8 --cells=8 --t-end=0.1 --out=s"
    command += " --scan=flux.name=fourier,upwind7,hll"
    process = call(command, program=ranks(1))
    assert process.returncode == 0, process.stderr
    assert list(fhme.load("s").table["status"]) == ["done"] * 3


@pytest.mark.parametrize("executable", [FHME, *SERIAL])
def test_each_rank_of_a_python_program_makes_its_own_run(executable):
    environment = os.environ | {"PYTHONPATH": str(SOURCE / "python"), "FHME": str(executable)}
    process = call(program=ranks(2, [sys.executable, "-B", "-c", SCRIPT]), env=environment)
    assert process.returncode == 0, process.stderr
    summaries = [fhme.load(f"rank{rank}").summary for rank in (0, 1)]
    assert [summary["wavenumber"] for summary in summaries] == pytest.approx([0.3, 0.4])
