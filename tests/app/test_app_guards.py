"""Only the user who started the app may drive it, and nothing that it shows can."""

import io
import json
import os
import socket
import sys
from urllib.parse import urlsplit

import pytest
from app_support import GUARD, SITE, first_tab, running
from support import build, contents, spawn, veo

import mediaprep
from mediaprep.app import recent
from mediaprep.app.pages import custody
from mediaprep.app.paths import token

tab = pytest.fixture(first_tab)
ORIGIN = "http://127.0.0.1:8765"
MARKUP = "<img src=x onerror=alert(1)>"


def addresses(place, method):
    """Every route that takes this method, filled in."""
    values = {"folder": place, "manifest": place / "manifest.xml", "filename": "app.js", "id": "1"}
    values |= {"purpose": "set", "name": "report.html", "way": "verify", "number": 0}
    values["veo"] = str(place / "09-0114-record-1.veo")
    adapter = SITE.url_map.bind("")
    return [
        adapter.build(rule.endpoint, {n: values.get(n, kind) for n in rule.arguments}, method)
        for rule in SITE.url_map.iter_rules()
        for kind in (["set", "build", "receive"] if "record." in rule.endpoint else ["csv"])
        if method in rule.methods
    ]


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_every_route_needs_the_key_and_the_host(tab, discs, method):
    paths = addresses(discs, method)
    assert len(paths) > 12
    for path in paths:
        assert tab.ask("OPTIONS", f"{ORIGIN}/the-key{path}").status_code == 200
        for key in ("", "/the-ke", "/the-keyy", "/THE-KEY", "/é", "//the-key"):
            answer = tab.ask(method, ORIGIN + key + path)
            assert answer.status_code == 403 and "the-key" not in answer.text
        for host in ("localhost:8765", "127.0.0.1:8766", "127.0.0.1", "evil.example:8765"):
            assert tab.ask(method, f"http://{host}/the-key{path}").status_code == 403


@pytest.mark.parametrize(
    "header",
    [
        {"Origin": "http://127.0.0.1:8766"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:8765.evil.example"},
        {"Sec-Fetch-Site": "same-site"},
        {"Referer": "http://127.0.0.1:87650/"},
    ],
)
def test_no_change_comes_from_another_origin(tab, tmp_path, header):
    for path in addresses(tmp_path, "POST"):
        assert tab.ask("POST", f"{ORIGIN}/the-key{path}", headers=header).status_code == 403
    assert not tab.memory.quitting.is_set()
    own = {"Origin": ORIGIN, "Sec-Fetch-Site": "same-origin", "Referer": GUARD.address}
    assert tab.ask("POST", f"{GUARD.address}quit", headers=own).status_code == 200


def test_nothing_is_changed_by_get_and_no_cookie_is_set(tab, discs, records, tmp_path):
    before = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}
    for place in (discs, records, tmp_path / "absent"):
        for path in addresses(place, "GET") + addresses(place, "POST"):
            headers = tab.go(f"/the-key{path}?path={place}&choice=leave-out").answer.headers
            assert "default-src 'none'" in tab.policy and "Set-Cookie" not in headers
            assert headers["Referrer-Policy"] in ("same-origin", "no-referrer")
    assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")} == before
    assert not tab.memory.quitting.is_set() and not tab.memory.jobs.unseen


def test_empty_and_senseless_forms_draw_no_crash(tab, discs, records):
    names = ("path", "file", "volume", "piece", "to", "report", "back", "place", "from", "output")
    for place in (discs, records):
        for path in addresses(place, "POST"):
            for data in ({}, dict.fromkeys(names, "\0é/.."), dict.fromkeys(names, "a" * 5000)):
                assert tab.go(f"/the-key{path}", data).answer.status_code < 500


def test_only_a_builds_own_documents_are_served(tab, discs, folder, tmp_path):
    def status(place, name):
        return tab.go(f"/the-key/build/{token(place)}/document/{name}").answer.status_code

    (tmp_path / "secret").write_text("secret", "utf-8")
    (folder / "report.html").write_text("secret", "utf-8")
    assert status(discs, "report.html") == 200 and tab.policy.startswith("sandbox;")
    assert status(discs, "manifest.xml") == 200
    assert tab.answer.data == (discs / "manifest.xml").read_bytes()
    for name in ("../secret", "..%2Fsecret", "..%5Csecret", "transfer.json", "volume-001.iso"):
        assert status(discs, name) == 404
    assert status(folder, "report.html") == 404
    assert tab.go("/the-key/static/..%2Fguard.py").answer.status_code == 404
    if sys.platform != "win32":  # where a link takes an administrator
        (discs / "SHA256SUMS").unlink()
        (discs / "SHA256SUMS").symlink_to(tmp_path / "secret")
        assert status(discs, "SHA256SUMS") == 404
        assert "it is a link" in tab.go(f"/the-key/build/{token(discs)}/email").text


@pytest.mark.skipif(sys.platform != "linux", reason="no other system has such names")
def test_titles_and_names_are_text(tab, tmp_path):
    folder = tmp_path / "sets" / os.fsdecode(MARKUP.encode() + b"\xff\n")
    veo(folder, f"{MARKUP}.veo", title=f"{MARKUP}\u202e{{{{ 7*7 }}}}")
    odd = veo(folder, os.fsdecode(b"\xfe.veo"))
    tab.press("Send a Set").go(f"?at={token(folder.parent)}").press(f"{MARKUP}\\xff\\n")
    tab.press("Use this folder").press("Save and check", job="2026/1", consignment="1")
    assert "\\xfe.veo" in tab.text and f"{MARKUP}\\u202e{{{{ 7*7 }}}}" in tab.text
    odd.unlink()
    assert tab.press("Check again").press("Next").press("Build").step == "Send"
    assert (folder.parent / f"{folder.name}-transfer" / "manifest.xml").exists()
    assert tab.go("custody").listed("keep") == [f"{MARKUP}.veo"]
    assert MARKUP in tab.go(GUARD.address).text and not tab.tree.xpath("//img")


def test_browsing_leads_back_only_into_the_app(tab, records, tmp_path):
    for back in ("//evil.example/", "https://evil.example/", "/../../x", "/\\evil.example"):
        data = {"back": back, "field": "to", "path": str(tmp_path)}
        location = tab.ask("POST", f"{GUARD.address}choose/folder", data=data).location
        assert location.startswith("/the-key/?")
    tab.check(records).press("Next").press("Browse").press("Use this folder", path=tmp_path)
    assert tab.filled("Build")[1]["out"] == str(tmp_path / "records-transfer")


def test_uploads_are_bounded(tab, discs, monkeypatch):
    monkeypatch.setattr(custody, "LARGEST_REPORT", 200_000)
    tab.open(discs).go("custody").press("Add the report", report=(io.BytesIO(b"x" * 200_001), "a"))
    assert tab.answer.status_code == 413
    assert tab.go(f"{GUARD.address}choose/set", {"path": "x" * 200_000}).answer.status_code == 413


def test_a_crash_is_a_finding(tab, records, monkeypatch, capfd):
    def crash(*arguments, **options):
        raise KeyError("oops")

    monkeypatch.setattr(mediaprep, "copy_sample_set", crash, raising=False)
    answer = tab.ask("POST", f"{GUARD.address}practise")
    assert answer.status_code == 500 and "internal-error" in answer.text
    assert "Traceback" not in answer.text and capfd.readouterr() == ("", "")


def test_recent_folders_are_all_that_is_stored(tab, records, out, tmp_path):
    build(records, out)
    tab.open(out).go(GUARD.address)
    [stored] = contents(tmp_path / "home").values()
    assert json.loads(stored)["recent"] == [{"kind": "build", "path": str(out), "to": None}]
    assert not tab.press("Remove from this list").has("out")
    for damage in (b"", b"[]", b'{"recent": [{"kind": 1, "path": 2}]}', b"\xff\xfe{"):
        next((tmp_path / "home").rglob("recent.json")).write_bytes(damage)
        assert recent.recent() == []


def test_a_port_that_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = spawn("app", "--no-browser", "--port", taken.getsockname()[1])
    assert done.returncode == 3 and "port-refused" in (done.stdout + done.stderr).decode()


@pytest.mark.parametrize("framing", ["Content-Length: 400000000", "Transfer-Encoding: chunked"])
def test_a_request_without_the_key_is_refused_before_its_body(tmp_path, framing):
    with running(tmp_path) as (_, address):
        host, path = urlsplit(address)[1:3]
        for target, more in (("/wrong/quit", ""), (f"{path}quit", "Origin: http://other\r\n")):
            head = f"POST {target} HTTP/1.1\r\nHost: {host}\r\n{more}{framing}\r\n"
            with socket.create_connection(("127.0.0.1", urlsplit(address).port), 30) as client:
                client.sendall(f"{head}Expect: 100-continue\r\n\r\n".encode())
                assert client.makefile("rb").read().startswith(b"HTTP/1.1 403")
