"""The structure and mandatory metadata of a Version 2 VEO (PROS 99/007, Specifications 2 and 3)."""

from collections.abc import Iterator
from xml.parsers import expat

from mediaprep import dates, names, xmlfile
from mediaprep.findings import Finding
from mediaprep.streams import Stream, chunks
from mediaprep.veo.v2 import NAMESPACE, is_foreign, own_metadata, read_identifier
from mediaprep.xmlfile import Element, attribute, child_text, children, local, text

_SIGNATURE = (
    "SignatureFormatDescription! SignatureAlgorithm! SignatureDate Signer Signature!"
    " CertificateBlock!"
)
_METADATA = (
    "Agent! RightsManagement! Title! ContextPath contextPath CanUseFor UseFor Subject Description"
    " AuxiliaryDescription Language Relation Coverage Function Date! Type AggregationLevel! Format"
    " RecordIdentifier ManagementHistory! UseHistory PreservationHistory Location Disposal! Mandate"
    " VEOIdentifier! Transaction"
)
# Each container's children, in order; `!` marks those that must be there.
_CONTAINERS = {
    "VERSEncapsulatedObject": (
        "VEOFormatDescription! Version! SignatureBlock LockSignatureBlock SignedObject!"
    ),
    "SignatureBlock": _SIGNATURE,
    "LockSignatureBlock": _SIGNATURE,
    "SignedObject": "ObjectMetadata! ObjectContent!",
    "ObjectMetadata": "ObjectType! ObjectTypeDescription! ObjectCreationDate!",
    "ModifiedVEO": "DateTimeModified! RevisedVEO! OriginalVEO!",
    "RevisedVEO": "SignedObject!",
    "Record": "RecordMetadata! Document!",
    "File": "FileMetadata! FileDisposal",
    "FileDisposal": "DisposalSchedule! DisposalDate! AuthorizingOfficer!",
    "RecordMetadata": _METADATA,
    "FileMetadata": _METADATA,
    "Agent": (
        "AgentType! Jurisdiction CorporateId CorporateName! PersonId PersonalName SectionName"
        " PositionName ContactDetails Email DigitalSignature"
    ),
    "RightsManagement": (
        "SecurityClassification! Caveat Codeword ReleasabilityIndicator AccessStatus"
        " UsageCondition EncryptionDetails"
    ),
    "Title": "SchemeType! SchemeName! TitleWords! Alternative",
    "Subject": "KeywordLevel Keyword! Subject",
    "Relation": "RelatedItemId! RelationType! RelationDescription",
    "Function": "FunctionDescriptor! ActivityDescriptor! ThirdLevelDescriptor",
    "Date": "DateTimeCreated! DateTimeTransacted! DateTimeRegistered! DateTimeClosed",
    "Format": "MediaFormat! DataFormat! Medium! Extent",
    "ManagementHistory": "ManagementEvent!",
    "ManagementEvent": "EventDateTime! EventType! EventDescription!",
    "UseHistory": "Use!",
    "Use": "UseDateTime! UseType! UseDescription",
    "PreservationHistory": "Action! NextAction NextActionDue",
    "Action": "ActionDateTime! ActionType! ActionDescription!",
    "Location": "CurrentLocation! HomeLocationDetails! HomeStorageDetails! RKSId",
    "Disposal": "DisposalAuthorisation! Sentence! DisposalActionDue DisposalStatus",
    "Mandate": "MandateType! RefersTo! MandateName! MandateReference Requirement!",
    "VEOIdentifier": "AgencyIdentifier SeriesIdentifier FileIdentifier! VERSRecordIdentifier",
    "Transaction": (
        "TransactionIdentifier! Originator! Recipient ActionRequired OriginatorsCopy!"
        " TransactionType BusinessProcedureReference TransactionReference TransactionLinkage"
    ),
    "Document": "DocumentMetadata! Encoding",
    "DocumentMetadata": (
        "DocumentAgent! DocumentRightsManagement DocumentTitle! DocumentSubject"
        " DocumentDescription DocumentLanguage DocumentRelation DocumentCoverage DocumentFunction"
        " DocumentDate! DocumentType DocumentSource!"
    ),
    "Encoding": "EncodingMetadata! DocumentData!",
    "EncodingMetadata": "FileEncoding! SourceFileIdentifier FileRendering!",
    "FileRendering": "RenderingText! RenderingKeywords!",
}
_ORDER = {
    parent: {name.rstrip("!"): place for place, name in enumerate(model.split())}
    for parent, model in _CONTAINERS.items()
}
_REQUIRED = {
    parent: [name[:-1] for name in model.split() if name.endswith("!")]
    for parent, model in _CONTAINERS.items()
}
_MUST_HAVE_TEXT = {
    *("AgentType", "CorporateName", "SecurityClassification", "AggregationLevel"),
    *("DateTimeCreated", "DateTimeTransacted", "DateTimeRegistered"),
    *("DisposalAuthorisation", "Sentence"),
}


def require_well_formed(stream: Stream) -> None:
    """Parse every byte, content included. Unlike libxml2, expat streams through CDATA too."""
    parser = expat.ParserCreate()
    try:
        for chunk in chunks(stream):
            parser.Parse(chunk, False)
        parser.Parse(b"", True)
    except (expat.ExpatError, ValueError, LookupError) as error:  # the last two: its encoding
        raise xmlfile.malformed("veo-unreadable", str(error)) from None


def check(root: Element) -> list[Finding]:
    """The current revision only: earlier ones are sealed as they were."""
    missing = list(_missing_for_transfer(root))
    disordered, unknown = [], []
    for element in root.iter(*(f"{{*}}{name}" for name in _CONTAINERS)):
        if is_foreign(element):
            continue
        parent, parts = local(element), children(element)
        for name in _REQUIRED[parent]:
            if name not in parts or (name in _MUST_HAVE_TEXT and not text(parts[name][0])):
                missing.append(f"{name} in {parent}")
        if parent == "Document" and "Encoding" not in parts and not _has_subordinates(element):
            missing.append("Encoding in Document")
        order = _ORDER[parent]
        unknown += [f"{name} in {parent}" for name in parts if name not in order]
        places = [order[name] for name in map(local, element) if name in order]
        if places != sorted(places):
            disordered.append(parent)

    findings = [Finding("metadata-missing", f"it has no {m}") for m in dict.fromkeys(missing)]
    for found, message in ((disordered, "out of order in"), (unknown, "not in the standard:")):
        if found:
            where = names.some(list(dict.fromkeys(found)))
            findings.append(Finding("structure-irregular", f"elements are {message} {where}"))
    if not str(root.tag).startswith(f"{{{NAMESPACE}}}"):
        findings.append(Finding("structure-irregular", f"its namespace is not {NAMESPACE}"))
    for date in own_metadata(root).iterfind("{*}Date/*"):
        if (value := text(date)) and not dates.is_iso(value, any_precision=True):
            message = f"{local(date)} is '{value}', which is not an ISO 8601 date"
            findings.append(Finding("metadata-doubtful", message))
    return findings


def _has_subordinates(document: Element) -> bool:
    return bool(attribute(document, "subordinateDocuments"))


def _missing_for_transfer(root: Element) -> Iterator[str]:
    """What is optional in the structure, but mandatory in a VEO that goes to PROV."""
    if (
        not child_text(root, "Version").startswith("1")
        and root.find("{*}LockSignatureBlock") is None
    ):
        yield "LockSignatureBlock"
    metadata = own_metadata(root)
    for element in metadata.findall("{*}VEOIdentifier")[:1]:
        identifier = read_identifier(element)
        if not identifier.agency:
            yield "AgencyIdentifier in VEOIdentifier"
        if not identifier.series:
            yield "SeriesIdentifier in VEOIdentifier"
        if local(metadata) == "RecordMetadata" and not identifier.record:
            yield "VERSRecordIdentifier in VEOIdentifier"
