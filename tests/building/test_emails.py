"""What the emails with a manifest or a sample say, and what they attach."""

import email
import email.policy
import io
import zipfile

from support import DETAILS, build, run, swap, text_run, veo

import mediaprep
from mediaprep.building import dispatch

PUBLISHED = swap("Not for Release", "Published")


def draft_of(folder):
    return mediaprep.plan_dispatch(mediaprep.load_build(folder)).draft


def test_a_later_set_says_what_it_is(folder, out):
    first = veo(folder, "a.veo")
    build(folder, out)
    build(folder, "unsent")
    assert "(" not in draft_of("unsent").subject
    mediaprep.mark_build(out, "sent")

    build(veo(folder, "late.veo"), "late")
    assert "This is a later Set" in draft_of("late").body
    build(first, "again")
    assert "This is a resubmission. It sends again 1 VEO (a.veo)" in draft_of("again").body
    assert draft_of("again").subject.endswith("(resubmission)")
    mediaprep.mark_build("again", "sent")
    assert "(" not in draft_of(out).subject


def test_a_large_manifest_is_attached_as_a_zip(discs, monkeypatch):
    monkeypatch.setattr(dispatch, "LARGEST_ATTACHED", 1000)
    data = b"".join(draft_of(discs).eml())
    (attached,) = email.message_from_bytes(data, policy=email.policy.default).iter_attachments()
    assert attached.get_filename() == "manifest.zip"
    with zipfile.ZipFile(io.BytesIO(attached.get_content())) as archive:
        for name in ("manifest.xml", "SHA256SUMS"):
            assert archive.read(name) == (discs / name).read_bytes()


def test_a_sample_prefers_open_records_and_names_any_other(folder):
    veo(folder, "closed.veo", 10)
    veo(folder, "open.veo", 9000, edit=PUBLISHED)
    answer = run("sample", folder, "--out", "first", *DETAILS)
    assert (answer["veos"], answer["not_open"]) == (["open.veo"], [])

    veo(folder, "pdf.veo", edit=swap(".txt", ".pdf"))
    said = text_run("sample", folder, "--out", "second", *DETAILS).output
    assert "not marked as open to the public: pdf.veo (Not for Release)" in " ".join(said.split())
