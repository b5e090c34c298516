"""A small Set as other people's programs deliver it."""

import shutil
from pathlib import Path

from support import build, flip, run, tool, veo

NAMES = ("Minutes 2024-file.veo", "Minutes 2024-récord.veo", "v3 report.veo.zip")
LABEL = "TR 2026/0001 VA2876 20260319 1/1"
SECTOR = 2048


def make(medium="cd", names=NAMES, *options):
    """The folders `good` and `bad`, which differ in one signed character, and a manifest."""
    for name in names:
        veo("good", name, 6000)
    build("good", "out", "--media", medium, "--date", "2026-03-19", *options)
    Path("good/Label.txt").write_text(LABEL, "ascii")
    shutil.copytree("good", "bad")
    spoil(Path("bad", names[1]))


def spoil(path):
    data = path.read_bytes()
    start = data.index(b"<vers:DocumentData") + 2000
    flip(path, next(at for at in range(start, len(data)) if data[at] in b"BDFHJLNP"))


def check(*arguments, command="verify"):
    """With a copy of the manifest that has no checksums beside it."""
    Path("emailed").mkdir(exist_ok=True)
    shutil.copy("out/manifest.xml", "emailed")
    return run(command, *arguments, "--manifest", "emailed/manifest.xml")


def image(source, *options, maker="genisoimage", to="disc.iso"):
    start = ("-as", "mkisofs", "--norock") if maker == "xorriso" else ("-input-charset", "utf-8")
    tool(maker, *start, "-no-pad", *options, "-o", to, source)
    return Path(to)


def append_session(disc, source, *options, maker="genisoimage", gap=7, keep=True):
    """As a write-once disc holds it. Returns the new session's first sector."""
    first = disc.read_bytes()
    start = len(first) // SECTOR + gap
    where = ("-C", f"0,{start}", *(("-M", disc) if keep else ()))
    added = image(source, *options, *where, maker=maker, to="session").read_bytes()
    disc.write_bytes(first + bytes(gap * SECTOR) + added)
    return start


def raw(data, mode):
    """2,352-byte sectors, with no error correction."""
    sync, xa = b"\0" + b"\xff" * 10 + b"\0", b"\0\0\x08\0" * 2 if mode == 2 else b""
    return b"".join(
        (sync + bytes([0, 2, 0, mode]) + xa + data[at : at + SECTOR]).ljust(2352, b"\xa5")
        for at in range(0, len(data), SECTOR)
    )
