"""Put into an inbox the VEOs that have not arrived, and confirm every one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from mediaprep.base import names
from mediaprep.base.findings import Finding, MediaprepError, failure, raise_if_failed
from mediaprep.base.names import TRIGGER
from mediaprep.base.progress import Advance, unmetered
from mediaprep.upload.retrying import Fault, Patience
from mediaprep.upload.webdav import Inbox, Member
from mediaprep.veo import content
from mediaprep.veo.model import Source


def listed(inbox: Inbox, patience: Patience, doubt: str = "") -> Mapping[str, Member]:
    """`doubt` is a likely reason why it can't be reached."""
    try:
        return patience.retrying(inbox.members)
    except Fault as fault:
        message = f"{fault}. {doubt}" if doubt else str(fault)
        raise failure("inbox-unreachable", message, inbox.url) from None


def is_closed(members: Mapping[str, Member]) -> bool:
    return any(key.lower() == TRIGGER for key in members)


class Filling:
    def __init__(
        self,
        inbox: Inbox,
        patience: Patience,
        sources: Sequence[Source],
        read_back: bool,
        findings: list[Finding],
    ) -> None:
        self.sent: list[str] = []
        self.kept: list[str] = []
        self.by_size: set[str] = set()  # the VEOs whose content was not read back
        self._checksums: dict[str, str] = {}  # of the VEOs that were read, by name
        self._read_back = read_back
        self.inbox, self.patience = inbox, patience
        self._sources = {names.key(source.name): source for source in sources}
        self._findings = findings

    def require_open(self, members: Mapping[str, Member]) -> None:
        """And that it holds no other Set."""
        if is_closed(members):
            message = f"it already has {TRIGGER}, so PROV may be processing a Set in it"
            raise failure("inbox-occupied", message, self.inbox.url)
        others = [
            member.name
            for key, member in members.items()
            if not names.is_litter(key)
            if member.is_collection or (names.is_veo(key) and key not in self._sources)
        ]
        if others:
            raise failure("inbox-occupied", f"it holds {names.some(others)}", self.inbox.url)

    def send_all(self, members: Mapping[str, Member], advance: Advance) -> None:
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
                if fault.passing:  # it outlasted our patience, so the next would fare no better
                    return

    def _is_there(self, source: Source) -> bool:
        if not self._read_back:
            self.by_size.add(source.name)
            return True
        digest = self.checksums([source])[source.name]
        return self.patience.retrying(lambda: self._holds(source, digest))

    def _send(self, source: Source, advance: Advance) -> None:
        read = counted = 0
        stored = ""  # the checksum of what the inbox has said that it stored

        def advance_once(amount: int) -> None:
            nonlocal read, counted
            read += amount
            advance(max(0, min(read, source.size) - counted))
            counted = min(read, source.size)

        def attempt() -> None:
            nonlocal stored
            if not stored:
                body = content.Content(source, advance_once)
                self.inbox.put(source.name, body, source.size)
                stored = body.sha256
            if not stored or not self._holds(source, stored):
                stored = ""
                message = "the server said that it was stored, but does not have it whole"
                raise Fault(message, dear=True)
            self._checksums[source.name] = stored

        self.patience.retrying(attempt)

    def _holds(self, source: Source, digest: str) -> bool:
        theirs = self.inbox.sha256_of(source.name, source.size) if self._read_back else None
        if theirs is not None:
            return theirs == digest
        if self.inbox.size_of(source.name) != source.size:
            return False
        if self._read_back:
            self._findings.append(Finding("confirmed-by-size", "the inbox refuses GET requests"))
        self.by_size.add(source.name)
        return True

    def checksums(self, sources: Sequence[Source]) -> dict[str, str]:
        unread = [source for source in sources if source.name not in self._checksums]
        digests = content.checksums(unread, unmetered)
        self._checksums.update(zip((source.name for source in unread), digests, strict=True))
        return {source.name: self._checksums[source.name] for source in sources}

    def confirm_all(self) -> dict[str, str]:
        """Every VEO's checksum, provided that all are unchanged and still in the inbox."""
        checksums = self.checksums(list(self._sources.values()))
        content.require_unchanged(self._sources.values())
        self.require_open(members := listed(self.inbox, self.patience))
        raise_if_failed(
            [
                Finding("upload-failed", "it was confirmed, but is no longer in the inbox", s.name)
                for s in self._absent(members)
            ]
        )
        return checksums

    def lies_untaken(self) -> bool:
        """Whether the whole Set is seen in the inbox, with no trigger."""
        with suppress(MediaprepError):
            members = listed(self.inbox, self.patience)
            return not is_closed(members) and not self._absent(members)
        return False

    def _absent(self, members: Mapping[str, Member]) -> list[Source]:
        sizes = {key: member.size for key, member in members.items()}
        return [source for key, source in self._sources.items() if sizes.get(key) != source.size]
