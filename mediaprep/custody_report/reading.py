"""Read a custody report of either kind."""

from mediaprep.base import xmlfile
from mediaprep.base.findings import failure
from mediaprep.base.fs import StrPath
from mediaprep.custody_report import message, prov_list
from mediaprep.custody_report.message import Report

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_report(path: StrPath) -> Report:
    """Read PROV's XML, or its list of accepted files.

    Raises `MediaprepError` if the report is not whole, so that none of it counts.
    """
    head = next(xmlfile.file_chunks(path))
    if head.startswith(_WORKBOOKS):
        why = "it is a workbook or a ZIP file; in Excel, save the list as CSV UTF-8"
        raise failure("report-invalid", why, path)
    return message.read(path) if head.startswith(b"<") else prov_list.read(path)
