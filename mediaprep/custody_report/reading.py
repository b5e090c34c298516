"""Read a custody report of either kind, and judge whether it is for a given transfer."""

from contextlib import suppress

from mediaprep.base import dates, xmlfile
from mediaprep.base.findings import Finding, failure
from mediaprep.base.fs import StrPath
from mediaprep.custody_report import message as document
from mediaprep.custody_report import prov_list as listing
from mediaprep.custody_report.message import Report
from mediaprep.transfer import Transfer, jobs_named

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read(path: StrPath) -> Report:
    """Fails, so that none of it counts, if the report is not whole."""
    head = next(xmlfile.file_chunks(path))
    if head.startswith(_WORKBOOKS):
        message = "it is a workbook or a ZIP file; in Excel, save the list as CSV UTF-8"
        raise failure("report-invalid", message, path)
    return document.read(path) if head.startswith(b"<") else listing.read(path)


def is_foreign(report: Report, transfer: Transfer) -> bool:
    named = jobs_named(report.reference, transfer.job[:2])
    return bool(named) and transfer.job not in named


def predates(report: Report, created: str) -> bool:
    with suppress(ValueError):
        made = dates.parse_day(created[:10])
        return bool(report.date and (made - report.date).days > 1)  # one day may be a time zone
    return False


def doubts(report: Report, path: str, transfer: Transfer | None, created: str) -> list[Finding]:
    """Identifiers and names recur between transfers, so a report must show that it is for this."""
    found = []
    if report.is_list:
        found.append("it is a list of file names, which names no job")
    elif not transfer:
        found.append("the Set's job, agency and series are unknown; give --manifest or --config")
    else:
        message = f"its reference is '{report.reference}', and the job is {transfer.job}"
        if is_foreign(report, transfer):
            raise failure("report-foreign", message, path)
        found += [] if jobs_named(report.reference, transfer.job[:2]) else [message]
    if predates(report, created):
        found.append(f"it is dated {report.date}, before the manifest was made on {created[:10]}")
    return [Finding("report-doubtful", doubt, path) for doubt in found]
