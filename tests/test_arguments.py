"""A public function refuses a value that it doesn't know, and never takes it for a laxer one."""

import pytest
from support import DETAILS, OK, build, run, text_run

import mediaprep


@pytest.mark.parametrize(
    "call",
    [
        lambda: mediaprep.verify_volumes("out", mode="Deep"),
        lambda: mediaprep.mark_build("out", "Sent"),
        lambda: mediaprep.parse_detail("Job", "2026/1"),
        lambda: mediaprep.compare_media([], mediaprep.load_settings("out"), only=["floppy"]),
        lambda: mediaprep.build_transfer("records", "other", None, None, check="no"),
    ],
)
def test_an_unknown_value_is_refused(records, out, call):
    build(records, out)
    with pytest.raises(mediaprep.MediaprepError) as raised:
        call()
    [finding] = raised.value.findings
    assert finding.code == "usage" and "must be one of" in finding.message


def test_strict_false_beats_the_file(folder):
    (folder / "transfer.toml").write_text("strict = true\n")
    assert mediaprep.load_settings(folder).strict
    assert mediaprep.load_settings(folder, strict=None).strict
    assert not mediaprep.load_settings(folder, strict=False).strict


def test_a_build_for_upload_gets_no_usb_instructions(records, out):
    built = text_run("build", records, "--out", out, *DETAILS, "--media", "upload")
    said = built.output + text_run("status", out).output + (out / "report.html").read_text("utf-8")
    assert not any(words in said for words in ("USB", "each drive", "mediaprep copy", " TB"))

    answer = run("status", out)
    assert answer.outcome == OK and not list(out.glob("volume-*"))
    assert answer["sets"][0]["command"][:2] == ["upload", str(records)]
