"""Hold each page and paper against what really happened."""

import json
import re

import lxml.etree
import lxml.html
from both_sides_truth import sha256

# Each way in which the archivist's pages and papers count VEOs, and the names that it must count.
_COUNTS = {
    r"\d+ of (\d+) VEO": "names",
    r"(?:whole job of|whole Set of|All) (\d+) VEO": "names",
    r"(?:whole job of|whole Set of) (\d+) VEO": "sound",
    r"(\d+) of \d+ VEOs? verified": "sound",
    r"will acknowledge (\d+)": "sound",
    r"It accepts (\d+) VEO": "sound",
    r"will not acknowledge (\d+)": "lacking",
    r"does not accept (\d+)": "lacking",
    r"and (\d+) refused": "refusals",
    r"accepted, but for (\d+)": "refusals",
    r"It acknowledges (\d+) VEO": "acknowledged",
}


def counts(text, truth):
    """Judge each count of VEOs in a text of the archivist's."""
    for pattern, fact in _COUNTS.items():
        true = sorted(getattr(truth, fact))
        for match in re.finditer(pattern, text):
            assert int(match[1]) == len(true), f"{match[0]!r} is false. Those {fact}: {true}"


def first_page(row, truth):
    counts(row.stage, truth)
    if row.stage in ("Verified", "Custody report issued"):
        assert not truth.lacking, f"the row says {row.stage!r} without {sorted(truth.lacking)}"
    if row.next_step == "Nothing":
        assert truth.acknowledged.keys() == truth.sound, "a sound VEO is never acknowledged"


def banner(tab, truth):
    for text in tab.texts("//*[contains(@class, 'verdict')]/div/*[self::strong or self::p]"):
        counts(text, truth)


def extract_page(tab, held, truth):
    """After extracting, the folder has every sound VEO, and the page counts them."""
    in_place = {name for name in truth.sound if truth.sound_copies(name) & held.keys()}
    left = truth.sound - truth.superseded - in_place
    assert not left, f"{sorted(left)} passed, but were not extracted"
    said = re.match(r"(?:All )?(\d+) ", tab.verdict)
    assert int(said[1]) == len(in_place), f"{tab.verdict!r}, but it has {sorted(in_place)}"
    banner(tab, truth)


def _names_in(text, truth):
    return set(re.findall(r"r\d\.veo(?:\.zip)?", text)) & truth.names


def gives_reason(message, name, reasons):
    """Whether the line that names a VEO in an email gives one of these reasons."""
    lines = [line for line in message.body.splitlines() if name in line]
    return any(reason in line for line in lines for reason in reasons)


# The archivist's side


def reply(message, truth):
    assert re.search(r"\d+ of \d+ VEOs verified", message.body), (
        f"the reply gives no count:\n{message.body}"
    )
    counts(message.body, truth)
    _requests(message, truth)


def _requests(message, truth):
    """An email asks for exactly what PROV lacks, and gives the reason for each refusal."""
    wanted = truth.lacking | truth.superseded
    assert message.asked_for == wanted, (
        f"the email asks for {sorted(message.asked_for)}, but PROV lacks {sorted(wanted)}"
    )
    assert not wanted or f"Please send {len(wanted)} VEO" in message.body, message.body
    for name in truth.lacking:
        assert name in message.body, f"the email does not name {name}:\n{message.body}"
    for name, why in truth.refusals.items():
        assert gives_reason(message, name, [why]), f"no reason for {name}:\n{message.body}"


def verification_report(html, truth):
    page = lxml.html.fromstring(html)
    counts(page.xpath("string(//*[contains(@class, 'verdict')])"), truth)
    states = {row[1].text_content(): row[-1].text_content() for row in page.find_class("veo")}
    assert states.keys() == truth.names, f"the verification report lists {sorted(states)}"
    passed = {name for name, state in states.items() if state in ("Verified", "Acknowledged")}
    assert passed == truth.sound, f"the verification report has {states}"
    if truth.lacking & truth.spoilt:
        findings = page.xpath("normalize-space(//*[@class='findings'])")
        assert findings != "Findings None.", "the verification report has no findings"


def report_page(tab, truth):
    counts(" ".join(tab.texts("//main//h2")), truth)
    will = _names_in(" ".join(tab.texts("//*[@id='will']//td")), truth)
    wont = _names_in(" ".join(tab.texts("//*[@id='wont']//td")), truth)
    assert will == truth.sound, f"it will acknowledge {sorted(will)}, not {sorted(truth.sound)}"
    assert wont == truth.lacking, f"it leaves out {sorted(wont)}, not {sorted(truth.lacking)}"


def names_in_report(message, truth):
    """Return the names of the VEOs that an email's custody report acknowledges."""
    report = lxml.etree.fromstring(message.attachments[message.custody_report])
    records = report.xpath("//*[local-name() = 'VERSRecordIdentifier']/*/text()")
    assert len(records) == len(set(records)), "the custody report acknowledges a VEO twice"
    return {name for name in truth.names if name.partition(".")[0] in records}


def custody_email(message, held, truth):
    """Judge a custody report and its email, and return the checksums acknowledged, by name.

    `held` has the name of each file in the archivist's folder, by its checksum.
    """
    names = names_in_report(message, truth)
    assert names == truth.sound, f"it acknowledges {sorted(names)}, not {sorted(truth.sound)}"
    counts(message.body, truth)
    _requests(message, truth)

    checksums = json.loads(message.attachments["mediaprep-reply.json"])["accepted"]
    assert checksums.keys() == names, f"the email has checksums of {sorted(checksums)}"
    for name, checksum in checksums.items():
        assert checksum in held, f"{name} is acknowledged, but those bytes were not extracted"
        assert checksum in truth.sound_copies(name), f"a refused or damaged {name} is acknowledged"
        earlier = truth.acknowledged.get(name, checksum)
        assert checksum == earlier, f"an earlier report acknowledged another copy of {name}"
    return checksums


# The agency's side


def manifest_email(message, sent):
    for name, checksum in sent.checksums.items():
        assert checksum.encode() in message.attachments["SHA256SUMS"], f"no checksum for {name}"


def custody_page(tab, truth):
    """The Custody page counts as accepted no more than the reports that it was given accept."""
    said = tab.texts("//*[contains(@class, 'verdict')]")[0]
    if match := re.search(r"PROV has (?:accepted )?(\d+) VEO", said):
        more = re.search(r"and (\d+) more whose files have changed", said)
        accepted = int(match[1]) + (int(more[1]) if more else 0)
        assert accepted == len(truth.reported), f"PROV accepted {len(truth.reported)}: {said}"


def register(rows, page_text, records, truth):
    """The register has every file, and clears those whose bytes PROV holds and has acknowledged."""
    files = {path.name: sha256(path) for path in records.iterdir() if path.name in truth.names}
    listed = {row["name"]: row["sha256"] for row in rows if row["name"] in truth.names}
    assert listed == files, "the register's files or checksums are not those in the Set's folder"

    cleared = [row for row in rows if row["action"] == "destroy"]
    for row in cleared:
        name, checksum = row["name"], row["sha256"]
        assert truth.acknowledged.get(name) == checksum, f"it clears a {name} that PROV lacks"
        true = [(sent.folder_name, sent.labels[name]) for sent in _sources(name, checksum, truth)]
        credited = (re.search(r"out(-\d+)?\b(?!.*out)", row["set"])[0], row["piece"])
        assert credited in true, f"it credits {name} to {credited}, but PROV took it from {true}"

    accepted = {name for name in files if truth.acknowledged.get(name) == files[name]}
    kept = accepted - {row["name"] for row in cleared}
    assert not kept, f"the register keeps {sorted(kept)}, which PROV has acknowledged"
    said = rf"{len(cleared)} files? may be destroyed, and {len(rows) - len(cleared)} must be kept"
    assert re.search(said, page_text), "the page's count is not that of the register"


def _sources(name, checksum, truth):
    """Return the Sets to which the register may credit these bytes: those that brought them.

    A custody report without its email names no Set. So if the agency was told that a piece was
    lost, and that piece overtook a replacement with the same bytes, no app could know it.
    """
    numbers = set(truth.arrived[name][checksum])
    if name in truth.came_after_asking and name not in truth.reported_by_email:
        numbers |= {sent.number for sent in truth.sets if sent.checksums.get(name) == checksum}
    return [truth.sets[number - 1] for number in sorted(numbers)]
