"""The transfer's details, transfer.toml and `init`."""

import datetime
import tomllib

import pytest
from support import DETAILS, OK, run, savings, text_run, veo

import mediaprep
from mediaprep import Media, MediaprepError, Transfer
from mediaprep.base import dates
from mediaprep.transfer import Label

PLAIN = {"job": "TR 2026/0001", "agency": 2876, "series": 13181, "consignment": "P0001"}
TOML = '# café\njob = "TR 2026/0001"\nagency = 2876\nseries = 13181\nconsignment = "P1"\ndate = 2026-03-04\n'


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("job", ["2026/0001", "tr 2026/1", "TR 1/2026", "TR2026/0001", " tr\u00a00001/2026 "]),
        ("agency", ["VA 2876", "va2876", "02876"]),
        ("series", ["VPRS 13181", "13181"]),
        ("consignment", ["P1", "p0001", "P 1", "1", 1]),
        ("date", ["2026-12-17", "20261217", "17/12/2026"]),
    ],
)
def test_spellings(name, spellings):
    expected = Transfer(**PLAIN, date=datetime.date(2026, 12, 17))
    for spelling in spellings:
        assert Transfer.parse(**{**PLAIN, "date": "2026-12-17", name: spelling}) == expected


def test_every_wrong_detail_is_reported():
    with pytest.raises(MediaprepError) as raised:
        Transfer.parse(
            job="TR 26/1", agency="VPRS 1", series=None, consignment="P12345", date="12/17/2026"
        )
    codes = [finding.code for finding in raised.value.findings]
    assert codes == ["setting-invalid"] * 2 + ["setting-missing"] + ["setting-invalid"] * 2


def test_the_specifications_label():
    assert str(Label.parse("TR 6/2006 VA123 20030319 1/3")) == "TR 2006/0006 VA123 20030319 1/3"


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("2003-03-22T23:24:06-10:00", "2003-03-22T23:24-10:00"),
        ("2003-03-22T23:24:06.123456Z", "2003-03-22T23:24Z"),
        ("2003-03-22T23:24:06Z", "2003-03-22T23:24:06Z"),
        ("20010101", "2001-01-01"),
        ("2024-09", "2024-09"),
        ("2003-03-22 at about teatime", "2003-03-22"),
        ("some time in the winter of 2003", None),
    ],
)
def test_dates_for_the_manifest(value, expected):
    assert dates.for_manifest(value) == expected


@pytest.mark.parametrize(
    ("name", "text", "capacity"),
    [
        ("cd", None, (333_000 - 200) * 2048),
        ("dvd", None, (2_295_104 - 200) * 2048),
        ("DDS-4", None, 18 * 10**9),
        ("lto10", None, 28_500 * 10**9),
        ("cd", "650MB", 650_000_000),
        ("dvd", "4.3GiB", int(4.3 * 2**30)),
        ("drive", "3,000,000", 3_000_000),
    ],
)
def test_capacities(name, text, capacity):
    assert Media.parse(name, capacity=text).capacity == capacity


@pytest.mark.parametrize(
    "options",
    [
        ("cd", "--capacity", "700MB"),
        ("drive",),
        ("floppy",),
        ("cd", "--capacity", "4,7GB"),
        ("lto1", "--block-size", "1000"),
    ],
)
def test_impossible_media_settings(records, options):
    assert run("plan", records, "--media", *options).status == 2


def test_settings_and_veos_are_reported_together(folder, out):
    (folder / "bad.veo").write_text("no")
    answer = run("build", folder, "--out", out, *DETAILS[2:], "--media", "floppy")
    assert answer.outcome == (2, {"setting-missing", "setting-invalid", "veo-unreadable"})


def test_the_file_as_people_save_it_and_a_flag_beats_it(folder):
    veo(folder, "a.veo")
    for data in (*savings(TOML), TOML.encode("cp1252"), TOML.replace("= ", "=\xa0").encode()):
        (folder / "transfer.toml").write_bytes(data)
        [volume] = run("plan", folder, "--agency", "7")["volumes"]
        assert volume["label"] == "TR 2026/0001 VA7 20260304 1/1"
    assert run("plan", folder / "a.veo")["volumes"][0]["label"].startswith("TR 2026/0001 VA2876")


def test_a_saved_capacity_goes_with_its_medium(folder):
    veo(folder, "a.veo")
    (folder / "transfer.toml").write_text('media = "cd"\ncapacity = "200kB"')
    assert run("plan", folder, "--media", "cd74")["volumes"][0]["capacity"] == 200_000
    assert run("plan", folder, "--media", "dvd")["volumes"][0]["capacity"] > 4 * 10**9


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("job = TR 2026/0001", "line 1"),
        ("agensy = 1", "did you mean agency"),
        ("agency = true", "text"),
    ],
)
def test_faults_in_the_file(folder, line, cause):
    veo(folder, "a.veo")
    (folder / "transfer.toml").write_text(line + "\n")
    answer = run("plan", folder)
    assert answer.status == 2 and cause in answer.says("setting-invalid")


def test_init_asks_until_the_answer_will_do(records, out):
    result = text_run("init", records, input="soon\ntr 2026/1\nVA 2876\nvprs13181\np1\ncd\n")
    assert result.exit_code == 0 and "That is not a job number" in result.output
    assert tomllib.loads((records / "transfer.toml").read_text()) == {**PLAIN, "media": "cd"}
    assert run("build", records, "--out", out).outcome == OK


def test_init_from_a_script(folder):
    assert run("init", folder, "--yes").outcome == (2, {"setting-missing"})
    assert text_run("init", folder, input="").exit_code == 2
    assert run("init", folder, *DETAILS).outcome == OK
    assert run("init", folder, *DETAILS).outcome == (2, {"output-occupied"})
    assert run("init", folder, *DETAILS, "--force").outcome == OK


def test_init_with_force_offers_the_old_answers_and_keeps_what_it_does_not_ask(records):
    run("init", records, *DETAILS, "--media", "drive", "--capacity", "9GB", "--extension", "xml")
    asked = text_run("init", records, "--force", input="\n\n\nP2\n\n\n")
    assert asked.exit_code == 0 and "[TR 2026/0001]" in asked.stdout and "[9GB]" in asked.stdout
    assert mediaprep.load_settings(records).values == {
        "job": "TR 2026/0001",
        "agency": 2876,
        "series": 13181,
        "consignment": "P0002",
        "media": "drive",
        "capacity": "9GB",
        "extension": ["xml"],
    }
    (records / "transfer.toml").write_text("job = = 1")
    assert text_run("init", records, "--force", input="2026/2\n1\n2\n3\n\n").exit_code == 0


def test_the_library_merges_and_saves_settings_as_the_commands_do(records):
    details = {"job": "2026/1", "agency": "VA 7", "series": 8, "consignment": 1}
    mediaprep.save_settings(records, **details, media="cd", capacity="200kB")
    assert mediaprep.load_settings(records, media="cd74").for_build()[1].capacity == 200_000
    mediaprep.save_settings(records, update=True, media="dvd")
    transfer, media = mediaprep.load_settings(records, series="9").for_build()
    assert (transfer.agency, transfer.series, media) == (7, 9, mediaprep.Media.parse("dvd"))
