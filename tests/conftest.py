import shutil

import pytest
from support import ON_DISCS, ON_TAPES, SAMPLES, build
from upload_support import server, uploadable, waits  # noqa: F401


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MEDIAPREP_DEBUG", "1")
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


@pytest.fixture
def records(tmp_path):
    """A copy of the sample Set, without its settings."""
    return shutil.copytree(SAMPLES, tmp_path / "records", ignore=shutil.ignore_patterns("*.toml"))


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "set"
    path.mkdir()
    return path


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def discs(records, out):
    """The sample Set built onto three discs."""
    assert len(build(records, out, *ON_DISCS)["volumes"]) == 3
    return out


@pytest.fixture
def tapes(records, out):
    """The sample Set built onto three tapes."""
    assert len(build(records, out, *ON_TAPES)["volumes"]) == 3
    return out
