"""A transfer or a receipt in one row."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Overview(NamedTuple):
    """It never says that anything may be destroyed: only the register does."""

    job: str  # empty, like the next two, until the details are known
    series: str
    consignment: str
    stage: str
    time: str  # of the last event, if there has been one
    event: str
    next: str  # empty when nothing is left to do
    paths: frozenset[Path]  # its builds; or else its Set, or its manifest
    built_from: frozenset[Path]
    is_current: Callable[[], bool]
    is_trouble: bool = False  # something is in doubt, or has failed
