"""A truthful user who does as `status` says, running each command just as it is printed.

4. The printed command makes progress, and following the advice finishes the job.

By now the post is reliable, and the archivist answers every question.
"""

import re
from itertools import pairwise
from pathlib import Path

import custody_judge as judge
from custody_archive import Intake, Outcome
from custody_exports import export_at, export_with
from custody_judge import require
from custody_world import Filing
from support import run
from webdav_server import USER

import mediaprep

MOST_STEPS = 50  # a long history needs about half of them
NOTHING_TO_DO = ("follow", "dispose", "closed", "discarded")
QUESTIONS = ("confirm", "compare")
DISKS = ("/media/DISK", "/Volumes/DISK", "E:")
# What mediaprep can't know, and the option that each must follow.
PLACEHOLDERS = {"REPORT": "reconcile", "FOLDER": "--set", "URL": "--url", "NAME": "--user"}


class Stuck(Exception):
    """The user can go no further. The fault has been noted."""


def values_of(command, option):
    return [command[place + 1] for place, word in enumerate(command) if word == option]


def action_of(one):
    """Return a Set's next action. A word that must be said before disposal is one to confirm."""
    is_caveat = one.next.action == "dispose" and one.next.command[:2] != ("custody", "register")
    return "confirm" if is_caveat else str(one.next.action)


class Follower:
    def __init__(self, world, rng):
        self.world = world
        self.rng = rng
        self.questions = []  # the steps that asked the user something
        self.answered = set()  # each delivery, with a folder that has PROV's last word on it
        self.must_progress = None  # the action of a command that has just run

    # What PROV does meanwhile. The ordinary histories change these.

    def refusals(self, veos):
        """Return the VEOs of a delivery that PROV refuses, though they are sound."""
        return {}

    def ask_for_report(self, delivery):
        """Return PROV's last word on a delivery, in any of its forms."""
        archive = self.world.archive
        as_list = self.rng.random() < (0.4 if archive.intake is Intake.BY_NAME else 0.1)
        return archive.report(delivery, as_list=as_list, on_whole_job=self.rng.random() < 0.2)

    # The loop

    def finish(self):
        """Follow the advice until there is none."""
        world = self.world
        world.tell("-- the user follows the advice")
        before = None
        for _ in range(MOST_STEPS):
            status = judge.status_of(world)
            self._judge_advice(status, before)
            before = status

            due = [one for one in status.sets if action_of(one) not in NOTHING_TO_DO]
            is_lost = any(finding.code == "veo-not-found" for finding in status.findings)
            if is_lost and world.has_moved and not world.says_where:
                world.say_where()
            elif due:
                # A report that is in doubt holds up every Set, so it is settled first.
                to_confirm = [one for one in due if action_of(one) == "confirm"]
                self._follow(status, self.rng.choice(to_confirm or due))
            else:
                self._dispose(status)
                return
        self.stop("the advice goes round in a circle", self._summary(status))

    def stop(self, kind, detail=""):
        require(self.world, False, kind, detail)
        raise Stuck

    def _summary(self, status):
        return {one.folder.name: judge.standing(one) for one in status.sets}

    def _judge_advice(self, status, before):
        """Require that each command can be pasted, and that the last one changed something."""
        for one in status.sets:
            self._judge_placeholders(one.next.command)

        def progress(status):
            return [(judge.standing(one), one.next.command, one.written) for one in status.sets]

        if self.must_progress and progress(status) == progress(before):
            kind = f"the command for '{self.must_progress}' makes no progress"
            self.stop(kind, self._summary(status))
        self.must_progress = None

    def _judge_placeholders(self, command):
        for previous, word in pairwise(command):
            is_placeholder = re.fullmatch("[A-Z][A-Z-]+", word)
            is_allowed = not is_placeholder or PLACEHOLDERS.get(word) == previous
            require(self.world, is_allowed, f"a command has the placeholder {word}", command)

    def _follow(self, status, one):
        action = action_of(one)
        self.world.tell(f"[{one.folder} is {one.stage}: {action}]")
        if action in QUESTIONS:
            self.questions.append(one.next)
        ways = {
            "mend": self._mend,
            "copy": self.send,
            "upload": self.send,
            "wait": self._wait,
            "resend": self._resend,
            "withdraw": self._withdraw,
            "confirm": self._confirm,
            "compare": self._compare,
        }
        if action not in ways:
            self.stop(f"the user does not know how to '{action}'", one.next)
        ways[action](status, one)

    def run(self, command, filled=None):
        """Run a printed command with its placeholders `filled`, and require that it works."""
        if not command:
            self.stop("a step has no command")
        words = []
        for word in command:
            if word == "FOLDER":  # the option is repeated for each Set
                words.pop()
                words += [each for folder in self.world.sets for each in ("--set", folder)]
            else:
                words.append((filled or {}).get(word, word))

        self.world.tell(f"$ mediaprep {' '.join(map(str, words))}")
        answer = run(*words)
        # `copy` fails while pieces remain, and `reconcile` while VEOs are owed.
        has_run = answer.errors <= {"pieces-remaining"} or "accepted" in answer.data
        if not has_run:
            errors = [f["message"] for f in answer["findings"] if f["severity"] == "error"]
            self.stop(f"the printed `{command[0]}` fails with {sorted(answer.errors)}", errors)
        return answer

    # Mending, sending and waiting

    def _mend(self, status, one):
        world = self.world
        edition = world.current[one.folder]
        paths = [world.sets[edition.home] / name for name in edition.veos]
        paths = [path for path in paths if path.exists()]
        if not paths:
            world.mark(edition, "withdrawn", one.outstanding)
            return
        for path in paths:
            if export_at(path).is_broken:
                world.export_again(path)
        if one.next.command:
            self._build(one.next.command)
        else:
            world.build(edition.home, [path.name for path in paths], over=one.folder)

    def send(self, status, one):
        """Write one piece, or upload the Set, by the printed command."""
        world = self.world
        edition = world.current[one.folder]
        if one.next.action == "upload":
            inbox, url = world.new_inbox()
            self.run(one.next.command, {"URL": url, "NAME": USER})
            self.post(*world.note_uploaded(edition, inbox))
        else:
            disk = world.new_folder("usb")
            self.run(one.next.command, dict.fromkeys(DISKS, disk))
            self.post(edition, [world.note_written(edition, disk)])
        self.must_progress = one.next.action

    def post(self, edition, pieces):
        names = [name for piece in pieces for name in piece]
        self.world.deliver(edition, pieces, self.refusals(names))

    def _send_again(self, folder):
        """Write all the pieces of a folder's build, and post them together."""
        world = self.world
        edition = world.current[folder]
        if edition.is_discarded:  # only what was uploaded in its place is left, so build it again
            edition = world.build(edition.home, over=folder)
        self.post(edition, world.write(edition, range(1, len(edition.pieces) + 1)))

    def _unanswered(self, folder):
        deliveries = self.world.deliveries_from(self.world.editions_in(folder))
        return [each for each in deliveries if (each, folder) not in self.answered]

    def _last_word(self, delivery, folder):
        self.answered.add((delivery, folder))
        self.world.archive.examine(delivery, delivery.veos)
        return self.ask_for_report(delivery)

    def _wait(self, status, one):
        """Ask for a report. If none is to come, the archivist says what became of the VEOs."""
        world = self.world
        edition = world.stands_for(one.folder)
        for delivery in self._unanswered(one.folder):
            if report := self._last_word(delivery, one.folder):
                self.run(one.next.command, {"REPORT": report.path})
                world.filings.append(Filing(report, one.folder, is_given=True))
                return

        arrived = {name for each in world.deliveries_from([edition]) for name in each.veos}
        refused = [
            name
            for name in one.outstanding
            if name in arrived and name not in edition.returned
            if not world.archive.holds(edition.veos[name])
        ]
        if refused:
            world.mark(edition, "returned", refused)
        else:
            self._send_again(one.folder)  # it was lost in the post

    # Sending again

    def _resend(self, status, one):
        """Ask why the VEOs were not accepted, put that right, and then run the command."""
        world = self.world
        paths = list(dict.fromkeys(map(Path, status.to_resend(one))))
        if not paths:
            self.stop("told to resend, but not what", judge.standing(one))
        self._judge_files_to_resend(status, one, paths)

        for delivery in self._unanswered(one.folder):  # the answer may be a report
            if report := self._last_word(delivery, one.folder):
                world.keep(report, one.folder)
                return
        if self._put_right(one, paths):
            return  # the advice may have changed

        command = one.next.command
        if command[:1] != ("build",):
            steps = self.run(command)["next"]
            builds = [step["command"] for step in steps if step["command"][:1] == ["build"]]
            if not builds:
                self.stop("reconcile --resubmit prints no build command", steps)
            command = builds[0]
        self._judge_placeholders(command)
        out = Path(*values_of(command, "--out")).absolute()
        is_new_and_beside = out.parent == world.office and not out.exists()
        require(world, is_new_and_beside, "--out is no new folder beside the first build", out)
        self._build(command)
        self.must_progress = "resend"

    def _judge_files_to_resend(self, status, one, paths):
        world = self.world
        home = world.sets[world.current[one.folder].home]
        accepted = {path for each in status.sets for path in judge.accepted_files(world, each)}
        for path in paths:
            if path in accepted:
                self.stop("told to resend a file that is accepted", path)
            if world.says_where and path.parent not in world.sets and (home / path.name).exists():
                self.stop("told to resend from where the Set no longer is", path)

    def _withdraw(self, status, one):
        """Say that a version whose file has been replaced is not to go."""
        self.run(one.next.command)
        self.must_progress = "withdraw"

    def _build(self, command):
        answer = self.run(command)
        self.world.note_build(mediaprep.load_build(*values_of(command, "--out")))
        return answer

    def _put_right(self, one, paths):
        """Mend or withdraw each file that PROV would not take as it is. Say whether any was."""
        world = self.world
        length = len(world.story)
        files = world.files()
        to_withdraw = []
        records = set()  # two VEOs with one identifier might never both be acknowledged
        for path in paths:
            export = files.get(path)
            if export is None or export.record in records or not self._make_fit(path, export):
                to_withdraw.append(path)
            else:
                records.add(export.record)

        if to_withdraw:
            names = [name for name in one.outstanding if Path(one.paths[name]) in to_withdraw]
            world.mark(world.stands_for(one.folder), "withdrawn", names)
        return len(world.story) > length

    def _make_fit(self, path, export):
        """Change a file, if need be, to one that PROV will take. Return False to give it up."""
        world = self.world
        archive = world.archive
        if export in archive.not_records:
            return False

        is_taken = any((name, taken) == (path.name, export) for _, name, taken in archive.taken())
        if archive.would_ignore(path.name, export) and not is_taken:
            if self.rng.random() < 0.5:
                return False
            if archive.intake is Intake.BY_NAME:
                world.rename(path, world.new_name())
            else:
                world.export(path, world.new_export(world.new_record()))
        elif export.is_broken or (archive.has_refused(export) and self.rng.random() < 0.7):
            world.export_again(path)
        return True

    # Questions

    def _edition_in(self, command):
        """Return the edition that a `mark` command is about."""
        folder = Path(command[1]).absolute()
        for number in values_of(command, "--edition"):
            return self.world.editions_in(folder)[int(number) - 1]
        return self.world.stands_for(folder)

    def _confirm(self, status, one):
        command = one.next.command
        if command[:1] == ("mark",):
            self._say_whether_it_went(command)
        elif command[:2] == ("custody", "reconcile"):
            self._say_what_it_is_for(command)
        else:
            self.stop("told to confirm, but not how", status.findings)

    def _say_what_it_is_for(self, command):
        """Give a kept report to the Set that the command names, if that is what it is for."""
        world = self.world
        require(world, "--edition" not in command, "confirming a report says `held`", command)
        kept = Path(command[2]).absolute()
        folder = Path(*values_of(command, "--transfer")).absolute()
        alike = [r for r in world.archive.reports if r.path.read_bytes() == kept.read_bytes()]
        deliveries = world.deliveries_from(world.editions_in(folder))
        for report in alike:
            if report.is_on_whole_job or report.delivery in deliveries:
                self.run(command)
                world.filings.append(Filing(report, folder, is_given=True))
                self.must_progress = "confirm"
                return

        meant = alike[0].delivery.edition
        world.tell(f"  the report is for {meant}")
        if meant.folder != kept.parent.parent:
            world.set_aside(kept)
        if meant.is_discarded:
            world.mark(meant, "sent")
        world.keep(alike[0], meant.folder, any_report=True)

    def _say_whether_it_went(self, command):
        """Say that the edition went, if it did. Otherwise say which did, or send this one."""
        world = self.world
        edition = self._edition_in(command)
        if world.has_left(edition):
            self.run(command)
            world.note_word(edition, "sent")
            self.must_progress = "confirm"
            return

        world.tell(f"  {edition} did not go")
        for other in world.editions:
            if other.went and (other.is_discarded or not other.is_recorded_as_sent):
                world.mark(other, "sent")
                return
        if edition is world.current[edition.folder] and not edition.is_discarded:
            self._send_again(edition.folder)
        else:
            world.mark(edition, "discarded")

    def _compare(self, status, one):
        """Ask the archivist about the checksums, and mark each VEO as held or returned."""
        world = self.world
        command = one.next.command
        edition = self._edition_in(command)
        names = values_of(command, "--veo")
        if not names or not edition.veos.keys() >= set(names):
            self.stop("told to compare VEOs that the edition does not have", command)
        self._judge_question(status, edition, names)

        held = [name for name in names if world.archive.holds(edition.veos[name])]
        returned = [name for name in names if name not in held]
        for word, chosen in (("held", held), ("returned", returned)):
            if chosen:
                self.run(_answering(command, word, chosen))
                world.note_word(edition, word, chosen)
        self.must_progress = "compare"

    def _judge_question(self, status, edition, names):
        """Require that the email asks about the very bytes that the command would mark."""
        body = status.question.body if status.question else ""
        asked = {(c.name, export_with(c.sha256)) for c in status.copies if c.sha256 in body}
        unasked = [name for name in names if (name, edition.veos[name]) not in asked]
        require(self.world, not unasked, "the drafted question lacks a checksum", unasked)

    # The end

    def _dispose(self, status):
        """Require that the job is over, and make the register by one Set's printed command."""
        world = self.world
        if all(one.discarded for one in status.sets):
            return
        if not status.is_complete:
            self.stop("incomplete, with nothing to do", self._summary(status))
        judge.judge_finished(world, status)

        disposing = [one for one in status.sets if one.next.action == "dispose"]
        if not disposing:
            return
        one = self.rng.choice(disposing)
        answer = self.run(one.next.command)
        cleared = {Path(row["path"]) for row in answer.data.get("destroy", ())}
        judge.judge_cleared(world, "the register", cleared)
        if "FOLDER" not in one.next.command:
            kept = {path for path in judge.accepted_files(world, one) if path not in cleared}
            require(world, not kept, "complete, but the register keeps an accepted file", kept)


def _answering(command, word, names):
    """Return a printed `mark DIR held` with this word, and with only these of its VEOs."""
    words = [*command[:2], word]
    rest = iter(command[3:])
    for each in rest:
        if each != "--veo":
            words.append(each)
        elif (name := next(rest)) in names:
            words += ["--veo", name]
    return words


class OrdinaryFollower(Follower):
    """One who gets an XML report on each Set, and has some VEOs refused along the way."""

    def __init__(self, world, rng):
        super().__init__(world, rng)
        self.refusals_left = 3

    def refusals(self, veos):
        refused = [name for name in veos if self.rng.random() < 0.35][: self.refusals_left]
        self.refusals_left -= len(refused)
        return dict.fromkeys(refused, Outcome.ABANDONED)

    def send(self, status, one):
        """Upload the Set, or write all its pieces and post them together."""
        world = self.world
        edition = world.current[one.folder]
        if self.rng.random() < 0.3:
            self.post(*world.upload(edition))
        else:
            self._send_again(one.folder)

    def ask_for_report(self, delivery):
        """Return None if PROV took nothing. It then writes no report, but says so in an email."""
        if not delivery.names(Outcome.TAKEN):
            return None
        return self.world.archive.report(delivery)

    def _withdraw(self, status, one):
        """Say that a version whose file has been replaced is not to go."""
        self.run(one.next.command)
        self.must_progress = "withdraw"

    def _build(self, command):
        answer = super()._build(command)
        needless = answer.warnings & {"sent-with-other-bytes", "accepted-already"}
        require(self.world, not needless, "an ordinary resubmission draws a warning", needless)
        return answer
