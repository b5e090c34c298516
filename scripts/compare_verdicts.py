"""Compare `check` with PROV's ingest checker, VPA, on generated VEOs.

    python scripts/compare_verdicts.py JUDGE FOLDER --seeds FIRST COUNT
    python scripts/compare_verdicts.py JUDGE FOLDER --record tests/veo/verdicts.tsv

JUDGE is a command of your own around VPA. It reads paths, one a line, and answers each with a
line: `accepted`, `rejected` or `crashed`, a tab, and why. With --seeds the VEOs are random;
without, there is one for each change. docs/checking.md has the results.
"""

import argparse
import re
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from veo_variants import CHANGES, at_random, with_one

from mediaprep import Finding, check_set

AGREES, CHOSEN = "agrees", "differs by choice"


def outcome(verdict: str, path: Path, findings: Sequence[Finding], changes: Sequence[str]) -> str:
    fails = any(finding.severity == "error" for finding in findings)
    if verdict == "crashed":
        is_told = fails or any(finding.code == "ingest-may-fail" for finding in findings)
        result = AGREES if is_told else "crash not foreseen"
    elif fails != (verdict == "rejected"):
        result = "false alarm" if fails else "false OK"
    else:
        result = AGREES
    is_chosen = any(CHANGES[name].is_chosen for name in changes)
    is_chosen |= result == "false alarm" and _is_unverified(path, findings)
    return CHOSEN if result != AGREES and is_chosen else result


def _is_unverified(path: Path, findings: Sequence[Finding]) -> bool:
    """VPA verifies only a Version 2 layer's last signature, and none that it misreads."""
    data, errors = path.read_bytes(), [f.message for f in findings if f.severity == "error"]
    has_several = data.count(b"<vers:SignatureBlock") > data.count(b"<vers:Version")
    is_misread = any(
        mark in data
        for mark in (b"CertificateReference", b"Block='", b":id='", b"<!--", b"<![", b"<?a")
    )
    return (has_several or is_misread) and all(
        re.search("(?i)signature|certificate", error) for error in errors
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge", type=shlex.split)
    parser.add_argument("folder", type=Path, help="where the VEOs are written")
    parser.add_argument("--seeds", type=int, nargs=2, metavar=("FIRST", "COUNT"))
    parser.add_argument("--record", type=Path, help="write the verdict on each change here")
    arguments = parser.parse_args()
    folder = arguments.folder.absolute()
    folder.mkdir(parents=True, exist_ok=True)
    if arguments.seeds:
        first, count = arguments.seeds
        veos = [at_random(seed, folder) for seed in range(first, first + count)]
    else:
        veos = [(with_one(name, folder, str(n)), [name]) for n, name in enumerate(CHANGES)]
    paths = "".join(f"{path}\n" for path, _ in veos)
    judged = subprocess.run(arguments.judge, input=paths.encode(), capture_output=True, check=True)
    tally, rows = Counter[tuple[str, str]](), list[str]()
    for (path, changes), line in zip(veos, judged.stdout.splitlines(), strict=True):
        verdict, _, why = line.decode().partition("\t")
        findings = check_set(path).findings
        tally[verdict, result := outcome(verdict, path, findings, changes)] += 1
        rows += (f"{verdict}\t{name}\n" for name in changes if not name.startswith("v3 tool"))
        if result not in (AGREES, CHOSEN):
            ours = next((f.message for f in findings if f.severity == "error"), why)
            print(f"{result}: {path.name} {' + '.join(changes)}\n    {ours[:300]}")
    for (verdict, result), number in sorted(tally.items()):
        print(f"VPA {verdict}, and check {result}: {number:,}")
    if arguments.record and not arguments.seeds:
        arguments.record.write_text("".join(rows), "ascii")
    sys.exit(any(result not in (AGREES, CHOSEN) for _, result in tally))


if __name__ == "__main__":
    main()
