"""Both paths and the guards, in Chromium, against `mediaprep app` as a user starts it."""

import re
import shutil
from pathlib import Path

import httpx
import pytest
from app_support import running
from support import flip, program, rewrite, run, veo, veos_in
from webdav_server import listening

import mediaprep

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture(scope="module")
def browser():
    path = program("chromium")
    with playwright.sync_playwright() as driver:
        expect.set_options(timeout=30_000)
        yield driver.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser, tmp_path):
    """The first page. Nothing may be fetched from elsewhere, and no script may fail."""
    with running(tmp_path) as (_, address), browser.new_context() as context:
        opened, trouble = context.new_page(), []
        opened.on("pageerror", lambda error: trouble.append(error))
        opened.on("console", lambda m: "Security Policy" in m.text and trouble.append(m.text))
        opened.on("request", lambda r: r.url.startswith(address) or trouble.append(r.url))
        opened.goto(address)
        yield opened
        assert not trouble


def press(page, name):
    """By keyboard."""
    control = page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name))
    with page.expect_navigation():
        control.first.press("Enter")


def shows(page, text):
    expect(page.get_by_text(text).first).to_be_visible()
    page.wait_for_load_state()


def passes_axe(page, text):
    """With everything unfolded."""
    shows(page, text)
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    results = pytest.importorskip("axe_playwright_python.sync_playwright").Axe().run(page)
    assert not results.violations_count, results.generate_report()


def drop(page, path):
    make = "t => { const d = new DataTransfer(); d.items.add(new File([t], 'r.xml')); return d }"
    files = page.evaluate_handle(make, path.read_text("utf-8"))
    page.dispatch_event("[data-drop]", "drop", {"dataTransfer": files})


def test_a_records_officer_sends_a_set(page, records, tmp_path):
    rewrite(veo(records, "bad.veo", title="Hello"), "Hello", "Jello")
    press(page, "Send a Set")
    expect(page.get_by_label("Folder of VEOs")).to_be_focused()
    page.keyboard.insert_text(str(tmp_path))
    press(page, "Look inside")
    press(page, "records")
    press(page, "Use this folder")
    expect(page.get_by_label("Job number")).to_be_focused()
    page.keyboard.type("26")
    shows(page, "Enter a job number like")
    page.keyboard.type("/2026")
    shows(page, "✓ TR 2026/0026")
    page.get_by_label("Consignment").fill("P1")
    page.keyboard.press("Enter")
    shows(page, "FAILED: PROV would reject 1 of 14")
    press(page, "Leave out 1 VEO")
    page.get_by_label("Space on each USB disk").fill("200kB")
    shows(page, "2 disks")
    page.get_by_role("radio", name="DVD").check()  # leaving the field must not take the choice back
    page.get_by_role("radio", name="USB disk").check()
    press(page, "Browse")
    page.get_by_label("Folder", exact=True).fill(str(tmp_path / "out"))
    press(page, "Use this folder")
    press(page, "Build")
    for number in (1, 2):
        (tmp_path / f"usb{number}").mkdir()
        page.get_by_label("USB disk", exact=True).fill(str(tmp_path / f"usb{number}"))
        press(page, "Copy to the disk")
        page.get_by_label("Count that folder as the USB disk").check()
        press(page, "Copy to the disk")
        shows(page, f"Written and read back: USB disk {number}")
    press(page, "Next: custody")

    manifest, report = tmp_path / "out/manifest.xml", tmp_path / "report.xml"
    mediaprep.issue_custody(["usb1", "usb2"], manifest, "Some job", report)
    drop(page, report)
    shows(page, "IN DOUBT: destroy nothing")
    expect(page.get_by_text("Make the register")).to_have_count(0)
    page.get_by_label("My transfer archivist has confirmed").press("Space")
    press(page, "Count this report")
    press(page, "Make the register")
    shows(page, "13 files may be destroyed")
    veo(records, "bad.veo")
    press(page, "Start the resubmission")
    shows(page, "Built 1 VEO")
    assert [one["stage"] for one in run("status", tmp_path)["sets"]] == ["partly-accepted", "built"]


def test_an_archivist_receives_it(page, records, discs, tmp_path):
    press(page, "Receive a Set")
    page.get_by_label("Manifest file").fill(str(discs))
    press(page, "Look inside")
    press(page, "manifest.xml")
    for seen, number in enumerate((3, 1, 2), 1):
        page.get_by_label("Disc, image or folder").fill(str(discs / f"volume-00{number}.iso"))
        press(page, "Verify this piece")
        expect(page.get_by_text("✓ Verified", exact=True)).to_have_count(seen)
    press(page, "Next: extract")
    page.get_by_label("Extract into").fill(str(tmp_path / "received"))
    page.keyboard.press("Enter")
    shows(page, "All 13 VEOs are in the folder")
    press(page, "Next: the custody report")
    press(page, "Issue the report")
    with page.expect_download() as download:
        page.get_by_role("link", name="Save a copy").click()
    assert veos_in(tmp_path / "received") == veos_in(records)
    answer = run("custody", "reconcile", download.value.path(), "--transfer", discs)
    assert answer.status == 0 and len(answer["accepted"]) == 13


@pytest.mark.thorough
def test_a_faulty_set_goes_to_its_close_and_every_page_passes_axe(page, records, tmp_path):
    hostile = '<img src=x onerror="document.title=1">'
    rewrite(veo(records, "bad.veo", title=f"Hello {hostile}"), "Hello", "Jello")
    press(page, "Send a Set")
    page.get_by_label("Folder of VEOs").fill(str(records))
    press(page, "Use this folder")
    for label, text in (("Job number", "2026/1"), ("Consignment", "P1"), ("Series number", "7")):
        page.get_by_label(label).fill(text)
    press(page, "Save and check")
    passes_axe(page, "No VEO names VPRS 7")
    page.get_by_label("Series number").fill("13181")
    press(page, "Save and check")
    shows(page, "FAILED")
    assert page.get_by_role("button", name="Leave out").bounding_box()["y"] < 700
    assert "vers:" not in page.inner_text("main")
    passes_axe(page, "changed or damaged since it was signed")
    press(page, hostile)
    passes_axe(page, "PROV would reject it")
    with page.expect_download() as download:
        page.get_by_role("link", name="Save Hello").click()
    assert download.value.suggested_filename.endswith(".txt") and not page.query_selector("img")
    press(page, "Back")
    press(page, "Make a sample")
    passes_axe(page, "Before a transfer")
    press(page, "Make the sample")
    passes_axe(page, "A sample is not a sending")
    press(page, "Back to the check")
    press(page, "Leave out 1 VEO")
    press(page, "Build")
    passes_axe(page, "Email the manifest")
    press(page, "Open the papers")
    passes_axe(page, "Packed and sent by")
    press(page, "Back to sending")
    page.get_by_text("It has been sent by other means").click()
    page.get_by_label("Every piece of this very build").check()
    press(page, "Mark it as posted")

    out = tmp_path / "records-transfer"
    press(page, "All transfers")
    press(page, "Receive a Set")
    page.get_by_label("Manifest file").fill(shutil.copy(out / "manifest.xml", tmp_path))
    press(page, "Use this manifest")
    bad = Path(shutil.copy(out / "volume-001.iso", tmp_path))
    flip(bad, bad.read_bytes().index(b"<vers:DocumentData") + 400)
    for piece, text in ((bad, "Save the reply"), (out / bad.name, "Verified: the whole Set")):
        page.get_by_label("Disc, image or folder").fill(str(piece))
        press(page, "Verify this piece")
        passes_axe(page, text)
    for name in ("Next: extract", "Extract", "Next: the custody report", "Issue the report"):
        with page.expect_navigation():
            page.locator("main :is(button, .button)", has_text=name).first.click()
    passes_axe(page, "A custody report was issued on")

    press(page, "All transfers")
    passes_axe(page, "Your transfers")
    press(page, "Wait for the custody report")
    drop(page, issued := next(tmp_path.glob("* custody.xml")))
    passes_axe(page, "was issued by you")
    page.get_by_label("I issue custody reports for PROV").check()
    drop(page, issued)
    passes_axe(page, "NOT COMPLETE")
    press(page, "Withdraw")
    passes_axe(page, "you must keep it")
    page.get_by_label("Why").fill("Not a record")
    press(page, "Withdraw it")
    press(page, "Make the register")
    passes_axe(page, "13 files may be destroyed")
    for path in records.glob("[0-9]*"):
        path.unlink()
    press(page, "I have destroyed these")
    passes_axe(page, "Closed: PROV has 13 VEOs")
    press(page, "Help")
    passes_axe(page, "For records staff")


def test_the_guards(browser, discs, tmp_path):
    seen = []

    def neighbour(environ, start_response):
        """Another user's server on this computer, which has somehow learnt the key."""
        seen.append(environ.get("HTTP_REFERER", "") + environ.get("HTTP_COOKIE", ""))
        start_response("200 OK", [("Content-Type", "text/html")])
        return [f'<form method="post" action="{address}quit"><button>Go</button></form>'.encode()]

    with running(tmp_path) as (app, address), listening(neighbour) as other:
        origin, key = re.fullmatch(r"(http://127\.0\.0\.1:\d+)/([-\w]{32})/", address).groups()
        with httpx.Client(trust_env=False) as client:
            assert client.get(f"{origin}/static/app.js").status_code == 403
            assert client.get(address, headers={"Host": "evil.example"}).status_code == 403
            assert client.get(f"{address}quit").status_code == 405
        (discs / "report.html").write_text(
            f'<meta name="referrer" content="unsafe-url"><script>document.title = "ran"</script>'
            f'<form method="post" action="{address}quit"><button>Go</button></form>'
            f'<a href="{other}">Out</a>',
            "utf-8",
        )
        page = browser.new_page()
        page.goto(address)
        press(page, "Send a Set")
        page.get_by_label("Folder of VEOs").fill(str(discs))
        press(page, "Use this folder")
        press(page, "Report of this build")
        page.get_by_role("button").press("Enter")
        assert page.title() != "ran" and page.url.endswith("report.html")
        press(page, "Out")
        press(page, "Go")
        shows(page, "nothing was done")
        page.goto(address)
        with page.expect_navigation():
            page.evaluate("url => { location = url }", other)
        assert seen and key not in "".join(seen) and app.poll() is None

        page.goto(address)
        press(page, "Quit")
        shows(page, "mediaprep has stopped")
        page.close()
        assert app.wait(30) == 0 and key not in app.stdout.read().decode()
