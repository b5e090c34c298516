"""A copy of the sample Set to practise on."""

from pathlib import Path

from mediaprep import settings
from mediaprep.base import fs, names
from mediaprep.base.findings import failure, os_errors
from mediaprep.base.fs import StrPath

# An installed package has the Set beside this file; a checkout has it in samples/.
_PLACES = (Path(__file__).with_name("sample-set"), Path(__file__).parents[2] / "samples" / "set")


def copy_sample_set(folder: StrPath) -> Path:
    """Copy the sample Set, without its details, into a new `folder`. Returns the Set's own."""
    source = next((place for place in _PLACES if fs.is_file(place / names.SETTINGS)), None)
    if not source:
        raise failure("path-unreadable", "this installation has no sample Set", _PLACES[0])
    copy = Path(folder, "Sample Set")
    with os_errors("write-failed", copy):
        fs.mkdir(copy, parents=True)
        for veo in (path for path in fs.children(source) if names.is_veo(path.name)):
            fs.copy(veo, copy / veo.name)
    saved = settings.read(source / names.SETTINGS)
    medium = {name: saved[name] for name in settings.MEDIA_SETTINGS if name in saved}
    fs.write_text(copy / names.SETTINGS, settings.render(medium))
    return copy
