"""Write samples/set: four files of an invented water authority, with a throwaway signing key."""

import random
import zipfile
from pathlib import Path

from veo_factory import Metadata, write_v2, write_v3

FOLDER = Path(__file__).resolve().parent.parent / "samples" / "set"
SETTINGS = """\
job = "TR 2026/0001"
agency = 2876
series = 13181
consignment = "P0001"
media = "cd"
# Far less than a CD holds, so that this small Set needs several volumes.
capacity = "200kB"
"""
# Identifier, VEO version, function, title, and each record's title and lines of content.
FILES = (
    ("09/0114", 2, ("Drainage", "Maintenance"), "Mill Creek culvert renewal", {
        "Culvert inspection, winter 2009": 900,
        "Tender evaluation & recommendation": 500,
        "Certificate of practical completion": 120,
    }),
    ("11/0027", 2, ("Flood management", "Reporting"), "January 2011 flood", {
        "River gauge readings, 12 to 18 January": 1300,
        "Damage survey of the Café Reserve levee": 400,
    }),
    ("23/0450", 3, ("Water supply", "Planning"), "Northern reservoir capacity study", {
        "Storage levels, 2003 to 2023": 7000,
        "Options paper for the board": 1500,
    }),
    ("24/0008", 3, ("Governance", "Meetings"), "Board meetings, 2024", {
        "Minutes, March 2024": 600,
        "Attachment: monthly flow readings": 4000,
    }),
)  # fmt: skip


def readings(title: str, lines: int) -> bytes:
    generator = random.Random(title)
    rows = (
        f"Site {generator.randrange(1, 60):02}, reading {line:05}: {generator.uniform(0, 9):.3f} m"
        for line in range(1, lines + 1)
    )
    return "\n".join([title, "", *rows, ""]).encode()


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / "transfer.toml").write_text(SETTINGS)
    for file, version, function, file_title, records in FILES:
        year = f"20{file[:2]}"
        for number, (title, lines) in enumerate({file_title: 0, **records}.items()):
            metadata = Metadata(
                file=file,
                record=f"{file}-{number:02}" if number else None,
                title=title,
                date=f"{year}-{5 + number:02}-14T10:30:00+10:00",
                closed=None if number else f"{year}-09-30T17:00:00+10:00",
                function=function,
            )
            stem = file.replace("/", "-") + (f"-record-{number}" if number else "-file")
            content = readings(title, lines)
            if version == 2:
                write_v2(FOLDER / f"{stem}.veo", metadata, content)
            else:
                path = FOLDER / f"{stem}.veo.zip"
                write_v3(path, metadata, content, compression=zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    main()
