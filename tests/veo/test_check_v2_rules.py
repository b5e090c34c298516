"""Version 2: PROV's verdicts, and each rule in every layer."""

import json
import re

import pytest
from support import SAMPLES, run, shared, swap, tool, veo
from v2_support import checked, codes, layer, modified, without, wrapped
from veo_factory import Metadata, tag, v2_signed_object

from mediaprep.base.findings import has_errors

INVALID, MISSING, DOUBTFUL = "metadata-invalid", "metadata-missing", "metadata-doubtful"
STRUCTURE, IRREGULAR = "structure-invalid", "structure-irregular"
WHEN = Metadata().date
# What a finding about each of PROV's cases must mention.
CHANGES = {
    "access-open": "AccessStatus is 'Open'",
    "agency-va-prefix": "AgencyIdentifier is 'VA",
    "aggregation-mismatch": "AggregationLevel",
    "chain-without-root": "self-signed",
    "classification-other": "SecurityClassification",
    "dangling-link": "forContentsSeeElement",
    **dict.fromkeys(["date-dmy", "date-no-seconds", "date-no-zone"], "YYYY-MM-DD"),
    "date-document-dmy": "DocumentDate",
    "disposalstatus-other": "DisposalStatus",
    "dtd-duplicate-id": "more than one element",
    "dtd-out-of-order": "out of order",
    "dtd-text-unwrapped": "bare text",
    "dtd-unknown-element": "may hold only",
    "empty-content": "DocumentData in vers:Encoding is empty",
    "empty-element": "is empty",
    "file-not-closed": "DateTimeClosed",
    "format-exe": ".exe",
    "naa-namespace": "xmlns:naa",
    "no-document-id": "vers:id",
    "no-record-id": "VERSRecordIdentifier",
    "no-veoversion": "VEOVersion",
    "objecttype-mismatch": "ObjectType",
    "refersto-other": "RefersTo",
    "relateditem-plain-text": "RelatedItemId",
    "schemetype-functional-no-function": "naa:Function",
    "schemetype-other": "SchemeType",
    "version-3": "vers:Version",
}


def test_provs_verdicts_on_made_up_veos():
    expected = json.loads(shared("cases/check/expected.json").read_text("utf-8"))
    verdicts = {name: verdict for name, verdict in expected.items() if name.startswith("v2-")}
    assert len(verdicts) > len(CHANGES)
    for name, verdict in verdicts.items():
        answer = run("check", shared(f"cases/check/{name}"))
        assert answer.status == (verdict == "error"), name
        found = [f for f in answer["findings"] if f["code"] != "file-veo-absent"]
        if verdict == "pass":
            assert not found, name
        else:
            said = " ".join(f["message"] for f in found if f["severity"] == verdict)
            assert CHANGES[name[3:-4]] in said, name


def test_provs_verdicts_on_its_own_veos():
    found = {path.name: codes(path) for path in shared("veos/v2").iterdir()}
    failed = {path.name for path in shared("veos/v2").iterdir() if has_errors(checked(path))}
    assert {name: found[name] for name in failed} == {
        "v2-004-gen1-F.veo": {"lock-signature-unmatched"},
        "v2-007-revVEO-F.veo": {STRUCTURE, MISSING},
        "v2-function-R.veo": {INVALID},
        "v2-subject-R.veo": {INVALID},
    }


def test_the_samples_are_sound():
    assert [codes(path) for path in SAMPLES.glob("*.veo")] == [set()] * 7
    tool("xmllint", "--noout", "--dtdvalid", shared("specs/vers2.dtd"), *SAMPLES.glob("*.veo"))


def before(name, *xml):
    return swap(f"<{name}>", "".join(xml) + f"<{name}>")


def disposal(name, value):
    return swap("</naa:Disposal>", tag(name, value) + "</naa:Disposal>")


def registered(value):
    return swap(f"Registered>{WHEN}", f"Registered>{value}")


def related(*xml):
    relation = tag("naa:Relation", tag("naa:RelatedItemId", *xml), tag("naa:RelationType", "Next"))
    return before("naa:Function", relation)


def identifier(**parts):
    inner = (tag(f"vers:{name}Identifier", tag("vers:Text", v)) for name, v in parts.items())
    return tag("vers:VEOIdentifier", *inner)


def mandate(refers_to):
    values = {"MandateType": "Act", "RefersTo": refers_to, "MandateName": "A", "Requirement": "B"}
    inner = (tag(f"naa:{name}", value) for name, value in values.items())
    return before("vers:VEOIdentifier", tag("naa:Mandate", *inner))


def history(used="2024", acted="2024", due="2030"):
    use = tag("vers:Use", tag("naa:UseDateTime", used), tag("naa:UseType", "Any"))
    about = tag("naa:ActionType", "A") + tag("naa:ActionDescription", "B")
    action = tag("vers:Action", tag("naa:ActionDateTime", acted), about)
    kept = tag("naa:PreservationHistory", action, tag("naa:NextActionDue", due))
    return before("naa:Disposal", tag("naa:UseHistory", use), kept)


def in_each_layer(edit, metadata):
    def signed(revision, change=str):
        return change(v2_signed_object(metadata, "QUJD", revision))

    kind = "Record" if metadata.record else "File"
    yield wrapped(signed(1, edit), 1)
    yield wrapped(modified(signed(2, edit), layer(signed(1)), kind))
    yield wrapped(modified(signed(2), layer(signed(1, edit)), kind))
    yield wrapped(modified(signed(2), layer(signed(1, edit), "1.2"), kind))


SUBJECT = before("naa:Function", tag("vers:Subject", tag("vers:Keyword", "Drains")))
BAD_DATES = (
    "6/3/2024", "20240306", "2024-13", "2024-03-32", "2024-03-06 15:10:04Z", "2024-03-06T15:10Z",
    "2024-03-06T15:10:04", "2024-03-06T15:10:04.5Z", "2024-03-06T24:00:00Z",
    "2024-03-06T15:10:04+1100", "2024-03-06T15:10:04+15:00", "Null",
)  # fmt: skip
GOOD_DATES = (
    "2024",
    "2024-03",
    "\n 2024-02-29 ",
    "2024-03-06T15:10:04Z",
    "1905-01-01T00:00:00-03:30",
)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (str, None),
        *((registered(value), INVALID) for value in BAD_DATES),
        *((registered(value), None) for value in GOOD_DATES),
        (registered("2023-02-29"), DOUBTFUL),
        *(
            (swap(f"{name}>{WHEN}", f"{name}>May"), INVALID)
            for name in ("CreationDate", "Created", "Transacted", "EventDateTime", "vers:Text")
        ),
        (history(), None),
        *((history(**{name: "soon"}), INVALID) for name in ("used", "acted", "due")),
        (disposal("naa:DisposalActionDue", " NULL "), None),
        (disposal("naa:DisposalActionDue", "Never"), INVALID),
        (disposal("naa:DisposalStatus", "unknown"), None),
        (disposal("naa:DisposalStatus", "Kept"), INVALID),
        (mandate("access/usage"), None),
        (mandate("Access"), INVALID),
        (swap("Not for Release", "\n MAY BE PUBLISHED\t"), None),
        (swap("Not for Release", "Open"), INVALID),
        (swap("Unclassified", "OFFICIAL: Sensitive"), None),
        (swap("Unclassified", "Public"), DOUBTFUL),
        (swap("Free text", "functional"), None),
        (lambda t: without("naa:Function")(t.replace("Free text", "FUNCTIONAL")), MISSING),
        (swap("Free text", "Subject-based"), MISSING),
        (lambda t: SUBJECT(t.replace("Free text", "Subject-based")), None),
        (swap(">Item<", ">item<"), None),
        (swap(">Item<", ">File<"), INVALID),
        (swap(">Record<", ">RECORD<"), None),
        (swap(">Record<", ">Modified VEO<"), INVALID),
        (swap(">2876<", "> 02876 <"), None),
        (swap(">13181<", ">VPRS 13181<"), INVALID),
        (swap(">13181<", ">99999999999<"), INVALID),
        (related(identifier(File="1")), None),
        (related(identifier(Agency="VA 1", File="1")), INVALID),
        (without("vers:AgencyIdentifier"), MISSING),
        (without("vers:VERSRecordIdentifier"), DOUBTFUL),
        (without("naa:Disposal"), MISSING),
        (swap(">Permanent<", "> <"), MISSING),
        (swap(">Permanent<", "><!-- none --><"), DOUBTFUL),
        (swap(">Permanent<", ">\xa0<"), None),
        (swap(">Base64<", "><"), MISSING),
        (swap(">2876<", "><"), MISSING),
        *((swap("QUJD", blank), MISSING) for blank in ("", "&#13;", "<![CDATA[ ]]>")),
        (swap("QUJD", "<![CDATA[é<QUJD]]>"), None),
        (swap("QUJD", "QUJD & "), "veo-unreadable"),
        (swap(".txt", "Application/PDF"), None),
        (swap(".txt", ".exe"), "format-unsustainable"),
        (before("naa:Agent", tag("naa:Language", "en")), STRUCTURE),
        (swap("<naa:Agent>", '<naa:Agent xml:lang="en">'), STRUCTURE),
    ],
)
def test_a_rule_holds_in_every_layer(edit, expected):
    for number, data in enumerate(in_each_layer(edit, Metadata())):
        assert codes(data) == {expected} - {None}, number


def disposed(date):
    values = {"DisposalSchedule": "A", "DisposalDate": date, "AuthorizingOfficer": "B"}
    inner = (tag(f"vers:{name}", value) for name, value in values.items())
    return swap("</vers:File>", tag("vers:FileDisposal", *inner) + "</vers:File>")


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (disposed("2024"), set()),
        (disposed("Null"), {INVALID}),
        (without("vers:DateTimeClosed"), {MISSING}),
        (swap(f"Closed>{WHEN}", "Closed>Open"), {INVALID}),
        (swap("Level>File", "Level>Item"), {INVALID}),
    ],
)
def test_file_veos(edit, expected):
    assert [codes(data) for data in in_each_layer(edit, Metadata(record=None))] == [expected] * 4


@pytest.mark.parametrize(
    "edit",
    [
        related("24/0002"),
        swap(' vers:VEOVersion="2.0"', ""),
        swap('VEOVersion="2.0"', 'VEOVersion="2"'),
        swap('-Document-1"', '-Document-A"'),
        swap('-Encoding-1"', '-Encoding"'),
        swap('-DocumentData"', '-Data"'),
        lambda text: re.sub("<vers:Encoding [^>]*", "<vers:Encoding", text),
    ],
)
def test_rules_that_spare_version_1_2(edit):
    failed = [has_errors(checked(data)) for data in in_each_layer(edit, Metadata())]
    assert failed == [True, True, True, False]


def test_a_revisions_own_elements():
    first, second = (v2_signed_object(Metadata(), "QUJD", number) for number in (1, 2))
    signed = modified(second, layer(first))
    for edit, expected in (
        (swap("Modified>2024", "Modified>today"), INVALID),
        (swap("<vers:Version>2.0", "<vers:Version>1.0"), INVALID),
        (swap("Revision-1-Signature-1", "Signature-1"), INVALID),
        (before("vers:Signature", tag("vers:SignatureDate", "today")), INVALID),
        (swap("Revision-2-Document-1", "Revision-1-Document-1"), STRUCTURE),
        (swap(' vers:OriginalVEOType="Record"', ""), "ingest-may-fail"),
        (swap('"Revision-2-Document-1"', '" revision-2-document-1 "'), None),
    ):
        assert codes(wrapped(edit(signed))) == {expected} - {None}


DATA = "Revision-{}-Document-1-Encoding-1-DocumentData"


@pytest.mark.parametrize("spelling", ["Content", "Contents"])
@pytest.mark.parametrize(
    ("kind", "version", "target", "own", "sound"),
    [
        ("Element", "2.0", DATA.format(1), "", True),
        ("Element", "2.0", DATA.format(1), "QUJD", False),
        ("Element", "2.0", DATA.format(2), "", False),
        ("Element", "2.0", DATA.format(3), "", False),
        ("Element", "2.0", "Revision-1-Document-1", "", False),
        ("OriginalDocumentAndEncoding", "1.2", DATA.format(1), "", True),
        ("OriginalDocumentAndEncoding", "1.2", DATA.format(1), "QUJD", False),
        ("OriginalDocumentAndEncoding", "1.2", DATA.format(1).replace("t-1", "t-2"), "", False),
    ],
)
def test_links(spelling, kind, version, target, own, sound):
    link = swap('DocumentData">', f'DocumentData" vers:for{spelling}See{kind}="{target}">')
    original = layer(v2_signed_object(Metadata(), "QUJD"), version)
    linking = link(v2_signed_object(Metadata(), own, 2)).replace(
        '">\n</vers:DocumentData', '"></vers:DocumentData'
    )
    found = codes(wrapped(modified(linking, original)))
    assert (
        found == ({"ingest-refuses"} if spelling == "Content" else set())
        if sound
        else INVALID in found
    )


def test_a_document_needs_content_or_subordinates(folder):
    def parent(text):
        document = re.search("<vers:Document .*</vers:Document>", text, re.S)[0]
        attributes = '-Document-2" vers:subordinateDocuments="Revision-1-Document-1"'
        above = swap('-Document-1"', attributes)(without("vers:Encoding")(document))
        return text.replace(document, above + document)

    assert codes(veo(folder, "a.veo", edit=parent)) == {"format-unsustainable"}
    assert DOUBTFUL in codes(veo(folder, "a.veo", edit=without("vers:Encoding")))


def test_one_fault_reads_the_same_in_different_veos(folder):
    def edit(text):
        return without("naa:Sentence")(text.replace("Not for Release", "Open"))

    one = checked(veo(folder, "a.veo", 10, edit))
    assert one == checked(veo(folder, "b.veo", 9000, edit, title="Two\nlines"))
    assert [finding.message for finding in one] == [
        "naa:Disposal has no naa:Sentence",
        "naa:AccessStatus is 'Open'; it must be 'Not for Release', 'May be Published', "
        "'May be Released under FOI', 'Limited Release' or 'Published'",
    ]
