"""Add PROV's custody report to a transfer, unless it is plainly not the one."""

import hashlib
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from flask import request
from werkzeug.utils import secure_filename

import mediaprep
from mediaprep import MediaprepError
from mediaprep.app import paths, recent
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


def _was_issued_here(report: Path, now: Tracked) -> bool:
    """As it is by someone who plays the archivist for practice."""
    with fs.open(report, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    own = [f / "manifest.xml" for f in now.folders if fs.exists(f / "manifest-ledger.json")]
    for manifest in {*own, *(one.path for one in recent.recent() if one.kind == "manifest")}:
        with suppress(MediaprepError, OSError):
            if any(each.sha256 == digest for each in mediaprep.follow_receipt(manifest).issued):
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
