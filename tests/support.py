"""What the tests share: running mediaprep, making Sets, and finding outside programs."""

import importlib
import json
import os
import random
import re
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from click.testing import CliRunner
from veo_factory import Metadata, write_v2, write_v3

from mediaprep.cli import main

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples" / "set"
DETAILS = ("--job", "TR 2026/0001", "--agency", "2876", "--series", "13181", "--consignment", "P1")
MEDIAPREP = (sys.executable, "-m", "mediaprep")
ON_DISCS = ("--media", "cd", "--capacity", "200kB")
ON_TAPES = ("--media", "dds1", "--capacity", "150kB")
WINDOWS = sys.platform == "win32"
needs_links = pytest.mark.skipif(WINDOWS, reason="making a link needs a privilege on Windows")


def _absent(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is absent")
    pytest.skip(f"{what} is absent")


def shared(path):
    """Reference material that is kept beside the checkout."""
    found = ROOT.parent / "shared" / path
    return found if found.exists() else _absent(f"../shared/{path}")


def program(name):
    if WINDOWS:  # even its own tar is not the one meant
        pytest.skip(f"{name} is a Unix program")
    return shutil.which(name) or _absent(f"the program {name}")


def unix_module(name):
    if WINDOWS:
        pytest.skip(f"Windows has no {name} module")
    return importlib.import_module(name)


def tool(name, *arguments, check=True, **options):
    """Run an outside program, and return what it printed."""
    command = [program(name), *map(str, arguments)]
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, capture_output=True, env=environment, **options)
    assert not (check and done.returncode), done.stdout + done.stderr
    return done


@dataclass
class Answer:
    status: int
    data: dict

    def __getitem__(self, key):
        return self.data[key]

    def found(self, code):
        return [finding for finding in self["findings"] if finding["code"] == code]

    def files(self, code):
        return [finding["file"] for finding in self.found(code)]

    def says(self, code):
        return "\n".join(finding["message"] for finding in self.found(code))

    @property
    def errors(self):
        return {f["code"] for f in self["findings"] if f["severity"] == "error"}

    @property
    def warnings(self):
        return {f["code"] for f in self["findings"] if f["severity"] == "warning"}

    @property
    def outcome(self):
        return self.status, self.errors


OK = (0, set())


def text_run(*arguments, **options):
    """Run a command as a person would see it."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


def run(*arguments):
    """Run a command with --json."""
    result = text_run(*arguments, "--json")
    answer = Answer(result.exit_code, json.loads(result.stdout))
    assert answer["ok"] == (answer.status == 0)
    assert not result.stderr
    return answer


def commands(group=main, path=()):
    yield path, group
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*path, name))


def spawn(*arguments, **options):
    options = {"capture_output": True, "stdin": subprocess.DEVNULL, "timeout": 120, **options}
    return subprocess.run([*MEDIAPREP, *map(str, arguments)], **options)


def build(source, out, *options):
    answer = run("build", source, "--out", out, *DETAILS, *options)
    assert answer.outcome == OK, answer["findings"]
    return answer


def veo(folder, name, size=100, edit=str, **metadata):
    """A signed record with its own identifier, of the version that its name suggests."""
    path = Path(folder) / name
    path.parent.mkdir(parents=True, exist_ok=True)
    generator = random.Random(os.fsencode(name))
    metadata.setdefault("record", f"R{generator.getrandbits(32)}")
    write = write_v3 if name.lower().endswith(".zip") else write_v2
    return write(path, Metadata(**metadata), generator.randbytes(size), edit=edit)


def nameable(name):
    """A file name, less any character that this system can't have in one."""
    return re.sub(r'[\\:*?"<>|]', "", name) if WINDOWS else name


def contents(folder):
    """Every file below a folder, by name."""
    return {path.name: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def veos_in(folder):
    return {n: data for n, data in contents(folder).items() if n.lower().endswith((".veo", ".zip"))}


def swap(old, new, times=1):
    """An edit that fails the test if it changes nothing."""

    def edit(text):
        assert old in text
        return text.replace(old, new, times)

    return edit


def rewrite(path, old, new, times=1):
    old, new = (part.encode() if isinstance(part, str) else part for part in (old, new))
    path.write_bytes(swap(old, new, times)(path.read_bytes()))


def flip(path, offset):
    data = bytearray(path.read_bytes())
    data[offset] ^= 1
    path.write_bytes(data)


def rezip(path, change):
    """Write a ZIP again after `change` has edited its members, given by path below the top."""
    with zipfile.ZipFile(path) as archive:
        top = archive.namelist()[0].partition("/")[0]
        members = {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}
    change(members)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(f"{top}/{name}", data)


def savings(text):
    """The same text, as editors on Windows save it."""
    crlf = text.replace("\n", "\r\n")
    return [
        text.encode("utf-8-sig"),
        crlf.encode(),
        crlf.encode("utf-16"),
        b"\xfe\xff" + text.encode("utf-16-be"),
        f"\n\n{text}  \n\n".encode(),
    ]
