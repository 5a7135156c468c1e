"""Runs under another program's MPI ranks, of which only the environment is imitated here."""

import os

import pytest

import fhme
from harness import FHME, call, run_in

WAVE = "--problem=landau1d --t-end=0.1"
RANK = ["env", "OMPI_COMM_WORLD_SIZE=2"]
PROGRAM = ["sh", "-c", '"$@"; exit $?', "sh"]


def test_ranks_that_would_repeat_one_run_are_refused(refused):
    refused(f"{WAVE} --out=out", "FHME_ALONE=1", program=[*RANK, FHME])
    refused(WAVE, "FHME_ALONE=1", program=[*RANK, *PROGRAM, FHME])
    assert not os.path.exists("out")
    assert run_in("out", WAVE, program=[*RANK, "FHME_ALONE=1", FHME]).summary["ranks"] == 1


def test_a_ranks_program_may_start_a_serial_run_in_its_own_folder():
    if "MPI" in call("--version").stdout:
        pytest.skip("this build would join the ranks")
    assert run_in("out", WAVE, program=[*RANK, *PROGRAM, FHME]).summary["ranks"] == 1


def test_python_in_a_rank_makes_runs_and_scans(monkeypatch):
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    assert fhme.run(problem="landau1d", t_end=0.1).summary["ranks"] == 1
    scan = fhme.scan(problem="landau1d", t_end=0.1, over={"problem.k": [0.3, 0.4]})
    assert set(scan.table["status"]) == {"done"}
