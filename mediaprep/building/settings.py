"""A Set's settings: transfer.toml merged with options, and saved for the next job."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from mediaprep import settings
from mediaprep.base import fs, outputs
from mediaprep.base.findings import Finding, MediaprepError, collecting, failure, raise_if_failed
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.media.table import Media, is_drive, parse_medium
from mediaprep.transfer import DETAILS, Transfer, parse_setting
from mediaprep.veo.find import Paths, each, read_list, with_list


@dataclass(frozen=True)
class Settings:
    """A Set and its settings as typed. Each `for_` method parses those that one job needs."""

    paths: Sequence[str]
    config: StrPath | None  # the file that was read, if one was
    values: Mapping[str, Any]
    findings: Sequence[Finding] = ()  # warnings about how the Set was named
    _progress: Progress | None = field(default=None, repr=False, compare=False)

    @property
    def extensions(self) -> Sequence[str]:
        return tuple(self.values.get("extension", ()))

    @property
    def contact(self) -> str:
        return " ".join(str(self.values.get("contact", "")).split())

    @property
    def strict(self) -> bool:
        return bool(self.values.get("strict"))

    def for_check(self) -> tuple[int | None, int | None]:
        """The agency and series, where they are known."""
        faults: list[Finding] = []
        numbers: dict[str, int] = {}
        for name in ("agency", "series"):
            with collecting(faults):
                if name in self.values:
                    numbers[name] = parse_setting(name, self.values[name], DETAILS[name])
        self._require_none(faults)
        return numbers.get("agency"), numbers.get("series")

    def for_plan(self) -> tuple[Transfer | None, Media]:
        faults: list[Finding] = []
        transfer, media = _transfer(self.values, faults, False), _media(self.values, faults)
        self._require_none(faults)
        assert media
        return transfer, media

    def for_build(self) -> tuple[Transfer, Media]:
        faults: list[Finding] = []
        transfer, media = _transfer(self.values, faults), _media(self.values, faults)
        self._require_none(faults)
        assert transfer and media
        return transfer, media

    def for_manifest(self, electronic: bool = False) -> tuple[Transfer, Media | None]:
        """There is no default medium here: without one, the transfer is electronic."""
        faults: list[Finding] = []
        transfer, media = _transfer(self.values, faults), None
        if "media" in self.values and not electronic:
            # A drive's manifest doesn't depend on its capacity.
            any_size = {"capacity": 1} if is_drive(str(self.values["media"])) else {}
            media = _media({**any_size, **self.values}, faults)
        self._require_none(faults)
        assert transfer
        return transfer, media

    def for_custody(self) -> Transfer | None:
        faults: list[Finding] = []
        transfer = _transfer(self.values, faults, False)
        self._require_none(faults)
        return transfer

    def _require_none(self, faults: list[Finding]) -> None:
        """Where the settings are wrong, the Set's own errors are reported in the same run."""
        if faults:
            from mediaprep.veo.read import read_set

            found = read_set(self.paths, self.extensions, self._progress)
            raise MediaprepError(faults + [f for f in found.findings if f.severity == "error"])


def load_settings(
    paths: Paths = (),
    *,
    files_from: StrPath | None = None,
    config: StrPath | None = None,
    leave_out: StrPath | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Settings:
    """Find a Set and its transfer.toml. An option that is not None beats its line in the file.

    Paths in `files_from` add to the Set, and bare names there choose from it.
    `leave_out` is the list that the job will write, which must not replace what is read here.
    """
    given, listed = each(paths), read_list(files_from) if files_from else {}
    if not given and not files_from:
        raise failure("usage", "name the Set: a folder, VEO files, or --files-from FILE")
    config = config or settings.find([*given, *listed.values()])
    values = _merged(settings.read(config) if config else {}, options)
    if leave_out and fs.exists(leave_out):
        endings = values.get("extension", ())
        outputs.guard(leave_out, outputs.Kind.LIST, [files_from, config], extensions=endings)
    is_moot = files_from and given and not listed
    message = "it names no VEO, so the whole Set is taken"
    findings = [Finding("list-empty", message, str(files_from))] if is_moot else []
    chosen = with_list(given, listed, values.get("extension", ()))
    return Settings(chosen, config, values, findings, progress)


def save_settings(
    folder: StrPath, *, force: bool = False, update: bool = False, **options: Any
) -> Settings:
    """Write a Set's transfer.toml. `force` replaces one; `update` changes only what is given.

    A `media` of "none" saves no medium, which suits an upload.
    """
    path = settings.new_path(folder, force or update)
    values = _merged(settings.read(path) if update and fs.exists(path) else {}, options)
    if str(values.get("media", "")).lower() == "none":
        del values["media"]
    faults: list[Finding] = []
    transfer = _transfer(values, faults)
    _media(values, faults)
    raise_if_failed(faults)
    values |= {name: getattr(transfer, name) for name in DETAILS}
    if "date" in values:
        values["date"] = str(values["date"])
    fs.write_text(path, settings.render({n: values[n] for n in settings.SETTINGS if n in values}))
    return Settings([os.fspath(folder)], path, values)


def _merged(saved: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    if unknown := options.keys() - settings.SETTINGS:
        raise TypeError(f"{min(unknown)} is no setting")
    given = {name: value for name, value in options.items() if value is not None and value != ()}
    if isinstance(given.get("extension"), str):
        given["extension"] = [given["extension"]]
    values = {**saved, **given}
    if "media" in given and "capacity" not in given:
        with suppress(ValueError):
            if parse_medium(given["media"]) == parse_medium(
                str(saved.get("media", given["media"]))
            ):
                return values
        values.pop("capacity", None)  # it was meant for the medium saved with it
    return values


def _transfer(
    values: Mapping[str, Any], faults: list[Finding], required: bool = True
) -> Transfer | None:
    try:
        return Transfer.parse(**{name: values.get(name) for name in settings.TRANSFER_SETTINGS})
    except MediaprepError as error:
        faults += [f for f in error.findings if required or f.code != "setting-missing"]
    return None


def _media(values: Mapping[str, Any], faults: list[Finding]) -> Media | None:
    with collecting(faults):
        return Media.parse(**{name: values.get(name) for name in settings.MEDIA_SETTINGS})
    return None
