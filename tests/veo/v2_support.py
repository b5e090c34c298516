"""What the tests of Version 2 checking share."""

import io
import re

from veo_factory import (
    DECLARATION,
    V2_NAMESPACES,
    Metadata,
    signer,
    tag,
    v2_object,
    v2_signatures,
    v2_signed_object,
)

from mediaprep.veo import integrity


def checked(data):
    """Every finding about one VEO, given as bytes or a path."""
    data = data if isinstance(data, bytes) else data.read_bytes()
    return list(integrity.check_sound(io.BytesIO(data), len(data), "a.veo"))


def codes(data):
    return {finding.code for finding in checked(data)}


def without(name):
    def edit(text):
        edited, found = re.subn(rf"<{name}[ >].*?</{name}>", "", text, count=1, flags=re.S)
        assert found
        return edited

    return edit


def layer(signed, version="2.0", lock=False):
    """An inner layer's version, signatures and object."""
    if version == "2.0":
        blocks = v2_signatures([signed.encode()], signer("SHA1withRSA"), lock)
    else:
        own = re.compile(r' vers:(id|VEOVersion)="[^"]*"')
        identifier = tag("naa:RecordIdentifier", "1") if "<vers:Record>" in signed else ""
        history = "<naa:ManagementHistory>"
        signed = own.sub("", signed).replace(history, identifier + history)
        blocks = own.sub("", v2_signatures([signed.encode()], signer("SHA1withRSA"), lock=False))
    return tag("vers:Version", version) + blocks + signed


def modified(revised, original, kind="Record"):
    """The signed object of a second revision."""
    inner = tag(
        "vers:ModifiedVEO",
        tag("vers:DateTimeModified", "2024"),
        tag("vers:RevisedVEO", revised, attributes='vers:id="Revision-2"'),
        tag("vers:OriginalVEO", original),
        attributes=f'vers:OriginalVEOType="{kind}"',
    )
    return v2_object("Modified VEO", "2024", inner)


def onion(inner):
    """The signed object of a record whose content is another VEO."""
    about = tag("vers:VEOFormatDescription", tag("vers:Text", "An earlier VEO"))
    return v2_signed_object(Metadata(), tag("vers:VERSEncapsulatedObject", about, inner), 2)


def wrapped(signed, revision=2):
    """A whole VEO around a signed object."""
    parts = (
        tag("vers:VEOFormatDescription", tag("vers:Text", "A VEO")),
        tag("vers:Version", "2.0"),
        v2_signatures([signed.encode()], signer(), revision=revision),
        signed,
    )
    root = tag("vers:VERSEncapsulatedObject", *parts, attributes=V2_NAMESPACES)
    return (DECLARATION + root).encode()
