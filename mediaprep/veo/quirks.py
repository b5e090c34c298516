"""Where PROV's ingest, VPA 2.44, rejects or crashes on what the specifications allow.

When PROV mends one of these, delete its row and the function that finds it. No other rule
depends on a row. In a row's words, {} stands for what the function found.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from mediaprep.base.findings import Finding
from mediaprep.veo.v2 import ingest as v2
from mediaprep.veo.v2 import scanner
from mediaprep.veo.v3 import ingest as v3

_REJECTS, _CRASHES = "ingest-refuses", "ingest-may-fail"
_ENDINGS = {
    _REJECTS: "The specification allows this, but PROV's ingest rejects it",
    _CRASHES: "PROV's ingest may crash on this",
}


class _Quirk(NamedTuple):
    code: str
    find: Callable[[Any], Iterable[str]]
    words: str


# fmt: off
_QUIRKS = {
    v2.Parsed: (
        _Quirk(_REJECTS, v2.declarations, "its XML begins with {}"),
        _Quirk(_REJECTS, v2.date_schemes, "{}, and not the misspelt 'ISO 8061'"),
        _Quirk(_REJECTS, v2.split_values, "a comment splits the value of {}"),
        _Quirk(_REJECTS, v2.large_numbers, "the vers:id {} has a number beyond 32 bits"),
        _Quirk(_REJECTS, v2.subordinates, "vers:subordinateDocuments is {}: several documents"),
        _Quirk(_REJECTS, v2.embedded_veos, "{} holds a VEO as XML"),
        _Quirk(_REJECTS, v2.singular_links, "a link is spelt {}, with 'Content' for 'Contents'"),
        _Quirk(_REJECTS, v2.unknown_formats,
               "a document's format is given as {}, and not as a last rendering keyword like .pdf"),
        _Quirk(_REJECTS, scanner.unreadable_values,
               "a {} holds character references, CDATA, a comment or a hard space"),
        _Quirk(_REJECTS, scanner.lost_locks,
               "a signature block has {}, which hides it from its lock signature"),
        _Quirk(_CRASHES, scanner.lost_layers, "a signature block of a revised VEO has {}"),
        _Quirk(_CRASHES, v2.unlinked_content,
               "an earlier revision holds {}, to which the latest has no link, and more after it"),
        _Quirk(_CRASHES, v2.unfollowed_links,
               "the link to {} stays within one revision, or is made twice"),
        _Quirk(_CRASHES, v2.untyped_revisions, "{} has no vers:OriginalVEOType"),
        _Quirk(_CRASHES, v2.nameless_values, "{} holds only slashes or a comment"),
    ),
    v3.Parsed: (
        _Quirk(_REJECTS, v3.declarations, "{}"),
        _Quirk(_REJECTS, v3.hidden_values, "{} starts with CDATA, or is cut short by a comment"),
        _Quirk(_REJECTS, v3.refused_dates, "{}: 29 February 2000, or a decimal comma"),
        _Quirk(_REJECTS, v3.unnormalised_text,
               "the text of {} is not in Unicode's composed form, NFC"),
        _Quirk(_REJECTS, v3.instructions, "{} holds a processing instruction"),
        _Quirk(_REJECTS, v3.dot_segments, "the URI {} has . or .. in its path"),
        _Quirk(_REJECTS, v3.old_names, "the ZIP entry {} is named in a code page, not in UTF-8"),
        _Quirk(_REJECTS, v3.backslash_folders, "the ZIP's folder entry {} ends in a backslash"),
        _Quirk(_REJECTS, v3.taken_names, "a content file or folder is named {}"),
        _Quirk(_CRASHES, v3.empty_dates, "an empty {} follows another AGLS date"),
        _Quirk(_CRASHES, v3.resources_for_text, "its AGLS {} is a resource instead of text"),
        _Quirk(_CRASHES, v3.unread_categories, "{} has no plain anzs5478:Category element"),
        _Quirk(_CRASHES, v3.bare_packages, "a metadata package holds only {}"),
    ),
}
# fmt: on


def check(veo: v2.Parsed | v3.Parsed | None) -> list[Finding]:
    """Each quirk is reported once. None stands for a VEO that is too damaged to look at."""
    findings = []
    for code, find, words in _QUIRKS[type(veo)] if veo else ():
        for found in find(veo):
            findings.append(Finding(code, f"{words.format(found)}. {_ENDINGS[code]}"))
            break
    return findings
