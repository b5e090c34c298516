"""The archivist's last step: refuse what is not to be accepted, and issue the custody report."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

import mediaprep
from mediaprep import display
from mediaprep.app import paths
from mediaprep.app.jobs import Job, Outcome, Progress, places
from mediaprep.app.memory import memory, notice, require_idle, start
from mediaprep.app.pages import receive
from mediaprep.app.receipts import received

pages = Blueprint("accept", __name__, url_prefix="/receive/<place:manifest>")
# The export specification's reasons for refusing a VEO.
_REASONS = (
    "It is malformed",
    "It is a duplicate",
    "It is infected",
    "It is outside the transfer agreement",
)


@pages.get("/report")
def report(manifest: Path) -> str:
    """Show what a custody report will and won't acknowledge, and ask whether to issue it."""
    job = notice(manifest)
    now = received(manifest)
    if found := _found_instead(job):
        will, reasons = list(found.acknowledged), dict(found.reasons)
    else:
        will, reasons = [one.name for one in now.receipt.to_acknowledge], now.to_leave_out
    acknowledged, left_out = now.split(will, reasons)
    return receive.page(
        manifest,
        receive.REPORT,
        "issue.html",
        job,
        will=acknowledged.page("will"),
        wont=left_out.page("wont"),
        agreed=_digest(will),
        is_second_asking=bool(found),
    )


@pages.post("/report")
def issue(manifest: Path) -> ResponseReturnValue:
    require_idle(manifest)
    receipt = received(manifest).receipt
    manifests = [one.manifest for one in receipt.sets if one.manifest]
    source, agreed = _where_to_read(receipt), _agreed_to(receipt)
    output = paths.typed("output")
    reference, check = request.form.get("reference", ""), "check" in request.form

    def work(tell: Progress) -> Outcome:
        receipt.begin()
        result = mediaprep.issue_custody(
            source,
            manifests,
            reference,
            output,
            check=check,
            ledger=receipt.ledger,
            only_if=agreed,
            progress=tell,
        )
        return _outcome(result, output)

    back = url_for(".report", manifest=manifest)
    steps = receive.steps(receipt, receive.REPORT)
    return start("Issuing the custody report", [manifest], back, work, steps)


@pages.get("/refuse/<name:veo>")
def ask_why(manifest: Path, veo: str) -> str:
    require_idle(manifest)
    arrival = received(manifest).arrivals.get(veo) or abort(404)
    return receive.page(
        manifest, receive.REPORT, "refuse.html", None, arrival=arrival, reasons=_REASONS
    )


@pages.post("/refuse/<name:veo>")
def refuse(manifest: Path, veo: str) -> ResponseReturnValue:
    require_idle(manifest)
    receipt = received(manifest).receipt
    receipt.begin()
    why = request.form.get("why", "")
    mediaprep.refuse_veos([veo], receipt.ledger, why, undo="undo" in request.form)
    return redirect(url_for(".report", manifest=manifest), 303)


def _where_to_read(receipt: mediaprep.Receipt) -> list[str]:
    """Return the folder that was named or, with none, each VEO where the ledger has it."""
    recorded = [arrival.place for arrival in receipt.to_acknowledge if arrival.place]
    if recorded and not request.form.get("from", "").strip():
        return recorded
    return [str(paths.typed("from"))]


def _agreed_to(receipt: mediaprep.Receipt) -> list[str]:
    """Return the names that the user was shown as about to be acknowledged.

    If that list is out of date, or none was shown, only a report on every VEO is written unasked.
    """
    lists = [[arrival.name for arrival in receipt.to_acknowledge]]
    if found := _found_instead(memory().jobs.last_in(places([receipt.manifest]))):
        lists.append(list(found.acknowledged))
    for shown in lists:
        if _digest(shown) == request.form.get("agreed"):
            return shown
    return [name for name, _ in receipt.veos]


def _digest(names: Iterable[str]) -> str:
    """Stand for a list of names in a form, which has no room for thousands."""
    return hashlib.sha256("\0".join(sorted(names)).encode("utf-8", "surrogatepass")).hexdigest()


def _found_instead(job: Job | None) -> mediaprep.Issued | None:
    """Return what a job would have acknowledged, if that was not what the user had agreed to."""
    value = job.outcome.value if job else None
    return value if isinstance(value, mediaprep.Issued) else None


def _outcome(result: mediaprep.Issued, output: Path) -> Outcome:
    if not result.is_written:
        text = "No report was issued yet, because the lists below have changed. Look at them again"
        return Outcome(text, "caution", result.findings, value=result)

    text = f"The custody report acknowledges {display.count(len(result.acknowledged), 'VEO')}"
    if result.not_acknowledged:
        text += f". NOT acknowledged: {len(result.not_acknowledged):,}"
    if result.kept_earlier:
        text += f". The earlier report is kept as {result.kept_earlier.name}"
    # The page lists those that it leaves out, each with its reason.
    left_out = set(result.not_acknowledged)
    findings = [finding for finding in result.findings if finding.file not in left_out]
    if any(finding.severity == "error" for finding in findings):
        return Outcome(text, "bad", findings, value=output)
    return Outcome(text, "caution" if left_out else "good", findings, value=output)
