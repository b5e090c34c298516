"""Send what has not arrived, confirm every VEO, and only then close the Set."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from mediaprep import history
from mediaprep.base import names
from mediaprep.base.findings import (
    Finding,
    Result,
    collecting,
    failure,
    has_errors,
    raise_if_failed,
)
from mediaprep.base.fs import StrPath
from mediaprep.base.names import TRIGGER
from mediaprep.base.progress import Advance, Progress, meter, unmetered
from mediaprep.manifest.compare import compare_set
from mediaprep.manifest.read import read_manifest
from mediaprep.upload.connection import connect, inbox_url
from mediaprep.upload.noting import note_upload
from mediaprep.upload.sent import build_of, record_sent
from mediaprep.upload.webdav import Fault, Inbox, Member, with_retries
from mediaprep.veo import content
from mediaprep.veo.find import Paths
from mediaprep.veo.model import Source
from mediaprep.veo.screening import LeftOut, save_list, screen


@dataclass(frozen=True)
class Uploaded(Result):
    """A run that sent a Set to an inbox."""

    sent: Sequence[str]
    already_there: Sequence[str]
    confirmed_by: str  # "content" or "size"
    closed: bool  # the trigger is in the inbox
    rejected: Sequence[str] | None = None  # by PROV, and left out; None if nothing was checked
    left_out: Sequence[LeftOut] = ()
    checksums: Path | None = None  # of what was sent, beside a manifest that is no build's own


def upload_set(
    paths: Paths,
    manifest: StrPath,
    url: str,
    user: str,
    password: str | Callable[[], str],
    *,
    read_back: bool = True,
    check: bool = False,
    leave_out: StrPath | None = None,
    proxy: str | None = None,
    ca_file: StrPath | None = None,
    allow_http: bool = False,
    strict: bool = False,
    extensions: Iterable[str] = (),
    progress: Progress | None = None,
) -> Uploaded:
    """Send a Set to a WebDAV inbox. A `password` function is called once the Set has passed."""
    address = inbox_url(url, allow_http)
    listed, findings = read_manifest(manifest)
    if build := build_of(manifest):
        history.require_not_discarded(build)
    found, rejected, left_out = screen(paths, extensions, progress, check, leave_out)
    findings += found.findings + compare_set(found, listed)
    if listed.pieces:
        message = "it describes a transfer on media, not an upload"
        findings.append(Finding("manifest-for-media", message, str(manifest)))
    raise_if_failed(findings, strict)
    save_list(leave_out, left_out)

    saved = None
    secret = password if isinstance(password, str) else password()
    with connect(
        address, user, secret, proxy=proxy, ca_file=ca_file, allow_http=allow_http
    ) as client:
        upload = _Upload(Inbox(client, address), found.sources, read_back, findings)
        with collecting(findings):
            upload.send_all(meter(progress, "Uploading", sum(s.size for s in found.sources)))
            if not has_errors(findings):
                raise_if_failed([f for f in findings if f.code == "confirmed-by-size"], strict)
                sums = upload.confirm_all()
                # A VEO that was there already, at the right size, may be an earlier export.
                doubts = ["confirmed-by-size"] if upload.kept and not upload.read_back else []
                saved, unsaved = record_sent(
                    manifest, build, found.veos, sums, f"uploaded to {address}", doubts
                )
                findings += unsaved
                upload.close_set()
    if upload.closed:
        findings += note_upload(manifest, str(address), upload.checksums)
    how = "content" if upload.read_back else "size"
    findings = list(dict.fromkeys(findings))
    return Uploaded(
        findings, upload.sent, upload.kept, how, upload.closed, rejected, left_out, saved
    )


class _Upload:
    def __init__(
        self, inbox: Inbox, sources: Sequence[Source], read_back: bool, findings: list[Finding]
    ) -> None:
        self.sent: list[str] = []
        self.kept: list[str] = []
        self.checksums: dict[str, str] = {}  # of the VEOs that were read, by name
        self.closed = False
        self.read_back = read_back
        self._inbox = inbox
        self._sources = {names.key(source.name): source for source in sources}
        self._findings = findings

    def _open_inbox(self) -> Mapping[str, Member]:
        """What the inbox holds, provided that it is open and holds no other Set."""
        inbox = self._inbox
        try:
            members = with_retries(inbox.members)
        except Fault as fault:
            raise failure("inbox-unreachable", str(fault), inbox.url) from None
        if any(key.lower() == TRIGGER for key in members):
            message = f"it already has {TRIGGER}, so PROV may be processing a Set in it"
            raise failure("inbox-occupied", message, inbox.url)
        others = [
            member.name
            for key, member in members.items()
            if not names.is_litter(key)
            if member.is_collection or (names.is_veo(key) and key not in self._sources)
        ]
        if others:
            raise failure("inbox-occupied", f"it holds {names.some(others)}", inbox.url)
        return members

    def send_all(self, advance: Advance) -> None:
        members = self._open_inbox()
        for key, source in self._sources.items():
            try:
                if key in members and members[key].size == source.size and self._is_there(source):
                    self.kept.append(source.name)
                    advance(source.size)
                else:
                    self._send(source, advance)
                    self.sent.append(source.name)
            except Fault as fault:
                self._findings.append(Finding("upload-failed", str(fault), source.name))
                if (
                    fault.passing
                ):  # it outlasted every attempt, so the next VEO would fare no better
                    return

    def _is_there(self, source: Source) -> bool:
        if not self.read_back:
            return True
        digest = self.checksums[source.name] = content.checksums([source], unmetered)[0]
        return with_retries(lambda: self._holds(source, digest))

    def _send(self, source: Source, advance: Advance) -> None:
        read = counted = 0

        def advance_once(amount: int) -> None:
            nonlocal read, counted
            read += amount
            advance(max(0, min(read, source.size) - counted))
            counted = min(read, source.size)

        def attempt() -> None:
            body = content.Content(source, advance_once)
            self._inbox.put(source.name, body, source.size)
            if not body.sha256 or not self._holds(source, body.sha256):
                raise Fault("the server said that it was stored, but does not have it whole")
            self.checksums[source.name] = body.sha256

        with_retries(attempt)

    def _holds(self, source: Source, digest: str) -> bool:
        if self.read_back:
            if (theirs := self._inbox.sha256_of(source.name, source.size)) is not None:
                return theirs == digest
            self.read_back = False
            self._findings.append(Finding("confirmed-by-size", "the inbox refuses GET requests"))
        return self._inbox.size_of(source.name) == source.size

    def confirm_all(self) -> dict[str, str]:
        """Every VEO's checksum, provided that all are unchanged and still in the inbox."""
        unread = [source for source in self._sources.values() if source.name not in self.checksums]
        digests = content.checksums(unread, unmetered)
        self.checksums.update(zip((source.name for source in unread), digests, strict=True))
        content.require_unchanged(self._sources.values())
        members = self._open_inbox()
        raise_if_failed(
            [
                Finding("upload-failed", "it was confirmed, but is no longer in the inbox", s.name)
                for key, s in self._sources.items()
                if key not in members or members[key].size != s.size
            ]
        )
        return {source.name: self.checksums[source.name] for source in self._sources.values()}

    def close_set(self) -> None:
        def attempt() -> None:
            self._inbox.put(TRIGGER, b"", 0)
            if self._inbox.size_of(TRIGGER) != 0:
                raise Fault("the server said that it was stored, but does not show it")

        try:
            with_retries(attempt)
        except Fault as fault:
            message = f"every VEO arrived, but not the trigger that closes the Set: {fault}"
            raise failure("upload-failed", message, TRIGGER) from None
        self.closed = True
