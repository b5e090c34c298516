"""The agency: it sends the Set, sends again what is asked for, and destroys what is cleared."""

import csv
import io
import re
from pathlib import Path

import both_sides_judge as judge
from both_sides_party import Party
from both_sides_post import Piece
from both_sides_truth import SentSet, sha256
from support import veo

_REASONS = ("It is malformed", "It is a duplicate", "It is infected", "Outside the agreement")
_CONTENT = 40_000  # bytes in each VEO, enough to outweigh what else is on a disk
_MOST_STEPS = 30  # in one turn


class Agency(Party):
    title = "The agency"

    def __init__(self, folder, rng, truth, monkeypatch, post):
        super().__init__(folder, rng, truth, monkeypatch)
        self.records = folder / "records"
        self.is_closed = False
        self._post = post
        self._exports = 0
        self._written = []  # pieces that wait to be posted
        self._asked_for = set()  # by the latest email
        self._told_of_refusal = set()
        self._outbox = []

    def begin(self):
        """Export the VEOs, and build them onto two to four disks."""
        self.sit_down()
        number = self.rng.randint(5, 8)
        for index in range(1, number + 1):
            name = f"r{index}{self.rng.choice(['.veo', '.veo', '.veo.zip'])}"
            self._export(name)
            self.truth.names.add(name)
        for name in self.rng.sample(sorted(self.truth.names), self.rng.choice([0, 1, 1, 2])):
            self.truth.unfit[sha256(self.records / name)] = self.rng.choice(_REASONS)
        self.tell(f"exports {', '.join(sorted(self.truth.names))}")

        largest = max(path.stat().st_size for path in self.records.iterdir())
        capacity = largest * self.rng.randint(2, 3) + 25_000
        self.tab.check(self.records)
        self.press_leading("Next")
        self.press_leading("Build", medium="drive", capacity=capacity, out=self.folder / "out")

    def take_turn(self):
        """Do all that there is to do now, and return the emails to the archivist."""
        self.sit_down()
        self._outbox = []
        if self.inbox and not self._post.is_reliable and self.rng.random() < 0.25:
            self.tell("is away, so a late piece may overtake its answer")
            return []

        while self.inbox:
            self._add(self.inbox.pop(0))
        self.resume()
        for _ in range(_MOST_STEPS):
            if not self._take_step():
                return self._outbox
        raise AssertionError("the agency's next steps go round in a circle")

    def _take_step(self):
        """Do what the page leads with. Return False if that is to wait, or there is nothing."""
        if self.tab.step == "Custody":
            judge.custody_page(self.tab, self.truth)
            self.is_closed = self.tab.verdict.startswith("Closed")
            if self.is_closed or self.leading == "Add the report":
                return False

        steps = {
            "Copy to the disk": self._write_piece,
            "I have posted it": self._post_pieces,
            "Next": lambda: self.press_leading("Next"),
            "Start the resubmission": self._resubmit,
            "Save the draft question": self._ask_which_copy,
            "Make the register": self._destroy,
        }
        for label, step in steps.items():
            if self.leading.startswith(label):
                step()
                return True
        raise AssertionError(f"the agency's page leads with {self.leading!r}")

    def _export(self, name):
        self._exports += 1
        # No two sizes are close, since a signature's few bytes must not decide the packing.
        size = _CONTENT + 200 * self._exports
        record = name.partition(".")[0]
        veo(self.records, name, size, record=record, title=f"Export {self._exports}")

    # Sending

    def _write_piece(self):
        if not self._written:
            self.truth.sets.append(SentSet(number=len(self.truth.sets) + 1))
        sent = self.truth.sets[-1]
        number = len(self._written) + 1
        disk = self.folder.parent / "disks" / f"set {sent.number} piece {number}"
        disk.mkdir(parents=True)

        self.press_leading("Copy to the disk", to=disk)
        if self.tab.tree.xpath("//input[@name='same-disk']"):
            self.press_leading("Copy to the disk", **{"same-disk": "on"})

        checksums = {p.name: sha256(p) for p in disk.iterdir() if p.name in self.truth.names}
        assert checksums, "no VEO was copied to the disk"
        sent.checksums |= checksums
        sent.labels |= dict.fromkeys(checksums, (disk / "Label.txt").read_text("ascii").strip())
        self._written.append(Piece(disk, sent.number, number, checksums))

    def _post_pieces(self):
        sent = self.truth.sets[-1]
        sent.folder_name = "out" if sent.number == 1 else f"out-{sent.number}"
        message = self.save_email("Save the draft email")
        judge.manifest_email(message, sent)
        self._outbox.append(message)

        self.press_leading("I have posted it")
        contents = "; ".join(", ".join(sorted(piece.checksums)) for piece in self._written)
        self.tell(f"posts Set {sent.number}: {contents}")
        while self._written:
            self._post.send(self._written.pop(0))

    # The archivist's answers

    def _add(self, message):
        """Give the Custody page an email, either whole or as its attachments."""
        self._asked_for = message.asked_for
        self._told_of_refusal |= {
            name for name in message.asked_for if judge.gives_reason(message, name, _REASONS)
        }
        accepted = judge.names_in_report(message, self.truth) if message.custody_report else set()
        self.truth.reported |= accepted

        if self.rng.random() >= 0.5:
            files = {"from PROV.eml": message.whole}
            self.truth.reported_by_email |= accepted
        else:
            wanted = [message.custody_report, "again.txt" if message.asked_for else None]
            files = {name: message.attachments[name] for name in wanted if name}
        for name, data in files.items():
            self.resume()
            if self.tab.step != "Custody":
                self.tab.press("Next: custody")
            fields = {"report": (io.BytesIO(data), name)}
            sets = self.tab.tree.xpath("//input[@name='set']/@value")
            if sets and name == message.custody_report:
                fields["set"] = sets[-1]
            if self.tab.has("Add the report"):
                self.tab.press("Add the report", **fields)
                self.tell(f"adds {name}. Its page says: {self.tab.verdict}")
            else:
                self.tell(f"has nowhere to add {name}. Its page says: {self.tab.verdict}")

    def _resubmit(self):
        """Mend or withdraw one VEO that was refused. Once there is none, start the new Set."""
        for name in sorted(self._told_of_refusal - self.truth.withdrawn):
            if sha256(self.records / name) in self.truth.refused:
                self._answer_refusal(name)
                return

        for name in sorted(self._asked_for - self._told_of_refusal):
            if sha256(self.records / name) not in self.truth.unfit and self.rng.random() < 0.3:
                self.tell(f"exports {name} again, although it was not refused")
                self._export(name)
        self._asked_for = set()
        self.resume()
        self.tell(f"presses {self.leading!r}")
        self.press_leading("Start the resubmission")

    def _answer_refusal(self, name):
        if self.rng.random() < 0.6:
            self.tell(f"exports {name} again")
            self._export(name)
        else:
            self.tell(f"withdraws {name}")
            self.tab.press(f"Withdraw {name}").press("Withdraw it", why="Agreed with PROV")
            self.truth.withdrawn.add(name)
        self.resume()

    def _ask_which_copy(self):
        """Ask the question, and record the answer that a truthful archivist would give."""
        question = self.save_email("Save the draft question")
        answers = {}
        for field in self.tab.tree.xpath("//input[@value='held']/@name"):
            checksum = re.search("[0-9a-f]{64}$", field)[0]
            assert checksum in question.body, "the question leaves out a copy that is in doubt"
            is_held = checksum in self.truth.acknowledged.values()
            answers[field] = "held" if is_held else "returned"
        self.tell(f"asks which copies PROV holds, and records: {', '.join(answers.values())}")
        self.tab.press("Record the answer", understood="on", **answers)

    # The end

    def _destroy(self):
        self.press_leading("Make the register")
        saved = self.tab.press("Save it for Excel").answer.data.decode("utf-8-sig")
        rows = list(csv.DictReader(io.StringIO(saved)))
        self.tell("makes the register")
        judge.register(rows, self.tab.text, self.records, self.truth)

        cleared = [Path(row["path"]) for row in rows if row["action"] == "destroy"]
        for path in cleared:
            path.unlink()
        self.tell(f"destroys {', '.join(path.name for path in cleared)}")
        self.resume()
        self.press_leading("I have destroyed these")
