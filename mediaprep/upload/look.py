"""Test an inbox, and say how much of a Set is in it. Nothing is sent."""

from dataclasses import dataclass

from mediaprep.base.findings import Result, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.base.wording import count
from mediaprep.manifest.compare import by_name
from mediaprep.manifest.read import read_manifest
from mediaprep.store import triggers
from mediaprep.upload.connection import connect, inbox_url, trust
from mediaprep.upload.filling import is_closed, listed
from mediaprep.upload.proxy import route
from mediaprep.upload.retrying import Patience
from mediaprep.upload.webdav import Inbox


@dataclass(frozen=True)
class InboxSeen(Result):
    """What `look_in_inbox` saw."""

    listed: int  # VEOs in the manifest
    present: int  # of those, by name
    closed: bool  # the trigger is there
    was_closed: bool  # by us, whether or not the trigger is still there
    in_doubt: bool = False  # we sent a trigger, and no answer came

    @property
    def verdict(self) -> str:
        veos = count(self.listed, "VEO")
        held = f"The inbox answers, and holds {self.present:,} of this Set's {veos}"
        if self.closed:
            return f"{held}. It is closed, and waits for PROV"
        if self.was_closed:
            return f"{held}. The trigger that closed it has gone, so PROV may have taken the Set"
        if self.in_doubt:
            return f"{held}. A trigger was sent, with no answer: ask whether PROV has the Set"
        return f"{held}. It is open"


def look_in_inbox(
    manifest: StrPath,
    url: str,
    user: str,
    password: str,
    *,
    proxy: str | None = None,
    ca_file: StrPath | None = None,
    allow_http: bool = False,
) -> InboxSeen:
    """Log in to an inbox, and count the manifest's VEOs in it."""
    address = inbox_url(url, allow_http)
    described, findings = read_manifest(manifest)
    raise_if_failed(findings)
    way = route(address, proxy, allow_http)
    with connect(user, password, trust(ca_file), way) as client:
        members = listed(inbox := Inbox(client, address), Patience(0, None), way.doubt)
    items = by_name(described)
    named, every = triggers.of_names(items), triggers.read(manifest)
    sent = {t.is_confirmed for t in every if t.names == named and t.went_to(address, inbox.url)}
    present = len(items.keys() & members.keys())
    return InboxSeen(findings, len(items), present, is_closed(members), True in sent, False in sent)
