"""Findings in the app's words. The catalogue's advice names commands and options; here are none."""

import re

from mediaprep import Finding

_FOR_THE_PROMPT = re.compile(r"(?<![\w-])--[a-z]|`|\bcommand\b|MEDIAPREP_")
_LAST_CLAUSE = re.compile(r" \(--[a-z-]+\)$|[;,] (?:[^;']* )?(?:--[a-z]|`)[^;']*$")
_AGAIN = "then try again"
_BUILD_AGAIN = "Go back to the Medium step and build again."
_ASK_SENDER = "Ask the agency to build and send this piece again."
_WRITE_AGAIN = "Put in a fresh disc or tape, and write this piece again."
_SUMS = "Ask the agency for its SHA256SUMS file, and save it beside the manifest."

_ADVICE = {
    "usage": "Go back, and check what you entered.",
    "setting-missing": "Fill it in at the Details step, or open transfer.toml in Notepad.",
    "setting-invalid": "Correct it at the Details step, or open transfer.toml in Notepad.",
    "path-unreadable": "Check the spelling, and that the disk or network drive is connected.",
    "read-failed": f"Check the disk, drive or network connection, {_AGAIN}.",
    "write-failed": f"Check that the disk has room and that you may write there, {_AGAIN}.",
    "folder-busy": f"Wait until the other mediaprep has finished, {_AGAIN}.",
    "warnings-refused": "Mend what the warnings name, or take 'strict' out of transfer.toml.",
    "internal-error": "Your VEOs are unharmed. Try again, and report this message if it recurs.",
    "set-empty": "Choose the folder that holds your VEOs. Their names end in .veo or .veo.zip.",
    "files-ignored": "They will not be sent. If one is a VEO, give it back its exported name.",
    "veos-in-bin": "They count as deleted. If one was deleted by mistake, restore it.",
    "agency-differs": "Check the agency at the Details step, and that the VEO belongs here.",
    "series-differs": "Check the series at the Details step, and that the VEO belongs here.",
    "veo-rejected": "Have the VEOs mended and exported again, or build again without them.",
    "veo-left-out": "Keep it. Once it is mended and exported again, send it from the Custody step.",
    "veo-flawed": "PROV's checkers may reject it. Tell the agency.",
    "content-unlisted": "Replace it with a sound copy, or export it again.",
    "veo-too-big": "Choose a larger medium. A VEO is never split.",
    "output-occupied": (
        "Choose another folder. If what is there was never sent, tick the box to replace it."
    ),
    "output-in-use": f"Close it in Excel or whatever has it open, {_AGAIN}.",
    "veo-altered": "It may be damaged. Check the Set again, then build into a new folder.",
    "disk-too-small": "Free some space, or choose another disk.",
    "record-unreadable": "Open the Set's own folder, and build it again.",
    "device-invalid": "Name a drive of this computer, such as /dev/sr0 or /dev/nst0.",
    "device-failed": f"Check the drive. {_WRITE_AGAIN}",
    "disk-invalid": "Plug the USB disk in, and choose it with Browse.",
    "disk-not-empty": "Take them off before you send the disk.",
    "disk-not-separate": "If you meant a USB disk, plug it in and copy this piece again.",
    "image-differs": _BUILD_AGAIN,
    "readback-differs": "Don't send it. Write this piece again on a fresh disc, tape or disk.",
    "written-unreadable": "Delete that file, then write or verify the pieces again.",
    "date-differs": "This does no harm. Copy the label as it is shown, to match the manifest.",
    "program-missing": "Burn the images with another program, then verify each disc here.",
    "tape-not-blank": "Put in a blank tape, or tick the box to erase this one.",
    "tape-not-changed": "Put in the next blank tape.",
    "tape-not-ready": f"Put a tape in, wait until the drive is ready, {_AGAIN}.",
    "tape-block-refused": "Give the build folder to whoever looks after the tape drive.",
    "tape-full": "Use a fresh tape, or build again for a larger one and send the new manifest.",
    "build-discarded": "Use the build that replaced it, or build the Set again.",
    "bytes-unknown": "Open the folder that was built for this Set.",
    "veo-not-found": "If the Set has moved, say where it is at the Custody step.",
    "veo-unsent": "Keep it, and send it from the Custody step.",
    "mark-doubtful": "Check that you chose the right Set.",
    "url-refused": "Use the address that PROV sent. It begins with https://.",
    "login-refused": "Check the user name and password against the transfer archivist's email.",
    "inbox-unreachable": (
        "Check the address. Ask your IT staff whether you need a proxy or a certificate file, "
        "which go under Network settings."
    ),
    "already-uploaded": "Wait for the custody report. Send it again only if your archivist asks.",
    "trigger-uncertain": "Ask your archivist whether PROV has the Set. Send it again only if not.",
    "upload-failed": "Upload again. Only what has not arrived is sent.",
    "nothing-to-check": "Choose a disc, an image or a folder that holds this Set's VEOs.",
    "volume-missing": "Add the other pieces.",
    "volume-too-big": _ASK_SENDER,
    "filesystem-refused": _ASK_SENDER,
    "label-missing": _ASK_SENDER,
    "label-invalid": _ASK_SENDER,
    "volume-altered": "Have it built again before it is burnt or sent.",
    "volume-in-folder": "Ask the agency to burn the image that mediaprep makes next time.",
    "several-sessions": "Extract its VEOs here: some programs show only an image's first session.",
    "name-altered": "Extracting it gives it back the manifest's name.",
    "veos-alike": _SUMS,
    "veo-copied": f"{_SUMS} Or have the VEO sent again.",
    "checksums-invalid": "Move SHA256SUMS away from the manifest, or ask the agency for it again.",
    "ledger-invalid": "Move that file away, and add the pieces again.",
    "volume-of-another-set": (
        "Add the manifest that was sent with it, at the Manifest step. Then verify it again."
    ),
    "veo-superseded": "Verify and extract the later Set first.",
    "report-foreign": "Find this transfer's report, or ask your transfer archivist for it.",
    "report-doubtful": "Ask your transfer archivist whether the report is for this transfer.",
    "veo-in-doubt": "Keep every copy, and answer what the Custody step asks.",
    "sent-with-other-bytes": (
        "If it is another record, export it under a name and an identifier of its own. Otherwise "
        "ask your transfer archivist before you send it."
    ),
    "accepted-already": "It need not go again. The Custody step sends only what is outstanding.",
    "report-stale": "If it is for these VEOs after all, add it again.",
    "pieces-unknown": "Move that file away, and verify the pieces again.",
    "veo-outstanding": "Keep your copy, and ask why it was not accepted.",
}
_MEANING = {
    "usage": "That can't be done as it was asked.",
    "list-empty": "A Set was given with a list of files that is empty.",
    "setting-invalid": "A detail of the transfer can't be used.",
    "warnings-refused": "There are warnings, and this Set's settings allow none.",
    "device-invalid": "That is no drive of the right kind.",
    "disk-invalid": "That is no USB disk.",
    "file-split": "A file and its records need more than one piece.",
}


def meaning(code: str, catalogued: str) -> str:
    return _MEANING.get(code, catalogued.replace("`", ""))


def advice(finding: Finding) -> str:
    if finding.code in _ADVICE:
        return _ADVICE[finding.code]
    sentences = re.split(r"(?<=\.) (?=[A-Z`-])", finding.advice)
    plain = " ".join(s for s in sentences if not _FOR_THE_PROMPT.search(s))
    return plain or "Ask your transfer archivist what to do."


def message(finding: Finding) -> str:
    """Without a closing hint at an option. A quoted value, which is the user's, stays whole."""
    text = finding.message
    if finding.code == "setting-missing":  # where an option's name is also the setting's
        return _LAST_CLAUSE.sub("", text).replace("--", "")
    return _LAST_CLAUSE.sub("", text) if "--" in text or "`" in text else text
