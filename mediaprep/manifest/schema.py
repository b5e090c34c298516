"""Validate a manifest against a schema, without holding it in memory."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lxml import etree

from mediaprep.base import fs, xmlfile
from mediaprep.base.findings import Finding, failure, os_errors
from mediaprep.base.fs import StrPath
from mediaprep.manifest.model import NAMESPACE

Schema = etree.XMLSchema


class _NoTree:
    """A parser target that keeps nothing."""

    def close(self) -> None:
        pass


def load(path: StrPath | None = None) -> Schema:
    """Our own schema, or the one in `path`."""
    with os_errors("path-unreadable", path):
        data = fs.read_bytes(path or Path(__file__).with_name("manifest.xsd"))
    try:
        return Schema(etree.fromstring(data, etree.XMLParser(**xmlfile.SAFE)))
    except (etree.XMLSyntaxError, etree.XMLSchemaParseError) as error:
        raise failure("setting-invalid", f"it is not an XML schema: {error}", path) from None


def violations(chunks: Iterable[bytes], schema: Schema) -> list[str]:
    target: Any = _NoTree()
    parser = etree.XMLParser(schema=schema, target=target, **xmlfile.SAFE)
    stopped = []
    try:
        for chunk in chunks:
            parser.feed(chunk)
        parser.close()
    except etree.XMLSyntaxError as error:
        stopped = [str(error)]
    logged = parser.feed_error_log.filter_from_errors()
    return [entry.message.replace(f"{{{NAMESPACE}}}", "") for entry in logged] or stopped


def check(parts: Iterable[str], schema: Schema) -> list[Finding]:
    """Validate a manifest of ours, exactly as it is written."""
    found = violations((part.encode() for part in parts), schema)
    return [Finding("manifest-invalid", message) for message in dict.fromkeys(found)]
