"""What the agency and the archivist have in common: an app of their own, and an inbox."""

import email
import email.policy
import time
from typing import NamedTuple

from app_support import GUARD, Tab, own_home

from mediaprep.app.memory import Memory

_LEADING = "//main//*[self::button[not(@class) or @class=''] or @class='button']"
_ROWS = "//*[@id='transfers']/tbody/tr"


class Email(NamedTuple):
    """A draft that the app wrote, as the other party gets it."""

    whole: bytes
    subject: str
    body: str
    attachments: dict[str, bytes]

    @classmethod
    def parse(cls, data):
        message = email.message_from_bytes(data, policy=email.policy.default)
        parts = message.iter_attachments()
        return cls(
            whole=data,
            subject=str(message["Subject"]),
            body=message.get_body(["plain"]).get_content(),
            attachments={part.get_filename(): part.get_payload(decode=True) for part in parts},
        )

    @property
    def asked_for(self):
        """The names of the VEOs that are to be sent again."""
        lines = self.attachments.get("again.txt", b"").decode("utf-8-sig").splitlines()
        return {line for line in lines if line and not line.startswith("#")}

    @property
    def custody_report(self):
        """The name of the attached custody report, if there is one."""
        return next((name for name in self.attachments if name.endswith(".xml")), None)


class Row(NamedTuple):
    """The job's row on the first page."""

    stage: str
    event: str
    next_step: str


class Party:
    """A person at a computer of their own, who does what the app gives as the next step."""

    title = ""  # in the story

    def __init__(self, folder, rng, truth, monkeypatch):
        self.folder = folder
        self.rng = rng
        self.truth = truth
        self.inbox = []
        self._monkeypatch = monkeypatch
        folder.mkdir()
        self.sit_down()
        self.tab = Tab(Memory())

    def sit_down(self):
        """Make this party's home the current one, so that the app finds their recent folders."""
        for name, value in own_home(self.folder / "home").items():
            self._monkeypatch.setenv(name, value)

    def tell(self, deed):
        self.truth.tell(f"{self.title} {deed}")

    @property
    def leading(self):
        """The label of the page's one leading control, or "" if it has none."""
        return next(iter(self.tab.texts(_LEADING)), "")

    def press_leading(self, label, **fields):
        assert self.leading.startswith(label), (
            f"the page leads with {self.leading!r}, not {label!r}"
        )
        return self.tab.press(self.leading, **fields)

    def save_email(self, label):
        answer = self.tab.press(label).answer
        assert answer.mimetype == "message/rfc822", f"{label!r} gave no email"
        return Email.parse(answer.data)

    def row(self):
        """Open the first page, and return the one row that it must have."""
        while self.tab.go(GUARD.address).tree.xpath("//*[@data-unread]"):
            time.sleep(0.02)
        rows = self.tab.texts(_ROWS)
        assert len(rows) == 1, f"the first page has {len(rows)} rows for one job: {rows}"
        cells = self.tab.texts(f"{_ROWS}/td")
        return Row(stage=cells[2], event=cells[3], next_step=cells[4])

    def resume(self):
        """Follow the job's row to the page that it leads to, and return the row."""
        row = self.row()
        self.tab.go(self.tab.tree.xpath(f"{_ROWS}//a/@href")[-1])
        return row
