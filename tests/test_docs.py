"""The manual says what the product does."""

import os
import re
import shutil
import subprocess
import sys
import textwrap

import click
import make_findings_reference
import pytest
from support import MEDIAPREP, ROOT, SAMPLES, WINDOWS, commands, program
from webdav_server import PASSWORD, USER, Server, listening

import mediaprep
from mediaprep.base.catalogue import CATALOGUE
from mediaprep.base.wording import quoted

DOCS = ROOT / "docs"


def blocks(page, language):
    text = (DOCS / page).read_text("utf-8")
    return [textwrap.dedent(b) for b in re.findall(rf"```{language}\n(.*?) *```", text, re.S)]


@pytest.fixture
def _checkout(tmp_path):
    for name in ("samples", "scripts"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copytree(SAMPLES, "records", ignore=shutil.ignore_patterns("*.toml"))


@pytest.mark.usefixtures("_checkout")
@pytest.mark.parametrize("page", ["agency.md", "operator.md", "archivist.md"])
@pytest.mark.thorough
def test_a_walk_through(page, folder):
    if page == "operator.md":
        program("xorriso")
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    environment = {**os.environ, "PATH": path, "MEDIAPREP_PASSWORD": PASSWORD}
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    with listening(Server(folder, digest=False)) as address:
        for line in lines:
            line = line.replace(
                "https://inbox.example/set1/ --user set1", f"{address}/inbox --user {USER}"
            )
            line = line.replace(" D: ", " out/volume-001.iso ")
            assert "example" not in line
            command = line.partition("  # ")[0]  # cmd has no such comments
            if WINDOWS:  # its Python runs the checkout, with no installed command
                command = re.sub("^mediaprep", lambda _: quoted(*MEDIAPREP), command)
            done = subprocess.run(
                command, shell=True, env=environment, capture_output=True, stdin=subprocess.DEVNULL
            )
            assert done.returncode == line.endswith("# exits 1"), (line, done.stderr)
    assert len(lines) > 6


@pytest.mark.usefixtures("_checkout")
def test_the_api_page(capsys):
    exec(blocks("api.md", "python")[0], {})
    assert capsys.readouterr().out.count("TR 2026/0001") == 3
    assert all(f"`{name}" in (DOCS / "api.md").read_text("utf-8") for name in mediaprep.__all__)


def test_every_option_is_in_the_manual():
    text = "".join(p.read_text("utf-8") for p in DOCS.glob("*.md") if p.name != "findings.md")
    flags = {p.opts[0] for _, c in commands() for p in c.params if isinstance(p, click.Option)}
    assert {flag for flag in flags if not re.search(flag + r"\b", text)} == {"--version"}


def test_the_findings_page_is_current():
    assert (DOCS / "findings.md").read_text("utf-8") == "".join(make_findings_reference.render())


def test_every_code_is_expected_by_some_test():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert [code for code in CATALOGUE if f'"{code}"' not in tests] == []


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *DOCS.glob("*.md")):
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.is_file(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings
                ]
