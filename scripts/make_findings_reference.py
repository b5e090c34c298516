"""Write docs/findings.md from the catalogue of findings."""

from collections.abc import Iterator
from pathlib import Path

from mediaprep.base.catalogue import SECTIONS

PAGE = Path(__file__).resolve().parent.parent / "docs" / "findings.md"
INTRODUCTION = """\
# Findings

<!-- Generated from mediaprep/base/catalogue by scripts/make_findings_reference.py. -->

Every problem is a finding with one of these codes, and is shown with what to do about it (`advice`,
in JSON). An error sets the [exit status](scripting.md#exit-status) shown, and a warning fails a run
only with `--strict`.
"""


def _cell(text: str) -> str:
    return text.replace("\\", "\\\\").replace("|", "\\|").replace("<", "\\<").replace("*", "\\*")


def render() -> Iterator[str]:
    yield INTRODUCTION
    for title, entries in SECTIONS.items():
        yield f"\n## {title}\n\n| code | status | meaning |\n|---|---|---|\n"
        for code, (status, meaning, _) in entries.items():
            yield f"| `{code}` | {status or 'warning'} | {_cell(meaning)} |\n"


if __name__ == "__main__":
    PAGE.write_text("".join(render()), encoding="utf-8")
