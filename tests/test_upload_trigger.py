"""The trigger that closes a Set is sent once."""

import shutil
from pathlib import Path

import pytest
from support import OK, flip
from upload_support import TRIGGER, assert_complete, upload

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
