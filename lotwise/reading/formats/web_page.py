"""Tables in a web page, which is what many systems write when they export an .xls file."""

import re
from html.parser import HTMLParser

from lotwise.reading.formats.grid import Grid, Raw, put, text_cell


def html_grid(page: str) -> Grid:
    reader = _Reader()
    reader.feed(page)
    reader.end_table()
    return reader.grid


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self.row: list[Raw] = []
        self.line = self.column = 0
        self.pieces: list[str] | None = None
        self.down = self.across = 1
        self.hidden = self.phonetic = False
        self.spanning: dict[int, tuple[int, int]] = {}  # by column: the last line and the width of a tall cell
        self.merges: list[tuple[int, int, int]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.end_table()
            self.line += 1 if self.line else 0
        elif tag == "tr":
            self._end_row()
            self.line += 1
            given = dict(attrs)
            self.hidden = "hidden" in given or bool(re.search(r"(?i)display\s*:\s*none", given.get("style") or ""))
        elif tag in ("td", "th"):
            self._end_cell()
            while self.spanning.get(self.column, (0,))[0] >= self.line > 0:
                self.column += self.spanning[self.column][1]
            spans = {name: int(value) for name, value in attrs if value and value.isdecimal()}
            self.pieces, self.down, self.across = [], spans.get("rowspan", 1), spans.get("colspan") or 1
        elif tag in ("rt", "rp"):
            self.phonetic = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("rt", "rp", "ruby"):
            self.phonetic = False
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self.pieces is not None and not self.phonetic:
            self.pieces.append(data)

    def end_table(self) -> None:
        self._end_row()
        for merge in self.merges:
            self.grid.merge_down(*merge)
        self.spanning, self.merges = {}, []

    def _end_row(self) -> None:
        self._end_cell()
        self.grid.add(self.line, self.row, self.hidden)
        self.row, self.column = [], 0

    def _end_cell(self) -> None:
        self.phonetic = False
        if self.pieces is not None:
            put(self.row, self.column, text_cell("".join(self.pieces).strip(" \t\r\n")))
            if self.down > 1:
                self.spanning[self.column] = self.line + self.down - 1, self.across
                self.merges.append((self.line, self.line + self.down - 1, self.column))
            self.column += self.across
            self.pieces = None
