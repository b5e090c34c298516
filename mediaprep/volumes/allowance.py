"""How far a packed volume may expand: by what its manifest lists, and a little more."""

from collections.abc import Mapping

from mediaprep.base import limits, names
from mediaprep.volumes import code_pages
from mediaprep.volumes.contents import Entry

Sizes = Mapping[str, int]  # the most bytes that each VEO may have, by `names.key`

_FRAMING = 10_000  # for each VEO: its headers, directory entries and padding
_RAW_SECTORS = 1.2


class Allowance:
    """Without `sizes`, only the limit for any packed file holds."""

    def __init__(self, packed: int, sizes: Sizes | None) -> None:
        self._limit = limits.expanded(packed)
        self._sizes = sizes
        self._earned = limits.UNLISTED_BYTES + limits.UNLISTED_RATIO * packed
        self._seen: set[str] = set()
        self._unlisted = 0

    @property
    def so_far(self) -> int:
        return self._limit if self._sizes is None else min(self._limit, self._earned)

    @property
    def for_image(self) -> int:
        """Nothing says early which VEOs it holds, so it may hold them all."""
        whole = sum(size + _FRAMING for size in (self._sizes or {}).values())
        return min(self._limit, self.so_far + int(whole * _RAW_SECTORS))

    def admit(self, entry: Entry) -> None:
        """Judge a member by its stated size, before any of it is unpacked."""
        if self._sizes is not None:
            key = names.key(entry.name)
            if key not in self._sizes:
                unseen = (k for k in code_pages.matches(entry, self._sizes) if k not in self._seen)
                key = next(unseen, key)
            if key in self._sizes and key not in self._seen:
                self._seen.add(key)
                self._earned += min(entry.size, self._sizes[key]) + _FRAMING
            else:
                self._unlisted += 1
        if self._unlisted > limits.UNLISTED_FILES + len(self._seen):  # macOS adds one to each
            raise limits.exceeded("it", limits.UNLISTED_FILES, "files that the manifest lacks")
        if any(start + size > self.so_far for start, size in entry.extents or ()):
            what = f"with its {entry.path} of {entry.size:,} bytes, what it expands to"
            raise limits.exceeded(what, self.so_far, "bytes")
