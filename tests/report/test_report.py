"""report.html and inventory.csv."""

import csv
import hashlib
import os

import pytest
from lxml import html
from support import OK, ON_DISCS, build, flip, nameable, run, tool, veo

NASTY = "<script>document.title='hacked'</script>"
# Types into the search box, then notes which rows are displayed.
SEARCH = """<script>
const box = document.getElementById("search");
box.value = "cafe 11/0027";
box.dispatchEvent(new Event("input"));
const visible = [...document.querySelectorAll(".veo")].filter((row) => row.offsetHeight);
document.body.dataset.visible = visible.map((row) => row.children[1].textContent);
</script>"""


def page(path):
    return html.parse(str(path)).getroot()


def verdict(path):
    box = page(path).find_class("verdict")[0]
    return box.get("class").split()[1], box[0].text


def chromium(*arguments):
    quiet = ("--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-sync")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    options = (
        "--headless",
        *quiet,
        "--disable-component-update",
        "--user-data-dir=profile",
        *as_root,
    )
    return tool("chromium", *options, *arguments, timeout=180).stdout


def test_in_a_browser_it_searches_prints_and_runs_no_title(records, out, tmp_path):
    veo(records, nameable("x<b>.veo"), title=NASTY)
    labels = [volume["label"] for volume in build(records, out, *ON_DISCS)["volumes"]]
    driven = tmp_path / "driven.html"
    driven.write_text((out / "report.html").read_text() + SEARCH)
    document = html.fromstring(chromium("--dump-dom", driven.as_uri()))
    assert document.body.get("data-visible") == "11-0027-record-2.veo"
    assert (
        document.findtext(".//title") == "Transfer TR 2026/0001"
        and NASTY in document.text_content()
    )

    chromium("--print-to-pdf=report.pdf", (out / "report.html").as_uri())
    printed = tool("pdftotext", "report.pdf", "-").stdout.decode()
    assert "Packing list" in printed and "felt-tip" in printed
    assert [printed.count(label) for label in labels] == [2] * len(labels)  # list and insert


def test_the_page_is_self_contained_and_groups_veos_under_their_files(discs):
    root = page(discs / "report.html")
    assert not root.xpath("//*[@src or @href]") and len(root.find_class("bar")) == 3
    groups = {file[0].text: [row[1].text for row in file[1:]] for file in root.find_class("file")}
    assert len(groups) == 4
    assert groups["File 24/0008"] == [
        f"24-0008-{n}.veo.zip" for n in ("file", "record-1", "record-2")
    ]


@pytest.mark.parametrize(
    ("subject", "says"),
    [("out", "Built: 13 VEOs on 3 volumes"), ("out/manifest.xml", "Lists 13 VEOs")],
)
def test_report_for_a_build_or_a_manifest(discs, subject, says):
    assert run("report", subject, "-o", "page.html").outcome == OK
    assert (
        verdict("page.html") == ("neutral", says)
        and len(page("page.html").find_class("insert")) == 3
    )
    assert run("report", "out/manifest.xml", "-o", "out/manifest.xml").status == 2


def test_pages_for_check_verify_and_reconcile(records, discs):
    run("mark", discs, "sent")

    def verdicts():
        issuing = ("--manifest", discs / "manifest.xml", "--reference", "2026/1", "-o", "c.xml")
        run("custody", "issue", records, *issuing)
        for command in (
            ("check", records),
            ("verify", discs),
            ("custody", "reconcile", "c.xml", "--transfer", discs),
        ):
            answer = run(*command, "--html", "page.html")
            text = page("page.html").text_content()
            assert all(finding["advice"] in text for finding in answer["findings"])
            yield verdict("page.html")[0]

    assert list(verdicts()) == ["good"] * 3
    flip(records / "09-0114-record-1.veo", -2000)
    flip(discs / "volume-002.iso", -30_000)
    assert list(verdicts()) == ["bad"] * 3


def test_a_run_that_fails_early_does_not_leave_an_old_good_page(discs):
    run("verify", discs, "--html", "page.html")
    (discs / "manifest.xml").write_text("<broken")
    assert run("verify", discs, "--html", "page.html").status == 1
    assert verdict("page.html")[0] == "bad"


def test_the_inventory(folder, out):
    long = "ROADS-2009-BRIDGES-000123"
    path = veo(folder, "a é.veo", title='Café, "quoted"', record=long)
    veo(folder, "=1+1.veo", title="@SUM(1);=2", file="-7", record=None)
    build(folder, out)
    assert (out / "inventory.csv").read_bytes().startswith(b"\xef\xbb\xbfname,volume,")
    with open(out / "inventory.csv", encoding="utf-8-sig", newline="") as file:
        formulas, plain = csv.DictReader(file)
    assert plain.items() >= {
        ("volume", "1"),
        ("title", 'Café, "quoted"'),
        ("identifier", "volume-001.iso/a%20%C3%A9.veo"),
        ("date", "2024-03-06T15:10:04+11:00"),
        ("file_or_folder", "file"),
        ("sha256", hashlib.sha256(path.read_bytes()).hexdigest()),
        ("copyright", "Copyright State of Victoria"),
        ("record_identifier", long),
    }
    assert [formulas[c] for c in ("name", "title", "file_identifier")] == [
        "'=1+1.veo",
        "'@SUM(1);'=2",
        "'-7",
    ]
