"""What PROV demands of a Version 2 VEO beyond its DTD, in every layer."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, child_text, local, whole_text
from mediaprep.veo.v2 import demands as must
from mediaprep.veo.v2 import links
from mediaprep.veo.v2.describe import NAMESPACE, ROOT
from mediaprep.veo.v2.words import SPACE, name_of, where

# Each rule's source, as the words that end its message. What VPA rejects is an error.
_VPA = ""
_V2CHECK = " (PROV's desktop checker V2Check rejects this; its ingest does not)"
_V2CHECK_CODE = " (PROV's desktop checker V2Check has a rule against this; its ingest may too)"
_STANDARD = " (the specification, PROS 99/007, objects to this; PROV's checkers do not)"

_INVALID, _MISSING = "metadata-invalid", "metadata-missing"
_DOUBTFUL, _IRREGULAR = "metadata-doubtful", "structure-irregular"


class _Rule(NamedTuple):
    source: str
    code: str
    elements: str
    demand: must.Demand
    version: str | None = None  # of the layers where it holds, if not all


_Table = dict[str, list[_Rule]]  # by the name of the element

_NAA = "http://www.naa.gov.au/recordkeeping/control/rkms/contents.html"
_DATES = (
    "SignatureDate ObjectCreationDate DateTimeCreated DateTimeTransacted DateTimeRegistered"
    " DateTimeClosed DateTimeModified EventDateTime UseDateTime ActionDateTime NextActionDue"
    " DocumentDate DisposalDate"
)
_SIGNATURE, _DOCUMENT = "Revision-N-Signature-N", "Revision-N-Document-N"
_ACCESS = (
    "Not for Release", "May be Published", "May be Released under FOI", "Limited Release",
    "Published",
)  # fmt: skip
_ALGORITHMS = ("1.2.840.10040.4.3", *(f"1.2.840.113549.1.1.{n}" for n in (4, 5, 11, 12, 13)))
_REFERS_TO = ("Creation", "Retention", "Access/Usage", "Accessibility", "Record Quality")
_CLASSIFICATIONS = (
    "Unclassified", "Not Reviewed", "In-Confidence", "Protected", "Highly Protected", "Restricted",
    "Confidential", "Secret", "Top Secret", "Unofficial", "Official", "Official Sensitive",
    "Cabinet-in-Confidence", "Legal Privilege", "Legislative Secrecy", "Personal Privacy",
)  # fmt: skip
# fmt: off
_RULES = (
    _Rule(_VPA, _INVALID, "Version", must.one_of("1.2", "2.0")),
    _Rule(_VPA, _MISSING, ROOT, must.holds("vers:LockSignatureBlock"), "2.0"),
    _Rule(_VPA, _INVALID, "SignedObject", must.has("VEOVersion", "2.0"), "2.0"),
    _Rule(_VPA, _INVALID, "SignatureBlock", must.has("id", _SIGNATURE), "2.0"),
    _Rule(_VPA, _INVALID, "LockSignatureBlock", must.has("signsSignatureBlock", _SIGNATURE)),
    _Rule(_VPA, _INVALID, "Document", must.has("id", _DOCUMENT), "2.0"),
    _Rule(_VPA, _INVALID, "Encoding", must.has("id", f"{_DOCUMENT}-Encoding-N"), "2.0"),
    _Rule(_VPA, _INVALID, "DocumentData",
          must.has("id", f"{_DOCUMENT}-Encoding-N-DocumentData"), "2.0"),
    _Rule(_VPA, _MISSING, "Document", must.encoded_or_parent),
    _Rule(_VPA, _INVALID, "ObjectType", must.matches_content),
    _Rule(_VPA, _INVALID, "AgencyIdentifier SeriesIdentifier", must.integer),
    _Rule(_VPA, _MISSING, "VEOIdentifier",
          must.holds("vers:AgencyIdentifier", outside="RelatedItemId")),
    _Rule(_VPA, _MISSING, "VEOIdentifier",
          must.holds("vers:SeriesIdentifier", outside="RelatedItemId")),
    _Rule(_VPA, _MISSING, "RelatedItemId", must.holds("vers:VEOIdentifier"), "2.0"),
    _Rule(_VPA, _MISSING, "Date", must.holds("vers:DateTimeClosed", inside="FileMetadata")),
    _Rule(_VPA, _INVALID, _DATES, must.date),
    _Rule(_VPA, _INVALID, "DisposalActionDue", must.date_or_null),
    _Rule(_VPA, _INVALID, "AccessStatus", must.one_of(*_ACCESS)),
    _Rule(_VPA, _INVALID, "SchemeType", must.one_of("Free Text", "Functional", "Subject-based")),
    _Rule(_VPA, _MISSING, "SchemeType", must.scheme_needs("Functional", "naa:Function")),
    _Rule(_VPA, _MISSING, "SchemeType", must.scheme_needs("Subject-based", "vers:Subject")),
    _Rule(_VPA, _INVALID, "AggregationLevel", must.matches_level),
    _Rule(_VPA, _INVALID, "DisposalStatus", must.one_of("Permanent", "Temporary", "Unknown")),
    _Rule(_VPA, _INVALID, "RefersTo", must.one_of(*_REFERS_TO)),

    _Rule(_V2CHECK, "format-unsustainable", "Document", must.sustainable),
    _Rule(_V2CHECK, _DOUBTFUL, "SecurityClassification",
          must.one_of(*_CLASSIFICATIONS, letters_only=True)),
    _Rule(_V2CHECK, _IRREGULAR, ROOT, must.namespace("naa", _NAA)),

    # Read in V2Check's published source, but never tried on VPA.
    _Rule(_V2CHECK_CODE, _IRREGULAR, ROOT, must.namespace("vers", NAMESPACE)),
    _Rule(_V2CHECK_CODE, _IRREGULAR, "ModifiedVEO", must.has("OriginalVEOType", "File|Record")),
    _Rule(_V2CHECK_CODE, _IRREGULAR, "RevisedVEO", must.has("id")),
    _Rule(_V2CHECK_CODE, _DOUBTFUL, "SignatureAlgorithmIdentifier",
          must.algorithm_among(*_ALGORITHMS)),
    _Rule(_V2CHECK_CODE, _DOUBTFUL, "OriginatorsCopy", must.one_of("true", "false")),
    _Rule(_V2CHECK_CODE, _DOUBTFUL, "Document",
          must.has("presentThisDocument", "true|false", optional=True)),
    _Rule(_V2CHECK_CODE, _DOUBTFUL, "Document",
          must.has("subordinateDocumentRelationship", "Sequence|Set|Alternative", optional=True)),
    _Rule(_V2CHECK_CODE, _DOUBTFUL, "RecordMetadata", must.holds("naa:RecordIdentifier"), "1.2"),
    _Rule(_V2CHECK_CODE, _IRREGULAR, "SignatureBlock SignedObject Document Encoding DocumentData",
          must.no_attributes, "1.2"),
    _Rule(_V2CHECK_CODE, _IRREGULAR, "LockSignatureBlock ModifiedVEO AuxiliaryDescription"
          " DocumentRightsManagement DocumentFunction", must.absent, "1.2"),

    _Rule(_STANDARD, _DOUBTFUL, "VEOIdentifier",
          must.holds("vers:VERSRecordIdentifier", inside="RecordMetadata")),
    _Rule(_STANDARD, _DOUBTFUL, f"{_DATES} DisposalActionDue", must.real_day),
)
# fmt: on
_WRAPPED = ("AgencyIdentifier", "SeriesIdentifier", "DocumentDate")  # their value is a vers:Text


def check(layers: Sequence[Element]) -> list[Finding]:
    """`layers` are the elements that state a version, in document order: the root is first."""
    root = layers[0]
    inner: dict[Element, _Table] = {}
    for layer in layers[1:]:  # a deeper layer comes later, and overwrites
        inner.update(dict.fromkeys(layer.iter(), _table(child_text(layer, "Version"))))
    outer = _table(child_text(root, "Version"))
    findings = list(links.check(root))
    for element in root.iter():
        value = (element.text or "").strip(SPACE)
        if not value and not len(element):
            findings += _empty(element)
            if local(element) != "DocumentData":
                continue
        name = local(element)
        if not (rules := (inner.get(element, outer) if inner else outer).get(name)):
            continue
        if name in _WRAPPED and not (value := whole_text(element).strip(SPACE)):
            continue
        for rule in rules:
            if fault := rule.demand(element, value):
                message = f"{where(element)}{name_of(element)} {fault}{rule.source}"
                findings.append(Finding(rule.code, message))
    return findings


@lru_cache(maxsize=8)
def _table(version: str) -> _Table:
    table: _Table = {}
    for rule in _RULES:
        for name in rule.elements.split() if rule.version in (None, version) else ():
            table.setdefault(name, []).append(rule)
    return table


def _empty(element: Element) -> Iterator[Finding]:
    """VPA's rule against empty elements, of which only the innermost are named."""
    if local(element) == "DocumentData" and links.links(element):
        return
    parent = element.getparent()
    if local(element) == "Text" and parent is not None:
        if len(parent) > 1 or (parent.text or "").strip(SPACE) or (element.tail or "").strip(SPACE):
            return  # the DTD allows nothing beside it, and says so
        element, parent = parent, parent.getparent()
    inside = "" if parent is None else f" in {name_of(parent)}"
    message = f"{name_of(element)}{inside} is empty; PROV takes no element without a value"
    yield Finding(_MISSING, where(element) + message)
