"""Verify a disc or tape that another program wrote, so that it counts as written."""

from collections.abc import Callable, Sequence

import mediaprep
from mediaprep import Build, Finding, display
from mediaprep.app.jobs import Outcome, Progress
from mediaprep.app.pages.receive import about_the_piece, named_piece

Work = Callable[[Progress], Outcome]
NOUNS = {"disc": "disc", "tape": "tape", "drive": "USB disk"}


def news(findings: Sequence[Finding]) -> list[Finding]:
    """The page already says if PROV would reject some of the build."""
    return [finding for finding in findings if finding.code != "veo-rejected"]


def verify(build: Build) -> tuple[str, Work]:
    piece, folder, noun = named_piece(), build.folder, NOUNS[build.media.kind]

    def work(progress: Progress) -> Outcome:
        result = mediaprep.verify_volumes(
            piece,
            folder / "manifest.xml",
            checksums=folder / "SHA256SUMS",
            mode="normal" if build.caution else "deep",  # a faulty VEO is no fault of a burner
            ledger=folder / "ledger.json",
            progress=progress,
        )
        is_image = any(volume.is_piece is False for volume in result.volumes)
        findings = news(about_the_piece(result))
        if not all(volume.is_read for volume in result.volumes):
            return Outcome(f"Not read: this {noun} may well be sound", "caution", findings)
        if not result.volumes or any(finding.severity == "error" for finding in findings):
            text = f"Not verified: don't send this {noun}"
            return Outcome(text, "bad", findings, advice=_remedy(result, build, is_image))
        if is_image:
            text = f"Not counted: that is a sound copy or image file, but no {noun}."
            return Outcome(f"{text} Write it, then verify the {noun} itself.", "caution", findings)
        labels = [volume.label for volume in result.volumes if volume.label]
        if not all(volume.is_piece and not volume.uncounted for volume in result.volumes):
            text = f"Not counted: that is sound, but is not known for a {noun} of this build."
            return Outcome(text, "caution", findings)
        if len(labels) > 1:
            return Outcome(f"Verified: {display.count(len(labels), noun)}", "good", findings)
        return Outcome(
            f"Verified: {noun} {labels[0].number}. Mark it {labels[0]}", "good", findings
        )

    return f"Verifying a {noun}", work


def _remedy(result: mediaprep.Verified, build: Build, is_image: bool) -> str:
    """The VEOs were read when they were built, so exporting them again would mend nothing."""
    noun, ours = NOUNS[build.media.kind], {volume.label for volume in build.volumes}
    if any(finding.code == "path-unreadable" for finding in result.findings):
        return ""
    if any(volume.label and volume.label not in ours for volume in result.volumes):
        return f"Its label is another build's. Put in a {noun} of this one."
    if is_image:
        text = f"That is a file or a copy. Verify the {noun} itself."
        return f"{text} If the build's image is bad, build again."
    again = "Burn another disc" if noun == "disc" else "Write another tape"
    return f"{again}, and verify that. Your VEOs need not be exported again."
