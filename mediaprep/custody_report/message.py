"""The custody report as XML (section 5.1)."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from mediaprep.base import dates, limits, xmlfile
from mediaprep.base.findings import Finding, failure
from mediaprep.base.fs import StrPath
from mediaprep.base.xmlfile import DECLARATION, Element, child_text, children, escape, local
from mediaprep.veo.model import Identifier
from mediaprep.veo.v2.describe import NAMESPACE, read_identifier

_ROOTS = ("AcceptanceMessage", "AcceptanceFile")

Key = Identifier | str  # how a report names a VEO: a list goes by file name


@dataclass
class Report:
    reference: str = ""
    date: datetime.date | None = None
    acknowledged: Counter[Key] = field(default_factory=Counter)
    prov_identifiers: dict[Key, Identifier] = field(default_factory=dict)
    is_list: bool = False
    refused: dict[str, str] = field(default_factory=dict)  # a list's other statuses, by name
    findings: list[Finding] = field(default_factory=list)


def render(reference: str, date: datetime.date, identifiers: Iterable[Identifier]) -> Iterator[str]:
    """The specification prints the namespace with `qservice`; this is that of real VEOs."""
    yield f"""{DECLARATION}<!DOCTYPE vers:AcceptanceFile>
<vers:AcceptanceMessage xmlns:vers="{NAMESPACE}">
 <vers:Version>1.0</vers:Version>
 <vers:TransferReference>{escape(reference)}</vers:TransferReference>
 <vers:AcceptanceDate>{date}</vers:AcceptanceDate>
"""
    for identifier in identifiers:
        yield " <vers:Acknowledgement>\n  <vers:YourReference>\n   <vers:VEOIdentifier>\n"
        for name, value in (
            ("AgencyIdentifier", identifier.agency),
            ("SeriesIdentifier", identifier.series),
            *(("FileIdentifier", file) for file in identifier.files),
            ("VERSRecordIdentifier", identifier.record),
        ):
            if value:
                yield f"    <vers:{name}><vers:Text>{escape(value)}</vers:Text></vers:{name}>\n"
        yield "   </vers:VEOIdentifier>\n  </vers:YourReference>\n </vers:Acknowledgement>\n"
    yield "</vers:AcceptanceMessage>\n"


def read(path: StrPath) -> Report:
    report = Report()
    xmlfile.refuse_many(path, "Acknowledgement")
    chunks = _mended(xmlfile.file_chunks(path))
    number = 0
    for element in xmlfile.stream(chunks, ["Acknowledgement"], "report-invalid", path):
        if local(element) != "Acknowledgement":
            continue
        number += 1
        parts = children(element)
        if yours := _identifier(parts.get("YourReference", ())):
            report.acknowledged[key := yours.canonical()] += 1
            if theirs := _identifier(parts.get("PROVReference", ())):
                report.prov_identifiers[key] = theirs
        else:
            message = f"acknowledgement {number} does not hold one whole vers:VEOIdentifier"
            report.findings.append(Finding("report-invalid", message, str(path)))
            if len(report.findings) > limits.FAULTS:
                raise limits.exceeded("the report", limits.FAULTS, "faulty acknowledgements", path)
    if local(element) not in _ROOTS:
        raise failure(
            "report-invalid", f"it is no custody report: its root element is {local(element)}", path
        )
    if not number:
        raise failure("report-invalid", "it holds no vers:Acknowledgement", path)
    report.reference = child_text(element, "TransferReference")
    with suppress(ValueError):
        report.date = dates.parse_day(re.split("[T ]", child_text(element, "AcceptanceDate"))[0])
    return report


def _identifier(references: Iterable[Element]) -> Identifier | None:
    found = [child for part in references for child in part if local(child) == "VEOIdentifier"]
    if len(found) != 1:
        return None
    identifier = read_identifier(found[0])
    # An empty record identifier must not turn a record's acknowledgement into its file's.
    records = sum(local(child) == "VERSRecordIdentifier" for child in found[0])
    return identifier if identifier.files and records == bool(identifier.record) else None


def _mended(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The specification misprints one name as `vers>YourReference`."""
    misprint, held = b"vers>YourReference", b""
    for chunk in chunks:
        data = (held + chunk).replace(misprint, b"vers:YourReference")
        yield data[: -len(misprint)]
        held = data[-len(misprint) :]
    yield held
