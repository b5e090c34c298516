"""Translate what only earlier releases stored, as it is read.

This is the one module that knows their versions. Each function takes parsed JSON, and gives it the
fields that the file would have if it had been written today. The files themselves never change.
Something that was never recorded becomes None or "unknown", and the rule reads that on the safe
side. Whatever is of the wrong type is left as it is, for the codec to refuse.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PureWindowsPath

from mediaprep.base import dates, names
from mediaprep.media.table import UPLOAD_CAPACITY
from mediaprep.store.codec import Json
from mediaprep.store.events import (
    AnyEvent,
    PieceWritten,
    UnknownPieceWritten,
    UploadClosed,
    Uploaded,
)
from mediaprep.store.ledger_rows import (
    AnyLedgerEvent,
    Issue,
    LedgerSet,
    PieceRead,
    ReportIssued,
    Seen,
    SetAdded,
)

UNKNOWN_EDITION = "unknown"
_IMAGE_ENDINGS = (".iso", ".tar", ".aws", ".img", ".zip", ".gz", ".tgz")


def record_object(found: Json) -> Json:
    """Translate the top or the settings of a transfer.json."""
    if "created" in found and not found.get("first_built"):
        # Before 0.3 a folder held one edition, made when its manifest was.
        found["first_built"] = found["created"]
    if "capacity" in found:
        # Up to 0.3, a build for upload was one for a drive that holds anything.
        found.setdefault("is_upload", found["capacity"] == UPLOAD_CAPACITY)
    return found


def event(row: Json) -> Json:
    """Translate a row of history.json. In 0.3, its kind showed only by which fields were empty."""
    if "kind" in row or "what" not in row:
        return row
    what, how = row["what"], row.get("how")

    if what == "sent" and how and row.get("edition") == UNKNOWN_EDITION:
        return row | {"kind": "unknown-piece-written"}
    if what == "sent" and how and row.get("volume") is not None:
        return row | {"kind": "piece-written"}
    if what == "sent" and how:
        is_proved = row.get("warnings") != ["confirmed-by-size"]
        return row | {"kind": "uploaded", "is_proved": is_proved}
    if what == "rebuilt":
        return row | {"kind": "rebuilt"}
    if what == "destroyed":
        return row | {"kind": "marked-destroyed", "is_of_all": not row.get("paths")}
    return row | {"kind": f"marked-{what}"}


def with_uploads_closed(
    events: Iterable[AnyEvent], built: str | None, exported_again: Iterable[str]
) -> list[AnyEvent]:
    """Follow each upload of 0.3 with its closing, which that version did not record apart.

    `built` is the folder's own edition. `exported_again` are the editions that have its manifest
    and other bytes, which only an upload makes.
    """
    stand_ins = set(exported_again)
    translated: list[AnyEvent] = []
    for one in events:
        translated.append(one)
        if isinstance(one, Uploaded) and one.known is None:
            instead_of = built if one.edition in stand_ins else None
            closed = UploadClosed(
                time=one.time, edition=one.edition, how=one.how, instead_of=instead_of
            )
            translated.append(closed)
    return translated


def pieces_without_events(
    edition: str, written: Mapping[int, str], events: Sequence[AnyEvent]
) -> list[AnyEvent]:
    """Return an event for each written piece that has none. Before 0.3 there was no history."""
    own = [one for one in events if one.edition == edition]
    if any(isinstance(one, Uploaded) for one in own):
        return []  # an upload stands for all the pieces
    noted = {one.volume for one in own if isinstance(one, PieceWritten)}
    return [
        PieceWritten(time=time, edition=edition, volume=number, how="written and read back")
        for number, time in written.items()
        if number not in noted
    ]


def pieces_of_lost_builds(lapsed: Mapping[int, str], events: Sequence[AnyEvent]) -> list[AnyEvent]:
    """Return an event for each piece of a build that 0.2 replaced, and kept no record of.

    `lapsed` has the time of each row of written.json that is not of today's build. One that is
    older than the whole history can be of no edition that the history knows.
    """
    seen = PieceWritten | UnknownPieceWritten | Uploaded
    times = [dates.instant(one.time) for one in events if isinstance(one, seen)]
    return [
        UnknownPieceWritten(time=time, edition=UNKNOWN_EDITION, volume=number)
        for number, time in lapsed.items()
        if all(dates.instant(time) + 1 < noted for noted in times)  # a row has whole seconds
    ]


def written_row(row: Json) -> Json:
    """Translate a row of written.json. Up to 0.3, an upload showed only by its device."""
    if isinstance(device := row.get("device"), str):
        row.setdefault("is_upload", bool(re.match("https?://", device)))
    return row


def kept_report(row: Json) -> Json:
    """Translate a row of kept.json. The app of 0.2 may have guessed a Set, and did not say so."""
    if "sha256" in row and "given" not in row:
        row |= {"given": True, "may_be_guessed": True}
    return row


def ledger_row(row: Json) -> Json:
    """Translate a piece of a ledger. Before 0.3, nothing said whether it was a real piece."""
    if "path" in row and "veos" in row:
        row["is_judged"] = "build" in row
    return row


def ledger_history(only_set: LedgerSet, issued: Sequence[Issue]) -> list[AnyLedgerEvent]:
    """Make a history from a ledger's rows. Up to 0.3 it had one Set, and kept no other record."""
    events: list[AnyLedgerEvent] = []
    for piece in only_set.rows:
        tested = piece.veos if isinstance(piece, Seen) else piece.sound
        read = PieceRead(
            time=piece.time,
            set=1,
            number=piece.number,
            path=piece.path,
            has_passed=isinstance(piece, Seen),
            sound={} if "quick" in piece.depths else dict.fromkeys(tested),
            damaged={} if isinstance(piece, Seen) else piece.reasons,
        )
        events.append(read)
    for issue in issued:
        left_out = {names.key(name): why for name, why in issue.not_acknowledged.items()}
        failed = {key: why for key, why in left_out.items() if why}
        events.append(
            ReportIssued(time=issue.time, acknowledged={}, failed=failed, all_but=list(left_out))
        )
    events.sort(key=lambda event: dates.instant(event.time))
    return [SetAdded(time=events[0].time if events else "", set=1), *events]


def was_real_piece(typed_path: str, build_folder_name: str, is_in_a_build: bool) -> bool:
    """Judge an old ledger row by all that it has: a path, typed from a folder it doesn't name."""
    path = PureWindowsPath(typed_path)  # takes either kind of slash
    if path.suffix.lower() in _IMAGE_ENDINGS or typed_path.startswith(names.AWS_PREFIX):
        return False
    if not names.VOLUME.fullmatch(path.name):
        return True
    is_typed_from_nearby = not path.anchor and path.parent.name in ("", "..")
    return not (is_typed_from_nearby or path.parent.name == build_folder_name or is_in_a_build)
