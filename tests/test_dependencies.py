"""Installing needs no compiler."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize(
    ("system", "machine", "is_held_back"),
    [("darwin", "x86_64", True), ("darwin", "arm64", False), ("linux", "x86_64", False)],
)
def test_only_an_intel_mac_keeps_to_its_last_cryptography_wheel(system, machine, is_held_back):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    computer = {"sys_platform": system, "platform_machine": machine}
    versions = ["48.0.1", "49.0.0"]
    for wanted in map(Requirement, project["project"]["dependencies"]):
        if wanted.name == "cryptography" and (
            not wanted.marker or wanted.marker.evaluate(computer)
        ):
            versions = list(wanted.specifier.filter(versions))
    assert versions == (["48.0.1"] if is_held_back else ["48.0.1", "49.0.0"])
