"""Runs that are large enough to take two threads, under each way of waiting."""

import os

import pytest

from harness import assert_same_bits, restart, started

DEFAULT = {name: value for name, value in os.environ.items() if "OMP_" not in name}
POLICIES = {"own": DEFAULT, "openmp": DEFAULT | {"OMP_WAIT_POLICY": "passive"}}
PLANE = "--problem=landau2d problem.amplitude=0.05"
CASES = {
    "hll": f"{PLANE} --order=16 --flux=hll",
    "rows": "--problem=landau1d --cells=403 --order=50 --flux=hll",
    "upwind7": f"{PLANE} --order=40 --cells=12 --flux=upwind7",
    "fourier": f"{PLANE} --order=40",
    "uniform": f"{PLANE} --order=32 --frame=uniform",
    "dvm": "--problem=twostream --solver=dvm --cells=128",
}


@pytest.mark.parametrize(
    ("case", "policy"), [*((case, "own") for case in CASES), ("hll", "openmp"), ("rows", "openmp")]
)
@pytest.mark.sampled
def test_restart_on_two_threads_is_exact(run, case, policy):
    command = f"{CASES[case]} output.snapshot_every=0.4"
    whole = run(command, "--t-end=1 --threads=1", files=True)
    half = run(command, "--t-end=0.5 --threads=2", files=True, env=POLICIES[policy])
    resumed = restart(half.folder, "--t-end=1", env=POLICIES[policy])
    assert [each.summary["threads"] for each in (whole, half, resumed)] == [1, 2, 2]
    # The warning of hll.so's diffusion depends on the end time.
    assert_same_bits(resumed, whole, but={"checkpoint.h5/warnings"})


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    ("limit", "granted"),
    [
        ({}, 3),
        ({"OMP_THREAD_LIMIT": "2"}, 2),
        ({"OMP_THREAD_LIMIT": "1"}, 1),
        ({"OMP_DYNAMIC": "true"}, 1),
    ],
)
def test_summary_counts_the_threads_granted(run, policy, limit, granted):
    def keep_to_one_processor():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    command = f"{CASES['hll']} --t-end=0.1 --threads=3"
    result = run(command, env=POLICIES[policy] | limit, preexec_fn=keep_to_one_processor)
    assert result.summary["threads"] == granted


@pytest.mark.parametrize("choice", ["", "OMP_WAIT_POLICY=active", "GOMP_SPINCOUNT=1000"])
@pytest.mark.sampled
def test_a_users_way_of_waiting_wins(monkeypatch, choice):
    """fhme's own way shows as a third thread, which holds the parallel region open."""
    if choice:
        monkeypatch.setenv(*choice.split("="))
    with started("out", CASES["hll"], "--t-end=1e6 --threads=2") as process:
        assert len(os.listdir(f"/proc/{process.pid}/task")) == (2 if choice else 3)
