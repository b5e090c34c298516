"""PROV's lists of accepted files: an `Item` and a `Status` for each file name, as CSV or TSV.

The layout is that of the source of PROV's TrackTransfer. We have never seen a real one.
"""

import csv
import sys
from contextlib import suppress

from mediaprep.base import limits, names, tables, textfile
from mediaprep.base.findings import Finding, failure
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import count
from mediaprep.custody_report.message import Report

_ACCEPTED = ("finalised (custody accepted)", "custody accepted")
_NO_RECORD = "not a record"
_REFUSED = ("finalised (abandoned)", "abandoned", _NO_RECORD)
_NOT_ACCEPTED = (*_REFUSED, "processing")
_CODE_PAGES = ("cp850", "cp437", "mac_roman")  # Excel's "CSV (MS-DOS)" and "CSV (Macintosh)"


def read(path: StrPath) -> Report:
    """A name counts only if every row for it says that custody is accepted."""
    rows = tables.rows(textfile.lines(path), tables.ACCEPTED_LIST)
    if rows is None:
        message = "it is neither an XML custody report nor a list with the columns Item and Status"
        raise failure("report-invalid", message, path)
    report = Report(is_list=True)
    unknown: dict[str, list[str]] = {}
    try:
        for line, (item, typed) in rows:
            name, status = names.key(item), sys.intern(" ".join(typed.split()))
            if name and status.casefold() in _ACCEPTED:
                report.acknowledged[name] += 1
                continue
            if not is_final(report.refused.get(name, "")):
                report.refused[name] = status
            if status.casefold() not in _NOT_ACCEPTED and (
                name or status.casefold() not in _ACCEPTED
            ):
                unknown.setdefault(status, []).append(name or f"line {line}")
                if len(unknown) > limits.FAULTS:
                    raise limits.exceeded("the list", limits.FAULTS, "unknown statuses", path)
    except csv.Error as error:
        raise failure("report-invalid", f"it is cut off or damaged: {error}", path) from None
    if not report.acknowledged and not report.refused:
        raise failure("report-invalid", "it lists no file", path)
    for name in report.refused:
        del report.acknowledged[name]
    for status, items in unknown.items():
        message = f"the status '{status}' counts for nothing, in {count(len(items), 'row')}"
        report.findings.append(
            Finding("status-unknown", f"{message}: {names.some(items)}", str(path))
        )
    return report


def is_final(status: str) -> bool:
    """Whether a status that is no acceptance also rules out a later one."""
    return status.casefold() in _REFUSED


def is_no_record(status: str) -> bool:
    return status.casefold() == _NO_RECORD


def misreadings(name: str) -> set[str]:
    """How a name looks in a list that was saved in an old code page, which nothing in it marks."""
    found = set()
    for code_page in _CODE_PAGES:
        with suppress(UnicodeEncodeError):
            found.add(names.key(names.key(name).encode(code_page).decode("cp1252", "replace")))
    return found
