"""Help with typing a transfer's details: judge one alone, and suggest those that VEOs state."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from mediaprep.base import dates
from mediaprep.base.findings import Result, failure, require_one_of
from mediaprep.media.table import parse_size
from mediaprep.transfer import DETAILS
from mediaprep.veo.find import Paths, find_set
from mediaprep.veo.read import read_set

_VEOS_READ = 200
_SMALLEST_DISK = 100_000  # a bare number below this has lost its unit


@dataclass(frozen=True)
class Suggested(Result):
    """A first look at a Set. `findings` are those of finding its files."""

    found: int
    size: int
    read: int  # how many VEOs the suggestions rest on
    values: Mapping[str, Mapping[int, int]]  # for agency and series: VEOs by number, most first

    def queries(self, typed: Mapping[str, object]) -> dict[str, str]:
        """Of the agency and the series, each that no VEO names while some name another, and why."""
        which = (
            "No VEO" if self.read == self.found else f"None of the {self.read} VEOs that were read"
        )
        found = {}
        for name, prefix in (("agency", "VA"), ("series", "VPRS")):
            number, stated = int(parse_detail(name, str(typed[name]))), self.values[name]
            if stated and number not in stated:
                others = " and ".join(f"{prefix} {other}" for other in list(stated)[:3])
                found[name] = f"{which} names {prefix} {number}. They name {others}."
        return found


def suggest_details(paths: Paths, *, extensions: Iterable[str] = ()) -> Suggested:
    """The agency and series that a Set's VEOs name, from up to 200 spread across it."""
    extensions = tuple(extensions)
    sources, findings = find_set(paths, extensions)
    spread = sources[:: -(-len(sources) // _VEOS_READ) or 1]
    veos = read_set([source.path for source in spread], extensions).veos
    identifiers = [veo.description.identifier.canonical() for veo in veos]
    values = {}
    for name in ("agency", "series"):
        stated = (getattr(identifier, name) or "" for identifier in identifiers)
        numbers = Counter(int(n) for n in stated if n.isascii() and n.isdecimal() and len(n) < 10)
        del numbers[0]
        values[name] = dict(numbers.most_common())
    return Suggested(findings, len(sources), sum(s.size for s in sources), len(spread), values)


def parse_detail(name: str, text: str) -> str:
    """A typed job, agency, series, consignment, date or capacity, in its standard spelling."""
    parsers: dict[str, Callable[[str], object]] = {
        **DETAILS,
        "date": dates.parse_day,
        "capacity": _parse_disk,
    }
    require_one_of("name", name, parsers)
    try:
        return str(parsers[name](text))
    except ValueError as expected:
        code = "setting-invalid" if text.strip() else "setting-missing"
        raise failure(code, f"it must be {expected}") from None


def _parse_disk(text: str) -> int:
    try:
        if (size := parse_size(text)) >= _SMALLEST_DISK or not text.strip().isdecimal():
            return size
    except ValueError:
        pass
    raise ValueError("a size with its unit, like 900GB")
