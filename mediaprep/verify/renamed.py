"""Find the manifest's entry for a VEO whose name a disc's file system or an archive has changed."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

from mediaprep.base import names, own_trouble
from mediaprep.base.findings import MediaprepError, failure, has_errors, reason
from mediaprep.manifest.compare import compare_metadata, compare_size
from mediaprep.manifest.model import IDENTIFIER_LENGTH, Item, Manifest
from mediaprep.veo.describe import describe
from mediaprep.veo.model import Description
from mediaprep.volumes import code_pages
from mediaprep.volumes.contents import Contents, Entry, open_entry
from mediaprep.volumes.iso import fits_joliet, joliet_name

_PLAIN = re.compile(r"[A-Z0-9_~-]*(\.[A-Z0-9_~-]*)?")
_NUMBERED = re.compile(r"\d{7}\.(VEO|ZIP)", re.I)  # on our own discs
_LEVEL_1_STEM, _LEVEL_2_NAME = 8, 30
_COUNTER = 3  # characters that a program may replace, to keep two cut names apart


def look_plain(entries: Sequence[Entry]) -> bool:
    """Whether a folder's names are all as a system shows plain ISO 9660: in one case."""
    found = [entry.name for entry in entries if not entry.is_litter]
    text = "".join(found)
    return text in (text.upper(), text.lower()) and all(_PLAIN.fullmatch(n.upper()) for n in found)


def is_plain(contents: Contents, entry: Entry) -> bool:
    """genisoimage gives a file from an earlier session its plain name in Joliet too."""
    is_carried_over = bool(entry.extents and entry.extents[0][0] < contents.session_start)
    return contents.has_plain_names or (is_carried_over and bool(_PLAIN.fullmatch(entry.name)))


class Renamed:
    """Each answer is a `names.key`. The indexes are made only if a volume needs them."""

    def __init__(self, manifest: Manifest, items: Mapping[str, Item]) -> None:
        self._from_generator = manifest.from_generator
        self._items = items

    def from_joliet(self, entry: Entry) -> str | None:
        """Our shortened names hold a hash of the whole one."""
        return self._by_joliet.get(names.key(entry.name))

    def from_code_page(self, contents: Contents, entry: Entry) -> str | None:
        """Where code pages disagree on which VEO is named, its size and metadata decide."""
        named = code_pages.matches(entry, self._items)
        if len(named) > 1:
            named = self._fitting(named, entry.size, _described(contents, entry))
        return named[0] if len(named) == 1 else None

    def from_plain(self, contents: Contents, entry: Entry) -> str:
        """Raises `file-unlisted` unless exactly one entry fits."""
        named = [] if _may_be_cut(entry.name) else self._by_letters.get(_letters(entry.name), [])
        if len(named) == 1:
            return named[0]  # its size and metadata are then compared like any other's
        veo = _described(contents, entry)
        fitting = self._fitting(named or self._candidates(entry.size, veo), entry.size, veo)
        if len(fitting) > 1:
            listed = names.some([self._items[key].name for key in fitting])
            message = f"its size and metadata fit several entries of the manifest: {listed}"
        elif fitting and _could_come_from(entry.name, fitting[0]):
            return fitting[0]
        else:
            message = "no entry of the manifest fits its name, size and metadata"
        raise failure("file-unlisted", message, entry.path)

    def _fitting(self, keys: Sequence[str], size: int, veo: Description) -> list[str]:
        faults = {
            key: compare_size(self._items[key], size)
            + compare_metadata(self._items[key], veo, self._from_generator)
            for key in keys
        }
        exact = [key for key in faults if not faults[key]]
        return exact or [key for key in faults if not has_errors(faults[key])]

    def _candidates(self, size: int, veo: Description) -> list[str]:
        whole = self._identifier(veo.identifier.record, veo.identifier.files)
        cuts = map(names.key, (whole, whole[:IDENTIFIER_LENGTH], whole[-IDENTIFIER_LENGTH:]))
        places = {(kb, cut) for cut in cuts for kb in (size // 1000, -(-size // 1000))}
        return sorted(key for place in places for key in self._by_size.get(place, ()))

    def _identifier(self, record: str | None, files: Sequence[str]) -> str:
        # PROV's generator guesses identifiers, so its entries can't be looked up by them.
        return "" if self._from_generator else record or next(iter(files), "")

    @cached_property
    def _by_size(self) -> Mapping[tuple[int, str], list[str]]:
        index = defaultdict(list)
        for key, item in self._items.items():
            index[item.size_kb, names.key(self._identifier(item.record, item.files))].append(key)
        return index

    @cached_property
    def _by_letters(self) -> Mapping[str, list[str]]:
        index = defaultdict(list)
        for key in self._items:
            for letters in _spellings(key):
                index[letters].append(key)
        return index

    @cached_property
    def _by_joliet(self) -> Mapping[str, str]:
        return {
            names.key(joliet_name(name)): key
            for key, item in self._items.items()
            for name in {item.name, key, unicodedata.normalize("NFD", key)}
            if not fits_joliet(name)
        }


def _described(contents: Contents, entry: Entry) -> Description:
    try:
        with open_entry(contents.path, entry, contents.tape) as stream:
            return describe(stream, entry.size)
    except OSError as error:
        message = f"it cannot be read: {reason(error)}"
        raise failure("volume-damaged", message, entry.path) from None
    except MediaprepError as error:
        if own_trouble.is_among(error.findings):
            raise
        message = "the manifest does not list it, and it cannot be read as a VEO"
        raise failure("file-unlisted", message, entry.path) from None


def _letters(name: str) -> str:
    return re.sub("[^A-Za-z0-9]", "", name).upper()


def _spellings(name: str) -> set[str]:
    """A program may drop an accented letter, or only its accent."""
    return {_letters(name), _letters(unicodedata.normalize("NFD", name))}


def _may_be_cut(name: str) -> bool:
    """Such a name can be one VEO's in full, and yet stand for another."""
    stem = name.partition(".")[0]
    is_full = len(stem) == _LEVEL_1_STEM or len(name) >= _LEVEL_2_NAME
    return is_full or "~" in stem or bool(_NUMBERED.fullmatch(name))


def _could_come_from(plain: str, name: str) -> bool:
    """Programs differ in how they cut and number names, but all keep the start."""
    stem = plain.partition(".")[0]
    if "~" in stem:
        stem = stem[:2]
    elif _may_be_cut(plain) or re.search(r"\d", stem[-_COUNTER:]):
        stem = stem[:-_COUNTER].rstrip("0123456789")
    return any(letters.startswith(_letters(stem)) for letters in _spellings(name))
