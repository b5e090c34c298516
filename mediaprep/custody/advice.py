"""Put into words, and into a command that can be pasted, the step that is due for a Set."""

from collections.abc import Sequence
from pathlib import Path

from mediaprep.base import names
from mediaprep.base.wording import count, quoted
from mediaprep.custody import verdicts
from mediaprep.standing import steps
from mediaprep.standing.acceptance import Accepted, Caveat, Doubt, Question
from mediaprep.standing.accounts import VeoState
from mediaprep.standing.facts import Edition, Received
from mediaprep.standing.job import Due, SetStanding, Standing
from mediaprep.standing.steps import NextStep, step
from mediaprep.store.record import Build

_OR_WITHDRAW = "If one is not to go, say so with `mediaprep mark` and `withdrawn`."
_AS_A_NEW_SET = "as a new Set, in a folder beside the first"


def next_step(one: SetStanding, standing: Standing) -> NextStep:
    """Return the step that the model has found to be due for a Set."""
    folder = one.folder.path
    match one.due:
        case Due.FINISH_BUILD:
            return step("build", "Run the same `mediaprep build` command again, to finish it.")
        case Due.NOTHING_AS_DISCARDED:
            return step("discarded", "Send nothing of this build, and destroy any piece of it.")
        case Due.SETTLE_REPORT:
            return _settling_a_report(one, standing)
        case Due.SAY_WHICH_SET:
            return _saying_which_set(one)
        case Due.SAY_IF_SENT:
            home = _first_doubt(one, Question.WAS_IT_SENT).received.home
            assert home
            return _saying_if_sent("confirm", "Another build has other bytes for its VEOs.", home)
        case Due.ASK_WHICH_COPY:
            return _asking_which_copy(one)
        case Due.VOUCH:
            return vouching(one.with_caveats[0])
        case Due.ACCOUNT_FOR_FILES:
            text = "Nothing more to send. If the originals are destroyed, say so with "
            text += f"`{quoted('mediaprep', 'mark', folder, 'destroyed')}`. If they have moved:"
            return step("dispose", text, *_register_command(folder), "--set", "FOLDER")
        case Due.MAKE_REGISTER:
            text = f"Nothing more to send. {verdicts.BY_SIZES}:"
            return making_the_register(text, folder, standing.set_paths)
        case Due.NOTHING_AS_CLOSED:
            return step("closed", "Nothing more to do: the originals are destroyed.")
        case Due.FOLLOW_LATER_SET:
            later = dict.fromkeys(str(veo.carried_in) for veo in one.account.owed.values())
            text = f"Keep the outstanding VEOs. They are being sent again in {' and '.join(later)}."
            return step("follow", text)
        case Due.RESTORE_OR_WITHDRAW:
            return _restoring_or_withdrawing(one, standing)
        case Due.RESEND:
            return _resending(one, standing)
        case Due.MEND:
            return steps.mending(_build_of(one), standing.set_paths)[0]
        case Due.WRITE:
            return _writing(one)
        case Due.WAIT:
            return _waiting(one)


def _build_of(one: SetStanding) -> Build:
    assert one.folder.current and one.folder.current.build
    return one.folder.current.build


# Doubts


def _settling_a_report(one: SetStanding, standing: Standing) -> NextStep:
    """Ask about one report at a time, as each may be for another Set."""
    text = "Destroy nothing. Settle the findings with your archivist."
    for report in standing.acceptance.reports:
        received = report.received
        can_be_confirmed = report.is_doubted and not received.report.findings
        if can_be_confirmed and not set(one.job_doubts).isdisjoint(report.findings):
            edition = received.home or report.editions[0]
            text += " Move away a report that is for another job."
            text += f" If {received.path} is confirmed to be for {edition}:"
            return step("confirm", text, *_giving(received, edition.folder), "--any-report")
    return step("confirm", text)


def _saying_which_set(one: SetStanding) -> NextStep:
    received = _first_doubt(one, Question.WHICH_SET).received
    text = f"Nobody has said which Set {received.path} is for. If it is for {one.folder.current}:"
    confirmed = ["--any-report"] if received.is_confirmed else []
    return step("confirm", text, *_giving(received, one.folder.path), *confirmed)


def _giving(received: Received, folder: Path) -> tuple[object, ...]:
    return ("custody", "reconcile", received.path, "--transfer", folder, "--keep")


def _saying_if_sent(action: str, why: str, edition: Edition) -> NextStep:
    """Ask about the very build, by its time: an earlier one may have gone and been deleted."""
    text = (
        f"{why} Did this very build go to PROV: {edition}? If the report was for practice, move "
        "it away. If an earlier build went instead, keep your files, and ask the transfer "
        f"archivist to compare {names.CHECKSUMS}. Only if this build went, say so:"
    )
    return step(action, text, "mark", edition.folder, "sent", *_edition_words(edition))


def _asking_which_copy(one: SetStanding) -> NextStep:
    folder = one.folder.path
    edition, asked = _copies_to_ask_about(one)
    drafting = quoted("mediaprep", "status", folder, "--email", "question.eml")
    text = (
        f"Ask the transfer archivist which copy PROV holds of {names.some(asked)}. "
        f"`{drafting}` drafts the question, with each copy's checksum. "
        f"If PROV does not hold the copy in {edition}, run this with `returned` in place of `held`."
    )
    command: list[object] = ["mark", folder, "held", *_edition_words(edition)]
    if len(asked) > steps.MOST_NAMED:
        text += " To name only some VEOs, add --files-from. If every one of that build matches:"
    else:
        text += " If it does:"
        command += [word for name in asked for word in ("--veo", name)]
    return step("compare", text, *command)


def _copies_to_ask_about(one: SetStanding) -> tuple[Edition, list[str]]:
    """Return one edition of a folder, a sent one if possible, and the names in doubt there."""
    by_edition: dict[Edition, dict[str, None]] = {}
    for name, doubt in one.doubts.items():
        unanswered = [copy for copy in doubt.copies if copy.word is None]
        for copy in (one.account.veos[name].claim.copy, *unanswered):
            if copy.edition in one.folder.editions:
                by_edition.setdefault(copy.edition, {})[copy.name] = None
    edition = max(by_edition, key=lambda edition: (bool(edition.sendings), edition.is_current))
    return edition, list(by_edition[edition])


def _first_doubt(one: SetStanding, question: Question) -> Doubt:
    return next(doubt for doubt in one.doubts.values() if doubt.question is question)


def vouching(accepted: Accepted) -> NextStep:
    """Return what a person must say before the register clears something with a caveat."""
    edition = accepted.copy.edition
    why = f"The register clears nothing yet: {accepted.caveat}."
    if accepted.caveat is Caveat.NOT_SENT:
        return _saying_if_sent("dispose", why, edition)
    if accepted.caveat is Caveat.UNPROVED:
        text = f"{why} If no other export of them was ever uploaded there, say so:"
        return step("dispose", text, "mark", edition.folder, "sent", *_edition_words(edition))
    text = f"{why} If your transfer archivist confirms that it is for this one, say so:"
    return step("dispose", text, *_giving(accepted.received, edition.folder))


def _edition_words(edition: Edition) -> tuple[object, ...]:
    return () if edition.is_current else ("--edition", edition.number)


# Sending


def _writing(one: SetStanding) -> NextStep:
    build = _build_of(one)
    way = steps.writing(build)[0]
    pieces = one.folder.written
    left = [str(volume.number) for volume in build.volumes if volume.number not in pieces]

    sentences = [] if pieces else [steps.emailing(build)]
    if not build.media.is_upload:
        sentences.append(f"Still to write: {names.some(left)}.")
    command = list(way.command)
    # A piece that read back once, and has failed since, is written again only if it is named.
    has_failed = any(finding.code == "piece-failed" for finding in one.folder.findings)
    if has_failed and command[0] in ("burn", "tape", "copy"):
        command += [word for number in left for word in ("--volume", number)]
    return step(way.action, " ".join([*sentences, way.text]), *command)


def _waiting(one: SetStanding) -> NextStep:
    has_gone = one.folder.current and one.folder.current.has_gone
    text = "Keep the originals." if has_gone else "Send the pieces, and keep the originals."
    text += " When PROV's report on this very Set comes, name it in place of REPORT:"
    command = ("custody", "reconcile", "REPORT", "--transfer", one.folder.path, "--keep")
    return step("wait", text, *command)


def _restoring_or_withdrawing(one: SetStanding, standing: Standing) -> NextStep:
    """Ask about VEOs whose files now hold something else, which it would not help to send."""
    displaced = [name for name, veo in one.account.owed.items() if veo.is_displaced]
    text = (
        f"PROV has not accepted {names.some(displaced)} as built here, and the file in that place "
        "is now one that needs no sending. If that version must still go, export it again. If not:"
    )
    command: list[object] = ["mark", one.folder.path, "withdrawn", *set_words(standing.set_paths)]
    command += [word for name in displaced[: steps.MOST_NAMED] for word in ("--veo", name)]
    return step("withdraw", text, *command)


def _resending(one: SetStanding, standing: Standing) -> NextStep:
    """Name a few VEOs in the command itself. Those that a report passed over go through a list."""
    veos = [one.account.veos[name] for name in one.account.to_resend]
    states = {veo.state for veo in veos}
    if states == {VeoState.LEFT_OUT}:
        text = "Mend the VEOs that were left out."
    elif states <= {VeoState.LEFT_OUT, VeoState.RETURNED}:
        returned = sum(veo.state is VeoState.RETURNED for veo in veos)
        text = f"PROV has returned {count(returned, 'VEO')}. Have any that is faulty mended."
    else:
        text = "Keep the outstanding VEOs, and ask why they were not accepted."
    text += f" {_OR_WITHDRAW}"

    if states <= {VeoState.LEFT_OUT, VeoState.RETURNED} and len(veos) <= steps.MOST_NAMED:
        sources = [veo.path for veo in veos]
        return _new_set(f"{text} Send the rest {_AS_A_NEW_SET}:", sources, one)

    unkept = [report.received for report in one.reports if not report.received.is_kept]
    command: list[object] = ["custody", "reconcile", *(received.path for received in unkept)]
    command += ["--transfer", one.folder.path, "--resubmit", "again.txt"]
    command += set_words(standing.set_paths)
    if any(received.is_confirmed for received in unkept):
        command.append("--any-report")
    return step("resend", f"{text} To send them again:", *command)


def sending_the_list(listed_in: object, one: SetStanding) -> NextStep:
    """Return the step that builds the VEOs which `--resubmit` has listed."""
    text = f"Once the outstanding VEOs are mended, send them {_AS_A_NEW_SET}:"
    return _new_set(text, ["--files-from", listed_in], one)


def _new_set(text: str, sources: Sequence[object], one: SetStanding) -> NextStep:
    edition = one.folder.editions[-1]
    out = steps.folder_beside(one.folder.path, [str(edition.transfer)])
    media = edition.build.media if edition.build else None
    return steps.new_set(text, sources, out, edition.transfer, media, one.account.to_resend)


# Disposal


def making_the_register(text: str, folder: Path, set_paths: Sequence[str]) -> NextStep:
    """Return the step that makes a build's register."""
    return step("dispose", text, *_register_command(folder), *set_words(set_paths))


def _register_command(folder: Path) -> tuple[object, ...]:
    papers = ("-o", "register.csv", "--html", "register.html", "--certificate", "certificate.html")
    return ("custody", "register", folder, "--keep", *papers)


def set_words(set_paths: Sequence[str]) -> list[str]:
    """Return the options that tell a command where a Set has moved to."""
    return [word for path in set_paths for word in ("--set", path)]
