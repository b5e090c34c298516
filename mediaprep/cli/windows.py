"""Arguments as they arrive from a Windows command prompt, which does none of a shell's work."""

import glob
import os
import re
from collections.abc import Iterable, Iterator

import click

from mediaprep.base.fs.longpaths import plain


def mended(arguments: Iterable[str]) -> Iterator[str]:
    for argument in arguments:
        if '"' in argument:  # the backslash in "C:\My Set\" escapes the quote
            name = argument.partition('"')[0]
            raise click.UsageError(f'leave out the backslash before the closing quote: "{name}"')
        if re.fullmatch("[A-Za-z]:", argument):
            yield argument + "\\"  # a bare D: is whichever folder on D was last used
        else:
            # Only * and ? are wildcards here: brackets are common in folder names.
            path = os.path.expanduser(plain(argument))
            yield from sorted(glob.glob(path.replace("[", "[[]"))) or [path]
