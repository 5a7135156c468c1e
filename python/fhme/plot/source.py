"""A run as a picture sees it."""

from __future__ import annotations

from pathlib import Path

from fhme.errors import FhmeError
from fhme.plot.style import literal
from fhme.results import Array, Run, Snapshot


class Source(Run):
    """It has a label and a chosen species, and reads each snapshot once."""

    def __init__(self, folder: Path, species: str | None = None, label: str | None = None) -> None:
        super().__init__(folder)
        self.label = literal(label or folder.resolve().name)
        self.chosen = species
        self.read: dict[Path, Snapshot] = {}

    def snapshot(self, index: int = -1) -> Snapshot:
        path = self.snapshots[index]
        if path not in self.read:
            self.read[path] = Snapshot(path)
        return self.read[path]

    def species(self, snapshot: Snapshot) -> str:
        """The chosen one, or the first."""
        names = [str(entry["name"]) for entry in self.summary.get("species", [])]
        names = names or [key[4:] for key in snapshot if key.startswith("rho_")]
        if self.chosen and names and self.chosen not in names:
            raise FhmeError(f"'{self.folder}' has no '{self.chosen}'; try {', '.join(names)}")
        return self.chosen or (names[0] if names else "the particles")

    def own(self, snapshot: Snapshot, name: str) -> Array | None:
        """A mesh of that species."""
        species = self.species(snapshot)
        return snapshot.get(name if "rho" in snapshot else f"{name}_{species}")
