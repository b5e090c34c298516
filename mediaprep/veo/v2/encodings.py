"""A Version 2 VEO's content: what its keywords say of it, and whether there is any."""

import re
from collections.abc import Iterator
from functools import lru_cache

from mediaprep.base.findings import Finding
from mediaprep.base.xmlfile import Element
from mediaprep.veo.v2 import links
from mediaprep.veo.v2.content import BASE64, GROUP
from mediaprep.veo.v2.parsed import Parsed
from mediaprep.veo.v2.words import SPACE, where

_SEPARATORS = re.compile("[; ]")


def keywords(data: Element) -> tuple[str, ...]:
    """Those of the vers:Encoding that holds this vers:DocumentData: the format comes last."""
    about = data.getprevious()
    if about is None or not len(about) or not len(rendering := about[-1]):
        return ("",)
    return _split(rendering[-1].text or "")


@lru_cache(maxsize=64)
def _split(listed: str) -> tuple[str, ...]:
    listed = listed.strip(SPACE).removeprefix("'").removesuffix("'").rstrip("; ")
    return tuple(word.strip(SPACE) for word in _SEPARATORS.split(listed))


def is_base64(data: Element) -> bool:
    return any("b64" in word or "B64" in word for word in keywords(data))


def check(veo: Parsed) -> Iterator[Finding]:
    """Each vers:DocumentData has only a sample of its content here."""
    every = list(veo.root.iter("{*}DocumentData")) if veo.is_layered else veo.unpacking.every
    yield from links.check(every, veo.commented)
    for data in every:
        sample, latest = data.text or "", veo.unpacking.saved.get(data)
        if len(BASE64.findall(sample)) >= GROUP or len(data) or links.links(data):
            continue
        if latest is None:
            is_taken = bool(sample.strip(SPACE)) or data in veo.commented
        else:
            is_taken = bool(sample) and not is_base64(latest)
        said = f"{where(data)}vers:DocumentData in vers:Encoding"
        if not is_taken:
            fault = "has too little Base64 for one byte" if sample.strip(SPACE) else "is empty"
            yield Finding("metadata-missing", f"{said} {fault}; PROV takes no empty document")
        elif not sample.strip(SPACE):
            yield Finding("metadata-doubtful", f"{said} is blank, though PROV's ingest takes it")
