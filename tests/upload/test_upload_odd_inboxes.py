"""Inboxes that show a file late, list inexact sizes, or stand behind a sign-in page."""

import os
import re

import pytest
from support import OK, WINDOWS, flip
from upload_support import FOREVER, NAMES, TRIGGER, assert_complete, upload
from webdav_server import listening

pytestmark = pytest.mark.usefixtures("waits", "uploadable")
SIGN_IN = b'<html><form><input name="p" type="password"></form></html>'
SINGLE_SIGN_ON = b'<html><body onload="document.forms[0].submit()"></body></html>'


def with_listing(server, change):
    """The server, with each listing passed through `change`."""

    def application(environ, start_response):
        if environ["REQUEST_METHOD"] != "PROPFIND":
            return server(environ, start_response)
        head = []
        body = change(b"".join(server(environ, lambda *said: head.extend(said))))
        headers = [pair for pair in head[1] if pair[0].lower() != "content-length"]
        start_response(head[0], [*headers, ("Content-Length", str(len(body)))])
        return [body]

    return application


def with_sizes(server, size):
    return with_listing(server, lambda body: re.sub(rb"(?<=getcontentlength>)\d+", size, body))


def with_page_for_trigger(server, page, is_stored=False, has_expired=False):
    """The server, behind a gateway that answers the trigger, or all from then on, with a page."""
    answered = []

    def application(environ, start_response):
        if not environ["PATH_INFO"].endswith(TRIGGER) and not (has_expired and answered):
            return server(environ, start_response)
        answered.append(environ["wsgi.input"].read())
        if is_stored:
            (server.folder / TRIGGER).touch()
        start_response("200 OK", [("Content-Type", "text/html")])
        return [page]

    return application


@pytest.mark.parametrize("options", [(), ("--quick",)])
def test_a_veo_that_shows_late_is_sent_once(server, folder, waits, options):
    for method in ("GET", "PROPFIND"):
        server.fail(method, "a.veo", "404 Not Found", times=4)
    answer = upload(server.url, *options)
    assert answer.outcome == OK and server.puts() == [*NAMES, TRIGGER] and waits == [0.5, 1, 2, 4]
    assert answer["confirmed_by"] == ("size" if options else "content")


@pytest.mark.skipif(WINDOWS, reason="Windows keeps no time of a file's last change")
def test_an_edit_before_a_veos_turn_stops_the_trigger_though_its_time_is_put_back(server, folder):
    def edit_the_last(body):
        (server.folder / "a.veo").write_bytes(body)
        path = folder / "sub" / NAMES[-1]
        before = path.stat()
        flip(path, before.st_size // 2)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

    server.fail("PUT", "a.veo", edit_the_last)
    answer = upload(server.url)
    assert answer.errors == {"veo-changed"} and TRIGGER not in server.puts()


def test_a_veo_that_can_be_read_only_later_is_confirmed_by_content(server):
    server.fail("GET", "a.veo", "404 Not Found")
    answer = upload(server.url)
    assert answer["confirmed_by"] == "content" and not answer.found("confirmed-by-size")


def test_wrong_bytes_that_can_be_read_only_later_are_replaced(server, folder):
    server.fail("PUT", "a.veo", lambda body: (server.folder / "a.veo").write_bytes(body[::-1]))
    server.fail("GET", "a.veo", "403 Forbidden")
    assert upload(server.url)["sent"] == NAMES
    assert_complete(server, folder)


@pytest.mark.parametrize("name", ["a.veo", TRIGGER])
def test_a_listing_that_lags_is_asked_for_again(server, waits, name):
    def lagging(body):
        return body if waits else body.replace(name.encode(), b"scan.tmp")

    with listening(with_listing(server, lagging)) as address:
        answer = upload(f"{address}/inbox")
    assert answer["closed"] and not answer.found("trigger-unseen") and waits == [0.5]


@pytest.mark.parametrize("size", [b"", b"0", b"409600"])
def test_content_outranks_a_listed_size(server, folder, size):
    (server.folder / "a.veo").write_bytes((folder / "sub/a.veo").read_bytes())
    (server.folder / "b.veo.zip").write_bytes(b"half")
    with listening(with_sizes(server, size)) as address:
        answer = upload(f"{address}/inbox")
    assert answer.outcome == OK and answer["already_there"] == ["a.veo"]
    assert_complete(server, folder)


@pytest.mark.parametrize("size", [b"", b"409600"])
@pytest.mark.parametrize("options", [(), ("--quick",)])
def test_with_neither_content_nor_size_the_set_stays_open(server, size, options):
    server.fail("GET", None, "403 Forbidden", FOREVER)
    with listening(with_sizes(server, size)) as address:
        assert upload(f"{address}/inbox", *options).outcome == (3, {"upload-failed"})
    assert TRIGGER not in server.puts()


def test_a_veo_that_is_cut_short_later_stops_the_trigger(server):
    def store_and_cut(body):
        (server.folder / NAMES[-1]).write_bytes(body)
        (server.folder / "a.veo").write_bytes(b"cut")

    server.fail("PUT", NAMES[-1], store_and_cut)
    assert upload(server.url).files("upload-failed") == ["a.veo"] and TRIGGER not in server.puts()


@pytest.mark.parametrize(
    ("page", "has_expired", "code"),
    [
        (SIGN_IN, False, "upload-failed"),
        (SIGN_IN, True, "trigger-uncertain"),
        (SINGLE_SIGN_ON, False, "trigger-uncertain"),
    ],
)
def test_a_sign_in_page_does_not_close_the_set(server, page, has_expired, code):
    with listening(with_page_for_trigger(server, page, has_expired=has_expired)) as address:
        answer = upload(f"{address}/inbox")
    assert answer.outcome == (3, {code}) and not answer["closed"]


def test_an_answer_from_another_address_does_not_close_the_set(server):
    server.fail("PUT", TRIGGER, "307 Moved", headers=[("Location", "/login")])
    server.fail("PUT", "login", "200 OK")
    assert upload(server.url).outcome == (3, {"trigger-uncertain"})


def test_a_page_is_no_matter_if_the_trigger_is_listed(server):
    with listening(with_page_for_trigger(server, b"<p>Saved</p>", is_stored=True)) as address:
        assert upload(f"{address}/inbox").outcome == OK
