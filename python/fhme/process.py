"""The life of an fhme process, which ends no later than the call that started it."""

from __future__ import annotations

import ctypes
import os
import signal
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

from fhme.errors import FhmeError

PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 30  # for a checkpoint, after which the previous one must do


def environment_for(command: Sequence[str]) -> dict[str, str]:
    """If this process is one of a launcher's ranks, its run is still its own."""
    is_rank = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"} & os.environ.keys()
    has_launcher = len(command) > 1 and not Path(command[0]).name.startswith("fhme")
    alone = {"FHME_ALONE": "1"} if is_rank and not has_launcher else {}
    return {**os.environ, **alone, "FHME_REPORT": "1"}


def stop_with_parent() -> Callable[[], None]:
    """For the child to call. Linux then sends it SIGTERM however Python dies."""
    prctl, parent = ctypes.CDLL(None).prctl, os.getpid()  # a forked child must not load anything

    def request() -> None:
        prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGTERM))
        if os.getppid() != parent:
            os._exit(1)

    return request


def stop(process: subprocess.Popen[bytes], patience: float | None) -> None:
    """Asks for a checkpoint, and waits for it. A second interruption ends the wait."""
    process.terminate()
    try:
        process.communicate(timeout=patience)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()


def complete(command: Sequence[str], timeout: float | None) -> subprocess.CompletedProcess[str]:
    try:
        process = subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment_for(command),
            preexec_fn=stop_with_parent(),
        )
    except (OSError, ValueError) as error:
        raise FhmeError(f"cannot start {command[0]}: {error}") from error
    with process:
        try:
            screen, messages = map(os.fsdecode, process.communicate(timeout=timeout))
        except BaseException as interruption:
            stop(process, None if isinstance(interruption, KeyboardInterrupt) else GRACE_SECONDS)
            raise
    return subprocess.CompletedProcess(command, process.returncode, screen, messages)
