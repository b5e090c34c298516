"""What saves memory in a Set of very many VEOs changes nothing that is written."""

import random
import time

import pytest
from support import build, contents, veo

from mediaprep.building import build as building
from mediaprep.volumes import iso_write


@pytest.mark.parametrize("filesystem", ["joliet", "udf"])
def test_the_image_and_manifest_are_the_same(folder, tmp_path, monkeypatch, filesystem):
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
