"""A build step that puts samples/set into the package, so that git holds only one copy of it."""

import shutil
from pathlib import Path

from setuptools.command.build_py import build_py

_SET = Path("samples", "set")


class BuildWithSample(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            target = Path(self.build_lib, "mediaprep", "building", "sample-set")
            shutil.copytree(_SET, target, dirs_exist_ok=True)

    def get_source_files(self) -> list[str]:
        """What a source distribution needs for `run`."""
        own = [Path("scripts", "bundle_sample.py"), *sorted(_SET.iterdir())]
        usual = super().get_source_files()  # type: ignore[no-untyped-call]
        return [*usual, *(path.as_posix() for path in own)]
