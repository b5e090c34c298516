"""Add PROV's custody report or reply to a transfer, unless it is plainly not the one."""

import email
import hashlib
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from flask import request
from werkzeug.utils import secure_filename

import mediaprep
from mediaprep import MediaprepError
from mediaprep.app import paths, receipts, recent
from mediaprep.app.jobs import Outcome, Progress
from mediaprep.app.pages.written_elsewhere import Work
from mediaprep.app.transfers import Tracked
from mediaprep.base import fs


def adding(now: Tracked) -> Work:
    """The work for the file that this request brings."""
    upload, is_vouched = request.files.get("report"), "from-prov" in request.form
    if not upload or not upload.filename:
        raise paths.refusal("usage", "no report was chosen")
    name = upload.filename
    said_to_be_for = paths.from_token(request.form.get("set", ""))
    folders = [said_to_be_for] if said_to_be_for in now.folders else now.folders
    holder = tempfile.TemporaryDirectory(prefix="mediaprep-")  # goes when nothing refers to it
    report = Path(holder.name, secure_filename(name)[-100:].lstrip(".") or "report")
    with fs.open(report, "xb") as copy:
        upload.save(copy)

    def work(_: Progress) -> Outcome:
        try:
            with holder:
                if not is_vouched and _was_issued_here(report, now):
                    text = f"Not added: {name} was issued by you, in this app, and not by PROV"
                    return Outcome(text, "caution", value="own")
                if mediaprep.is_reply(report):
                    return _taken(mediaprep.take_reply(report, now.folders), name)
                if _adds_nothing(report, now, folders):
                    text = f"Not added: {name} accepts nothing more of this transfer"
                    how = "Add it to its own, or first set aside the report that it corrects"
                    return Outcome(f"{text}. {how}", "caution")
                mediaprep.keep_report(report, folders)
        except MediaprepError as error:
            told = [replace(f, file=name) if f.file == str(report) else f for f in error.findings]
            return Outcome("That report was not added, and nothing in it counts", "bad", told)
        return Outcome(f"Added {name}")

    return work


def _taken(reply: mediaprep.TakenReply, name: str) -> Outcome:
    if not reply.ok:
        return Outcome(f"{name} disagrees with a custody report", "bad", reply.findings)
    if reply.returned:
        again = mediaprep.display.count(len(reply.returned), "VEO")
        return Outcome(f"Added {name}, which says that PROV did not take {again}", "caution")
    return Outcome(f"Added {name}")


def _digests(report: Path) -> set[str]:
    """Return the checksum of a custody report, or those of an email's attachments."""
    with fs.open(report, "rb") as file:
        if not mediaprep.is_reply(report):
            return {hashlib.file_digest(file, "sha256").hexdigest()}
        parts = email.message_from_binary_file(file).walk()
        contents = (part.get_payload(decode=True) for part in parts)
        return {hashlib.sha256(one).hexdigest() for one in contents if isinstance(one, bytes)}


def _was_issued_here(report: Path, now: Tracked) -> bool:
    """As it is by someone who plays the archivist for practice."""
    digests = _digests(report)
    own = [f / "manifest.xml" for f in now.folders if fs.exists(f / "manifest-ledger.json")]
    for manifest in {*own, *(one.path for one in recent.recent() if one.kind == "manifest")}:
        with suppress(MediaprepError, OSError):
            if any(each.sha256 in digests for each in receipts.follow(manifest).issued):
                return True
    return False


def _adds_nothing(report: Path, now: Tracked, folders: list[Path]) -> bool:
    """Whether a report would change nothing. Two Sets' reports can be the same to the byte."""

    def said(status: mediaprep.Status) -> object:
        sets = [(s.accepted, s.settled, s.replaced, s.withdrawn, s.stage) for s in status.sets]
        codes = {finding.code for finding in status.findings} - {"acknowledgement-unmatched"}
        return sets, codes, status.choices, status.not_sent

    before, places = now.followed.status, now.followed.set_paths
    if not before or before.in_doubt:
        return False
    if len(folders) < len(now.folders) and not all(
        one.reports for one in before.sets if one.folder in folders
    ):
        return False
    return said(mediaprep.transfer_status(now.folders, [report], set_paths=places)) == said(before)
