"""Folders that need no Label.txt: an inbox, and a tape that has been unpacked."""

from support import DETAILS, OK, ON_TAPES, build, flip, run


def test_an_inbox_with_its_trigger_passes_and_the_ledger_remembers_it(records):
    run("manifest", records, *DETAILS, "-o", "sent.xml")
    against = ("--manifest", "sent.xml", "--ledger", "ledger.json")
    (records / "end_of_set.trigger").touch()
    assert run("verify", records, *against)["findings"] == []
    assert len(run("verify", *against)["verified"]) == 13
    flip(records / "09-0114-record-1.veo", -2000)
    assert run("verify", records, *against).status == run("verify", *against).status == 1


def test_an_unpacked_tape_is_unlabelled_but_a_disc_lacks_its_label(records, out):
    build(records, out, *ON_TAPES[:2])
    answer = run("verify", records, "--manifest", out / "manifest.xml")
    assert answer.outcome == OK and answer.warnings == {"piece-unlabelled"}
    build(records, out, "--force")
    assert "label-missing" in run("verify", records, "--manifest", out / "manifest.xml").errors
