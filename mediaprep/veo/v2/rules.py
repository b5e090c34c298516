"""What PROV demands of a Version 2 VEO beyond its DTD, in every layer."""

from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element, child_text, local, whole_text
from mediaprep.veo.v2 import demands as must
from mediaprep.veo.v2.describe import NAMESPACE, ROOT
from mediaprep.veo.v2.words import SPACE, name_of, where

# Each rule's source, as the words that end its message. What VPA rejects is an error.
_VPA = ""
_V2CHECK = " (PROV's desktop checker V2Check rejects this; its ingest does not)"
_STANDARD = " (the specification, PROS 99/007, objects to this; PROV's ingest does not)"

_INVALID, _MISSING = "metadata-invalid", "metadata-missing"
_DOUBTFUL, _IRREGULAR = "metadata-doubtful", "structure-irregular"


class _Rule(NamedTuple):
    source: str
    code: str
    elements: str
    demand: must.Demand
    version: str | None = None  # of the layers where it holds, if not all


_NAA = "http://www.naa.gov.au/recordkeeping/control/rkms/contents.html"
_DATES = (
    "SignatureDate ObjectCreationDate DateTimeCreated DateTimeTransacted DateTimeRegistered"
    " DateTimeClosed DateTimeModified EventDateTime UseDateTime ActionDateTime NextActionDue"
    " DocumentDate DisposalDate"
)
DATED = frozenset([*_DATES.split(), "DisposalActionDue"])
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
    _Rule(_VPA, _INVALID, "RevisedVEO", must.has("id")),
    _Rule(_VPA, _INVALID, "ModifiedVEO", must.has("OriginalVEOType", "File|Record", optional=True)),
    _Rule(_VPA, _INVALID, "ModifiedVEO", must.matches_outer_type),
    _Rule(_VPA, _INVALID, "ObjectType", must.matches_revised_type, "2.0"),
    _Rule(_VPA, _INVALID, "SignatureAlgorithmIdentifier", must.algorithm_among(*_ALGORITHMS)),
    _Rule(_VPA, _INVALID, "Document", must.exactly("presentThisDocument", "true", "false")),
    _Rule(_VPA, _INVALID, "Document",
          must.exactly("subordinateDocumentRelationship", "Sequence", "Set", "Alternative")),
    _Rule(_VPA, _INVALID, "Document", must.names_other_documents),
    _Rule(_VPA, _MISSING, "RenderingKeywords", must.more_than_quotes),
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
    _Rule(_VPA, _INVALID, "OriginatorsCopy", must.one_of("true", "false")),
    _Rule(_VPA, _MISSING, "RecordMetadata", must.holds("naa:RecordIdentifier"), "1.2"),
    _Rule(_VPA, _MISSING, "Document", must.holds("vers:Encoding"), "1.2"),
    _Rule(_VPA, _INVALID, "SignatureBlock SignedObject Document Encoding DocumentData",
          must.no_attributes, "1.2"),
    _Rule(_VPA, _INVALID, "LockSignatureBlock ModifiedVEO AuxiliaryDescription"
          " DocumentRightsManagement DocumentFunction", must.absent, "1.2"),

    _Rule(_V2CHECK, "format-unsustainable", "Document", must.sustainable),
    _Rule(_V2CHECK, _DOUBTFUL, "SecurityClassification",
          must.one_of(*_CLASSIFICATIONS, letters_only=True)),
    _Rule(_V2CHECK, _IRREGULAR, ROOT, must.namespace("naa", _NAA)),
    _Rule(_V2CHECK, _IRREGULAR, ROOT, must.namespace("vers", NAMESPACE)),

    _Rule(_STANDARD, _DOUBTFUL, "Document", must.encoded_or_parent, "2.0"),
    _Rule(_STANDARD, _DOUBTFUL, "VEOIdentifier",
          must.holds("vers:VERSRecordIdentifier", inside="RecordMetadata")),
    _Rule(_STANDARD, _DOUBTFUL, f"{_DATES} DisposalActionDue", must.real_date),
)
# fmt: on
_WRAPPED = ("AgencyIdentifier", "SeriesIdentifier", "DocumentDate")  # their value is a vers:Text
_NOT_BY_VALUE = ("DocumentData", "SignatureAlgorithmIdentifier")


def check(layers: Sequence[Element], commented: Container[Element]) -> list[Finding]:
    """`layers` are the elements that state a version, in document order: the root is first."""
    root = layers[0]
    inner: dict[Element, _Table] = {}
    for layer in layers[1:]:  # a deeper layer comes later, and overwrites
        inner.update(dict.fromkeys(layer.iter(), _table(child_text(layer, "Version"))))
    outer = _table(child_text(root, "Version"))
    findings: list[Finding] = []
    for element in root.iter():
        rules = (inner.get(element, outer) if inner else outer)[element.tag]
        if len(element):
            if not rules:
                continue
            is_wrapped = local(element) in _WRAPPED
            if not (value := whole_text(element).strip(SPACE) if is_wrapped else "") and is_wrapped:
                continue
        elif (
            not (value := (element.text or "").strip(SPACE)) and local(element) != "DocumentData"
        ):  # of which `encodings` knows more
            findings += _empty(element, element in commented)
            continue
        for rule in rules:
            if fault := rule.demand(element, value):
                message = f"{where(element)}{name_of(element)} {fault}{rule.source}"
                findings.append(Finding(rule.code, message))
    return findings


def refuses(element: Element, value: str) -> bool:
    """Whether PROV's ingest would reject this as the element's value."""
    rules = _table("2.0")[element.tag] if local(element) not in _NOT_BY_VALUE else ()
    return any(rule.source == _VPA and rule.demand(element, value) for rule in rules)


class _Table(dict[object, list[_Rule]]):
    """The rules of one version, by an element's full name."""

    def __init__(self, version: str) -> None:
        self._rules = [rule for rule in _RULES if rule.version in (None, version)]

    def __missing__(self, tag: object) -> list[_Rule]:
        if len(self) > 1000:
            self.clear()
        name = str(tag).rpartition("}")[2]
        return self.setdefault(tag, [rule for rule in self._rules if name in rule.elements.split()])


_table = lru_cache(maxsize=8)(_Table)


def _empty(element: Element, has_comment: bool) -> Iterator[Finding]:
    """VPA's rule against empty elements, of which only the innermost are named."""
    parent = element.getparent()
    if local(element) == "Text" and parent is not None:
        if len(parent) > 1 or (parent.text or "").strip(SPACE) or (element.tail or "").strip(SPACE):
            return  # the DTD allows nothing beside it, and says so
        element, parent = parent, parent.getparent()
    said = where(element) + name_of(element) + ("" if parent is None else f" in {name_of(parent)}")
    if has_comment and not refuses(element, ""):
        yield Finding(_DOUBTFUL, f"{said} holds only a comment{_STANDARD}")
    else:
        yield Finding(_MISSING, f"{said} is empty; PROV takes no element without a value")
