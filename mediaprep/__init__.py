"""Prepare, verify and track transfers of VEOs to Public Record Office Victoria.

The public API is listed in __init__.pyi. Each name loads on first use, which keeps the command line
and its helper processes quick to start.
"""

from importlib import import_module

from mediaprep.base import __version__ as __version__

_STUB = __spec__.loader.get_data(f"{__path__[0]}/__init__.pyi").decode()
_HOMES = {
    words[3]: words[1]
    for words in map(str.split, _STUB.splitlines())
    if words[:1] == ["from"] and words[3] != "__version__"
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'mediaprep' has no attribute '{name}'")
    home = import_module(_HOMES[name])
    return getattr(home, name, None) or import_module(f"{home.__name__}.{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
