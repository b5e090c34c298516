"""The trigger that closes a Set is sent once."""

import shutil
from pathlib import Path

import pytest
from support import OK, flip, text_run
from upload_support import FOREVER, NAMES, TRIGGER, arguments, assert_complete, upload
from webdav_server import PASSWORD, USER

import mediaprep
from mediaprep.upload.filling import Filling
from mediaprep.upload.webdav import Inbox

pytestmark = pytest.mark.usefixtures("waits", "uploadable")


def take_all(server):
    shutil.rmtree(server.folder)
    server.folder.mkdir()


def test_a_set_that_is_taken_at_once_is_not_delivered_again(server, folder):
    server.fail("PUT", TRIGGER, lambda _: take_all(server))
    first = upload(server.url)
    assert (
        first["closed"] and not first.found("trigger-unseen") and server.puts().count(TRIGGER) == 1
    )
    server.requests.clear()
    assert upload(server.url + "/").outcome == (1, {"already-uploaded"}) and not server.puts()
    assert upload(server.url, "--look")["present"] == 0
    assert upload(server.url, "--send-again").outcome == OK
    assert_complete(server, folder)
    assert upload(server.url, "--look").data.items() >= {"present": 4, "closed": True}.items()


def test_other_bytes_are_another_sending(server, folder):
    assert upload(server.url).outcome == OK
    take_all(server)
    flip(folder / "sub/a.veo", 200_000)
    assert upload(server.url).outcome == OK


def test_a_trigger_that_is_taken_but_not_shown(server):
    server.fail("PUT", TRIGGER, "201 Created")
    answer = upload(server.url)
    assert answer.outcome == OK and "trigger-unseen" in answer.warnings
    assert upload(server.url).errors == {"already-uploaded"} and server.puts().count(TRIGGER) == 1


@pytest.mark.parametrize("fault", ["500 Failed", "504 Gateway Timeout"])
def test_with_no_clear_answer_the_archivist_is_asked(server, folder, fault):
    server.fail("PUT", TRIGGER, fault)
    for _ in range(2):
        answer = upload(server.url)
        assert answer.outcome == (3, {"trigger-uncertain"}) and not answer["closed"]
    assert server.puts().count(TRIGGER) == 1
    (server.folder / TRIGGER).touch()  # it was only slow
    assert upload(server.url)["closed"] and server.puts().count(TRIGGER) == 1


def test_a_lost_answer_is_settled_by_looking(server, folder):
    server.fail("PUT", TRIGGER, "drop")  # which stores it first
    assert upload(server.url).outcome == OK and server.puts().count(TRIGGER) == 1


def test_a_trigger_that_is_plainly_refused_is_tried_again(server, folder):
    server.fail("PUT", TRIGGER, "423 Locked", times=2)
    assert upload(server.url).outcome == OK
    assert_complete(server, folder)


def test_the_record_of_triggers_must_be_sound_or_said_not_to_be(server):
    Path("mediaprep-uploads.json").write_text("{")
    assert upload(server.url).errors == {"history-unreadable"} and not server.puts()
    answer = upload(server.url, "--send-again")
    assert answer["closed"] and "trigger-unnoted" in answer.warnings


@pytest.mark.parametrize("fault", ["524 Timeout", "503 Busy", "408 Timeout", "302 Found"])
def test_whatever_the_answer_a_set_that_has_gone_gets_no_second_trigger(server, fault, monkeypatch):
    server.fail("PUT", TRIGGER, fault, headers=[("Location", "/inbox/done.html")])
    put = Inbox.put

    def taken(inbox, name, *more):
        if name == TRIGGER:
            take_all(server)
        put(inbox, name, *more)

    monkeypatch.setattr(Inbox, "put", taken)
    assert upload(server.url).errors == upload(server.url).errors == {"trigger-uncertain"}
    assert server.puts()[4:] == [TRIGGER]
    assert "ask whether PROV has" in text_run(*arguments(server.url, "--look")).output


def test_an_inbox_is_known_by_any_spelling_and_once_it_has_gone(server):
    assert upload(server.url).outcome == OK
    take_all(server)
    for old, new in (("inbox", "%69nbox"), ("inbox", "INBOX"), ("127.0.0.1", "localhost")):
        assert "already-uploaded" in upload(server.url.replace(old, new)).errors


def test_of_two_runs_at_once_only_one_closes_the_set(server, monkeypatch):
    confirm = Filling.confirm_all

    def overtaken(filling):
        confirmed = confirm(filling)
        monkeypatch.setattr(Filling, "confirm_all", confirm)
        assert mediaprep.upload_set("set", "manifest.xml", server.url, USER, PASSWORD).closed
        return confirmed

    monkeypatch.setattr(Filling, "confirm_all", overtaken)
    assert upload(server.url).errors == {"already-uploaded"} and server.puts().count(TRIGGER) == 1


def test_one_refused_reading_spares_no_other_veo_its_own(server):
    server.fail("GET", NAMES[0], "404 Not Found", FOREVER)
    assert upload(server.url).warnings >= {"confirmed-by-size"}
    assert {name for method, name, _ in server.requests if method == "GET"} == set(NAMES)


def test_a_refused_trigger_is_not_repeated_once_a_veo_has_gone(server, monkeypatch):
    server.fail("PUT", TRIGGER, "503 Busy")
    put = Inbox.put

    def losing(inbox, name, *more):
        if name == TRIGGER:
            (server.folder / "a.veo").rename(server.folder / "receipt.txt")
        put(inbox, name, *more)

    monkeypatch.setattr(Inbox, "put", losing)
    assert upload(server.url).errors == {"trigger-uncertain"} and server.puts().count(TRIGGER) == 1
