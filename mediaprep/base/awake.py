"""Keep Windows from going to sleep in the middle of a long job. The screen may still go dark."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_CONTINUOUS, _SYSTEM_REQUIRED = 0x8000_0000, 1


@contextmanager
def awake() -> Iterator[None]:
    """It holds for this thread, and ends with it at the latest."""
    before = _set_state(_CONTINUOUS | _SYSTEM_REQUIRED)
    try:
        yield
    finally:
        _set_state(before | _CONTINUOUS)


def _set_state(state: int) -> int:
    if sys.platform == "win32":
        import ctypes

        call = ctypes.WinDLL("kernel32").SetThreadExecutionState
        call.argtypes, call.restype = [ctypes.c_ulong], ctypes.c_ulong
        return int(call(state))
    return 0
