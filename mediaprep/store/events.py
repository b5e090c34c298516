"""What can happen to an edition of a build: one type for each kind of event.

`history.py` stores them. An edition is a build's VEOs, and is known by `Build.edition`.
"""

from typing import Annotated, ClassVar

import msgspec


class Known(msgspec.Struct, frozen=True):
    """What the job's build folders held at the moment when a fact was recorded.

    Clocks are wrong too often to say what came before what, so each fact carries one of these.
    """

    editions: tuple[str, ...]  # each by its `edition_key`
    reports: tuple[str, ...]  # each by its `report_key`

    def has_same_bytes_as(self, edition: str) -> bool:
        """Whether any build of these very VEOs existed, even one since deleted and made again."""
        return any(key.startswith(f"{edition[:12]}@") for key in self.editions)


def edition_key(edition: str, first_built: str) -> str:
    """Name an edition in a `Known`.

    The time is only part of the name. A copy of a build folder shares it, and a second build of
    the same VEOs does not.
    """
    return f"{edition[:12]}@{first_built}"


def report_key(sha256: str, kept_at: str) -> str:
    """Name one keeping of a report in a `Known`. Two Sets' reports can be the same to the byte."""
    return f"{sha256[:12]}@{kept_at}"


class Event(msgspec.Struct, frozen=True, kw_only=True, tag_field="kind"):
    """What every event has. `history.add` fills these three in."""

    what: ClassVar[str]  # the word that the history shows

    time: str = ""
    edition: str = ""
    known: Known | None = None  # None where that was never recorded


# What mediaprep saw


class PieceWritten(Event, frozen=True, tag="piece-written"):
    """A disc, tape or disk of the edition was read back whole."""

    what = "sent"

    volume: int
    how: str  # for people, as in "copied to E: and read back"
    warnings: tuple[str, ...] = ()  # the codes of those that stay with the piece


class UnknownPieceWritten(Event, frozen=True, tag="unknown-piece-written"):
    """A piece was written from this folder, of a build whose record is lost."""

    what = "sent"

    volume: int
    how: str = "of an earlier build was written"


class Uploaded(Event, frozen=True, tag="uploaded"):
    """Every VEO of the edition is in an inbox. The trigger that closes the Set is still to go."""

    what = "sent"

    how: str
    is_proved: bool  # or else files that were there already were taken for ours by their sizes


class UploadClosed(Event, frozen=True, tag="upload-closed"):
    """The inbox took the trigger, so the Set has gone."""

    what = "sent"

    how: str
    # The folder's own build, if a VEO was exported again between that and the upload.
    instead_of: str | None = None


class Rebuilt(Event, frozen=True, tag="rebuilt"):
    """An edition that had been discarded was built again."""

    what = "rebuilt"

    how: str = "built again with --force"


class RegisterKept(Event, frozen=True, tag="register-kept"):
    """A register of disposal was kept in the build folder."""

    what = "register"

    sha256: Annotated[str, msgspec.Meta(pattern="^[0-9a-f]{64}$")]  # of its CSV, and so its name
    destroy: int  # how many files it cleared
    keep: int
    samples: tuple[str, ...] = ()  # the folders of those that it listed


class Move(msgspec.Struct, frozen=True):
    """What was kept of the folder `source` has the same relative paths in `target`."""

    source: str
    target: str


class KeptFilesCopied(Event, frozen=True, tag="kept-files-copied"):
    """Every file of the Set's folder that was not cleared was copied out, and read back."""

    what = "copied"

    to: str
    files: int
    moves: tuple[Move, ...]


# What a person said


class Word(Event, frozen=True, kw_only=True):
    """A person's word, with their reason."""

    why: str = ""


class MarkedSent(Word, frozen=True, tag="marked-sent"):
    """The edition went to PROV."""

    what = "sent"


class MarkedDiscarded(Word, frozen=True, tag="marked-discarded"):
    """No piece of the edition will ever reach PROV."""

    what = "discarded"


class MarkedReturned(Word, frozen=True, tag="marked-returned"):
    """PROV did not take the edition's copy of these VEOs."""

    what = "returned"

    names: tuple[str, ...]
    sendings: tuple[str, ...]  # those of the edition that it answers, each known by its time
    # If the archivist refused them, the sequence of that email. No report then accepts them.
    refused_in: int | None = None


class MarkedHeld(Word, frozen=True, tag="marked-held"):
    """The archivist has compared checksums, and PROV has the edition's copy of these VEOs."""

    what = "held"

    names: tuple[str, ...]


class MarkedWithdrawn(Word, frozen=True, tag="marked-withdrawn"):
    """The VEOs at these paths are not to go."""

    what = "withdrawn"

    paths: tuple[str, ...]


class MarkedDestroyed(Word, frozen=True, tag="marked-destroyed"):
    """Originals that PROV had accepted are destroyed."""

    what = "destroyed"

    is_of_all: bool  # or else only of `paths`
    paths: tuple[str, ...] = ()
    present: tuple[str, ...] = ()  # the paths that still had a file when this was said
    doubted: tuple[str, ...] = ()  # the paths of VEOs that were in doubt then, and so not meant


AnyEvent = (
    PieceWritten
    | UnknownPieceWritten
    | Uploaded
    | UploadClosed
    | Rebuilt
    | RegisterKept
    | KeptFilesCopied
    | MarkedSent
    | MarkedDiscarded
    | MarkedReturned
    | MarkedHeld
    | MarkedWithdrawn
    | MarkedDestroyed
)

# The events by which bytes may have reached PROV.
Sending = PieceWritten | Uploaded | MarkedSent
