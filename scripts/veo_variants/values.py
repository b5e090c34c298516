"""Values and spellings that suit either version."""

import re
from collections.abc import Callable

WHEN = "2024-03-06T15:10:04+11:00"
DATES = (
    *("2024", "24", "0000", "02024", "2024-03", "2024-3", "2024-00", "2024-13", "2024-03-06"),
    *("2024-03-00", "2024-03-32", "2023-02-29", "2024-02-29", "2024-02-30", "2024-04-31"),
    *("2000-02-29", "1900-02-29", "20240306", "6/3/2024", "6 March 2024", "2024-W10-3", "2024-"),
    *("2024-03-06Z", "2024-03-06+11:00", "2024-03-06T", "2024-03-06 15:10:04Z", "Null", "unknown"),
    "2024-03-06t15:10:04Z",
    "\n 2024-03-06T15:10:04Z\n",
    "2024-03-06\xa0",
    "-2024-03-06T15:10:04Z",
    "2000-02-29T10:00:00Z",
    "1900-02-29T10:00:00Z",
    "12024-03-06T15:10:04Z",
    *(
        f"2024-03-06T{time}"
        for time in (
            *("15", "15Z", "15+11", "15:10", "15:10Z", "15:10+11:00", "15:10:04", "3:10:04Z"),
            *("15:10:04z", "15:10:04Z ", "15:10:04Z[UTC]", "15:10:04.5", "15:10:04.1234567Z"),
            *("15:10:04,5Z", "15:10:04.Z", "15:10:04.123+11:00", "15:10:04+1100", "15:10:04+11"),
            *("15:10:04-03:30", "15:10:04+14:00", "15:10:04+14:30", "15:10:04+15:00"),
            *("15:10:04 +11:00", "15:10:04+11:60", "15:10:04+11:00 AEDT", "15:10:04+11:00:00"),
            *("15:10:04+11:00[Australia/Melbourne]", "15:10:04 PM", "24:00:00Z", "24:00:30Z"),
            *("24:01:00Z", "25:00:00Z", "23:59:60Z", "15:60:00Z", "151004Z", "15.10.04Z"),
        )
    ),
)
TEXTS = (
    *("", " ", "\n\t", "\xa0", "\u3000", "&#32;", "&#13;", "&#160;", "-", "0", "null", "'", "\\"),
    *("Caf\xe9", "Cafe\u0301", "Cafe&#769;", "\u0301a", "5 \u2126", "\u212b", "\ufb01le", "\uf900"),
    *(
        "Vi\u1ec7t",
        "Vie\u0323\u0302t",
        "\u1112\u1161\u11ab",
        "\u65e5\u672c",
        "\U0001f600",
        "\u0958",
    ),
    *("\u2018a\u2019 \u2013 b", "\u200fa", "\ufeffa", "a\ufffdb", "a\x85b", "a\x96b", "a\u2028b"),
    *(
        "A &amp; B",
        "A & B",
        "&amp;amp;",
        "&lt;b&gt;",
        "a > b",
        "a ]]> b",
        "&quot;a&apos;",
        "a\x0bb",
    ),
    *("&#1;", "&#xFFFE;", "a\x7fb", '{"a": [1}', 'a "b', "two\nlines", "x" * 70_000, "<b>bold</b>"),
    *("<![CDATA[]]>", "<![CDATA[ ]]>", "<![CDATA[a < b]]>", "<!-- none -->", "<?fill in?>"),
)
SPELLINGS: dict[str, Callable[[str], str]] = {
    "padded": " {} ".format,
    "on its own line": "\n\t{}\r\n".format,
    "with a hard space": "{}\xa0".format,
    "upper": str.upper,
    "lower": str.lower,
    "doubled spaces": lambda text: text.replace(" ", "  "),
    "cdata": "<![CDATA[{}]]>".format,
    "cdata on its own line": "\n<![CDATA[{}]]>\n".format,
    "comment first": "<!-- a -->{}".format,
    "comment on a line before": "\n<!-- a -->\n{}".format,
    "comment inside": lambda text: f"{text[:2]}<!-- a -->{text[2:]}",
    "comment last": "{}<!-- a -->".format,
    "instruction first": "<?a b?>{}".format,
    "instruction last": "{}<?a b?>".format,
    "reference": lambda text: re.sub(r"^\w", lambda first: f"&#{ord(first[0])};", text),
}
BASE64: dict[str, Callable[[str], str]] = {
    "one line": lambda text: text.replace("\n", ""),
    "indented": lambda text: text.replace("\n", "\n    "),
    "returns as references": lambda text: text.replace("\n", "&#13;\n"),
    "unpadded": lambda text: text.replace("=", ""),
    "half padded": lambda text: text.replace("==", "="),
    "overpadded": lambda text: text.strip() + "=",
    "for URLs": lambda text: text.replace("+", "-").replace("/", "_") + "_",
    "armoured": "-----BEGIN CERTIFICATE-----\n{}-----END CERTIFICATE-----".format,
    "quoted": "'{}'".format,
}
# What may be done to an element, or put beside it.
STRUCTURES = (
    *("drop", "repeat", "first", "last", "lower", "empty"),
    *("text", "<!-- a -->", "<?a b?>", "<vers:Note>a</vers:Note>", "<note>a</note>", "&#32;"),
)
ENCODINGS = (  # what the declaration says, and what the bytes are
    *((label, "utf-8") for label in ("utf-8", "UTF8", "UTF-16", "Unicode", "ANSI", "ISO-8859-1")),
    *((label, "cp1252") for label in ("windows-1252", "cp1252", "UTF-8")),
    *((label, "latin-1") for label in ("ISO-8859-1", "latin1", "Latin-1", "ISO8859-1", "L1")),
    *((label, "ascii") for label in ("US-ASCII", "ASCII", "ISO-8859-15", "windows-1250")),
    ("UTF-8", "utf-8-sig"),
)
DECLARATIONS = (
    "",
    '<?xml version="1.0"?>',
    "<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>",
    '<?xml version="1.1" encoding="UTF-8"?>',
    '<?xml version="1.2"?>',
    '<?xml version="2.0"?>',
    '<?xml encoding="UTF-8"?>',
    '\n<?xml version="1.0"?>',
    '<?xml version="1.0"?><?xml-stylesheet href="a.xsl"?>',
    '<?xml version="1.0"?><!-- made by an exporter -->',
)
ATTRIBUTES = (
    ("id", "a"),
    ("xml:lang", "en"),
    ("xml:space", "preserve"),
    ("xmlns", ""),
    ("xmlns", "http://example.org/default#"),
    ("xmlns:own", "http://example.org/own#"),
    ("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"),
)
XSI = "http://www.w3.org/2001/XMLSchema-instance"
