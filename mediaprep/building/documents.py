"""A build's documents: drafted as soon as their facts are known, and published when it is whole."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from mediaprep.base import fs, names, tables
from mediaprep.base.findings import os_errors, raise_if_failed
from mediaprep.building import inventory
from mediaprep.building.report import build_page
from mediaprep.manifest import checksums, schema
from mediaprep.manifest.model import Manifest
from mediaprep.manifest.write import render
from mediaprep.report import html
from mediaprep.store import record
from mediaprep.store.record import Build


class Drafts(ExitStack):
    """What has not been published by the end of the block is removed."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._drafts: dict[str, Path] = {}

    def write(self, built: Build, manifest: Manifest) -> None:
        """`built` needs no `structures` yet."""
        self._draft(names.LABELS, (f"{volume.label}\n" for volume in built.volumes))
        self._draft(names.CHECKSUMS, checksums.render(built.checksums))
        self._draft(names.INVENTORY, inventory.render(built), tables.ENCODING)
        self._draft(names.REPORT, html.render(build_page(built)))
        self._draft(names.RECORD, record.opening(built))
        self._draft(names.MANIFEST, render(manifest))

    def _draft(self, name: str, parts: Iterable[str], encoding: str = "utf-8") -> None:
        path = self._drafts[name] = self.enter_context(fs.partial(self._folder))
        with (
            os_errors("write-failed", self._folder / name),
            fs.open_text(path, "x", encoding) as file,
        ):
            if name != names.MANIFEST:
                file.writelines(parts)
                return

            def written() -> Iterator[str]:
                for part in parts:
                    file.write(part)
                    yield part

            raise_if_failed(schema.check(written(), schema.load()))

    def publish_all_but_manifest(self, built: Build) -> None:
        fs.append(self._drafts[names.RECORD], record.closing(built).encode())
        for name in self._drafts:
            if name != names.MANIFEST:
                self.publish(name)

    def publish(self, name: str) -> None:
        with os_errors("write-failed", self._folder / name):
            fs.publish(self._drafts[name], self._folder / name)
