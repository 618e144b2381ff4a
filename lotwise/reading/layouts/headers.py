"""Where a table's header is, and its headings, joined where they take two rows."""

from __future__ import annotations

import re
from itertools import zip_longest
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from lotwise.data.vocabulary import is_exact_heading, is_heading, is_measure, is_word, key
from lotwise.reading.formats.grid import Grid, Raw
from lotwise.reading.values.names import is_total, text_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import CALENDAR_UNITS, UNIT_WORDS, looks_like_period, parse_period

SEARCHED_ROWS = 40
WIDEST = 16_384
_STRAY_GAP = 50
_CLEAN_CORNERS = ("item", "parent", "resource", "from", "store")


class Header(NamedTuple):
    top: int  # index of its first row in the grid
    body: int  # index of the first row below it
    headings: list[str]

    def label(self, column: int) -> str:
        """A name that tells the column from all others."""
        heading, letter = self.headings[column], get_column_letter(column + 1)
        if not heading:
            return f"Column {letter}"
        return heading if self.headings.count(heading) == 1 else f"{heading} (column {letter})"


def find_header(grid: Grid, line: int | None = None) -> Header:
    """The row that looks most like a header, or the one at `line`."""
    rows = [_texts(row) for row in grid.rows[: SEARCHED_ROWS + 1]]
    if not rows:
        return Header(0, 0, [])
    widths = sorted(sum(map(bool, row)) for row in rows)
    usual = widths[len(widths) * 3 // 4]
    if line in grid.lines[:SEARCHED_ROWS]:
        at = grid.lines.index(line)
    elif len(rows[0]) > 1 and rows[0][0] in _CLEAN_CORNERS and all(rows[0]):
        at = 0
    else:
        at = max(range(len(rows[:SEARCHED_ROWS])), key=lambda at: _score(rows[at], usual))
    top, body, headings = at, at + 1, rows[at]
    if at and grid.lines[at] == grid.lines[at - 1] + 1:
        under_periods = sum(map(looks_like_period, rows[at - 1])) > 1 and len(set(headings)) < len(headings)
        joined = _joined(rows[at - 1], headings, keep_upper=under_periods)
        if joined != headings and (under_periods or _score(joined, usual) >= _score(headings, usual)):
            top, headings = at - 1, joined
    if body < len(rows) and _continues(headings, rows[body], usual):
        body, headings = body + 1, _joined(headings, rows[body], keep_upper=True)
    return Header(top, body, headings)


def starts_table(row: list[Raw], current: Header | None) -> bool:
    """Whether a row in the midst of a sheet is the header of a table, and not the `current` one's again."""
    texts = _texts(row)
    known = {key(text) for text in texts if is_heading(text)}
    filled = [text for text in texts if text]
    periods = _period_count(texts)
    is_header = len(known) >= max(2, len(filled) / 2) and not any(parse_number(text) for text in filled)
    is_header |= bool(known) and periods >= max(2, len(filled) - 2)
    return is_header and not (current and list(map(key, filled)) == [key(text) for text in current.headings if text])


def _texts(row: list[Raw]) -> list[str]:
    texts: list[str] = []
    for column, cell in enumerate(row[:WIDEST]):
        if text := text_of(cell):
            if texts and column - len(texts) > _STRAY_GAP:
                break
            texts += [""] * (column - len(texts)) + [text]
    return texts


def _period_count(texts: list[str]) -> int:
    """Bare numbers count only where they run on one by one, as quantities seldom do."""
    periods = [text for text in texts if text and looks_like_period(text)]
    numbers = [int(text) for text in periods if _is_bare(text)]
    steps = [abs(after - before) for before, after in zip(numbers, numbers[1:], strict=False)]
    running = 2 * sum(step in (1, 7, 51, 52) for step in steps) >= len(steps)
    return len(periods) - (0 if running else len(numbers))


def _is_bare(text: str) -> bool:
    return text.isdecimal() and len(text) < 6


def _score(texts: list[str], usual_width: int) -> float:
    """Known headings count most, then periods, then being a full row of words."""
    filled = [text for text in texts if text]
    usual_width -= sum(map(is_total, filled[1:]))
    filled = filled[:1] + [text for text in filled[1:] if not is_total(text)]
    if len(filled) < min(2, usual_width) or not filled or filled[0].startswith("# "):
        return -1
    known = len({key(text) for text in filled if is_heading(text) and not text.endswith(":")})
    periods = _period_count(filled)
    numbers = sum(bool(parse_number(text)) or looks_like_period(text) for text in filled)
    wordy = numbers <= periods and len(filled) >= 0.6 * usual_width
    if not known and periods < min(3, len(filled) - 1):
        return 0 if numbers else 2.5 * wordy
    if not known and any(map(_is_bare, filled)):  # as likely a row of data
        return 2.5 * (wordy and not (texts[0] and looks_like_period(texts[0]))) + 0.2 * (not texts[0])
    return 3 * known + min(periods, 8) + 2.5 * wordy


def _continues(upper: list[str], lower: list[str], usual_width: int) -> bool:
    """Whether the row below a header belongs to it: units, or the second half of its headings."""
    pairs = [(above, below) for above, below in zip_longest(upper, lower, fillvalue="") if below != above]
    first_above, first_below = next((pair for pair in zip_longest(upper, lower, fillvalue="") if pair[0]), ("", ""))
    below = [text for _, text in pairs if text]
    could_be_data = any(map(parse_number, filter(key, below)))
    if first_below and could_be_data and first_below != first_above:
        return False
    if first_below not in ("", first_above) and not is_measure(first_below) and not is_exact_heading(first_below):
        return False
    if below and all(is_measure(text) or (looks_like_period(text) and not parse_number(text)) for text in below):
        return True
    if below and first_below in ("", first_above) and all(map(_is_subheading, below)):
        return True
    return _score(_joined(upper, lower, keep_upper=True), usual_width) > _score(upper, usual_width)


def _is_subheading(text: str) -> bool:
    return is_exact_heading(text) or is_word(text, "extras")


def _joined(upper: list[str], lower: list[str], keep_upper: bool) -> list[str]:
    joined, group, year, last = [], "", 0, 0
    is_title = not keep_upper and len({text for text in upper if text}) == 1 and not any(map(is_heading, upper))
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if above and above != group:
            found = re.fullmatch(r"(?:[A-Za-z]{2,4} ?)?(20\d\d)", above)
            group, last = above, 0
            year = int(found[1]) if found and parse_period(above).first_day is None else 0
        period = parse_period(below)
        if not below:
            joined.append("" if is_title or year else above)
        elif year and period.unit in CALENDAR_UNITS and period.first_day is None:
            year, last = year + (period.number < last), period.number
            joined.append(f"{below} {year}")
        else:
            joined.append(_heading(above, group, below, keep_upper) if group not in ("", below) and not year else below)
    return joined


def _heading(above: str, group: str, below: str, keep_upper: bool) -> str:
    """One heading from a cell and the cell above it. `group` is the nearest upper cell to the left."""
    if below.isdecimal() and UNIT_WORDS.get(key(group)) in CALENDAR_UNITS:
        return f"{group} {below}"
    if looks_like_period(below):
        return above if below.isdecimal() and above and looks_like_period(above) and keep_upper else below
    for both in (f"{group} {below}", f"{below} {group}"):
        if is_exact_heading(both) and key(below):
            return both
    if keep_upper and looks_like_period(group):
        return below if is_word(below, "extras") or is_total(below) else group
    if keep_upper and above and is_measure(below):
        return f"{above} ({below.strip('()[]')})" if key(below) else above
    return above if keep_upper and is_heading(above) and not is_heading(below) else below
