"""Run a script of tests/lab/ on Linux's real drivers, in the virtual machine of ../shared/lab.

In the script, `step NAME COMMAND...` runs a command or a function and keeps its outcome. A boot is
slow, so a test module marks itself `lab` and shares one among its tests:

    pytestmark = pytest.mark.lab

    @pytest.fixture(scope="module")
    def steps():
        return run_in_lab("tapes.sh")

    def test_writing(steps):
        assert steps["write"].answer.outcome == OK

To read its output: `PYTHONPATH=scripts .venv/bin/python tests/lab_support.py tapes.sh`.
"""

import compileall
import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from support import ROOT, Answer, _absent, shared

_SECONDS = 3600  # only to end a hang: a loaded machine is many times slower than an idle one
_PRELUDE = r"""
export PYTHONPATH=$PROJECT
step() {
    local _name=$1 _status=0; shift
    "$@" >/run/step.out 2>/run/step.err || _status=$?
    echo; echo "@@step $_name $_status"; cat /run/step.out
    echo "@@stderr"; cat /run/step.err; echo "@@end"
}
"""
_STEP = re.compile(r"^@@step (\S+) (\d+)\n(.*?)@@stderr\n(.*?)@@end$", re.M | re.S)


@dataclass(frozen=True)
class Step:
    status: int
    stdout: str
    stderr: str

    @property
    def answer(self):
        """Of a command that was given --json."""
        assert self.stdout.startswith("{") and not self.stderr, self
        return Answer(self.status, json.loads(self.stdout))


class Steps(dict):
    """Each step by its name, and in `transcript` all that the script printed."""

    def __init__(self, transcript):
        self.transcript = transcript
        for name, status, stdout, stderr in _STEP.findall(transcript):
            assert name not in self, f"two steps are named {name}"
            self[name] = Step(int(status), stdout, stderr)

    def __missing__(self, name):
        raise AssertionError(f"the step {name} never ran:\n{self.transcript[-3000:]}")


def run_in_lab(script):
    lab = shared("lab/drives")
    if sys.platform != "linux" or os.geteuid():
        _absent("root on Linux")
    compileall.compile_dir(ROOT / "mediaprep", quiet=1)  # the guest cannot keep what it compiles
    with tempfile.TemporaryDirectory() as folder:
        whole = Path(folder, "script.sh")
        whole.write_bytes(_PRELUDE.encode() + (ROOT / "tests" / "lab" / script).read_bytes())
        done = subprocess.run(
            [lab, sys.prefix, whole],
            cwd=ROOT,
            env={"LAB_SECONDS": str(_SECONDS), **os.environ},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
    return Steps(done.stdout.decode(errors="replace"))


if __name__ == "__main__":
    print(run_in_lab(sys.argv[1]).transcript)
