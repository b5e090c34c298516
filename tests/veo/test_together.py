"""Small VEOs that are checked side by side get the verdicts that they get alone."""

import io

import pytest
from support import shared

from mediaprep.veo import integrity, read
from mediaprep.veo.v3 import check as v3


@pytest.fixture
def veos():
    paths = sorted(shared("cases/check").glob("*.veo*"))
    return [(b"", "empty.veo"), (b"PK", "cut.veo.zip"), *((p.read_bytes(), p.name) for p in paths)]


def test_each_veo_keeps_its_own_description_and_faults(veos):
    together = integrity.inspect_together(veos)
    assert together == [integrity.inspect(io.BytesIO(d), len(d), name) for d, name in veos]
    for (data, name), reading in list(zip(veos, together, strict=True))[2:]:
        alone = integrity.check_sound(io.BytesIO(data), len(data), name)
        assert list(reading.faults or (alone and reading.described)) == list(alone)
    assert len({tuple(reading.faults) for reading in together}) > 20


def test_a_zip_that_holds_much_xml_is_finished_before_the_next_is_opened(veos, monkeypatch):
    alive, most = set(), []

    class Counted(v3.Document):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            alive.add(id(self))
            most.append(len(alive))

        def __del__(self):
            alive.discard(id(self))

    monkeypatch.setattr(v3, "Document", Counted)
    monkeypatch.setattr(integrity, "_MOST_HELD", 100)
    integrity.inspect_together(veos)
    assert len(most) > 10 and max(most) <= 2


def test_a_small_veo_that_has_grown_since_it_was_found_is_read_to_its_end():
    path = next(shared("cases/check").glob("v2-*.veo"))
    size = path.stat().st_size
    jobs = [(path.name, str(path), size), (path.name, str(path), size - 100)]
    whole, grown = read._read_files(read.CHECK_ALL, read.CHECK_NONE, jobs, print)
    assert grown == whole


def test_a_member_placed_before_the_start_of_its_zip_is_named_plainly(veos):
    data, name = next(veo for veo in veos if veo[1].startswith("v3-"))
    damaged = data[:-3] + b"\x7f" + data[-2:]  # the top byte of the directory's own offset
    [(findings, *_)] = integrity.inspect_together([(damaged, name)])
    assert [(f.code, "before the start" in f.message) for f in findings] == [
        ("veo-unreadable", True)
    ]
