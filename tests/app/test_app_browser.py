"""Both paths and the guards, in Chromium, against `mediaprep app` as a user starts it."""

import os
import re
import subprocess
from contextlib import contextmanager

import httpx
import pytest
from app_support import own_home
from support import MEDIAPREP, program, rewrite, run, veo, veos_in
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


@contextmanager
def running(tmp_path):
    environment = {**os.environ, **own_home(tmp_path / "home")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*MEDIAPREP, "app", "--no-browser"], env=environment, **pipes) as app:
        try:
            yield app, app.stdout.readline().decode().strip()
        finally:
            app.kill()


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
