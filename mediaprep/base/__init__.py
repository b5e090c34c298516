"""The plumbing that everything else stands on. It imports nothing above it."""

__version__ = "0.3.0"
