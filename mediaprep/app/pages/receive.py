"""The archivist's path: a manifest, its pieces one by one, their VEOs, and the custody report."""

from pathlib import Path

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import Finding, display
from mediaprep.app import paths, recent
from mediaprep.app.jobs import Outcome, Progress
from mediaprep.app.lists import Problems
from mediaprep.app.memory import notice, require_idle, start
from mediaprep.app.receipts import received
from mediaprep.app.transfers import Link, links
from mediaprep.base import fs

pages = Blueprint("receive", __name__, url_prefix="/receive/<place:manifest>")
_PIECES, _EXTRACT, _REPORT = 2, 3, 4
_TITLES = ("Manifest", "Pieces", "Extract", "Custody report")
_PAGES = ("receive.pieces", "receive.extract", "receive.report")
_OF_THE_OTHERS = ("volumes-remaining", "piece-had-warnings")


def first_steps() -> list[Link]:
    return links(_TITLES, [None] * 4, 1, 1)


def named_piece() -> str:
    """A tape's stand-in is named as on the command line; anything else is a path."""
    text = request.form.get("piece", "").strip()
    return text if text.startswith("aws:") else str(paths.typed("piece"))


def about_the_piece(result: mediaprep.Verified) -> list[Finding]:
    """That others are still to come is no fault of the piece that was just read."""
    return [f for f in result.findings if f.code not in (*_OF_THE_OTHERS, *result.implied)]


def _steps(receipt: mediaprep.Receipt, here: int) -> list[Link]:
    urls: list[str | None] = [url_for("picker.show", purpose="manifest")]
    urls += (url_for(page, manifest=receipt.manifest) for page in _PAGES)
    return links(_TITLES, urls, here, _due(receipt))


def _due(receipt: mediaprep.Receipt) -> int:
    if receipt.issued and not receipt.issued[-1].not_acknowledged:
        return _REPORT + 1
    is_extracted = len(receipt.extracted) == len(receipt.veos)
    return _REPORT if is_extracted else _EXTRACT if receipt.is_whole else _PIECES


@pages.get("")
def resume(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    receipt = received(manifest).receipt
    step = _REPORT if receipt.is_reported else min(_due(receipt), _REPORT)
    return redirect(url_for(_PAGES[step - _PIECES], manifest=manifest), 303)


def _page(manifest: Path, here: int, template: str) -> str:
    job = notice(manifest)
    now = received(manifest)
    receipt = now.receipt
    return render_template(
        template,
        manifest=manifest,
        steps=_steps(receipt, here),
        job=job,
        form=job.form if job else request.args,
        now=now,
        receipt=receipt,
        verified=receipt.verified,
        is_extracted=len(receipt.extracted) == len(receipt.veos),
        shown=now.listing.page("veos"),
        places=now.places,
    )


@pages.get("/pieces")
def pieces(manifest: Path) -> str:
    return _page(manifest, _PIECES, "pieces.html")


@pages.get("/extract")
def extract(manifest: Path) -> str:
    return _page(manifest, _EXTRACT, "extract.html")


@pages.get("/report")
def report(manifest: Path) -> str:
    return _page(manifest, _REPORT, "issue.html")


@pages.get("/findings")
def findings(manifest: Path) -> str:
    back = url_for(".pieces", manifest=manifest)
    now = received(manifest)
    found = [*(f for piece, _ in now.failures for f in piece.findings), *now.problems.findings]
    return render_template("findings.html", problems=Problems(found), places=now.places, back=back)


@pages.post("/pieces")
def add(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    receipt = received(manifest).receipt
    to = receipt.to if "extract" in request.form else None
    return _read(receipt, [named_piece()], to, _PIECES)


@pages.post("/extract")
def copy_off(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    to = paths.typed("to")
    recent.remember("manifest", manifest, to)
    receipt = received(manifest).receipt
    named = [named_piece()] if request.form.get("piece", "").strip() else receipt.to_extract
    if not named:
        raise paths.refusal("usage", "no disc, image or folder was named")
    return _read(receipt, named, to, _EXTRACT)


def _read(
    receipt: mediaprep.Receipt, named: list[str], to: Path | None, here: int
) -> ResponseReturnValue:
    manifest, sums, ledger = receipt.manifest, receipt.checksums, receipt.ledger

    def work(tell: Progress) -> Outcome:
        fs.mkdir(ledger.parent, parents=True, exist_ok=True)
        if to:
            result = mediaprep.extract_volumes(
                named, to, manifest, checksums=sums, deep=True, ledger=ledger, progress=tell
            )
        else:
            result = mediaprep.verify_volumes(
                named, manifest, checksums=sums, mode="deep", ledger=ledger, progress=tell
            )
        found = about_the_piece(result)
        numbers = [str(volume.label.number) for volume in result.volumes if volume.label]
        which = display.count(len(result.volumes), "piece")
        which = f"piece {numbers[0]}" if len(numbers) == len(result.volumes) == 1 else which
        which = which if numbers or len(named) != 1 else Path(named[0]).name or named[0]
        if any(f.code == "volume-foreign" for f in found) and len(result.volumes) == 1:
            which = "that is a piece of another transfer"
        failed = sum(volume.is_read and not volume.ok for volume in result.volumes)
        if not failed and not all(volume.is_read for volume in result.volumes):
            return Outcome(f"Not read: {which}. It may well be sound", "caution", found)
        if failed or not result.volumes:
            which = f"{failed:,} of {which}" if numbers and len(result.volumes) > 1 else which
            return Outcome(f"FAILED: {which}", "bad", found)
        text = f"{'Verified and extracted' if to else 'Verified'}: {which}"
        if any(finding.severity == "error" for finding in found):
            return Outcome(f"{text}, but see the errors", "bad", found)
        if result.ok and not result.total and len(named) == 1 and fs.is_dir(named[0]):
            # An inbox needs no extracting.
            return Outcome(result.verdict, "good", found, value=paths.token(Path(named[0])))
        return Outcome(text, "good", found)

    title = "Extracting the VEOs" if to else "Verifying a piece"
    back = url_for(_PAGES[here - _PIECES], manifest=manifest)
    return start(title, [manifest], back, work, _steps(receipt, here))


@pages.post("/report")
def issue(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    receipt = received(manifest).receipt
    sums, ledger, back = receipt.checksums, receipt.ledger, url_for(".report", manifest=manifest)
    folder, output = paths.typed("from"), paths.typed("output")
    reference, check = request.form.get("reference", ""), "check" in request.form

    def work(tell: Progress) -> Outcome:
        fs.mkdir(ledger.parent, parents=True, exist_ok=True)
        result = mediaprep.issue_custody(
            folder,
            manifest,
            reference,
            output,
            checksums=sums,
            check=check,
            ledger=ledger,
            progress=tell,
        )
        text = f"The custody report acknowledges {display.count(len(result.acknowledged), 'VEO')}"
        if result.not_acknowledged:
            text += f". NOT acknowledged: {len(result.not_acknowledged):,}"
        if result.kept_earlier:
            text += f". The earlier report is kept as {result.kept_earlier.name}"
        is_whole = result.ok and not result.not_acknowledged
        return Outcome(text, "good" if is_whole else "bad", result.findings, value=output)

    return start("Issuing the custody report", [manifest], back, work, _steps(receipt, _REPORT))
