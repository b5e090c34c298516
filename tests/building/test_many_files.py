"""What keeps a Set of very many VEOs cheap: less held in memory, and fewer files opened."""

import builtins
import random
import time

import pytest
from support import OK, build, contents, run, veo

from mediaprep.base import fs
from mediaprep.building import build as building
from mediaprep.volumes import iso_write


@pytest.mark.parametrize("filesystem", ["joliet", "udf"])
def test_saving_memory_changes_nothing_that_is_written(folder, tmp_path, monkeypatch, filesystem):
    for number in range(45):
        veo(folder, f"{number}.veo")
    monkeypatch.setattr(time, "time", lambda: 1_800_000_000.0)
    monkeypatch.setattr(random, "getrandbits", lambda bits: 1)  # in UDF's name for the volume set
    monkeypatch.setattr(building.dates, "now", lambda: "2027-01-15T19:00:00+11:00")
    built = []
    for many in (1000, 2):
        monkeypatch.setattr(iso_write, "_MANY", many)
        monkeypatch.setattr(building, "_MANY", many)
        build(folder, out := tmp_path / str(many), "--filesystem", filesystem)
        built.append([contents(out)[name] for name in ("manifest.xml", "volume-001.iso")])
    assert built[0] == built[1]


def test_an_image_is_not_opened_again_for_each_veo(folder, out, monkeypatch):
    for number in range(30):
        veo(folder, f"{number}.veo")
    build(folder, out)
    monkeypatch.setattr(fs.together, "WIDTH", 2)  # each thread opens it once
    opened, real_open = [], open

    def noting_open(path, *more, **options):
        opened.append(str(path))
        return real_open(path, *more, **options)

    monkeypatch.setattr(builtins, "open", noting_open)
    assert run("verify", out, "--deep").outcome == OK
    build(folder, out)  # which audits the image, and keeps it
    assert 0 < sum(path.endswith(".iso") for path in opened) < 15
