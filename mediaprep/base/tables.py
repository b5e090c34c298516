"""Read CSV and TSV as Excel, PowerShell and others save them, and write CSV that is safe there."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from mediaprep.base import limits

ACCEPTED_LIST = ("item", "status")  # the columns of PROV's lists of accepted files
ENCODING = "utf-8-sig"  # without the mark, Excel assumes the local code page
# Where the list separator is `;`, Excel starts a new cell after each one, even inside quotes.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-+=@\uff0b\uff0d\uff1d\uff20])")
_DELIMITERS = ",\t;|"
LINES_ABOVE = 20  # a title, `sep=;` or PowerShell's `#TYPE` may come before the header


def rows(
    text: str | Iterable[str], columns: Sequence[str]
) -> Iterator[tuple[int, list[str]]] | None:
    """The line number and these columns of each row; None if no header has them all.

    `columns` are in lower case. The iterator raises `csv.Error` at a quote that is never closed.
    """
    lines = io.StringIO(text) if isinstance(text, str) else iter(text)
    for number, line in enumerate(islice(lines, LINES_ABOVE), 1):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line[:10_000].replace("\0", "")], delimiter=delimiter), [])
            heads = [cell.strip().strip('"').casefold() for cell in cells]
            if set(columns) <= set(heads):
                return _rows(lines, number, delimiter, [heads.index(name) for name in columns])
    return None


def _rows(
    lines: Iterable[str], header: int, delimiter: str, places: Sequence[int]
) -> Iterator[tuple[int, list[str]]]:
    length = 0

    def bounded() -> Iterator[str]:
        """Quotes can make one row of any number of lines."""
        nonlocal length
        for line in lines:
            if (length := length + len(line)) > limits.LINE_CHARACTERS + 1:
                raise csv.Error(f"a row has over {limits.LINE_CHARACTERS:,} characters")
            yield line

    reader = csv.reader(bounded(), delimiter=delimiter, skipinitialspace=True, strict=True)
    for cells in reader:
        length = 0
        values = [cells[place].strip() if place < len(cells) else "" for place in places]
        if any(values):
            yield header + reader.line_num, values


def render(heads: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in chain([heads], rows):
        writer.writerow(row)
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def inert(text: str | None) -> str:
    """An apostrophe makes a spreadsheet take what follows as text."""
    if not text:
        return ""
    return _FORMULA.sub(r"\1'", text) if ";" in text or not text[0].isalnum() else text
