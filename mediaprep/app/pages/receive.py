"""The archivist's path: a job's pieces one by one, the reply, and the extracting of its VEOs.

`accept.py` has the last step, the custody report.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import Finding, ReceiptStep, display
from mediaprep.app import paths, recent
from mediaprep.app.jobs import Job, Outcome, Progress
from mediaprep.app.lists import Problems
from mediaprep.app.memory import notice, require_idle, start
from mediaprep.app.receipts import received
from mediaprep.app.transfers import Link, links

pages = Blueprint("receive", __name__, url_prefix="/receive/<place:manifest>")
PIECES, EXTRACT, REPORT = 2, 3, 4
_TITLES = ("Manifest", "Pieces", "Extract", "Custody report")
_PAGES = {PIECES: "receive.pieces", EXTRACT: "receive.extract", REPORT: "accept.report"}
_DUE = {
    ReceiptStep.VERIFY: PIECES,
    ReceiptStep.REPLY: PIECES,
    ReceiptStep.WAIT: PIECES,
    ReceiptStep.EXTRACT: EXTRACT,
    ReceiptStep.ISSUE: REPORT,
    ReceiptStep.NOTHING: REPORT + 1,
}
_OF_THE_OTHERS = ("volumes-remaining", "piece-had-warnings")


def first_steps() -> list[Link]:
    return links(_TITLES, [None] * 4, 1, 1)


def steps(receipt: mediaprep.Receipt, here: int) -> list[Link]:
    urls: list[str | None] = [url_for("picker.show", purpose="manifest")]
    urls += (url_for(page, manifest=receipt.manifest) for page in _PAGES.values())
    return links(_TITLES, urls, here, _DUE[receipt.step])


def named_piece() -> str:
    """A tape's stand-in is named as on the command line; anything else is a path."""
    text = request.form.get("piece", "").strip()
    return text if text.startswith("aws:") else str(paths.typed("piece"))


def about_the_piece(result: mediaprep.Verified) -> list[Finding]:
    """That others are still to come is no fault of the piece that was just read."""
    return [f for f in result.findings if f.code not in (*_OF_THE_OTHERS, *result.implied)]


def page(manifest: Path, here: int, template: str, job: Job | None, **more: object) -> str:
    """Render one of the archivist's pages. `job` is the one whose outcome it shows."""
    now = received(manifest)
    return render_template(
        template,
        manifest=manifest,
        steps=steps(now.receipt, here),
        job=job,
        form=job.form if job else request.args,
        now=now,
        receipt=now.receipt,
        shown=now.listing.page("veos"),
        places=now.places,
        **more,
    )


@pages.get("")
def resume(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    due = _DUE[received(manifest).receipt.step]
    return redirect(url_for(_PAGES[min(due, REPORT)], manifest=manifest), 303)


@pages.get("/pieces")
def pieces(manifest: Path) -> str:
    return page(manifest, PIECES, "pieces.html", notice(manifest))


@pages.get("/extract")
def extract(manifest: Path) -> str:
    return page(manifest, EXTRACT, "extract.html", notice(manifest))


@pages.get("/findings")
def findings(manifest: Path) -> str:
    back = url_for(".pieces", manifest=manifest)
    now = received(manifest)
    found = [finding for failure in now.failures for finding in failure.problems.findings]
    problems = Problems([*found, *now.problems.findings])
    return render_template("findings.html", problems=problems, places=now.places, back=back)


@pages.post("/pieces")
def add(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    receipt = received(manifest).receipt
    to = receipt.to if "extract" in request.form else None
    return _read(receipt, {named_piece(): None}, to, PIECES)


@pages.post("/replied")
def replied(manifest: Path) -> ResponseReturnValue:
    """Record that the reply has been sent, which mediaprep can't see for itself."""
    require_idle(manifest)
    received(manifest).receipt.record_reply(gives_up="all" in request.form)
    return redirect(url_for(".resume", manifest=manifest), 303)


@pages.post("/extract")
def copy_off(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    to = paths.typed("to")
    recent.remember("manifest", manifest, to)
    receipt = received(manifest).receipt
    if request.form.get("piece", "").strip():
        return _read(receipt, {named_piece(): None}, to, EXTRACT)
    if not (waiting := receipt.pieces_to_extract()):
        raise paths.refusal("usage", "no disc, image or folder was named")
    return _read(receipt, waiting, to, EXTRACT)


@pages.post("/put-back")
def put_back(manifest: Path) -> ResponseReturnValue:
    """Extract again the VEOs that were taken out of the folder. No other step does."""
    require_idle(manifest)
    receipt = received(manifest).receipt
    if not (holding := receipt.pieces_to_extract(moved_out=True)):
        raise paths.refusal("usage", "no VEO has been taken out of the folder")
    return _read(receipt, holding, receipt.to, EXTRACT, puts_back=True)


def _read(
    receipt: mediaprep.Receipt,
    named: Mapping[str, Path | None],
    to: Path | None,
    here: int,
    puts_back: bool = False,
) -> ResponseReturnValue:
    """Verify pieces, or extract them `to` a folder. Each has its manifest, if that is known."""
    ledger = receipt.ledger

    def read_set(manifest: Path, pieces: list[str], tell: Progress) -> mediaprep.Verified:
        if to:
            return mediaprep.extract_volumes(
                pieces, to, manifest, deep=True, ledger=ledger, put_back=puts_back, progress=tell
            )
        return mediaprep.verify_volumes(pieces, manifest, mode="deep", ledger=ledger, progress=tell)

    def work(tell: Progress) -> Outcome:
        receipt.begin()
        by_set: dict[Path, list[str]] = {}
        for piece, manifest in named.items():
            by_set.setdefault(manifest or receipt.manifest_for(piece), []).append(piece)
        results = [read_set(manifest, pieces, tell) for manifest, pieces in by_set.items()]
        if to and all(named.values()) and (as_expected := _as_expected(results, receipt)):
            return as_expected
        return _outcome(results, list(named), "Verified and extracted" if to else "Verified")

    title = "Extracting the VEOs" if to else "Verifying a piece"
    back = url_for(_PAGES[here], manifest=receipt.manifest)
    return start(title, [receipt.manifest], back, work, steps(receipt, here))


def _as_expected(
    results: Sequence[mediaprep.Verified], before: mediaprep.Receipt
) -> Outcome | None:
    """Say what was extracted from pieces that had failed, if they failed in no new way."""
    known = {f for one in before.sets for piece in one.failures for f in piece.findings}
    found = [finding for result in results for finding in about_the_piece(result)]
    errors = {finding for finding in found if finding.severity == "error"}
    if not errors or not errors <= known:
        return None
    copied = display.count(sum(result.copied for result in results), "VEO")
    text = f"Extracted {copied}, and left out what had failed before"
    return Outcome(text, "caution", [finding for finding in found if finding not in errors])


def _outcome(results: Sequence[mediaprep.Verified], named: Sequence[str], done: str) -> Outcome:
    """Say how the pieces that were just read fared. The page below says where the job stands."""
    found = [finding for result in results for finding in about_the_piece(result)]
    codes = {finding.code for finding in found}
    volumes = [volume for result in results for volume in result.volumes]
    numbers = [volume.label.number for volume in volumes if volume.label]
    if len(numbers) == len(volumes) == 1:
        which = f"piece {numbers[0]}"
    elif not numbers and len(named) == 1:
        which = Path(named[0]).name or named[0]
    else:
        which = display.count(len(volumes), "piece")

    if any(result.is_stopped for result in results):
        text = f"Not finished: {which}. This computer had trouble, which is no fault of the agency"
        return Outcome(text, "caution", found)
    if len(volumes) == 1 and "volume-of-another-set" in codes:
        return Outcome("Not counted: that is a piece of another Set of this job", "caution", found)
    if len(volumes) == 1 and "volume-foreign" in codes:
        which = "that is a piece of another transfer"

    failed = sum(volume.is_read and not volume.ok for volume in volumes)
    if not failed and not all(volume.is_read for volume in volumes):
        return Outcome(f"Not read: {which}. It may well be sound", "caution", found)
    if failed or not volumes:
        which = f"{failed:,} of {which}" if numbers and len(volumes) > 1 else which
        return Outcome(f"FAILED: {which}", "bad", found)
    if any(finding.severity == "error" for finding in found):
        return Outcome(f"{done}: {which}, but see the errors", "bad", found)
    return Outcome(f"{done}: {which}", "good", found)
