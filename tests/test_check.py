"""`check` on whole Sets. The rules of each version have their own tests."""

import pytest
from support import OK, SAMPLES, run, shared, text_run, veo


def test_verdicts_agree_with_provs_checkers():
    answer = run("check", shared("veos"))
    assert answer.status == 1 and answer["rejected"] == [
        *("v2-004-gen1-F.veo", "v2-007-revVEO-F.veo", "v2-function-R.veo", "v2-subject-R.veo")
    ]
    assert answer.files("lock-signature-unmatched") == ["v2-004-gen1-F.veo"]
    assert not answer.found("signature-invalid")


def test_the_samples_are_sound_and_no_virus_scan_is_claimed():
    result = text_run("check", SAMPLES, "--strict")
    assert result.exit_code == 0 and "no virus scan" in result.stdout


def test_a_record_without_its_file(records):
    for name in ("09-0114-file.veo", "24-0008-file.veo.zip"):
        (records / name).unlink()
    answer = run("check", records)
    assert answer.outcome == OK and len(answer.files("file-veo-absent")) == 5


@pytest.mark.parametrize("other", ["sub/A.veo.zip", "b.veo.zip.bak"])
def test_no_advice_is_to_rename_a_version_3_veo(folder, other):
    veo(folder, "a.veo.zip")
    veo(folder, other)
    [finding] = [f for f in run("check", folder)["findings"] if f["code"] != "file-veo-absent"]
    assert "PROV rejects" in finding["advice"]


def test_a_bad_second_chain_is_only_a_warning():
    answer = run("check", shared("cases/check/v3-two-chains-second-bad.veo.zip"))
    assert answer.outcome == OK and "chain 2" in answer.says("certificate-doubtful")
