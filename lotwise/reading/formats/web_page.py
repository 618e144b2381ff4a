"""Tables in a web page, which is what many systems write when they export an .xls file."""

from html.parser import HTMLParser

from lotwise.reading.formats.grid import Grid, Raw, put, text_cell


def html_grid(page: str) -> Grid:
    reader = _Reader()
    reader.feed(page)
    reader.end_row()
    return reader.grid


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self.row: list[Raw] = []
        self.line = self.column = 0
        self.pieces: list[str] | None = None
        self.down = self.across = 1
        self.spanning: dict[int, tuple[int, Raw]] = {}  # by column: the last line and the value of a tall cell

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "table"):
            self.end_row()
            self.line += 1 if tag == "tr" or self.line else 0
        elif tag in ("td", "th"):
            self._end_cell()
            while self.spanning.get(self.column, (0,))[0] >= self.line > 0:
                put(self.row, self.column, self.spanning[self.column][1])
                self.column += 1
            spans = {name: int(value) for name, value in attrs if value and value.isdecimal()}
            self.pieces, self.down, self.across = [], spans.get("rowspan", 1), spans.get("colspan", 1)
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self.pieces is not None:
            self.pieces.append(data)

    def end_row(self) -> None:
        self._end_cell()
        self.grid.add(self.line, self.row)
        self.row, self.column = [], 0

    def _end_cell(self) -> None:
        if self.pieces is not None:
            value = text_cell("".join(self.pieces).strip(" \t\r\n"))
            put(self.row, self.column, value)
            self.spanning[self.column] = self.line + self.down - 1, value
            self.column += self.across
            self.pieces = None
