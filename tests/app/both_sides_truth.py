"""What really happened in a job, as the test knows it without asking the app."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


@dataclass
class SentSet:
    """One Set that the agency has written. The first has the number 1."""

    number: int
    checksums: dict[str, str] = field(default_factory=dict)  # by the VEO's name
    labels: dict[str, str] = field(default_factory=dict)  # of the piece that each VEO is on
    folder_name: str = ""  # of its build
    asked_again: set[str] = field(default_factory=set)  # names that a reply said it had not brought


class Truth:
    """The facts by which every page and paper is judged, and the story of how they came about."""

    def __init__(self):
        self.story = []
        self.names = set()  # of every VEO in the job
        self.sets = []
        self.unfit = {}  # the reason for which the archivist will refuse these bytes, by checksum
        self.refused = {}  # the reason that the archivist gave, by checksum
        self.withdrawn = set()
        self.acknowledged = {}  # the checksum of the copy that a custody report meant, by name
        self.reported = set()  # names in the custody reports that have reached the agency
        self.reported_by_email = set()  # those of them for which it added the whole email
        self.came_after_asking = set()  # names that arrived in a Set of which they were asked again
        self.spoilt = set()  # names that were damaged or missing on a piece that was verified
        # The numbers of the Sets in which a copy arrived unharmed, by name and then by checksum.
        self.arrived = defaultdict(lambda: defaultdict(set))

    def tell(self, line):
        self.story.append(line)

    def note_verified(self, piece):
        for name, checksum in piece.checksums.items():
            if name in piece.spoilt:
                self.spoilt.add(name)
            else:
                self.arrived[name][checksum].add(piece.set_number)
                if name in self.sets[piece.set_number - 1].asked_again:
                    self.came_after_asking.add(name)

    def note_asked_for(self, names):
        for sent in self.sets:
            sent.asked_again |= names & sent.checksums.keys()

    def sound_copies(self, name):
        """Return the checksums of the copies that arrived unharmed and were not refused."""
        return self.arrived[name].keys() - self.refused.keys()

    @property
    def sound(self):
        """The names of the VEOs of which the archivist has verified a copy that can be accepted."""
        return {name for name in self.names if self.sound_copies(name)}

    @property
    def lacking(self):
        return self.names - self.sound

    @property
    def superseded(self):
        """The names of the sound VEOs that the agency has exported again, in a Set yet to come."""
        latest = self._latest_checksums
        return {name for name in self.sound if latest[name] not in self.arrived[name]}

    @property
    def refusals(self):
        """The reason for each VEO whose latest copy was refused, by name."""
        latest = self._latest_checksums.items()
        return {name: self.refused[one] for name, one in latest if one in self.refused}

    @property
    def _latest_checksums(self):
        return {name: checksum for sent in self.sets for name, checksum in sent.checksums.items()}
