"""Arguments as they arrive from a Windows command prompt, which does none of a shell's work."""

import fnmatch
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

import click

from mediaprep.base import fs

_FREE_TEXT = ("--why", "--contact", "--reference")


def refuse_stray_quotes(arguments: Iterable[str]) -> None:
    """Refuse a path with a quote in it: the backslash in "C:\\My Set\\" escapes the closing one.

    Free text may have quotes, unless one has swallowed the options that follow it.
    """
    for before, argument in pairwise(["", *arguments]):
        is_free_text = before in _FREE_TEXT or argument.partition("=")[0] in _FREE_TEXT
        stray = '" --' if is_free_text else '"'
        if stray in argument:
            name = argument.partition(stray)[0]
            raise click.UsageError(f'leave out the backslash before the closing quote: "{name}"')


def expanded(typed: str) -> list[str]:
    """The paths that one stands for. Only * and ? are wildcards: brackets are common in names."""
    if re.fullmatch("[A-Za-z]:", typed):
        return [typed + "\\"]  # a bare D: is whichever folder on D was last used
    path = os.path.expanduser(fs.plain(typed))
    return _matches(path) or [path]


def _matches(pattern: str) -> list[str]:
    if not re.search("[*?]", os.path.splitdrive(pattern)[1]):
        return [pattern] if not pattern or fs.lexists(pattern) else []
    above, last = os.path.split(pattern.rstrip("\\/"))
    found = []
    for folder in _matches(above):
        with suppress(OSError):
            names = fnmatch.filter(fs.listdir(folder or "."), last.replace("[", "[[]"))
            found += [os.path.join(folder, n) for n in names if last[0] == "." or n[0] != "."]
    return sorted(found)
