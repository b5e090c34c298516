"""The plumbing that everything else stands on. It imports nothing above it."""

import sys

__version__ = "0.2.0"

if sys.platform == "win32":  # here, since every caller and helper process passes this way
    from mediaprep.base.fs import longpaths

    longpaths.install()
