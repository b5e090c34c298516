"""The archivist: verifies what comes, asks for what doesn't, refuses some and reports."""

import both_sides_judge as judge
from both_sides_party import Party
from both_sides_truth import sha256

_MOST_STEPS = 20  # in one turn


class Archivist(Party):
    title = "The archivist"

    def __init__(self, folder, rng, truth, monkeypatch):
        super().__init__(folder, rng, truth, monkeypatch)
        self.received = folder / "received"
        self.is_closed = False
        self._manifests = 0
        self._saves_over_the_first = rng.random() < 0.4
        self._patience = rng.randint(1, 2)  # rounds in which nothing comes, before asking
        self._rounds_waited = 0
        self._has_chosen_folder = False
        self._outbox = []

    def take_turn(self, pieces):
        """Take in what has arrived, do all that there is to do, and return the emails to send."""
        self.sit_down()
        self._outbox = []
        self._rounds_waited = 0 if pieces or self.inbox else self._rounds_waited + 1
        while self.inbox:
            self._receive_manifest(self.inbox.pop(0))
        for piece in pieces:
            self._verify(piece)
        for _ in range(_MOST_STEPS):
            if not self._take_step():
                return self._outbox
        raise AssertionError("the archivist's next steps go round in a circle")

    def _take_step(self):
        """Do what the first page says. Return False if that is to wait, or there is nothing."""
        row = self.resume()
        self.tell(f"reads: {row.stage}. Next step: {row.next_step}")
        judge.first_page(row, self.truth)
        judge.banner(self.tab, self.truth)
        self.is_closed = row.next_step == "Nothing"

        match row.next_step:
            case "Reply to the agency":
                self._reply()
            case "Extract the VEOs":
                self._extract()
            case "Issue the custody report":
                self._refuse_or_issue()
            case "Verify the next piece" | "Wait for the replacement":
                if self._rounds_waited < self._patience:
                    return False
                self._rounds_waited = 0
                self._chase()
            case "Nothing":
                return False
            case _:
                raise AssertionError(f"the archivist's next step is {row.next_step!r}")
        return True

    # What arrives

    def _receive_manifest(self, message):
        self._manifests += 1
        folder = self.folder / f"set {1 if self._saves_over_the_first else self._manifests}"
        folder.mkdir(exist_ok=True)
        for name in ("manifest.xml", "SHA256SUMS"):
            (folder / name).write_bytes(message.attachments[name])
        self.tell(f"saves the manifest of Set {self._manifests} in {folder.name!r}, and opens it")
        self.tab.receive(folder / "manifest.xml")
        judge.banner(self.tab, self.truth)

    def _open_pieces_page(self):
        if not self.tab.has("Verify this piece"):
            self.resume()
        if not self.tab.has("Verify this piece"):
            self.tab.go("pieces")

    def _verify(self, piece):
        self._open_pieces_page()
        fields = {"piece": piece.folder}
        wants_to_extract = self._has_chosen_folder and self.rng.random() < 0.5
        if wants_to_extract or self.tab.tree.xpath("//input[@name='extract'][@checked]"):
            fields["extract"] = "on"
        self.tell(f"verifies {'and extracts ' if 'extract' in fields else ''}{piece}")
        self.tab.press("Verify this piece", **fields)
        self.truth.note_verified(piece)
        judge.banner(self.tab, self.truth)

    # Asking for what is lacking

    def _reply(self):
        assert self.leading == "Save the reply to the agency", f"it leads with {self.leading!r}"
        self._send_reply(self.leading)
        self.tab.press("I have sent the reply")

    def _chase(self):
        """Ask for what has not come."""
        if self.tab.has("I have asked for them"):
            self._send_reply("Save the reply that asks for them")
            self.tab.press("I have asked for them")
        else:
            self._send_reply("Save the reply to the agency")

    def _send_reply(self, label):
        message = self.save_email(label)
        self.tell(f"replies, asking for {', '.join(sorted(message.asked_for)) or 'nothing'}")
        judge.reply(message, self.truth)
        self.truth.note_asked_for(message.asked_for)
        self._judge_verification_report()
        self._outbox.append(message)

    def _judge_verification_report(self):
        if self.tab.has("Save the verification report"):
            saved = self.tab.press("Save the verification report").answer.text
            judge.verification_report(saved, self.truth)

    # Accepting

    def _held(self):
        """Return the name of each file that has been extracted, by its checksum."""
        return {sha256(path): path.name for path in self.received.rglob("*") if path.is_file()}

    def _extract(self):
        self.tell("extracts")
        self.press_leading("Extract", to=self.received)
        self._has_chosen_folder = True
        judge.extract_page(self.tab, self._held(), self.truth)

    def _refuse_or_issue(self):
        judge.report_page(self.tab, self.truth)
        for checksum, name in sorted(self._held().items(), key=lambda item: item[1]):
            if checksum in self.truth.unfit and checksum not in self.truth.refused:
                self._refuse(name, checksum)
                return

        self.press_leading("Issue the report")
        assert self.leading == "Save the email to the agency", f"it leads with {self.leading!r}"
        message = self.save_email(self.leading)
        self.tell(
            f"issues a report, and asks for {', '.join(sorted(message.asked_for)) or 'no more'}"
        )
        self.truth.acknowledged |= judge.custody_email(message, self._held(), self.truth)
        judge.banner(self.tab, self.truth)
        self._outbox.append(message)

        self.tab.go("pieces")
        self._judge_verification_report()

    def _refuse(self, name, checksum):
        why = self.truth.unfit[checksum]
        self.tell(f"refuses {name}: {why}")
        row = f"//*[@id='will']//tr[td[normalize-space() = '{name}']]"
        [link] = self.tab.tree.xpath(f"{row}//a[starts-with(normalize-space(), 'Refuse')]/@href")
        self.tab.go(link).press("Refuse it", why=why)
        self.truth.refused[checksum] = why
