"""Which of an edition's VEOs an acknowledgement could mean."""

from mediaprep.base import names
from mediaprep.custody_report import prov_list as listing
from mediaprep.custody_report.message import Key
from mediaprep.standing.facts import Edition
from mediaprep.veo.model import Identifier, Veo


class Index:
    def __init__(self, edition: Edition) -> None:
        self._transfer = edition.transfer
        self._misread: dict[str, list[str]] = {}
        self._veos: dict[object, list[tuple[Veo, Identifier]]] = {}
        for veo in edition.veos:
            own = veo.description.identifier.canonical()
            self._veos.setdefault(names.key(veo.name), []).append((veo, own))
            for name in () if veo.name.isascii() else listing.misreadings(veo.name):
                self._misread.setdefault(name, []).append(veo.name)
            # A record without its own identifier would pass for its file.
            if own.record or not veo.description.is_record:
                self._veos.setdefault((own.files, own.record), []).append((veo, own))

    def named(self, key: Key) -> tuple[str, ...]:
        if isinstance(key, str):
            exact = [veo.name for veo, _ in self._veos.get(key, ())]
            return tuple(exact or self._misread.get(key, ()))
        candidates = self._veos.get((key.files, key.record), ())
        return tuple([v.name for v, own in candidates if own == key or self._matches(v, own, key)])

    def _matches(self, veo: Veo, own: Identifier, acknowledged: Identifier) -> bool:
        """A VEO with no agency or series of its own, as in Version 3, has the transfer's."""
        for part in ("agency", "series"):
            ours, theirs = getattr(own, part), getattr(acknowledged, part)
            if ours is None and self._transfer and theirs is not None:
                ours = str(getattr(self._transfer, part))
            if ours != theirs and not (ours is None and veo.description.version == 3):
                return False
        return True
