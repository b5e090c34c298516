"""Which VEOs an identifier or a file name in a report could mean."""

from collections.abc import Iterable

from mediaprep.base import names
from mediaprep.custody_report import prov_list
from mediaprep.custody_report.message import Key
from mediaprep.standing.facts import Copy, Edition
from mediaprep.veo.model import Identifier, Veo


class Matcher:
    """Finds copies by identifier or name. It indexes each edition the first time it is asked."""

    def __init__(self) -> None:
        self._indexes: dict[Edition, _Index] = {}

    def copies(self, key: Key, editions: Iterable[Edition]) -> tuple[Copy, ...]:
        """Return the VEOs of these editions that have this identifier, or this file name."""
        found: list[Copy] = []
        for edition in editions:
            if edition not in self._indexes:
                self._indexes[edition] = _Index(edition)
            found += [Copy(edition, name) for name in self._indexes[edition].named(key)]
        return tuple(found)


class _Index:
    """One edition's VEOs, by name and by identifier."""

    def __init__(self, edition: Edition) -> None:
        self._transfer = edition.transfer
        self._by_name: dict[str, str] = {}
        self._by_misread_name: dict[str, list[str]] = {}
        self._by_identifier: dict[object, list[tuple[Veo, Identifier]]] = {}
        for veo in edition.veos:
            self._by_name[names.key(veo.name)] = veo.name
            if not veo.name.isascii():
                for misread in prov_list.misreadings(veo.name):
                    self._by_misread_name.setdefault(misread, []).append(veo.name)
            own = veo.description.identifier.canonical()
            # A record without its own identifier would pass for its file.
            if own.record or not veo.description.is_record:
                self._by_identifier.setdefault((own.files, own.record), []).append((veo, own))

    def named(self, key: Key) -> list[str]:
        """Return the names of the VEOs that a key means. Several may share an identifier."""
        if isinstance(key, str):
            exact = self._by_name.get(key)
            return [exact] if exact else self._by_misread_name.get(key, [])
        alike = self._by_identifier.get((key.files, key.record), ())
        return [veo.name for veo, own in alike if own == key or self._matches(veo, own, key)]

    def _matches(self, veo: Veo, own: Identifier, acknowledged: Identifier) -> bool:
        """A VEO with no agency or series of its own, as in Version 3, has the transfer's."""
        for part in ("agency", "series"):
            ours, theirs = getattr(own, part), getattr(acknowledged, part)
            if ours is None and self._transfer and theirs is not None:
                ours = str(getattr(self._transfer, part))
            if ours != theirs and not (ours is None and veo.description.version == 3):
                return False
        return True
