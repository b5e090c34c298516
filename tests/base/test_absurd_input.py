"""Text and packed files that are too large, or that could drive a terminal or disguise a name."""

import gzip
import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from lxml import etree

from mediaprep.base import limits, textfile, xmlfile
from mediaprep.base.findings import Finding, MediaprepError, Result, unexpected
from mediaprep.manifest import checksums
from mediaprep.report import html
from mediaprep.volumes.reading import read_stream

MARKS = "\x9b\u061c\u200e\u200f\u202e\u2066"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_lines_in_any_encoding(tmp_path: Path, encoding: str) -> None:
    (file := tmp_path / "list").write_bytes("one\r\nCafé\rlast\x1a".encode(encoding))
    assert list(textfile.lines(file)) == ["one\n", "Café\n", "last"]


@pytest.mark.parametrize(
    ("text", "cause"), [("a\n" + "b" * 100_001, "line 2"), ("\n" * 9, "lines")]
)
def test_text_past_a_limit_gives_no_line(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch, text: str, cause: str
) -> None:
    monkeypatch.setattr(limits, "LINES", 8)
    (file := tmp_path / "list").write_text(text)
    with pytest.raises(MediaprepError, match=cause):
        next(textfile.lines(file))


def test_faults_are_bounded(tmp_path: Path) -> None:
    (file := tmp_path / "sums").write_text("junk\n" * 5000)
    assert len(checksums.read(file)[1]) == limits.FAULTS + 1


def test_memory_error_is_a_finding() -> None:
    assert unexpected(MemoryError()).code == "out-of-memory"


def test_only_absurd_values_are_cut() -> None:
    assert len(Finding("usage", "x " * 50_000).message) < 500
    paths = ", ".join(["folder/" * 200] * 10)
    assert Finding("usage", paths).message == paths


def test_a_gzip_may_expand_by_what_is_listed(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(limits, "UNLISTED_BYTES", 1_100_000)
    info = tarfile.TarInfo("a.veo")
    info.size = 2_048_000
    packed = io.BytesIO(gzip.compress(info.tobuf() + bytes(info.size + 1024)))
    assert len(list(read_stream(packed, "v.gz", sizes={"a.veo": info.size}).entries)) == 1
    for sizes in ({"a.veo": 1000}, {"b.veo": info.size}):
        with pytest.raises(MediaprepError, match="2,048,000 bytes"):
            read_stream(packed, "v.gz", sizes=sizes)


def test_marks_never_reach_a_page_raw() -> None:
    page = Result([Finding("usage", f"<i>{MARKS}", f"<i>{MARKS}")]).page()
    page.title = f"<i>\x1b{MARKS}"
    text = "".join(html.render(page))
    assert not set(text) & set(MARKS + "\x1b")
    assert "<i>" not in text
    assert "<b>&lt;i&gt;\\x9b" in text


def test_xml_keeps_marks_as_references() -> None:
    escaped = xmlfile.escape(value := f"é&\r{MARKS}")
    assert escaped.isprintable()
    assert etree.fromstring(f"<a>{escaped}</a>").text == value


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes names' encoding from locale")
def test_an_ascii_locale_finds_accented_names(tmp_path: Path) -> None:
    (tmp_path / "Café.veo").write_text("not a VEO")
    (tmp_path / "list").write_bytes("Café.veo".encode())
    done = subprocess.run(
        [sys.executable, "-m", "mediaprep", "check", "--files-from", "list", "--json"],
        cwd=tmp_path,
        env=os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
        capture_output=True,
        check=False,
    )
    assert done.returncode == 1
    assert b"Caf\\u00e9.veo" in done.stdout
