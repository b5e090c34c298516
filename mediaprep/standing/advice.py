"""The one thing to do next for a Set. A user who keeps doing it finishes the job."""

from collections.abc import Sequence
from math import inf

from mediaprep.base import names
from mediaprep.custody import notes
from mediaprep.standing import steps
from mediaprep.standing.rule import Account, Verdict
from mediaprep.standing.steps import NextStep, step
from mediaprep.store.record import Build

UNFINISHED = step("build", "Run the same `mediaprep build` command again, to finish it.")
_OR_WITHDRAW = "If one is not to go, say so with `mediaprep mark` and `withdrawn`."


def next_step(
    account: Account, verdict: Verdict, stage: str, is_answered: bool, set_paths: Sequence[str]
) -> NextStep:
    edition = account.folder.current
    assert edition and edition.build
    build, place = edition.build, [word for path in set_paths for word in ("--set", path)]
    if stage == "in-doubt":
        return _confirming(account, verdict)
    if edition.is_discarded and not account.folder.claims:
        return step("discarded", "Send nothing of this build, and destroy any piece of it.")
    if stage == "accepted":
        return notes.caveat_step(account) or _disposing(account, place)
    if account.carried.keys() >= {*account.outstanding, *account.left_out}:
        where = " and ".join(map(str, dict.fromkeys(account.carried.values())))
        return step("follow", f"Keep the outstanding VEOs. They are being sent again in {where}.")
    if is_answered or account.outstanding.keys().isdisjoint(build.checksums):
        return _resending(account, verdict, build, place)
    if not account.outstanding.keys().isdisjoint(build.rejected_aboard):
        return steps.mending(build.folder)[0]
    if len(account.folder.written) < len(build.volumes) and not edition.is_said_to_be_sent:
        return _writing(account, build)
    text = "Send the pieces, and keep the originals. When PROV's report on this very Set comes:"
    if overruled := verdict.acceptance.overruled.get(edition):
        text = f"{overruled.path} counts for another Set. If PROV sent the same for this one too, "
        text += "ask for a report with a reference of its own. When one comes:"
    return step(
        "wait", text, "custody", "reconcile", "REPORT", "--transfer", build.folder, "--keep"
    )


def _confirming(account: Account, verdict: Verdict) -> NextStep:
    """One report at a time, as each may be for another Set."""
    folder, text = account.folder, "Destroy nothing. Settle the findings with your archivist."
    for received in verdict.acceptance.reports[folder.path]:
        choices = [e for e in verdict.acceptance.choices.get(received, ()) if e in folder.editions]
        if choices and not received.report.findings:
            edition = max(choices, key=lambda e: (e.sent < inf, e.number))
            text += " Move away a report that is for another job."
            text += f" If {received.path} is confirmed to be for {edition}:"
            again = ("custody", "reconcile", received.path, "--transfer", folder.path)
            return step(
                "confirm", text, *again, *notes.edition_words(edition), "--any-report", "--keep"
            )
    return step("confirm", text)


def _disposing(account: Account, place: Sequence[str]) -> NextStep:
    outputs = ("-o", "register.csv", "--html", "register.html")
    register = ("custody", "register", account.folder.path, *outputs)
    if account.not_found:
        text = "Nothing more to send. If the originals are destroyed, say so with `mediaprep mark`."
        return step("dispose", f"{text} If they have moved:", *register, "--set", "FOLDER")
    if account.destroyed and not account.files.keys() & account.accepted.keys():
        return step("closed", "Nothing more to do: the originals are destroyed.")
    return step("dispose", f"Nothing more to send. {notes.BY_SIZES}:", *register, *place)


def _writing(account: Account, build: Build) -> NextStep:
    pieces, writing = account.folder.written, steps.writing(build)[0]
    left = [str(volume.number) for volume in build.volumes if volume.number not in pieces]
    first = "" if pieces else f"{steps.emailing(build)} "
    text = f"{first}Still to write: {names.some(left)}. {writing.text}"
    # One that read back once, and has failed since, is written again only if it is named.
    failed = any(finding.code == "piece-failed" for finding in account.findings)
    named = [w for n in left for w in ("--volume", n) if failed and writing.command[0] != "verify"]
    return step(writing.action, text, *writing.command, *named)


def _resending(account: Account, verdict: Verdict, build: Build, place: Sequence[str]) -> NextStep:
    if account.carried.keys() >= account.outstanding.keys():
        text = f"Mend the VEOs that were left out. {_OR_WITHDRAW} Send the rest as a new Set:"
        return steps.resending(build.transfer, build.media, "LIST")._replace(text=text)
    text = f"Keep the outstanding VEOs, and ask why they were not accepted. {_OR_WITHDRAW}"
    reports = verdict.acceptance.reports[build.folder]
    loose = [received for received in reports if received.time == inf and reports[received]]
    trust = ["--any-report"] if any(received.confirmed for received in loose) else []
    listing = ("--transfer", build.folder, "--resubmit", "again.txt", *place, *trust)
    paths = (received.path for received in loose)
    return step("resend", f"{text} To send them again:", "custody", "reconcile", *paths, *listing)
