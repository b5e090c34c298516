"""The one door to the file system."""

from mediaprep.base.fs.publishing import (
    StrPath,
    locked,
    partial,
    publish,
    remove_partial,
    sync,
    syncing,
    write_text,
)

__all__ = [
    "StrPath",
    "locked",
    "partial",
    "publish",
    "remove_partial",
    "sync",
    "syncing",
    "write_text",
]
