"""Keep whatever goes wrong in examining one VEO from ending the work on the others."""

from collections.abc import Iterator
from contextlib import contextmanager

from mediaprep.base.findings import MediaprepError, failure


@contextmanager
def contained() -> Iterator[None]:
    """Turn an exception that nobody foresaw into an error about the VEO in hand.

    A failing disk or a lack of memory says nothing about the VEO, so those pass through, and the
    caller decides whose trouble they are.
    """
    try:
        yield
    except (MediaprepError, OSError, MemoryError):
        raise
    except Exception as error:
        message = f"mediaprep could not finish examining it ({type(error).__name__}: {error})"
        raise failure("veo-unexamined", message) from error
