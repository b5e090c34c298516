"""`check` against PROV's ingest, VPA: its verdict on each generated change, and on shared cases."""

import json
from pathlib import Path

import pytest
from compare_verdicts import AGREES, CHOSEN, outcome
from support import DETAILS, OK, run, shared
from veo_variants import CHANGES, with_one

from mediaprep import check_set

# Written by scripts/compare_verdicts.py --record, from VPA 2.44.
ROWS = Path(__file__).with_name("verdicts.tsv").read_text("ascii").splitlines()
VERDICTS = {name: verdict for verdict, name in (row.split("\t") for row in ROWS)}
SHARED_CASES = ["cases/check", "cases/check-edges", "cases/check-exporters"]


def test_every_change_has_a_verdict():
    assert set(VERDICTS) == {name for name in CHANGES if not name.startswith("v3 tool")}


@pytest.mark.thorough
@pytest.mark.parametrize("kind", sorted({name.partition(":")[0] for name in VERDICTS}))
def test_a_change_gets_vpas_verdict(kind, folder):
    wrong = {}
    for number, name in enumerate(name for name in VERDICTS if name.startswith(f"{kind}:")):
        path = with_one(name, folder, str(number))
        result = outcome(VERDICTS[name], path, check_set(path).findings, [name])
        if result not in (AGREES, CHOSEN):
            wrong[name] = result
    assert not wrong


@pytest.mark.parametrize("cases", SHARED_CASES)
def test_the_shared_cases(cases):
    expected = json.loads(shared(f"{cases}/expected.json").read_text("utf-8"))
    checked = {name: check_set(shared(cases) / name) for name in expected}
    assert {name: c.ok for name, c in checked.items()} == {
        n: v != "error" for n, v in expected.items()
    }
    for name in (name for name, verdict in expected.items() if verdict == "warning"):
        assert {f.code for f in checked[name].findings} - {"file-veo-absent"}, name


@pytest.mark.parametrize("cases", SHARED_CASES)
def test_what_prov_accepts_can_be_built_and_verified_and_a_build_rejects_the_rest(cases, out):
    expected = json.loads(shared(f"{cases}/expected.json").read_text("utf-8"))
    answer = run("build", shared(cases), "--out", out, *DETAILS, "--leave-out", "list.txt")
    refused = {name for name in expected if expected[name] == "error"}
    assert set(answer["rejected"]) == set(answer["left_out"]) == refused
    assert answer.outcome == run("verify", out, "--deep").outcome == OK


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("v2 date scheme: 'ISO 8601'", "ingest-refuses", "transfer archivist"),
        ("v3 text: 'Cafe\\u0301'", "ingest-refuses", "composed form"),
        ("v2 link: 'in its own revision'", "ingest-may-fail", "within one revision"),
    ],
)
def test_a_quirk_sends_the_agency_to_its_archivist(name, code, words, folder):
    [finding] = run("check", with_one(name, folder, "a")).found(code)
    assert words in finding["message"] + finding["advice"]
