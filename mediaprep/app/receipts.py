"""Where a receipt stands, read once for all its pages."""

from functools import cached_property
from pathlib import Path
from typing import Any

import mediaprep
from mediaprep.app import recent
from mediaprep.app.lists import Listing, Problems, Record
from mediaprep.app.memory import memory


class Received:
    def __init__(self, receipt: mediaprep.Receipt) -> None:
        self.receipt = receipt
        self.problems = Problems(
            [f for f in receipt.verified.findings if f.code != "volumes-remaining"]
        )

    @cached_property
    def failures(self) -> list[tuple[Any, Problems]]:
        return [(piece, Problems(piece.findings)) for piece in self.receipt.verified.failures]

    @cached_property
    def reply(self) -> mediaprep.Draft:
        return self.receipt.verified.reply(self.receipt.refused)

    @cached_property
    def places(self) -> dict[str, str]:
        return {name: name for name, _ in self.receipt.veos}

    @cached_property
    def listing(self) -> Listing:
        return Listing(sorted(self.rows, key=lambda row: not row.is_bad))

    @cached_property
    def rows(self) -> list[Record]:
        receipt = self.receipt
        state = dict.fromkeys(receipt.verified.sound, "Passed, on a piece that failed")
        state |= dict.fromkeys(receipt.verified.verified, "Verified")
        state |= {name: "Verified and extracted" for name in receipt.extracted if name in state}
        state |= dict.fromkeys(receipt.verified.resend, "Missing or damaged")
        state |= dict.fromkeys(receipt.refused, "Not acknowledged")
        known, wanted = receipt.identifiers, {*receipt.verified.resend, *receipt.refused}
        return [
            Record(title, known[name], name, state.get(name, "Not verified yet"), name in wanted)
            for name, title in receipt.veos
        ]


def received(manifest: Path) -> Received:
    to = one.to if (one := recent.entry(manifest)) else None
    return (
        memory()
        .read(
            "Reading the manifest",
            (manifest, to),
            lambda _: Received(mediaprep.follow_receipt(manifest, to)),
            lambda held: held.receipt.is_current(),
        )
        .value
    )
