"""What the package raises."""

from __future__ import annotations

from pathlib import Path


class FhmeError(Exception):
    """fhme's own message, its exit status, and the folder with the output so far, if any."""

    def __init__(self, message: str, status: int = 2, folder: Path | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.folder = folder


class FhmeWarning(UserWarning):
    """A reason to doubt a run, as fhme gave it."""
