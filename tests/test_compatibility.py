"""What versions 0.1 to 0.3 documented still works. Add to this file; never loosen it."""

import inspect
import json
import shutil
from pathlib import Path

import pytest
from app_support import SITE
from support import DETAILS, OK, ON_DISCS, ROOT, SAMPLES, commands, run, veo
from webdav_server import PASSWORD, USER

import mediaprep
from mediaprep.base.catalogue import CATALOGUE

# Each function's arguments: by position, then after `*` by keyword.
FUNCTIONS = {
    "build_transfer": (
        "paths out transfer media * images check force strict schema extensions progress"
    ),
    "burn_discs": ("folder device * volumes dry_run set_paths strict change_media progress"),
    "check_set": ("paths * agency series extensions progress"),
    "extract_volumes": ("paths to manifest * checksums deep ledger schema progress"),
    "issue_custody": (
        "paths manifest reference output * checksums check date strict extensions progress"
    ),
    "load_build": ("folder *"),
    "make_manifest": (
        "paths transfer media * subfolders_are_pieces schema strict extensions progress"
    ),
    "plan_set": ("paths media transfer * extensions progress"),
    "reconcile_custody": (
        "reports folder transfer * manifest any_report resubmit extensions progress"
    ),
    "upload_set": (
        "paths manifest url user password * read_back check proxy ca_file allow_http strict "
        "extensions progress"
    ),
    "verify_volumes": ("paths manifest * checksums mode ledger schema progress"),
    "write_report": ("subject output *"),
    "write_tapes": (
        "folder device * volumes dry_run labels overwrite block_size set_paths strict "
        "change_media progress"
    ),
}
FLAGS = {
    "init": (
        "--job --agency --series --consignment --date --media --capacity --packing "
        "--filesystem --tar-format --block-size --extension --force --yes -y --strict "
        "--verbose -v --json"
    ),
    "check": (
        "--files-from --extension --config --agency --series --html --yes -y --strict "
        "--verbose -v --json"
    ),
    "plan": (
        "--files-from --extension --config --media --capacity --packing --filesystem "
        "--tar-format --block-size --job --agency --series --consignment --date --yes -y "
        "--strict --verbose -v --json"
    ),
    "build": (
        "--files-from --extension --config --out -o --job --agency --series --consignment "
        "--date --media --capacity --packing --filesystem --tar-format --block-size --check "
        "--no-images --force --schema --yes -y --strict --verbose -v --json"
    ),
    "manifest": (
        "--files-from --extension --config --output -o --electronic --job --agency --series "
        "--consignment --date --media --capacity --packing --filesystem --tar-format "
        "--block-size --schema --yes -y --strict --verbose -v --json"
    ),
    "burn": ("--device --volume --set --dry-run --yes -y --strict --verbose -v --json"),
    "tape": (
        "--device --volume --set --no-labels --dry-run --overwrite --block-size --yes -y "
        "--strict --verbose -v --json"
    ),
    "upload": (
        "--files-from --extension --config --manifest --url --user --check --quick --proxy "
        "--ca-file --allow-http --yes -y --strict --verbose -v --json"
    ),
    "verify": (
        "--manifest --checksums --ledger --deep --schema --html --quick --yes -y --strict "
        "--verbose -v --json"
    ),
    "extract": (
        "--to --manifest --checksums --ledger --deep --schema --html --yes -y --strict "
        "--verbose -v --json"
    ),
    "custody issue": (
        "--manifest --reference --output -o --checksums --check --date --extension --yes -y "
        "--strict --verbose -v --json"
    ),
    "custody reconcile": (
        "--transfer --manifest --any-report --resubmit --extension --config --html --yes -y "
        "--strict --verbose -v --json"
    ),
    "report": ("--output -o --yes -y --strict --verbose -v --json"),
}
CODES = {  # by exit status
    0: (
        "files-ignored name-not-portable name-needs-udf duplicate-content "
        "duplicate-identifier agency-differs series-differs file-veo-absent veo-flawed "
        "metadata-doubtful metadata-outdated structure-irregular certificate-unchecked "
        "file-split media-unlisted identifier-truncated identifier-collision text-truncated "
        "manifest-irregular volume-altered veos-alike checksum-absent piece-had-warnings "
        "piece-overwritten date-differs manifest-for-media confirmed-by-size report-doubtful "
        "acknowledgement-unmatched"
    ),
    1: (
        "limit-exceeded warnings-refused set-empty set-unreadable name-clash name-refused "
        "veo-unreadable veo-truncated veo-changed metadata-missing metadata-invalid "
        "signature-missing signature-invalid lock-signature-invalid lock-signature-unmatched "
        "certificate-invalid algorithm-unknown member-missing content-damaged "
        "content-unlisted veo-too-big split-unclear veo-altered manifest-invalid "
        "manifest-inconsistent nothing-to-check volume-unrecognised image-not-burnt "
        "volume-damaged volume-missing volumes-remaining volume-doubled volume-foreign "
        "volume-too-big filesystem-refused label-missing label-invalid label-differs "
        "tape-label-invalid veo-missing veo-doubled file-unlisted size-differs "
        "metadata-differs checksum-differs checksums-invalid extract-conflict image-differs "
        "readback-differs inbox-occupied report-invalid report-foreign veo-replaced "
        "veo-copied veo-outstanding acknowledgement-ambiguous"
    ),
    2: (
        "usage setting-missing setting-invalid path-unreadable output-refused output-occupied"
        " record-unreadable ledger-invalid device-invalid written-unreadable url-refused"
    ),
    3: (
        "read-failed write-failed folder-busy internal-error output-in-use disk-too-small "
        "program-missing device-failed disc-refused tape-not-blank tape-not-changed tape-full"
        " pieces-remaining login-refused inbox-unreachable upload-failed"
    ),
    130: ("interrupted"),
}


SECOND = json.loads((ROOT / "tests/data/release-0.2.json").read_text("ascii"))  # listed by 0.2
THIRD = json.loads((ROOT / "tests/data/release-0.3.json").read_text("ascii"))  # listed by 0.3


@pytest.mark.parametrize(
    ("name", "arguments"),
    [*FUNCTIONS.items(), *SECOND["functions"].items(), *THIRD["functions"].items()],
)
def test_arguments(name, arguments):
    by_position, by_keyword = (part.split() for part in arguments.split("*"))
    now = inspect.signature(getattr(mediaprep, name)).parameters
    assert list(now)[: len(by_position)] == by_position and set(by_keyword) <= now.keys()
    assert all(
        new.default is not new.empty or new.kind is new.VAR_KEYWORD
        for new in list(now.values())[len(by_position) :]
    )


@pytest.mark.parametrize(
    ("flags", "codes"),
    [(FLAGS, CODES), (SECOND["flags"], SECOND["codes"]), (THIRD["flags"], THIRD["codes"])],
)
def test_flags_and_codes(flags, codes):
    now = {" ".join(path): {o for p in c.params for o in p.opts} for path, c in commands()}
    assert all(set(words.split()) <= now[command] for command, words in flags.items())
    assert all(
        CATALOGUE[c].status == int(status) for status in codes for c in codes[status].split()
    )


@pytest.mark.parametrize("release", [SECOND, THIRD], ids=["0.2", "0.3"])
def test_fields_and_routes(release):
    for name, members in release["members"].items():
        public = getattr(mediaprep, name)
        assert set(members.split()) <= {*dir(public), *getattr(public, "__dataclass_fields__", ())}
    now = {f"{method} {rule.rule}" for rule in SITE.url_map.iter_rules() for method in rule.methods}
    assert set(release["routes"]) <= now


def has(result, fields):
    return all(hasattr(result, field) for field in fields.split())


def test_the_documented_api():
    transfer = mediaprep.Transfer.parse(
        job="TR 2026/1", agency=2876, series=13181, consignment="P1"
    )
    media, steps = mediaprep.Media.parse("dds1", capacity="150kB"), []
    assert has(mediaprep.check_set(SAMPLES), "found veos verdict ok findings")
    assert has(mediaprep.plan_set(SAMPLES, media), "media volumes minimum_volumes")
    for check in (True, False):
        built = mediaprep.build_transfer(
            SAMPLES, "out", transfer, media, check=check, progress=steps.append
        )
        assert built.ok and built.transfer == transfer == mediaprep.load_build("out").transfer
    assert has(built, "folder veos checksums") and has(steps[0], "stage done total unit")
    assert has(built.volumes[0], "number label file size veos") and has(
        built.veos[0].source, "path size"
    )
    assert has(
        built.veos[0].description,
        "version is_record identifier title classification access disposal start end",
    )
    assert "".join(mediaprep.make_manifest(SAMPLES, transfer).xml()).startswith("<?xml")
    taped = mediaprep.write_tapes("out", "aws:1.aws", volumes=[1])
    assert (len(taped.written), len(taped.remaining), list(taped.commands)) == (1, 2, [])
    assert mediaprep.verify_volumes("out", mode="deep").depth == "deep"
    extracted = mediaprep.extract_volumes("out", "received")
    assert has(extracted, "listed remaining volumes verdict") and len(extracted.verified) == 13
    issued = mediaprep.issue_custody("received", "out/manifest.xml", "TR 2026/0001", "custody.xml")
    reconciled = mediaprep.reconcile_custody("custody.xml", "out")
    assert reconciled.accepted == issued.acknowledged and not issued.not_acknowledged
    assert has(reconciled, "outstanding in_doubt prov_identifiers unmatched verdict")
    assert mediaprep.write_report(reconciled, "page.html").ok and Path("page.html").exists()
    with pytest.raises(mediaprep.MediaprepError) as raised:
        mediaprep.load_build("received")
    assert has(raised.value.findings[0], "code severity message file volume advice")


def test_the_documented_commands_and_their_json(records, tmp_path):
    issuing = ("--manifest", "out/manifest.xml", "--reference", "2026/1", "-o", "custody.xml")
    planned, verified = "media minimum_volumes volumes", "depth listed verified remaining volumes"
    for arguments, fields in (
        (("init", records, *DETAILS, *ON_DISCS), "config settings"),
        (("check", records), "checked virus_scan"),
        (("plan", records), planned),
        (("build", records, "--out", "out"), f"{planned} manifest replaced"),
        (("manifest", records), "veos pieces manifest xml"),
        (
            ("burn", "out", "--device", f"stdio:{tmp_path}/d", "--dry-run"),
            "written remaining marking commands",
        ),
        (("verify", "out"), verified),
        (("extract", "out", "--to", "received"), verified),
        (("custody", "issue", "received", *issuing), "acknowledged not_acknowledged"),
        (
            ("custody", "reconcile", "custody.xml", "--transfer", "out"),
            "accepted outstanding in_doubt prov_identifiers unmatched",
        ),
        (("report", "out", "-o", "page.html"), "report"),
    ):
        answer = run(*arguments)
        assert answer.outcome == OK and set(fields.split()) <= answer.data.keys(), arguments


def test_a_program_that_guides_people(records):
    assert list(mediaprep.suggest_details(records).values["series"]) == [13181]
    job = mediaprep.parse_detail("job", "2026/1")
    saved = mediaprep.save_settings(records, job=job, agency=2876, series=13181, consignment=1)
    veos = mediaprep.check_set(records).veos
    [option] = mediaprep.compare_media(veos, saved, disk="1GB", only=["drive"])
    build = mediaprep.build_transfer(records, "out", saved.for_build()[0], option.media)
    dispatch = mediaprep.plan_dispatch(build)
    assert (
        job in dispatch.subject and "13 VEOs" in dispatch.body and b"SHA256SUMS" in dispatch.email()
    )
    Path("disk").mkdir()
    assert mediaprep.copy_volumes("out", "disk").ok and mediaprep.next_steps(build)
    assert not mediaprep.follow_receipt("out/manifest.xml").is_whole
    mediaprep.issue_custody("disk", "out/manifest.xml", job, "custody.xml")
    assert mediaprep.keep_report("custody.xml", "out") == Path("out")
    followed = mediaprep.follow_transfer(records)
    assert followed.status.is_complete and list(map(len, followed.fates())) == [0, 13]
    [one] = run("status", "out")["sets"]
    assert {"folder", "stage", "next", "action", "command", "pieces", "outstanding"} <= one.keys()
    mediaprep.set_aside_report(*followed.reports())
    assert not mediaprep.transfer_status("out").is_complete
    assert mediaprep.export_records("out", "out.rdf").records == 9
    assert (
        mediaprep.copy_sample_set("practice").is_dir() and mediaprep.display.count(2, "a") == "2 as"
    )


# What version 0.3 added.

JOB = "TR 2026/0001"
REGISTER_COLUMNS = "action why path name title identifier sha256 set piece reference accepted"


def lacking(data, fields):
    """Return those of the fields that a JSON object does not have."""
    return set(fields.split()) - data.keys()


def answer_with(fields, *arguments):
    """Run a command that must succeed, and whose JSON must have these fields."""
    answer = run(*arguments)
    assert answer.outcome == OK, answer["findings"]
    assert not lacking(answer.data, fields)
    return answer


@pytest.fixture
def small_set(folder):
    """Two records with their settings, in the folder `set`."""
    veo(folder, "a.veo", title="Agenda")
    veo(folder, "b.veo", title="Budget")
    assert run("init", folder, *DETAILS, "--media", "drive", "--capacity", "1GB").outcome == OK
    return folder


def test_showing_and_sampling(records):
    checked = mediaprep.check_set(records, checksums=False)
    assert not checked.faulty_records()
    record = next(one for one in checked.veos if one.description.is_record)

    shown = mediaprep.show_veo(record.source.path, among=checked.veos, documents="documents")
    assert shown.ok and shown.verdict and not shown.why
    assert has(shown, "name size title identifier description facts history signatures")
    assert shown.related
    document = shown.documents[0]
    assert b"".join(shown.read(document.name)) == shown.saved[0].read_bytes()

    transfer = mediaprep.Transfer.parse(job=JOB, agency=2876, series=13181, consignment="P1")
    sample = mediaprep.make_sample(records, "sample", transfer, contact="Pat Example")
    assert sample.ok and sample.veos
    assert has(sample, "folder covers passed_over")
    assert JOB in sample.draft.subject
    assert "Pat Example" in sample.draft.body
    assert b"Subject:" in b"".join(sample.draft.eml())
    sample.draft.save("sample.eml")
    assert Path("sample.eml").is_file()


def test_marks_editions_and_the_register(small_set):
    transfer, media = mediaprep.load_settings(small_set).for_build()
    mediaprep.build_transfer(mediaprep.check_set(small_set), "out", transfer, media)
    assert has(mediaprep.mark_build("out", "sent", why="By courier").entry, "time what text")
    mediaprep.extract_volumes("out", "received")
    mediaprep.issue_custody("received", "out/manifest.xml", JOB, "custody.xml")

    # The report is for the first edition, which a rebuild replaces before the report is kept.
    veo(small_set, "c.veo")
    mediaprep.build_transfer(small_set, "out", transfer, media, force=True)
    assert mediaprep.keep_report("custody.xml", "out", any_report=True, edition=1) == Path("out")
    assert mediaprep.mark_build("out", "withdrawn", veos=["c.veo"]).ok

    moved = small_set.rename("moved")
    register = mediaprep.make_register("out", set_paths=moved, output="register.csv")
    assert register.ok and not register.in_doubt
    assert has(register, "verdict kept_earlier")
    assert [row.name for row in register.destroy] == ["a.veo", "b.veo"]
    assert [row.name for row in register.keep] == ["c.veo"]
    header = "".join(register.csv()).lstrip("\ufeff").splitlines()[0]
    assert set(REGISTER_COLUMNS.split()) <= set(header.split(","))

    status = mediaprep.transfer_status("out", set_paths=moved)
    assert status.is_complete and not status.is_closed
    assert not status.choices and not status.not_sent
    assert [Path(path).name for path in status.keep] == ["c.veo"]
    assert list(status.sets[0].withdrawn) == ["c.veo"]

    (moved / "a.veo").unlink()
    (moved / "b.veo").unlink()
    assert mediaprep.mark_build("out", "destroyed", set_paths=moved).ok
    assert mediaprep.transfer_status("out", set_paths=moved).is_closed


def test_what_a_guiding_program_shows_and_asks(small_set):
    assert run("build", small_set, "--out", "out").outcome == OK
    overview_fields = "job series consignment stage time event next"
    assert has(mediaprep.follow_transfer("out").overview(), overview_fields)

    Path("prov").mkdir()
    manifest = shutil.copy("out/manifest.xml", "prov")
    receipt = mediaprep.follow_receipt(manifest)
    extracted = mediaprep.extract_volumes(
        "out/volume-001", receipt.to, manifest, ledger=receipt.ledger
    )
    assert has(extracted, "reasons sound failures")
    assert has(extracted.reply(), "subject body eml save")
    mediaprep.issue_custody(receipt.to, manifest, JOB, receipt.report, ledger=receipt.ledger)

    receipt = mediaprep.follow_receipt(manifest)
    assert len(receipt.issued) == 1
    assert receipt.last_report() == receipt.report
    assert receipt.show("a.veo").title == "Agenda"
    assert has(receipt.overview(), overview_fields)

    # Nothing records that the build went, so a person is asked whether it did.
    mediaprep.keep_report(receipt.report, "out")
    [edition] = mediaprep.transfer_status("out").not_sent
    assert has(edition, "folder edition text")


def test_looking_in_an_inbox_and_sending_again(small_set, server, monkeypatch):
    assert run("manifest", small_set, "-o", "manifest.xml").outcome == OK
    inbox = ("manifest.xml", server.url, USER, PASSWORD)

    empty = mediaprep.look_in_inbox(*inbox, proxy="none")
    assert empty.ok and not empty.present and not empty.closed
    assert has(empty, "listed verdict")
    assert mediaprep.upload_set(small_set, *inbox, retry_for=0).closed
    assert mediaprep.look_in_inbox(*inbox).closed

    for path in server.folder.iterdir():  # as PROV does when it takes a Set
        path.unlink()
    monkeypatch.setenv("MEDIAPREP_PASSWORD", PASSWORD)
    upload = (
        "upload",
        small_set,
        "--manifest",
        "manifest.xml",
        "--url",
        server.url,
        "--user",
        USER,
    )
    assert run(*upload).outcome == (1, {"already-uploaded"})
    fields = "sent already_there confirmed_by closed rejected left_out checksums"
    answer_with(fields, *upload, "--send-again", "--retry-for", "0")


def test_the_json_of_show_and_sample(small_set):
    fields = (
        "name size title identifier description facts related saved documents history signatures"
    )
    shown = answer_with(fields, "show", small_set / "a.veo", "--documents", "documents")
    assert not lacking(shown["documents"][0], "name title format size")

    answer_with("veos manifest covers passed_over", "sample", small_set, "--out", "sample")


def test_the_json_of_a_transfer_from_build_to_register(small_set):
    fields = "rejected left_out unchecked manifest replaced kept_edition"
    answer_with(fields, "build", small_set, "--out", "out")
    marked = answer_with("entry", "mark", "out", "sent", "--why", "By courier")
    assert not lacking(marked["entry"], "time what text")

    fields = "depth listed verified remaining rejected resend reasons checksums pieces volumes"
    extracted = answer_with(fields, "extract", "out", "--to", "received")
    assert not lacking(extracted["pieces"][0], "number state")
    assert not lacking(extracted["volumes"][0], "number label path bytes ok read veos uncounted")

    issuing = ("--manifest", "out/manifest.xml", "--reference", JOB, "-o", "custody.xml")
    answer_with("acknowledged not_acknowledged checksums", "custody", "issue", "received", *issuing)
    fields = "accepted outstanding left_out in_doubt not_found settled withdrawn keep kept"
    answer_with(fields, "custody", "reconcile", "custody.xml", "--transfer", "out", "--keep")

    [one] = answer_with("complete keep sets", "status", "out")["sets"]
    assert not lacking(one, "folder stage next action command job rejected left_out pieces")
    assert not lacking(one, "accepted settled outstanding not_found withdrawn discarded reports")
    assert not lacking(one["pieces"][0], "number label written")
    assert not lacking(one["history"][0], "time what text")

    veo(small_set, "late.veo")
    register = answer_with("in_doubt destroy keep", "custody", "register", "out")
    assert not lacking(register["destroy"][0], REGISTER_COLUMNS)
    assert not lacking(register["keep"][0], REGISTER_COLUMNS)
