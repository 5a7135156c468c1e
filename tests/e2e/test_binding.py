"""OMP_PROC_BIND and OMP_PLACES spread the work over the cores."""

import os
from pathlib import Path

import pytest

from harness import LEAN, started, wait_until

CORES = sorted(os.sched_getaffinity(0))[:2]
pytestmark = pytest.mark.skipif(len(CORES) < 2, reason="it needs two processors")
ENDLESS = f"--problem=landau2d --flux=hll --order=16 --t-end=1e6 --threads=2 {LEAN}"


@pytest.fixture(params=["OMP_PROC_BIND=close", "OMP_PROC_BIND=spread", ""])
def bound(request):
    """The start of a command that binds its threads, on two processors."""
    cores = ",".join(map(str, CORES))
    # MPI would have threads of its own.
    setting = [*request.param.split(), "OMP_PLACES=threads", "FHME_ALONE=1"]
    return ["taskset", "-c", cores, "env", "-u", "OMP_NUM_THREADS", *setting, os.environ["FHME"]]


@pytest.mark.sampled
def test_the_runs_of_a_scan_take_a_core_each(bound):
    with started(
        "s", ENDLESS, "--scan=problem.kx=0.3,0.4", wait_for="run-002/history.csv", program=bound
    ) as scan:
        wait_until(Path("s/run-001/history.csv").exists)
        runs = Path(f"/proc/{scan.pid}/task/{scan.pid}/children").read_text().split()
        assert sorted(sorted(os.sched_getaffinity(int(run))) for run in runs) == [
            [c] for c in CORES
        ]


@pytest.mark.sampled
def test_the_threads_of_a_run_take_a_core_each(bound):
    with started("out", ENDLESS, program=bound) as run:
        threads = [int(name) for name in os.listdir(f"/proc/{run.pid}/task")]
        working = os.sched_getaffinity(run.pid), os.sched_getaffinity(max(threads))
    assert sorted(map(sorted, working)) == [[core] for core in CORES]
