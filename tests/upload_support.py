"""What the tests of `upload` share. conftest.py offers these fixtures."""

import json

import pytest
from support import DETAILS, OK, contents, nameable, run, veo
from webdav_server import PASSWORD, USER, Server, listening

from mediaprep.upload.retrying import Patience

NAMES = [nameable("100% + 1 #2?.veo"), "a.veo", "b.veo.zip", "Café %41 & co.veo"]
TRIGGER = "end_of_set.trigger"
FOREVER = 100


@pytest.fixture
def waits(monkeypatch):
    """The pauses between attempts, noted instead of waited."""
    asked = []
    monkeypatch.setattr(Patience, "_wait", lambda _, seconds, why: asked.append(seconds))
    return asked


@pytest.fixture
def uploadable(folder, monkeypatch):
    for name in NAMES:
        veo(folder / "sub", name, 300_000)
    assert run("manifest", folder, *DETAILS, "-o", "manifest.xml").outcome == OK
    monkeypatch.setenv("MEDIAPREP_PASSWORD", PASSWORD)


@pytest.fixture
def server(tmp_path, request):
    (tmp_path / "inbox").mkdir()
    made = Server(tmp_path / "inbox", digest=getattr(request, "param", "") == "digest")
    with listening(made) as address:
        made.url = f"{address}/inbox"
        yield made


def arguments(url, *options):
    return ("upload", "set", "--manifest", "manifest.xml", "--url", url, "--user", USER, *options)


def upload(url, *options):
    answer = run(*arguments(url, *options))
    assert PASSWORD not in json.dumps(answer.data)
    return answer


def assert_complete(server, folder):
    assert contents(server.folder) == {**contents(folder), TRIGGER: b""}
    assert server.puts()[-1] == TRIGGER
