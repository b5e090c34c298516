"""Put into an inbox the VEOs that have not arrived, and confirm every one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import Enum, auto

from mediaprep.base import names
from mediaprep.base.findings import Finding, MediaprepError, failure, raise_if_failed
from mediaprep.base.names import TRIGGER
from mediaprep.base.progress import Advance, unmetered
from mediaprep.upload.retrying import Fault, Patience
from mediaprep.upload.webdav import Inbox, Member
from mediaprep.veo import content
from mediaprep.veo.model import Source

# An inbox that scans files, or keeps them in a cloud, shows a new one only after a while.
_SHOWS_WITHIN = 30  # seconds
_READABLE_WITHIN = 3  # seconds after the last VEO, for those that were listed but not given
_MOST_READINGS = 5  # of a copy that differs, before it is sent again: each costs a VEO's traffic


class _Copy(Enum):
    """What one look at the inbox's copy of a VEO found."""

    CONFIRMED = auto()
    UNSEEN = auto()  # it is not listed, or not at its full size
    DIFFERENT = auto()  # it was read back, and has other bytes
    UNMEASURED = auto()  # it is listed with no size, and was not read back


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
        self._listed_as: dict[str, int | None] = {}  # inexact sizes of copies that proved whole
        self._read_back = read_back
        self.inbox, self.patience = inbox, patience
        self._sources = {names.key(source.name): source for source in sources}
        self._findings = findings
        self._before: dict[str, str] = {}  # the checksums of those whose ctime had moved already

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
        """Send each VEO that is not among `members` already. One that fails becomes a finding."""
        self._before = content.checksums_of_touched(list(self._sources.values()))
        for key, source in self._sources.items():
            try:
                if key in members and self._is_there(source, members[key]):
                    self.kept.append(source.name)
                    advance(source.size)
                else:
                    self._send(source, advance)
                    self.sent.append(source.name)
            except Fault as fault:
                self._findings.append(Finding("upload-failed", str(fault), source.name))
                if fault.passing:  # it outlasted our patience, so the next would fare no better
                    return

        if self._read_back and self.by_size:
            self._read_the_unread()
        if self._read_back and self.by_size:
            self._findings.append(Finding("confirmed-by-size", "the inbox refuses GET requests"))

    def _read_the_unread(self) -> None:
        """Ask once more for the VEOs that the inbox would not give, and replace any that differ.

        A file that is still being scanned is refused just as one that may never be read.
        """
        self.patience.pause("the inbox has not let every VEO be read back", _READABLE_WITHIN)
        for source in [each for each in self._sources.values() if each.name in self.by_size]:
            try:
                if not self._is_confirmed(source):
                    self._send(source, unmetered)
                    if source.name in self.kept:
                        self.kept.remove(source.name)
                        self.sent.append(source.name)
            except Fault as fault:
                self._findings.append(Finding("upload-failed", str(fault), source.name))
                return

    def _is_there(self, source: Source, member: Member) -> bool:
        """Whether a file that an earlier run may have left is this VEO."""
        if member.size != source.size:
            with suppress(Fault):  # a half-sent file may be locked or unreadable
                return self._read_back and self._is_whole_despite(source, member.size)
            return False
        if not self._read_back:
            self.by_size.add(source.name)
            return True
        return self._is_confirmed(source)

    def _is_confirmed(self, source: Source) -> bool:
        digest = self.checksums([source])[source.name]
        return self.patience.retrying(lambda: self._look(source, digest)) is _Copy.CONFIRMED

    def _is_whole_despite(self, source: Source, listed_size: int | None) -> bool:
        """Whether a copy that is not listed at the VEO's size has its bytes all the same.

        Some inboxes round a size, or give that of an encrypted copy, or none. Only reading the
        file tells that from one that has been cut short.
        """
        digest = self.checksums([source])[source.name]
        if self.inbox.sha256_of(source.name, source.size) != digest:
            return False
        self._listed_as[source.name] = listed_size
        return True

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
            if not stored or not self._shows_whole(source, stored):
                stored = ""
                message = "the server said that it was stored, but does not have it whole"
                raise Fault(message, dear=True)
            self._checksums[source.name] = stored

        self.patience.retrying(attempt)

    def _shows_whole(self, source: Source, digest: str) -> bool:
        """Whether a VEO that has just been sent is confirmed, now or after some pauses."""
        seen: list[_Copy] = []
        for _ in self.patience.looks(f"the inbox does not yet show {source.name}", _SHOWS_WITHIN):
            seen.append(self._look(source, digest))
            if seen[-1] is _Copy.CONFIRMED or seen.count(_Copy.DIFFERENT) == _MOST_READINGS:
                break
        if seen[-1] is _Copy.UNMEASURED:  # sending it again, or sending the next, would not help
            why = "refuses GET requests" if self._read_back else "--quick reads nothing back"
            message = f"it can't be confirmed: the inbox lists no size for it, and {why}"
            raise failure("upload-failed", message, source.name)
        return seen[-1] is _Copy.CONFIRMED

    def _look(self, source: Source, digest: str) -> _Copy:
        """Judge the inbox's copy by its content if that can be had, and otherwise by its size."""
        theirs = self.inbox.sha256_of(source.name, source.size) if self._read_back else None
        if theirs is not None:
            self.by_size.discard(source.name)
            return _Copy.CONFIRMED if theirs == digest else _Copy.DIFFERENT

        member = self.inbox.member(source.name)
        if member and member.size == source.size:
            self.by_size.add(source.name)
            return _Copy.CONFIRMED
        return _Copy.UNMEASURED if member and member.size is None else _Copy.UNSEEN

    def checksums(self, sources: Sequence[Source]) -> dict[str, str]:
        unread = [source for source in sources if source.name not in self._checksums]
        digests = content.checksums(unread, unmetered)
        self._checksums.update(zip((source.name for source in unread), digests, strict=True))
        return {source.name: self._checksums[source.name] for source in sources}

    def confirm_all(self) -> dict[str, str]:
        """Every VEO's checksum, provided that all are unchanged and still in the inbox."""
        checksums = self.checksums(list(self._sources.values()))
        for _ in self.patience.looks("the inbox does not yet list every VEO", _SHOWS_WITHIN):
            self._require_unchanged(checksums)
            self.require_open(members := listed(self.inbox, self.patience))
            if not (absent := self._absent(members)):
                return checksums
        message = "it was confirmed, but is no longer whole in the inbox"
        raise MediaprepError([Finding("upload-failed", message, veo.name) for veo in absent])

    def _require_unchanged(self, sent: Mapping[str, str]) -> None:
        """Fail unless each VEO is what it was before the upload began, and is what was `sent`.

        The checksums of what was sent can't show an edit that came before the sending.
        """
        moved = content.touched(list(self._sources.values()))
        changed = [veo for veo in moved if self._before.get(veo.name) != sent[veo.name]]
        message = "it has changed since it was first read"
        raise_if_failed([Finding("veo-changed", message, veo.name) for veo in changed])
        content.require_same_bytes(moved, sent)

    def lies_untaken(self) -> bool:
        """Whether the whole Set is seen in the inbox, with no trigger."""
        with suppress(MediaprepError):
            members = listed(self.inbox, self.patience)
            return not is_closed(members) and not self._absent(members)
        return False

    def _absent(self, members: Mapping[str, Member]) -> list[Source]:
        """Return the confirmed VEOs that a listing does not bear out."""
        return [
            source
            for key, source in self._sources.items()
            if key not in members or not self._is_still_whole(source, members[key].size)
        ]

    def _is_still_whole(self, source: Source, listed_size: int | None) -> bool:
        if listed_size == source.size:
            return True
        if source.name in self.by_size:
            return False
        if listed_size is None or listed_size == self._listed_as.get(source.name):
            return True
        with suppress(Fault):
            return self.patience.retrying(lambda: self._is_whole_despite(source, listed_size))
        return False
