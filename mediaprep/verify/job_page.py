"""The verification report of a whole job, which words the same answer as the page and the reply."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mediaprep.base.findings import Finding, Result
from mediaprep.base.page import Page, Piece, Tone
from mediaprep.manifest.model import Item, Manifest
from mediaprep.manifest.page import listing
from mediaprep.standing.receiving import Arrival, ArrivalState, ReceiptStage, Receiving
from mediaprep.store.ledger_rows import PieceRead
from mediaprep.verify import timeline

_STATUSES = {
    ArrivalState.AWAITED: "Not checked",
    ArrivalState.DAMAGED: "Failed",
    ArrivalState.SOUND: "Verified",
    ArrivalState.EXTRACTED: "Verified",
    ArrivalState.REFUSED: "Refused",
    ArrivalState.ACKNOWLEDGED: "Acknowledged",
}
_MOST_ENTRIES = 500  # of the history


@dataclass(frozen=True)
class JobVerified(Result):
    """What an archivist has found of a whole job so far."""

    _page: Page = field(repr=False)

    def page(self) -> Page:
        return self._page


def verified(
    standing: Receiving, items: Mapping[str, Item], manifests: Mapping[int, Manifest], how: str
) -> JobVerified:
    """Put where a job stands on a page. `items` are its VEOs, by their latest manifests."""
    arrivals = standing.arrivals.values()
    findings = _findings(standing)
    history: dict[str, str] = {}
    for number, entry in enumerate([*timeline.history_of(standing.ledger)][-_MOST_ENTRIES:], 1):
        history[f"{number}. {entry.time[:16].replace('T', ' ')}"] = entry.text
    page = Page(
        title=f"Verification of {manifests[min(manifests)].job}",
        tone=_tone(standing),
        verdict=standing.verdict,
        explanation=how,
        details=manifests[min(manifests)].details,
        findings=findings,
        files=listing(items.values()),
        sections={"History": history} if history else {},
        pieces=_pieces(standing),
        volume_of={arrival.name: arrival.piece for arrival in arrivals if arrival.piece},
        status_of={arrival.name: _status(arrival) for arrival in arrivals},
    )
    return JobVerified(findings, page)


def _tone(standing: Receiving) -> Tone:
    if standing.stage is ReceiptStage.FAILED:
        return "bad"
    is_whole = standing.passed == len(standing.arrivals) and not standing.on_their_way
    return "good" if is_whole else "neutral"


def _status(arrival: Arrival) -> str:
    is_missing = arrival.state is ArrivalState.AWAITED and arrival.must_come_again
    return "Missing" if is_missing else _STATUSES[arrival.state]


def _findings(standing: Receiving) -> list[Finding]:
    """Return a finding for each VEO that the reply lists, and for each other fault of a piece."""
    findings = []
    for arrival in standing.to_tell():
        if arrival.state is ArrivalState.REFUSED:
            findings.append(Finding("veo-refused", arrival.why, arrival.name))
        else:
            code = "veo-missing" if arrival.state is ArrivalState.AWAITED else "veo-damaged"
            findings.append(Finding(code, arrival.why, arrival.name))
    for one in standing.ledger.sets:
        for piece in one.failed:
            damaged = {standing.arrivals[key].name for key in piece.damaged}
            findings += (finding for finding in piece.findings if finding.file not in damaged)
    if waiting := [arrival for arrival in standing.on_their_way if not arrival.is_told]:
        message = f"the pieces that hold {len(waiting):,} of the VEOs are still to be read"
        findings.append(Finding("volumes-remaining", message))
    return findings


def _pieces(standing: Receiving) -> list[Piece]:
    """Return the last reading of each piece from each place, failed ones too."""
    last: dict[tuple[int, int | None, str, bool], PieceRead] = {}
    for event in standing.ledger.history:
        if isinstance(event, PieceRead):
            last[event.set, event.number, event.path, event.has_passed] = event
    return [
        Piece(
            label=timeline.piece_title(read, standing.ledger),
            file=f"{read.path}, read on {read.time[:10]}",
            veos=len(read.sound) + len(read.damaged),
            failed=not read.has_passed,
        )
        for read in last.values()
    ]
