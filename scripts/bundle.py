"""A build step that puts the sample Set and the manual into the package, to keep one copy."""

import shutil
from pathlib import Path

from setuptools.command.build_py import build_py

_SET, _DOCS = Path("samples", "set"), Path("docs")


class BuildWithExtras(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            package = Path(self.build_lib, "mediaprep")
            shutil.copytree(_SET, package / "building" / "sample-set", dirs_exist_ok=True)
            manual = package / "report" / "manual-pages"
            shutil.copytree(_DOCS, manual / _DOCS, dirs_exist_ok=True)
            shutil.copy("README.md", manual)

    def get_source_files(self) -> list[str]:
        """What a source distribution needs for `run`."""
        own = [Path("scripts", "bundle.py"), *sorted(_SET.iterdir()), *sorted(_DOCS.iterdir())]
        usual = super().get_source_files()  # type: ignore[no-untyped-call]
        return [*usual, *(path.as_posix() for path in own)]
