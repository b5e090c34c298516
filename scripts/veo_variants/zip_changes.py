"""What exporters and their tools do to the files and the ZIP of a Version 3 VEO."""

import re
import unicodedata

from veo_variants.changes import Changes
from veo_variants.packing import Entries
from veo_variants.tree import Node, copy, first
from veo_variants.v3 import Draft

change = Changes("v3")


def _listed(draft: Draft) -> Node:
    return draft.any([path for path in draft.all("PathName") if path.text in draft.files])


def _rename(draft: Draft, name: str) -> Node:
    listed = _listed(draft)
    draft.files[name] = draft.files.pop(listed.text)
    listed.parts = [name.replace("&", "&amp;")]
    return listed


@change(
    *("a.txt", "a/b/c/d.pdf", "a/No extension", "a/A & B (1) #2 100%.txt", "a/caf\xe9.txt"),
    *("a/cafe\u0301.txt", "a/\u65e5\u672c.txt", "a/b:c?.txt", "a/.hidden", "a /b.txt", "a/b.txt "),
    *(" a/b.txt", "a/b  c.txt", "a/b.txt\xa0", "a/" + "x" * 251 + ".txt", "a/" + "x" * 260),
    *(
        "VEOReadme.txt/a",
        "index.html",
        "VEOContentSignatures/a.xml",
        "a/VEOContent.xml",
        "a/b..txt",
        "SAMS.csv",
        "a/" * 2100 + "b",
    ),
)
def _file_name(draft: Draft, value: str) -> None:
    _rename(draft, value)


@change(
    *(("/", "\\\\"), ("/", "//"), ("/", "/./"), ("^", "./"), ("^", "/"), ("$", "/"), ("^", "../")),
    *(("d", "D"), (".*/", ""), ("^", "none/../"), ("/", "%2F")),
    chosen=[("^", "documents/../")],
)
def _path_name(draft: Draft, value: tuple[str, str]) -> None:
    listed = _listed(draft)
    listed.parts = [re.sub(value[0], value[1], listed.text, count=1)]


@change(chosen=["NFD"])
def _path_name_form(draft: Draft, _: str) -> None:
    listed = _rename(draft, "a/caf\xe9.txt")
    listed.parts = [unicodedata.normalize("NFD", listed.text)]


@change("missing", "changed", "empty", "listed twice")
def _file(draft: Draft, value: str) -> None:
    listed = _listed(draft)
    entry = draft.parent_of(listed)
    hashed = first([one for one in entry.children if one in draft.hashed])
    if value == "missing":
        del draft.files[listed.text]
    elif value == "listed twice":
        draft.parent_of(entry).parts.append(again := copy(entry))
        draft.hashed[again.find("HashValue")[0]] = draft.hashed[hashed]
    else:
        draft.files[listed.text] = b""
        draft.hashed[hashed] = b"" if value == "empty" else draft.hashed[hashed]


@change(
    *("Thumbs.db", "documents/.DS_Store", "index.html", "Report-VEOContent.html", "caf\xe9.txt"),
    *("VEOContent.xml.bak", "VEOContentSignature1.xml.bak", "documents", "veoreadme.txt"),
    "VEOContentSignature9.xml",
)
def _extra_file(draft: Draft, value: str) -> None:
    draft.files[value] = b"extra"


@change("VEOReadme.txt", "VEOHistory.xml", "VEOContentSignature1.xml", "VEOHistorySignature1.xml")
def _without(draft: Draft, value: str) -> None:
    draft.packing.edits.append(lambda entries: [e for e in entries if not e[0].endswith(value)])


@change("2.xml", "01.xml", "77.xml", "1.XML", chosen=[".xml", "-a.xml"])
def _signature_name(draft: Draft, value: str) -> None:
    member = draft.any([member for member in draft.members if member.signs])
    member.name = member.name.partition("Signature")[0] + "Signature" + value


@change("stored", "deflate64", "bzip2", "unknown")
def _method(draft: Draft, value: str) -> None:
    draft.packing.method = value


@change("unflagged", "cp437", "cp1252", "extra")
def _name_encoding(draft: Draft, value: str) -> None:
    draft.packing.names = value
    if draft.random.random() < 0.7:
        _rename(draft, "a/caf\xe9.txt")


@change("descriptors", "comment", "DOS", "a mark in front")
def _feature(draft: Draft, value: str) -> None:
    draft.packing.has_descriptors |= value == "descriptors"
    draft.packing.comment += b"Made by a tool" * (value == "comment")
    draft.packing.front += b"PK00" * ("front" in value)
    draft.packing.system *= value != "DOS"


@change(
    *("folders", "folders last", "reversed", "backslashes", "folders with backslashes"),
    *("DOS folders with backslashes", "no top", "another top", "top in capitals", "dot first"),
    *("two tops", "doubled slashes", "macOS", "empty folder beside", "twice the same"),
    chosen=["twice, stale first", "slash first", "up and down"],
)
def _entries(draft: Draft, value: str) -> None:
    top = draft.packing.top
    tops = {"no top": "", "another top": "other/", "top in capitals": f"{top.upper()}/"}
    tops |= {"dot first": f"./{top}/", "two tops": f"{top}/{top}/", "slash first": f"/{top}/"}
    tops |= {"doubled slashes": f"{top}//", "up and down": f"{top}/a/../"}
    draft.packing.system *= "DOS" not in value

    def edit(entries: Entries) -> Entries:
        folders = [(name, b"") for name in sorted({n.rpartition("/")[0] + "/" for n, _ in entries})]
        if value in tops:
            return [(tops[value] + name.removeprefix(f"{top}/"), data) for name, data in entries]
        if "backslashes" in value:
            every = folders * ("folders" in value) + entries
            return [(name.replace("/", "\\"), data) for name, data in every]
        return {
            "folders": folders + entries,
            "folders last": entries + folders,
            "reversed": entries[::-1],
            "macOS": [*entries, (f"__MACOSX/{top}/._VEOContent.xml", b"\0")],
            "empty folder beside": [*entries, ("other/", b"")],
            "twice the same": entries + entries[-1:],
            "twice, stale first": [(entries[-1][0], b"stale"), *entries],
        }[value]

    draft.packing.edits.append(edit)


@change(".ZIP", "")
def _ending(draft: Draft, value: str) -> None:
    draft.packing.ending = value


@change(
    ("zip", "-r"),
    ("zip", "-r", "-fz"),
    ("7z", "a"),
    ("7z", "a", "-mm=Deflate64"),
    ("7z", "a", "-mm=LZMA"),
    ("7z", "a", "-psecret"),
    ("jar", "cfM"),
    ("jar", "cf"),
)
def _tool(draft: Draft, value: tuple[str, ...]) -> None:
    draft.packing.tool = value
