"""Custody reports, and the whole way from a Set to its resubmission."""

import os
import re
import shutil
from datetime import date

import pytest
from support import (
    DETAILS,
    OK,
    ON_DISCS,
    build,
    contents,
    flip,
    run,
    savings,
    shared,
    text_run,
    tool,
    veo,
)

LONG = "ROADS-2009-BRIDGES-000123"


def identifier(record=None, file="24/0001", agency="2876", series="13181"):
    parts = {"Agency": agency, "Series": series, "File": file, "VERSRecord": record}
    inner = "".join(
        f"<vers:{name}Identifier><vers:Text>\n {value}\n</vers:Text></vers:{name}Identifier>"
        for name, value in parts.items()
        if value is not None
    )
    return f"<vers:VEOIdentifier>{inner}</vers:VEOIdentifier>"


def report(*identifiers, reference="TR 2026/0001", theirs="", day=None):
    acknowledgements = "".join(
        f"<vers:Acknowledgement><vers:YourReference>{yours}</vers:YourReference>{theirs}"
        "</vers:Acknowledgement>\n"
        for yours in identifiers
    )
    return f"""<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE vers:AcceptanceFile>
<vers:AcceptanceMessage xmlns:vers="http://www.prov.vic.gov.au/gservice/standard/pros99007.htm">
<vers:Version>1.0</vers:Version><vers:TransferReference>{reference}</vers:TransferReference>
<vers:AcceptanceDate>{day or date.today()}</vers:AcceptanceDate>
{acknowledgements}</vers:AcceptanceMessage>
"""


@pytest.fixture
def reconcile(tmp_path, folder, out):
    def against_a_build(*reports, options=()):
        if not out.exists():
            build(folder, out, "--no-images")
        paths = [tmp_path / f"report{number}.xml" for number in range(len(reports))]
        for path, text in zip(paths, reports, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return run("custody", "reconcile", *paths, "--transfer", out, *options)

    return against_a_build


def issue(folder, manifest, output="custody.xml", *options):
    given = ("--manifest", manifest, "--reference", "TR 2026/1 & <B>", "-o", output)
    return run("custody", "issue", folder, *given, *options)


def test_the_whole_way(records, discs, tmp_path):
    originals, manifest = contents(records), discs / "manifest.xml"
    images = sorted(discs.glob("*.iso"))
    assert run("verify", *images, "--manifest", manifest).outcome == OK
    assert run("extract", *images, "--manifest", manifest, "--to", "received").outcome == OK
    lost = ["09-0114-record-2.veo", "24-0008-file.veo.zip"]
    for name in lost:
        (tmp_path / "received" / name).unlink()
    issued = issue("received", manifest)
    assert issued.outcome == (1, {"veo-missing"}) and issued["not_acknowledged"] == lost

    answer = run(
        "custody", "reconcile", "custody.xml", "--transfer", discs, "--resubmit", "again.txt"
    )
    assert answer.outcome == (1, {"veo-outstanding"})
    assert answer["outstanding"] == lost and len(answer["accepted"]) == 11
    assert run("manifest", "--files-from", "again.txt", *DETAILS)["veos"] == lost
    again = run("build", "--files-from", "again.txt", "--out", "second", *DETAILS, *ON_DISCS)
    assert [volume["veos"] for volume in again["volumes"]] == [lost]

    assert run("extract", "second", "--to", "received2").outcome == OK
    assert issue("received2", "second/manifest.xml", "custody2.xml").outcome == OK
    for transfer in ([discs], [records, "--manifest", manifest]):
        both = ("custody.xml", "custody2.xml", "--transfer", *transfer, "--resubmit", "again.txt")
        assert run("custody", "reconcile", *both)["findings"] == []
    assert (tmp_path / "again.txt").read_text() == "" and contents(records) == originals


def test_provs_veos_give_a_report_that_fits_the_dtd(out, tmp_path):
    build(shared("veos"), out, "--no-images")
    assert issue(shared("veos"), out / "manifest.xml").outcome == OK
    tool("xmllint", "--noout", "--dtdvalid", shared("specs/vers2.dtd"), "custody.xml")
    assert "<!DOCTYPE vers:AcceptanceFile>" in (tmp_path / "custody.xml").read_text()
    assert len(run("custody", "reconcile", "custody.xml", "--transfer", out)["accepted"]) == 15


def test_a_veo_that_fails_is_not_acknowledged(records, discs, folder, tmp_path):
    flip(records / "09-0114-record-1.veo", -2000)
    veo(records, "unlisted.veo")
    answer = issue(records, discs / "manifest.xml")
    assert (
        answer["not_acknowledged"] == ["09-0114-record-1.veo"] and len(answer["acknowledged"]) == 12
    )
    assert "09/0114-01" not in (tmp_path / "custody.xml").read_text()
    assert issue(folder, discs / "manifest.xml", "none.xml").status == 1
    assert not (tmp_path / "none.xml").exists()


@pytest.mark.parametrize(
    "near_miss",
    [
        identifier(LONG[-15:]),
        identifier(LONG.lower()),
        identifier(LONG, agency="2877"),
        identifier(LONG, series="1"),
        identifier(LONG, agency=None),
        identifier(LONG, file="24/0002"),
        identifier(),
    ],
)
def test_only_the_whole_identifier_matches(folder, reconcile, near_miss):
    veo(folder, "a.veo", record=LONG)
    answer = reconcile(report(near_miss))
    assert (answer.status, answer["accepted"]) == (1, []) and answer.found(
        "acknowledgement-unmatched"
    )
    assert reconcile(report(identifier(LONG, agency="VA 2876"))).outcome == OK


def test_a_file_does_not_cover_its_records_nor_they_it(folder, reconcile):
    veo(folder, "file.veo", record=None)
    veo(folder, "record.veo", record="R1")
    assert reconcile(report(identifier()))["outstanding"] == ["record.veo"]
    assert reconcile(report(identifier("R1")))["outstanding"] == ["file.veo"]
    assert reconcile(report(identifier("")))["accepted"] == []


def test_version_3_matches_on_its_mapped_identifier(folder, reconcile):
    veo(folder, "a.veo.zip", record="R1")
    assert reconcile(report(identifier("R1", "R1"))).outcome == OK
    assert reconcile(report(identifier("R1", "R1", None, None))).outcome == OK
    assert reconcile(report(identifier("R1", "R1", agency="9")))["accepted"] == []


def test_a_shared_identifier_acknowledged_once_covers_neither(folder, reconcile):
    for name in ("a.veo", "b.veo"):
        veo(folder, name, record="R1")
    once = report(identifier("R1"))
    for answer in (reconcile(once), reconcile(once, once)):
        assert answer.errors == {"acknowledgement-ambiguous"} and answer["accepted"] == []
    assert reconcile(report(identifier("R1"), identifier("R1"))).outcome == OK


def test_provs_own_identifier_is_shown(folder, reconcile):
    veo(folder, "a.veo", record="R1")
    theirs = f"<vers:PROVReference>{identifier('P9')}</vers:PROVReference>"
    answer = reconcile(report(identifier("R1"), theirs=theirs))
    assert answer["prov_identifiers"]["a.veo"]["record"] == "P9"
    assert (
        "record P9" in text_run("custody", "reconcile", "report0.xml", "--transfer", "out").stdout
    )


def test_every_spelling_of_a_report(folder, reconcile):
    veo(folder, "a.veo", record="Ré")
    text = report(identifier("Ré"))
    for data in (
        *savings(text),
        text.replace("é", "e\u0301"),
        text.replace("gservice", "qservice"),
        text.replace("AcceptanceMessage", "AcceptanceFile"),
        text.replace("AcceptanceFile", "AcceptanceMessage"),
        text.replace("<!DOCTYPE vers:AcceptanceFile>", ""),
        text.replace("File>", "File [<!ELEMENT vers>YourReference (vers:VEOIdentifier)>]>"),
        text.replace("vers:YourReference", "vers>YourReference"),
        re.sub(r"\bvers(?=[:=])", "v", text),
        re.sub("</?vers:Text>", "", text),
        text.replace("UTF-8", "windows-1252").encode("cp1252"),
    ):
        assert reconcile(data)["findings"] == []


@pytest.mark.parametrize(
    "spoil", [lambda t: t[:-20], lambda t: "<a/>", lambda t: "", lambda t: report()]
)
def test_a_report_that_is_not_whole_accepts_nothing(folder, reconcile, spoil):
    veo(folder, "a.veo", record="R1")
    answer = reconcile(spoil(report(identifier("R1"))))
    assert "report-invalid" in answer.errors and answer["accepted"] == []


@pytest.mark.parametrize("reference", ["TR 2025/9", "tr2025/0009 P1", "2025-0009", "Re TR 9/2025"])
def test_a_report_for_another_job_counts_for_nothing(folder, reconcile, reference):
    veo(folder, "a.veo", record="R1")
    text = report(identifier("R1"), reference=reference)
    answer = reconcile(text)
    assert (answer.errors, answer["accepted"]) == ({"report-foreign", "veo-outstanding"}, [])
    assert reconcile(text, options=["--any-report"])["findings"] == []


@pytest.mark.parametrize("oddity", [{"reference": "Batch 7"}, {"day": "2020-01-01T10:00:00Z"}])
def test_a_report_that_may_be_another_transfers_is_never_called_complete(folder, reconcile, oddity):
    veo(folder, "a.veo", record="R1")
    answer = reconcile(report(identifier("R1"), **oddity))
    assert (answer.warnings, answer["in_doubt"]) == ({"report-doubtful"}, True)
    shown = text_run("custody", "reconcile", "report0.xml", "--transfer", "out").stdout
    assert "IN DOUBT" in shown and "Complete" not in shown


def test_a_veo_replaced_since_it_was_sent_is_not_accepted(folder, reconcile, out):
    for name in "abc":
        veo(folder, f"{name}.veo", record=name)
    text = report(*map(identifier, "abc"))
    assert reconcile(text)["findings"] == []
    veo(folder, "a.veo", record="a", title="Exported again")
    os.utime(folder / "b.veo", (0, 0))
    against_set = ("custody", "reconcile", "report0.xml", "--transfer", folder)
    assert run(*against_set)["in_doubt"]
    assert run(*against_set, "--manifest", out / "manifest.xml")["outstanding"] == ["a.veo"]
    (folder / "c.veo").unlink()
    answer = reconcile(text)
    assert (answer.outcome, answer["outstanding"]) == ((1, {"veo-replaced"}), ["a.veo"])


def test_a_changed_veo_that_cannot_be_read_is_not_accepted(folder, reconcile, monkeypatch):
    path = veo(folder, "a.veo", record="R1")
    assert reconcile(report(identifier("R1"))).outcome == OK
    os.utime(path, (0, 0))

    def locked(*arguments, **options):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("mediaprep.veo.content.fs.read_small", locked)
    assert reconcile(report(identifier("R1"))).outcome == (1, {"veo-replaced"})


def test_a_veo_copied_over_its_double_is_acknowledged_once(folder, out, reconcile, tmp_path):
    for name in ("a.veo", "b.veo"):
        veo(folder, name, record="R1")
    build(folder, out, "--media", "drive", "--capacity", "1MB")
    arrived, manifest = out / "volume-001", shutil.copy(out / "manifest.xml", tmp_path)
    shutil.copy(arrived / "a.veo", arrived / "b.veo")
    assert run("verify", arrived, "--manifest", manifest).warnings == {"veos-alike"}
    assert issue(arrived, manifest).outcome == (1, {"veo-copied"})
    assert reconcile((tmp_path / "custody.xml").read_text())["accepted"] == []
    answer = issue(arrived, manifest, "custody.xml", "--checksums", out / "SHA256SUMS")
    assert (answer.errors, answer["acknowledged"]) == ({"checksum-differs"}, ["a.veo"])


def test_check_withholds_what_provs_checker_would_reject(out):
    build(shared("veos"), out, "--no-images")
    answer = issue(shared("veos"), out / "manifest.xml", "custody.xml", "--check")
    assert answer["not_acknowledged"] == run("check", shared("veos"))["rejected"] != []


def test_no_other_output_replaces_a_report(folder, reconcile):
    veo(folder, "a.veo", record="R1")
    reconcile(*[report(identifier("R1"))] * 2)
    for option in ("--resubmit", "--html"):
        answer = reconcile(report(identifier("R1")), options=[option, "report1.xml"])
        assert answer.outcome == (2, {"output-refused"})


def test_an_unreadable_veo_in_a_set_is_outstanding(folder, tmp_path):
    veo(folder, "a.veo", record="R1")
    (folder / "b.veo").write_text("broken")
    (tmp_path / "r.xml").write_text(report(identifier("R1")))
    answer = run("custody", "reconcile", "r.xml", "--transfer", folder)
    assert (answer.status, answer["accepted"], answer["outstanding"]) == (1, ["a.veo"], ["b.veo"])
    assert (
        run("custody", "reconcile", "r.xml", "--transfer", folder, "--resubmit", "r.xml").status
        == 2
    )
