"""Whether a new document says all that an earlier one did, so that the earlier need not be kept."""

import csv
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

from mediaprep.base import fs, tables, textfile, xmlfile
from mediaprep.base.findings import MediaprepError
from mediaprep.base.kinds import Kind
from mediaprep.base.xmlfile import local, text

_SET = ("job_id", "agency_id", "series_number", "consignment_type", "consignment_number")
_CLEARED = re.compile(rb"<tr><td>\d+\. DESTROY<small>.*?</td><td>(.*?)</td>")
_CERTIFIED = re.compile(rb'<p><code id="register-sha256">([0-9a-f]{64})<')


def supersedes(new: Path, old: Path, kind: Kind) -> bool:
    """One that can't be understood is never superseded."""
    with suppress(MediaprepError, csv.Error):
        if kind is Kind.MANIFEST:
            (whose, before), (ours, now) = _manifest(old), _manifest(new)
            # A Set may grow or shrink. Two that each have VEOs of their own are two Sets.
            return whose == ours and (before <= now or now <= before)
        if kind is Kind.CUSTODY_REPORT:
            return not _acknowledged(old) - _acknowledged(new)
        if kind is Kind.REGISTER:
            return _cleared(old) <= _cleared(new)
        if kind is Kind.PAGE:
            return not (cleared := _cleared_on_page(old)) or cleared <= _cleared_on_page(new)
        return True
    return False


def _manifest(path: Path) -> tuple[list[str], set[str]]:
    listed, item = set(), "manifest_object_item"
    for element in xmlfile.stream(xmlfile.file_chunks(path), [item], "manifest-invalid", path):
        if local(element) == item:
            listed.add(xmlfile.child_text(element, "computer_filename"))
    return [xmlfile.child_text(part, name) for part in element[:1] for name in _SET], listed


def _acknowledged(path: Path) -> Counter[object]:
    """With the reference, so that another job's report always says something more."""
    said, item = Counter[object](), "Acknowledgement"
    for element in xmlfile.stream(xmlfile.file_chunks(path), [item], "report-invalid", path):
        if local(element) == item:
            said[tuple((local(e), "" if len(e) else text(e)) for e in element.iter("*"))] += 1
    said[xmlfile.child_text(element, "TransferReference")] += 1
    return said


def _cleared(path: Path) -> set[tuple[str, ...]]:
    rows = tables.rows(textfile.lines(path), ("action", "path", "sha256")) or ()
    return {tuple(row) for _, row in rows if row[0] == "destroy"}


def _cleared_on_page(path: Path) -> set[bytes]:
    """Return what a page clears: a register's files, or the register that a certificate is for."""
    with fs.open(path, "rb") as file:
        return {row[1] for line in file if (row := _CLEARED.match(line) or _CERTIFIED.match(line))}
