"""Where these public classes were first defined. Import them from `mediaprep`."""

from mediaprep.base.findings import Finding, MediaprepError, Result

__all__ = ["Finding", "MediaprepError", "Result"]
