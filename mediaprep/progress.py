"""Where this public class was first defined. Import it from `mediaprep`."""

from mediaprep.base.progress import Step

__all__ = ["Step"]
