"""PROV's lists of accepted files, and guarding the documents of a transfer."""

from pathlib import Path

import pytest
from support import OK, build, run, savings, veo
from test_custody import identifier, report

ACCEPTED = "FINALISED (Custody Accepted) "
NAMES = ["a, b.veo", "café.veo"]


@pytest.fixture
def reconcile(folder, out):
    for name in NAMES:
        veo(folder, name)
    build(folder, out, "--no-images")

    def against(data, *options):
        Path("list.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
        return run("custody", "reconcile", "list.csv", "--transfer", out, *options)

    return against


def rows(*statuses, between=","):
    lines = [f'"{name}"{between}{status}' for name, status in zip(NAMES, statuses, strict=True)]
    return "\n".join([f"Item{between}Status", *lines, ""])


def test_however_excel_saved_it(reconcile):
    texts = [rows(ACCEPTED, ACCEPTED, between=between) for between in ",;\t"]
    texts += [
        f"sep=;\nTransfer 12;;\n;;\n{texts[1]};;\n",
        f'STATUS,Notes,ITEM\n{ACCEPTED.upper()},,"a, b.veo"\n{ACCEPTED},x,cafe\u0301.veo',
    ]
    for data in [
        *(d for text in texts for d in savings(text)),
        *(texts[0].encode(page) for page in ("cp1252", "cp850", "mac_roman")),
    ]:
        answer = reconcile(data, "--any-report")
        assert (answer["accepted"], answer["findings"], answer["in_doubt"]) == (NAMES, [], False)


def test_it_names_no_job_so_it_is_in_doubt(reconcile, out):
    answer = reconcile(rows(ACCEPTED, ACCEPTED), "--keep")
    assert answer.outcome == OK and answer["in_doubt"] and answer.found("report-doubtful")
    assert run("status", out)["sets"][0]["stage"] == "in-doubt"
    assert run("status", out, "--any-report")["complete"]


@pytest.mark.parametrize(
    ("status", "is_known"),
    [
        *(("FINALISED (Abandoned) ", True), ("PROCESSING ", True)),
        *(("Not Custody Accepted", False), ("FINALISED (Cust", False), ("", False)),
    ],
)
def test_only_custody_accepted_counts(reconcile, status, is_known):
    answer = reconcile(rows(ACCEPTED, status), "--any-report")
    assert (answer.status, answer["outstanding"]) == (1, ["café.veo"])
    assert status.strip() in answer.says("veo-outstanding")
    assert (f"'{status}'" in answer.says("status-unknown")) != is_known


def test_rows_that_disagree_a_stranger_and_a_replaced_veo(reconcile, folder):
    text = rows(ACCEPTED, ACCEPTED) + f"café.veo,PROCESSING\nother.veo,{ACCEPTED}\n"
    veo(folder, NAMES[0], size=500)
    answer = reconcile(text, "--any-report")
    assert answer["accepted"] == [] and answer.files("veo-replaced") == NAMES[:1]
    assert answer.says("acknowledgement-unmatched") == "other.veo"


@pytest.mark.parametrize(
    ("data", "says"),
    [
        ("Name,Result\na.veo,ok\n", "Item and Status"),
        ("", "Item and Status"),
        ("Item,Status\n", "no file"),
        (f'Item,Status\ncafé.veo,{ACCEPTED}\n"a, b', "cut off"),
        (b"PK\x03\x04 a workbook", "save the list as CSV"),
    ],
)
def test_what_is_no_list(reconcile, data, says):
    answer = reconcile(data, "--any-report")
    assert says in answer.says("report-invalid") and answer["accepted"] == []


def test_no_output_replaces_a_manifest_a_report_or_a_list_however_it_was_saved(reconcile, out):
    manifest = (out / "manifest.xml").read_text("utf-8")
    for text in (manifest, report(identifier("R1")), rows(ACCEPTED, ACCEPTED)):
        for data in (*savings(text), text.encode("utf-16-le"), text.encode("utf-32")):
            Path("precious").write_bytes(data)
            assert run("report", out, "-o", "precious").outcome == (2, {"output-refused"})


@pytest.mark.parametrize(("other", "outstanding"), [("PROCESSING", []), ("Abandoned", NAMES[1:])])
def test_two_lists_that_differ(reconcile, other, outstanding):
    Path("other.csv").write_text(rows(ACCEPTED, other), "utf-8")
    assert reconcile(rows(ACCEPTED, ACCEPTED), "other.csv")["outstanding"] == outstanding
