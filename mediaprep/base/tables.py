"""Read CSV and TSV as Excel, PowerShell and others save them."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice

ACCEPTED_LIST = ("item", "status")  # the columns of PROV's lists of accepted files
_DELIMITERS = ",\t;|"
_LINES_ABOVE = 20  # a title, `sep=;` or PowerShell's `#TYPE` may come before the header


def rows(text: str, columns: Sequence[str]) -> Iterator[tuple[int, list[str]]] | None:
    """The line number and these columns of each row; None if no header has them all.

    `columns` are in lower case. The iterator raises `csv.Error` at a quote that is never closed.
    """
    for number, line in enumerate(islice(io.StringIO(text), _LINES_ABOVE), 1):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line[:10_000].replace("\0", "")], delimiter=delimiter), [])
            heads = [cell.strip().strip('"').casefold() for cell in cells]
            if set(columns) <= set(heads):
                return _rows(text, number, delimiter, [heads.index(name) for name in columns])
    return None


def _rows(
    text: str, header: int, delimiter: str, places: Sequence[int]
) -> Iterator[tuple[int, list[str]]]:
    lines = islice(io.StringIO(text), header, None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    for cells in reader:
        values = [cells[place].strip() if place < len(cells) else "" for place in places]
        if any(values):
            yield header + reader.line_num, values
