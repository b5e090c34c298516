"""Act on the full check before a Set is sent: stop, warn, or leave the faulty VEOs out."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mediaprep.base import fs, names, outputs
from mediaprep.base.catalogue import VEO_FAULTS
from mediaprep.base.findings import Finding, failure
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.base.streams import sha256
from mediaprep.base.wording import count
from mediaprep.veo import sets
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Identifier, Source, Veo
from mediaprep.veo.read import CHECK_ALL, CHECK_NONE, VeoSet, read_set

# How the findings of a build begin.
REJECTED, LEFT_OUT = "PROV would reject it: ", "left out: "


class LeftOut(NamedTuple):
    name: str
    path: str
    identifier: Identifier | None = None  # if it could be read


class Screened(NamedTuple):
    found: VeoSet  # without what was left out
    rejected: list[str] | None  # None if no VEO was checked
    left_out: Sequence[LeftOut] = ()


def screen(
    paths: Paths,
    extensions: Iterable[str],
    progress: Progress | None,
    check: bool,
    leave_out: StrPath | None,
) -> Screened:
    """Read a Set. With `check`, its faults are errors; with `leave_out`, their VEOs stay behind."""
    extensions, depth = tuple(extensions), CHECK_ALL if check or leave_out else CHECK_NONE
    guard_list(leave_out, None, extensions)
    return sift(read_set(paths, extensions, progress, None, depth), extensions, check, leave_out)


def sift(
    found: VeoSet, extensions: Iterable[str], check: bool, leave_out: StrPath | None
) -> Screened:
    """With neither `check` nor `leave_out`, the faults stay in the Set, for the caller to tell."""
    if found.checked_up_to == CHECK_NONE:
        return Screened(found, None)
    rejected = rejected_in(verdicts(found))
    if not (check or leave_out):
        return Screened(found, rejected)
    left_out: list[LeftOut] = []
    if leave_out:
        if fs.exists(leave_out):
            guard_list(leave_out, None, extensions)
        found, left_out = _without_faulty(found, names.veo_extensions(extensions))
    more = [*found.faults, *sets.absent_files(found.veos)] if check else []
    findings = list(dict.fromkeys([*found.findings, *more]))
    return Screened(found._replace(findings=findings, faults=()), rejected, left_out)


def verdicts(found: VeoSet) -> list[Finding]:
    """PROV's view of a Set that had the full check, whose faults say what a VEO lacks."""
    findings = [f for f in found.findings if f.code != "metadata-missing"]
    return list(dict.fromkeys([*findings, *found.faults]))


def rejected_in(findings: Iterable[Finding]) -> list[str]:
    """The names of the VEOs that these findings fail."""
    return sorted({f.file for f in findings if f.file and _fails_a_veo(f)}, key=names.natural)


def _fails_a_veo(finding: Finding) -> bool:
    is_about_one = finding.code in VEO_FAULTS or finding.code == "limit-exceeded"
    return is_about_one and finding.severity == "error"


def as_warnings(faults: Iterable[Finding]) -> list[Finding]:
    """For a build that goes ahead. What would only be a warning of `check` is dropped."""
    return [
        Finding("veo-rejected", REJECTED + fault.message, fault.file)
        for fault in faults
        if fault.severity == "error"
    ]


def _without_faulty(found: VeoSet, extensions: tuple[str, ...]) -> tuple[VeoSet, list[LeftOut]]:
    by_name = {source.name: source for source in found.sources}
    gone: dict[str, LeftOut] = {}
    findings = []
    for finding in dict.fromkeys([*found.findings, *found.faults]):
        if veo := _culprit(finding, by_name, extensions):
            gone[veo.name] = veo
            findings.append(Finding("veo-left-out", LEFT_OUT + finding.message, veo.name))
    findings += (f for f in found.findings if not _culprit(f, by_name, extensions))
    for source, about in found.veos:
        if source.name in gone:
            gone[source.name] = gone[source.name]._replace(identifier=about.identifier)
    kept = [veo for veo in found.veos if veo.name not in gone]
    if gone and not kept:
        findings.append(Finding("set-empty", "every VEO would be left out"))
    rest = found._replace(
        veos=kept,
        sources=[source for source in found.sources if source.name not in gone],
        findings=[*findings, *_parted(found.veos, gone)],
        faults=[fault for fault in found.faults if fault.file not in gone],
    )
    return rest, sorted(gone.values(), key=lambda veo: names.natural(veo.name))


def _culprit(
    finding: Finding, by_name: dict[str, Source], extensions: tuple[str, ...]
) -> LeftOut | None:
    """The one VEO that this error is about. A folder that can't be read may hide any number."""
    file, unreadable = finding.file or "", finding.code == "set-unreadable"
    if file in by_name and (unreadable or _fails_a_veo(finding)):
        return LeftOut(file, by_name[file].path)
    name = os.path.basename(file)
    is_lost_veo = unreadable and names.is_veo(name, extensions) and not fs.is_dir(file)
    if is_lost_veo and name not in by_name and not names.problem(name):
        return LeftOut(name, file)
    return None


def _parted(veos: Sequence[Veo], gone: dict[str, LeftOut]) -> Iterator[Finding]:
    for file, *records in sets.by_file(veos) if gone else ():
        is_gone = file.name in gone
        others = [
            r.name for r in records if r.description.is_record and (r.name in gone) != is_gone
        ]
        if others and not file.description.is_record:
            how = "is left out, but {} will go" if is_gone else "goes without {}"
            message = how.format(f"{count(len(others), 'record')} of its file")
            yield Finding("file-parted", f"it {message}: {names.some(others)}", file.name)


def guard_list(
    leave_out: StrPath | None, out: Path | None = None, extensions: Iterable[str] | None = None
) -> None:
    """What a file holds can be judged only by one who knows the Set's `extensions`."""
    if not leave_out:
        return
    path = Path(leave_out)
    if names.is_own(path.name) or names.VOLUME.fullmatch(path.name):
        raise failure("output-refused", "it has the name of one of mediaprep's own files", path)
    is_in_new_folder = out and not fs.exists(out) and path.absolute().parent == out.absolute()
    if is_in_new_folder and not names.is_veo(path.name) and path.name != names.LEDGER:
        return
    if extensions is None:
        outputs.guard_place(path, outputs.Kind.LIST)
    else:
        outputs.guard(path, outputs.Kind.LIST, extensions=extensions)


def checksums_of(left_out: Iterable[LeftOut]) -> dict[str, str]:
    """By name, for those that can be read."""
    checksums = {}
    for veo in (veo for veo in left_out if fs.is_file(veo.path)):
        with suppress(OSError), fs.open(veo.path, "rb", buffering=0) as file:
            checksums[veo.name] = sha256(file)
    return checksums


def save_list(path: StrPath | None, left_out: Iterable[LeftOut]) -> None:
    """Written even when empty, so that an earlier run's list never stands for this one."""
    if path:
        fs.write_text(path, (f"{veo.path}\n" for veo in left_out))
