"""CSV and other delimited text."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice

from lotwise.data.findings import refusal
from lotwise.data.limits import CELLS
from lotwise.data.vocabulary import is_heading
from lotwise.reading.formats.grid import Grid, Raw

SEPARATORS = "\t;|,"
_DECORATION = re.compile(r"^(?:[-=+|: ]*[-=]{3}[-=+|: ]*|```\w*)$", re.MULTILINE)  # ruled lines of printed lists


def text_grid(text: str) -> Grid:
    text = re.sub("\r\n?", "\n", text).replace("\0", "").rstrip("\x1a")
    text = _DECORATION.sub("", text)
    if declared := re.match(r'"?sep=(.)"?[;,]*$', text, re.MULTILINE | re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(SEPARATORS, key=lambda mark: _fit(text[:50_000], mark))
        if not _fit(text[:50_000], separator)[1]:
            text, separator = _aligned(text), "\t"
    CELLS.check(text.count(separator) + text.count("\n"))
    try:
        return _split(text, separator, has_quotes=True)
    except ValueError:
        if separator in ",;":
            raise
        return _split(text, separator, has_quotes=False)  # lists with tabs or bars often do not quote at all


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many known headings the separator lays bare, and how many lines it splits alike."""
    rows = list(islice(csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True), 200))
    split = [row for row in rows if len(row) > 1]
    headings = max((sum(is_heading(cell) for cell in row[:60]) for row in split[:40]), default=0)
    return headings, max(Counter(map(len, split)).values(), default=0)


def _aligned(text: str) -> str:
    """Columns set apart by spaces, but only where every line has all of them, so that none can slip."""
    lines = [line.strip() for line in text.split("\n")]
    for gap in (" {2,}", " +"):
        if len({len(re.findall(gap, line)) for line in lines if line} | {0}) == 2 and re.search(gap, lines[0]):
            return "\n".join(re.sub(gap, "\t", line) for line in lines)
    return text


class _Cells(dict[str, Raw]):
    """One object for all equal cells, which spares every later stage from hashing them again."""

    def __missing__(self, text: str) -> Raw:
        cell = self[text] = text if text and not text.isspace() else None
        return cell


def _split(text: str, separator: str, has_quotes: bool) -> Grid:
    grid, line = Grid(separator=separator), 1
    if has_quotes and '" ' in text:
        text = re.sub(f'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    spaced = f'{separator} "' in text
    rows = csv.reader(
        io.StringIO(text),
        delimiter=separator,
        quoting=csv.QUOTE_MINIMAL if has_quotes else csv.QUOTE_NONE,
        skipinitialspace=spaced,
        strict=True,
    )
    cell_of = _Cells().__getitem__
    try:
        for row in rows:
            grid.add(line, list(map(cell_of, row)))
            line = rows.line_num + 1
    except csv.Error:
        message = f'Line {line} has a quotation mark (") that is not closed, or the file is cut off. Correct that line.'
        raise refusal("", message) from None
    return grid
