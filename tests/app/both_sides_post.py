"""The post, which loses, damages, doubles and delays USB disks until it becomes reliable."""

import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from support import flip


@dataclass
class Piece:
    """A folder that stands for one USB disk."""

    folder: Path
    set_number: int
    number: int
    checksums: dict[str, str]  # of its VEOs as they were written, by name
    spoilt: set[str] = field(default_factory=set)  # names of the VEOs that the post harmed

    def __str__(self):
        harm = f" (spoilt: {', '.join(sorted(self.spoilt))})" if self.spoilt else ""
        return f"piece {self.number} of Set {self.set_number}{harm}"


class Post:
    def __init__(self, rng, truth):
        self._rng = rng
        self._truth = truth
        self._reliable_from = rng.randint(3, 5)
        self._on_the_way = []  # each piece, after the round in which it arrives
        self.round = 0

    @property
    def is_empty(self):
        return not self._on_the_way

    @property
    def is_reliable(self):
        return self.round >= self._reliable_from

    def send(self, piece):
        fate = "delivers"
        if not self.is_reliable:
            fates = ["delivers", "loses", "damages", "doubles", "delays"]
            [fate] = self._rng.choices(fates, weights=[3, 2, 3, 2, 2])
        self._truth.tell(f"The post {fate} {piece}")

        if fate == "doubles":
            folder = shutil.copytree(piece.folder, f"{piece.folder} double")
            double = replace(piece, folder=Path(folder), spoilt=set())
            if self._rng.random() < 0.5:
                self._damage(double)
            self._on_the_way.append((self.round + self._rng.randint(0, 2), double))
        if fate == "damages":
            self._damage(piece)
        if fate != "loses":
            delay = self._rng.randint(1, 3) if fate == "delays" else 0
            self._on_the_way.append((self.round + delay, piece))

    def deliver(self):
        """Return the pieces that arrive in this round, in any order."""
        due = [piece for arrival, piece in self._on_the_way if arrival <= self.round]
        self._on_the_way = [one for one in self._on_the_way if one[0] > self.round]
        self._rng.shuffle(due)
        return due

    def _damage(self, piece):
        name = self._rng.choice(sorted(piece.checksums))
        path = piece.folder / name
        harm = self._rng.choice(["has a bit flipped", "is cut short", "is gone"])
        if harm == "has a bit flipped":
            flip(path, path.stat().st_size // 2)
        elif harm == "is cut short":
            path.write_bytes(path.read_bytes()[:1000])
        else:
            path.unlink()
        piece.spoilt.add(name)
        self._truth.tell(f"    {name} {harm}")
