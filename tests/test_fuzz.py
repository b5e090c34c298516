"""Seeded fuzzing of the parsers that we wrote. MEDIAPREP_FUZZ_ROUNDS runs it for longer."""

import datetime
import gzip
import io
import os
import random
import re
import zipfile
from contextlib import suppress

import pytest
from deliveries import raw
from support import build, contents, run, veo

from mediaprep import MediaprepError, transfer
from mediaprep.base import dates
from mediaprep.devices.opening import open_volume
from mediaprep.devices.tape import labels
from mediaprep.media import table
from mediaprep.veo import integrity
from mediaprep.veo.describe import describe
from mediaprep.veo.v2 import scan
from mediaprep.volumes.contents import open_entry

ROUNDS = range(int(os.environ.get("MEDIAPREP_FUZZ_ROUNDS", "300")))
LABEL = transfer.Label("TR 2026/0001", 2876, datetime.date(2026, 12, 17), 2, 3)
PIECES = [
    b"\0",
    b"\xff\xff\xff\xff",
    b"<",
    b">",
    b'"',
    b"<!--",
    b"<![CDATA[",
    b"<?",
    b"&x;",
    b"9" * 30,
]


def mutated(data, seed, places=None):
    generator, data = random.Random(seed), bytearray(data)
    for _ in range(generator.choice([1, 1, 2, 5])):
        at = generator.choice(places) if places else generator.randrange(len(data) + 1)
        piece = generator.choice([generator.randbytes(1), generator.choice(PIECES)])
        length = generator.choices(
            [len(piece), 0, generator.randrange(50), len(data)], [20, 2, 2, 1]
        )[0]
        data[at : at + length] = piece
    return bytes(data)


def typed(examples):
    for seed in ROUNDS:
        generator = random.Random(seed)
        for example in examples:
            text = list(example)
            for _ in range(generator.randrange(4)):
                at = generator.randrange(len(text) + 1)
                text[at : at + generator.randrange(2)] = generator.choice(
                    ["", "9" * 5000, *"0139/-:. TZ+²٣ßſ\n\0"]
                )
            yield "".join(text)


@pytest.mark.parametrize(
    ("parse", "examples"),
    [
        (transfer.parse_job, ["TR 2026/0001", "6/2006"]),
        (transfer.parse_agency, ["VA 2876"]),
        (transfer.parse_consignment, ["P1"]),
        (transfer.Label.parse, [str(LABEL)]),
        (dates.parse_day, ["2026-12-17", "17/12/2026"]),
        (table.parse_size, ["4.3GiB", "3,000"]),
    ],
)
def test_what_parses_parses_again_to_the_same(parse, examples):
    for text in typed(examples):
        try:
            value = parse(text)
        except ValueError as error:
            assert " like " in str(error)
        else:
            assert parse(str(value)) == value and str(value).isascii()


def test_manifest_dates_always_fit_and_keep_their_day():
    for text in typed(["2003-03-22T23:24:06.5-10:00", "20010101", "2024-03"]):
        fitted = dates.for_manifest(text)
        assert fitted is None or (len(fitted) <= 22 and dates.for_manifest(fitted) == fitted)
        assert not dates.is_iso(text, any_precision=True) or fitted[:10] == text[:10]


def test_any_change_to_our_tape_labels_is_noticed():
    before, after = labels.headers(LABEL, 10240), labels.trailers(LABEL, 10240, 1_000_007)
    assert not list(labels.faults(before, after, 10240, 1_000_007, LABEL))
    for seed in ROUNDS:
        blocks = [*before, *after]
        blocks[seed % 5] = mutated(blocks[seed % 5], seed)
        changed = blocks != [*before, *after]
        assert (
            bool(list(labels.faults(blocks[:3], blocks[3:], 10240, 1_000_007, LABEL))) == changed
        ), seed


def test_the_scanner_does_not_depend_on_where_reads_end(folder):
    class Trickle(io.BytesIO):
        def read(self, size=-1):
            return super().read(min(size, generator.choice([1, 2, 7, 300])))

    original = veo(folder, "a.veo", 500).read_bytes()
    signed = re.search(rb"<vers:SignedObject.*</vers:SignedObject>", original, re.S)
    assert scan.scan(io.BytesIO(original)).signed == [(signed.start(), len(signed[0]))]
    for seed in ROUNDS:
        generator, data = random.Random(seed), mutated(original, seed)
        assert scan.scan(Trickle(data)) == scan.scan(io.BytesIO(data)), seed


@pytest.mark.parametrize("name", ["a.veo", "a.veo.zip"])
def test_a_damaged_veo_fails_cleanly_or_is_unchanged_in_substance(folder, name):
    original = veo(folder, name, 300).read_bytes()
    expected = describe(io.BytesIO(original), len(original))
    for seed in ROUNDS:
        data = mutated(original, seed)
        integrity.check_sound(io.BytesIO(data), len(data), name)
        with suppress(MediaprepError):
            found = describe(io.BytesIO(data), len(data))
            if not integrity.check_unchanged(io.BytesIO(data), len(data)):
                assert re.sub(r"\s", "", repr(found)) == re.sub(r"\s", "", repr(expected)), seed


@pytest.mark.parametrize(
    "options",
    [("--filesystem", "joliet"), ("--filesystem", "udf"), ("--media", "dds1"), ("--media", "lto1")],
)
@pytest.mark.thorough
def test_a_damaged_volume_is_listed_without_a_crash(folder, out, tmp_path, options):
    for name in ("a.veo", "é.veo"):
        veo(folder, name)
    path = out / build(folder, out, *options)["volumes"][0]["file"]
    if "lto1" in options:
        run("tape", out, "--device", "aws:t.aws", "--block-size", "1024")
        path = tmp_path / "t.aws"
    original = path.read_bytes()
    masked = original
    for data in contents(folder).values():
        masked = masked.replace(data, bytes(len(data)))
    places = [at for at, byte in enumerate(masked) if byte not in b"\0 "]
    if "lto1" in options:
        places = [
            *range(280),
            *range(270, len(original), 1030),
            *range(len(original) - 200, len(original)),
        ]
    opened = 0
    for seed in ROUNDS:
        path.write_bytes(mutated(original, seed, places))
        with suppress(MediaprepError), open_volume(str(path)) as volume:
            opened += 1
            for entry in volume.entries:
                with suppress(OSError), open_entry(str(path), entry, volume.tape) as stream:
                    assert len(stream.read(100)) == min(100, entry.size)
    assert opened > len(ROUNDS) / 2


@pytest.mark.parametrize("form", ["gzip", "raw", zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA])
def test_a_damaged_packed_volume_never_gives_other_bytes(folder, out, tmp_path, form):
    original, path = veo(folder, "a.veo").read_bytes(), tmp_path / "packed"
    image = (out / build(folder, out)["volumes"][0]["file"]).read_bytes()
    if isinstance(form, str):
        path.write_bytes(gzip.compress(image, mtime=0) if form == "gzip" else raw(image, 2))
    else:
        with zipfile.ZipFile(path, "w", form) as archive:
            archive.write(folder / "a.veo", "a.veo")
    packed, read = path.read_bytes(), 0
    places = [at for at, byte in enumerate(packed) if byte not in b"\0\xa5"]
    places += [*range(40), *range(len(packed) - 80, len(packed))] * 30  # headers and directories
    for seed in ROUNDS[::4]:
        path.write_bytes(mutated(packed, seed, places))
        with suppress(MediaprepError), open_volume(str(path)) as volume:
            for entry in (entry for entry in volume.entries if entry.name == "a.veo"):
                with suppress(OSError), open_entry(str(path), entry, volume.tape) as stream:
                    data, read = stream.read(min(entry.size, 10**6)), read + 1
                    has_crc = form != "raw" and entry.size
                    assert data == original or volume.is_damaged or not has_crc
    assert read
