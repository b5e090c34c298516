"""What the rules need to know of a Version 3 VEO, worked out once."""

from typing import NamedTuple

from mediaprep.base.xmlfile import Element
from mediaprep.veo.v3.zip import Container


class XmlFile(NamedTuple):
    path: str
    data: bytes
    root: Element


class Parsed(NamedTuple):
    container: Container
    files: list[XmlFile]  # VEOContent.xml, and then the others that are well-formed
