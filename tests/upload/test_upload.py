"""`upload`, against a real WebDAV server."""

import email.utils
import shutil
import time
from pathlib import Path

import httpx
import pytest
from support import DETAILS, OK, build, flip, run, text_run, veo
from upload_support import FOREVER, NAMES, TRIGGER, assert_complete, upload
from webdav_server import USER, Server, listening, tunnelling_proxy, write_certificate

from mediaprep import MediaprepError
from mediaprep.manifest import checksums
from mediaprep.store import editions, events, history, record
from mediaprep.upload import connection, proxy

pytestmark = pytest.mark.usefixtures("waits", "uploadable")


@pytest.mark.parametrize("server", ["basic", "digest"], indirect=True)
def test_the_set_arrives_flat_and_the_trigger_goes_last(server, folder):
    answer = upload(server.url)
    assert (answer.outcome, answer["sent"], answer["confirmed_by"]) == (OK, NAMES, "content")
    assert_complete(server, folder)
    assert server.puts() == [*NAMES, TRIGGER]
    for method, _, environ in server.requests:
        assert method != "PUT" or (
            environ["CONTENT_LENGTH"] and "HTTP_TRANSFER_ENCODING" not in environ
        )


@pytest.mark.parametrize("method", ["PUT", "GET"])
@pytest.mark.parametrize("fault", ["drop", "503 Busy", "507 Insufficient Storage"])
def test_passing_faults_are_retried_with_back_off(server, folder, waits, method, fault):
    server.fail(method, "a.veo", fault, times=3)
    assert upload(server.url).outcome == OK and waits == [0.5, 1, 2]
    assert_complete(server, folder)


@pytest.mark.parametrize("options", [(), ("--quick",)])
def test_a_201_that_stored_nothing_is_not_believed(server, folder, options):
    server.fail("PUT", "a.veo", "201 Created")
    assert upload(server.url, *options).outcome == OK and server.puts().count("a.veo") == 2
    assert_complete(server, folder)


def test_wrong_bytes_of_the_right_size_are_not_believed(server, folder):
    server.fail("PUT", "a.veo", lambda body: (server.folder / "a.veo").write_bytes(body[::-1]))
    assert upload(server.url).outcome == OK
    assert_complete(server, folder)


def test_retry_after_in_seconds_or_as_a_date(server, waits):
    server.fail("PROPFIND", None, "503 Busy", headers=[("Retry-After", "7")])
    later = email.utils.formatdate(time.time() + 600, usegmt=True)
    server.fail("PUT", "a.veo", "429 Slow down", headers=[("Retry-After", later)])
    assert upload(server.url).outcome == OK and waits[0] == 7 and 400 < waits[1] <= 600


@pytest.mark.parametrize(
    "fault", ["drop", "507 Insufficient Storage", "201 Created", "413 Too large"]
)
def test_a_lasting_fault_leaves_the_set_open_and_a_second_run_sends_the_rest(server, folder, fault):
    server.fail("PUT", "b.veo.zip", fault, FOREVER)
    answer = upload(server.url, "--retry-for", "20")
    assert answer.outcome == (3, {"upload-failed"}) and answer.files("upload-failed") == [
        "b.veo.zip"
    ]
    assert TRIGGER not in server.puts() and not answer["closed"]
    server.faults.clear()
    server.requests.clear()
    flip(server.folder / "a.veo", 100)
    answer = upload(server.url)
    assert answer["sent"][:2] == ["a.veo", "b.veo.zip"] and NAMES[0] not in server.puts()
    assert_complete(server, folder)


def test_a_veo_that_vanishes_later_stops_the_trigger(server):
    def store_and_lose(body):
        (server.folder / NAMES[-1]).write_bytes(body)
        (server.folder / "a.veo").unlink()

    server.fail("PUT", NAMES[-1], store_and_lose)
    assert upload(server.url).files("upload-failed") == ["a.veo"] and TRIGGER not in server.puts()


def test_an_inbox_that_cannot_be_read_back(server, folder):
    server.fail("GET", None, "403 Forbidden", FOREVER)
    answer = upload(server.url)
    assert answer.outcome == OK and "confirmed-by-size" in answer.warnings
    assert_complete(server, folder)


@pytest.mark.parametrize("name", [TRIGGER, "another.veo"])
def test_a_closed_or_occupied_inbox_is_left_alone(server, name):
    (server.folder / name).touch()
    answer = upload(server.url)
    assert answer.status == 1 and name in answer.says("inbox-occupied") and not server.puts()


def test_the_set_is_checked_against_the_manifest_first(server, folder):
    (folder / "sub/a.veo").unlink()
    veo(folder, "new.veo")
    veo(folder / "sub", "b.veo.zip", 300_000, title="Another")
    assert upload(server.url).errors == {"veo-missing", "file-unlisted", "metadata-differs"}
    assert not server.requests


def test_a_manifest_for_discs_draws_a_warning(server, folder):
    run("manifest", *folder.glob("sub/*"), *DETAILS, "--media", "cd", "-o", "manifest.xml")
    assert upload(server.url, "--strict").found("manifest-for-media") and not server.puts()


@pytest.mark.parametrize("server", ["basic", "digest"], indirect=True)
def test_a_wrong_password_is_not_tried_again(server, monkeypatch, waits):
    monkeypatch.setenv("MEDIAPREP_PASSWORD", "wrong")
    assert upload(server.url).outcome == (3, {"login-refused"}) and not waits
    monkeypatch.delenv("MEDIAPREP_PASSWORD")
    assert upload(server.url).outcome == (2, {"usage"})


@pytest.mark.parametrize("method", ["PROPFIND", "PUT", "GET"])
def test_a_redirect_to_another_host_is_not_followed(server, method):
    other = Server(server.folder, digest=False)
    with listening(other) as address:
        server.fail(method, None, "307 Moved", FOREVER, [("Location", f"{address}/inbox/")])
        assert upload(server.url).status == 3 and not other.requests


def test_a_redirect_on_the_same_host_is_followed(server, folder):
    server.fail("PROPFIND", None, "301 Moved", headers=[("Location", "/inbox/")])
    assert upload(server.url.replace("inbox", "old")).outcome == OK
    assert_complete(server, folder)


def test_an_address_that_is_no_inbox(server):
    assert upload(server.url + "/absent").outcome == (3, {"inbox-unreachable"})


def test_a_password_in_the_address_is_refused_and_not_repeated(server):
    url = server.url.replace("//", "//user:hunter2@")
    result = text_run("upload", "set", "--manifest", "manifest.xml", "--url", url, "--user", USER)
    assert (
        result.exit_code == 2 and "url-refused" in result.output and "hunter2" not in result.output
    )


def test_plain_http_needs_loopback_or_the_flag(monkeypatch):
    """Only the addresses are judged here: nothing connects."""
    for url in ("http://inbox.invalid/", "http://127.0.0.1.invalid/", "ftp://localhost/", "inbox"):
        with pytest.raises(MediaprepError):
            connection.inbox_url(url, allow_http=False)
    assert (
        connection.inbox_url("http://inbox.invalid/a", allow_http=True) == "http://inbox.invalid/a/"
    )
    loopback = httpx.URL("http://127.0.0.1/")
    monkeypatch.setenv("http_proxy", "http://proxy.invalid:3128")
    assert proxy.route(loopback, None, allow_http=False).proxy is None
    with pytest.raises(MediaprepError):
        proxy.route(loopback, "proxy.invalid:3128", allow_http=False)


@pytest.mark.parametrize("from_environment", [False, True])
def test_https_with_a_custom_authority_through_a_proxy(
    server, folder, tmp_path, monkeypatch, from_environment
):
    certificate = write_certificate(tmp_path / "ca.pem")
    with listening(server, certificate) as address, tunnelling_proxy() as (through, ports):
        untrusted = upload(f"{address}/inbox")
        assert "is not trusted" in untrusted.says("inbox-unreachable") and not server.requests
        if from_environment:
            monkeypatch.setenv("https_proxy", through)
        options = () if from_environment else ("--proxy", through)
        assert upload(f"{address}/inbox", "--ca-file", certificate, *options).outcome == OK
        assert set(ports) == {httpx.URL(address).port}
    assert_complete(server, folder)


def _empty(server):
    shutil.rmtree(server.folder)
    server.folder.mkdir()


def test_checksums_are_left_beside_the_manifest_and_never_replaced(server, folder):
    server.fail("PUT", TRIGGER, "403 Forbidden", times=1)
    assert not upload(server.url)["closed"]
    first = Path("SHA256SUMS").read_bytes()
    assert upload(server.url, "--quick")["checksums"] == "SHA256SUMS"
    for name in ("manifest.xml.SHA256SUMS", "manifest.xml.2.SHA256SUMS"):
        _empty(server)
        veo(folder / "sub", "a.veo", 300_000, title=name)
        assert run("manifest", folder, *DETAILS, "-o", "manifest.xml").outcome == OK
        assert upload(server.url)["checksums"] == name
        assert checksums.beside("manifest.xml")[-1] == Path(name)
    assert Path("SHA256SUMS").read_bytes() == first


def test_a_file_taken_for_ours_by_its_size_leaves_doubt(server, folder):
    (server.folder / "a.veo").write_bytes(bytes((folder / "sub/a.veo").stat().st_size))
    assert upload(server.url, "--quick")["already_there"] == ["a.veo"]
    run(
        "custody", "issue", folder, "--manifest", "manifest.xml", "--reference", "2026/1", "-o", "r"
    )
    command = ("custody", "reconcile", "r", "--transfer", folder, "--manifest", "manifest.xml")
    assert run(*command)["in_doubt"] and not run(*command, "--any-report")["in_doubt"]


def test_checksums_that_cannot_be_left_are_a_warning(server):
    name = "x" * 248 + ".xml"  # which leaves no room for another ending
    Path("manifest.xml").rename(name)
    answer = upload(server.url, "--manifest", name)
    assert answer["closed"] and "checksums-unsaved" in answer.warnings


def test_an_upload_is_recorded_for_the_bytes_that_it_sent(server, folder, out):
    run("build", folder, "--out", out, *DETAILS, "--media", "drive", "--capacity", "1GB")
    built = record.load_build(out)
    assert upload(server.url, "--manifest", out / "manifest.xml")["checksums"] is None
    _empty(server)
    flip(folder / "sub" / "a.veo", 200_000)
    assert upload(server.url, "--manifest", out / "manifest.xml")["closed"]
    first, second = editions.held_by(built.folder, built)
    assert first == built and second.checksums["a.veo"] != built.checksums["a.veo"]
    assert [(e.edition, e.how) for e in history.read(out) if isinstance(e, events.Uploaded)] == [
        (edition.edition, f"uploaded to {server.url}/") for edition in (first, second)
    ]


def test_a_discarded_build_is_not_uploaded(server, folder, out):
    build(folder, out, "--media", "cd")
    run("mark", out, "discarded")
    answer = upload(server.url, "--manifest", out / "manifest.xml")
    assert answer.outcome == (2, {"build-discarded"}) and not server.requests
