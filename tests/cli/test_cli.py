"""The command line as a whole, and the installed package."""

import json
import os
import shutil
import subprocess
import sys

import click
import pytest
from support import (
    DETAILS,
    MEDIAPREP,
    ROOT,
    SAMPLES,
    build,
    commands,
    run,
    spawn,
    text_run,
    tool,
    unix_module,
    veo,
)

import mediaprep
from mediaprep.cli import windows


@pytest.mark.parametrize(("path", "command"), list(commands()))
def test_every_help_has_an_example_and_explains_every_option(path, command):
    assert f"Example:\n    mediaprep {' '.join(path)}" in text_run(*path, "--help").stdout
    assert all(p.help for p in command.params if isinstance(p, click.Option))


def test_version():
    assert spawn("--version").stdout.decode().split()[-1] == mediaprep.__version__


def test_help_loads_no_heavy_library_and_nothing_needs_unix():
    code = """
import sys
import mediaprep.cli
assert not {"lxml", "rich", "httpx", "jinja2", "pycdlib", "cryptography"} & set(sys.modules)
import ast, pathlib
unix = {"fcntl", "termios", "resource", "pwd", "grp", "pty", "posix"}
for path in pathlib.Path(mediaprep.__path__[0]).rglob("*.py"):
    nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
    guards = ("sys.platform ==", "sys.platform != 'win32'")
    conditions = [node for node in nodes if isinstance(node, ast.If)]
    tests = [n for n in conditions if any(guard in ast.unparse(n.test) for guard in guards)]
    guarded = [statement for test in tests for statement in test.body]
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom) and node not in guarded:
            names = {getattr(node, "module", None), *(alias.name for alias in node.names)}
            if names & unix:
                print(path.name)
"""
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
        == f"linux_tape.py{os.linesep}".encode()
    )


@pytest.mark.parametrize(
    "arguments",
    [("build",), ("plan",), ("plan", "--colour"), ("nonsense",), ("verify", "--deep", "--quick")],
)
def test_a_wrong_command_line_answers_in_json_too(arguments):
    assert run(*arguments).outcome == (2, {"usage"}) and text_run(*arguments).exit_code == 2


def test_our_own_fault_is_a_finding_not_a_traceback(monkeypatch):
    monkeypatch.delenv("MEDIAPREP_DEBUG")
    monkeypatch.setattr("mediaprep.plan.split", lambda *arguments: 1 / 0)
    assert run("plan", SAMPLES).outcome == (3, {"internal-error"})


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("ver", "verify"),
        ("custody rec", "reconcile"),
        ("build --med", "--media"),
        ("plan --media lto1", "lto10"),
    ],
)
def test_shell_completion(words, expected):
    environment = {"COMP_WORDS": f"mediaprep {words}", "COMP_CWORD": str(len(words.split()))}
    done = spawn(env={**os.environ, **environment, "_MEDIAPREP_COMPLETE": "bash_complete"})
    assert f"plain,{expected}" in done.stdout.decode().split()


def test_a_windows_code_page_and_hostile_text(folder):
    veo(folder, "記録 [red].veo", agency="\x9b2J\u202e")
    environment = {**os.environ, "PYTHONIOENCODING": "cp850"}
    done = spawn("manifest", folder, *DETAILS, env=environment)
    assert done.returncode == 0 and "記録".encode() in done.stdout
    assert rb"\u8a18\u9332 [red].veo: its agency is \x9b2J\u202e" in done.stderr
    assert json.loads(spawn("plan", folder, "--json", env=environment).stdout)["ok"]


@pytest.mark.parametrize(
    ("arguments", "status"), [(("plan",), 0), (("plan", "--json"), 0), (("manifest",), 3)]
)
def test_a_closed_pipe(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    done = spawn(*arguments, SAMPLES, capture_output=False, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (status, b"")


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_narrow_terminal_keeps_labels_whole(records, out, no_color):
    pty = unix_module("pty")
    ours, theirs = pty.openpty()
    environment = {**os.environ, "COLUMNS": "30", "NO_COLOR": no_color, "TERM": "xterm"}
    command = [*MEDIAPREP, "build", records, "--out", out, *DETAILS, "--media", "lto3"]
    seen = b""
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        while b"them." not in seen:
            seen += os.read(ours, 4096)
    os.close(ours)
    assert (out / "labels.txt").read_bytes().strip() in seen
    assert (b"\x1b[33m" in seen) == (not no_color)


def test_the_api_gives_what_the_command_line_does(records, out):
    planned = mediaprep.plan_set(records, mediaprep.Media.parse("cd", capacity="200kB"))
    build(records, out, "--media", "cd", "--capacity", "200kB")
    loaded = mediaprep.load_build(out)
    for theirs, ours in zip(planned.volumes, loaded.volumes, strict=True):
        assert (theirs.size, [v.description for v in theirs.veos]) == (
            ours.size,
            [v.description for v in ours.veos],
        )
    assert all(getattr(mediaprep, name).__doc__ for name in mediaprep.__all__)


@pytest.fixture
def checkout(tmp_path):
    ignored = shutil.ignore_patterns(".*", "out", "build", "dist", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, tmp_path / "checkout", ignore=ignored)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["wheel", "git"])
def test_an_installed_package_runs_the_main_job(checkout, tmp_path, how):
    if how == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", "dist", checkout], check=True)
        [package] = (tmp_path / "dist").glob("*.whl")
    else:
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (("init",), ("add", "."), (*identity, "commit", "-m", "test")):
            tool("git", *step, cwd=checkout)
        package = f"git+{checkout.as_uri()}"
    subprocess.run([sys.executable, "-m", "venv", "venv"], check=True)
    subprocess.run(["venv/bin/pip", "install", "--quiet", package], check=True)
    shutil.rmtree(checkout)
    for number, start in enumerate(
        (["venv/bin/mediaprep"], ["venv/bin/python", "-m", "mediaprep"])
    ):
        subprocess.run([*start, "build", SAMPLES, "--out", f"out{number}"], check=True)
        subprocess.run([*start, "verify", f"out{number}", "--deep"], check=True)
        assert "Packing list" in (tmp_path / f"out{number}/report.html").read_text()


def test_arguments_from_a_windows_prompt(tmp_path):
    for name in ("Set 1", "Set [1]", "a.veo", "b.veo"):
        (tmp_path / name).touch()
    mended = [p for typed in ("D:", "Set [1]", "*.veo", "*.iso") for p in windows.expanded(typed)]
    assert list(mended) == ["D:\\", "Set [1]", "a.veo", "b.veo", "*.iso"]
    with pytest.raises(click.UsageError, match="backslash"):
        windows.refuse_stray_quotes(['My Set" --out out'])
    windows.refuse_stray_quotes(["mark", "out", "sent", "--why", 'Box "A"', '--contact="Al"'])
    with pytest.raises(click.UsageError, match="backslash"):
        windows.refuse_stray_quotes(["--why", 'Moved to D:" --veo a.veo'])


@pytest.mark.parametrize("media", ["drive", "usb"])
def test_a_drive_by_either_name(records, media):
    assert run("manifest", records, *DETAILS, "--media", media)["pieces"] == 0
    asked = text_run("init", records, input=f"2026/1\n2876\n13181\nP1\n{media}\n900GB\n")
    assert asked.exit_code == 0 and "900GB" in (records / "transfer.toml").read_text()
