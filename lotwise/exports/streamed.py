"""A write-only workbook whose long tables go straight into the file. openpyxl writes all else.

openpyxl makes several objects for every cell, which is nearly all the time that a large export takes. XlsxWriter is
only three times as fast, and rounds to 16 digits, so that a problem would not read back the same.
"""

import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.worksheet import Worksheet

Rows = Sequence[Sequence[Any]]
PROSE = "prose"  # in the place of a number format: text that wraps

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as A
_LONGEST_TEXT = 32_767
_DATE = "yyyy-mm-dd"
_LINE_CHARACTERS = 62  # of prose in the widest column
_END_OF_ROWS = b"</sheetData>"
_ROWS_AT_ONCE = 2000
_COMPRESSION = 3  # of 9


class StreamedWorkbook(Workbook):
    def __init__(self) -> None:
        super().__init__(write_only=True)
        self._bodies: list[tuple[Worksheet, Rows, list[tuple[str, str]], list[int]]] = []

    def set_body(self, sheet: Worksheet, rows: Rows, formats: Sequence[str | None]) -> None:
        """All the rows under the header, which is the one row appended to the sheet. `formats` are by column."""
        styles = [(_style(sheet, each), _style(sheet, each or _DATE)) for each in formats]
        self._bodies.append((sheet, rows, styles, [at for at, each in enumerate(formats) if each == PROSE]))

    def save(self, filename: Any) -> None:
        super().save(frame := io.BytesIO())
        bodies = {sheet.path.lstrip("/"): (rows, styles, prose) for sheet, rows, styles, prose in self._bodies}
        with ZipFile(frame) as parts, ZipFile(filename, "w", ZIP_DEFLATED, compresslevel=_COMPRESSION) as archive:
            for name in parts.namelist():
                with archive.open(name, "w") as part:
                    head, end, tail = parts.read(name).partition(_END_OF_ROWS)
                    part.write(head)
                    if name in bodies:
                        part.writelines(_rows_as_xml(*bodies[name]))
                    part.write(end + tail)


def storable(text: str) -> str:
    """The text with a mark in place of each character that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def _style(sheet: Worksheet, number_format: str | None) -> str:
    if not number_format:
        return ""
    sample = WriteOnlyCell(sheet)
    if number_format == PROSE:
        sample.alignment = Alignment(wrap_text=True)
    else:
        sample.number_format = number_format
    return f' s="{sample.style_id}"'


def _rows_as_xml(rows: Rows, styles: Sequence[tuple[str, str]], prose: Sequence[int]) -> Iterator[bytes]:
    """Each column has a style for dates beside its usual one. LibreOffice does not make a row as high as its prose."""
    columns = [(get_column_letter(at), *pair) for at, pair in enumerate(styles, 1)]
    text = cache(_text)
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        xml = []
        for number, row in enumerate(rows[first : first + _ROWS_AT_ONCE], first + 2):
            lines = max((len(row[at] or "") // _LINE_CHARACTERS + 1 for at in prose), default=1)
            xml.append(f'<row r="{number}"' + f' ht="{15 * lines}" customHeight="1"' * (lines > 1) + ">")
            for (letter, style, dated), value in zip(columns, row, strict=False):
                if isinstance(value, date):
                    xml.append(f'<c r="{letter}{number}"{dated}{_content(to_excel(value), text)}</c>')
                elif content := _content(value, text):
                    xml.append(f'<c r="{letter}{number}"{style}{content}</c>')
            xml.append("</row>")
        yield "".join(xml).encode()


def _content(value: Any, text: Callable[[str], str]) -> str:
    """A cell from its type on, or nothing for an empty one. There is no way to write a formula."""
    if isinstance(value, str):
        return text(value)
    if isinstance(value, float):
        return f"><v>{float.__repr__(value).removesuffix('.0')}</v>" if math.isfinite(value) else ""
    if value is None:
        return ""
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if isinstance(value, int):
        return f"><v>{value:d}</v>"
    if isinstance(value, np.generic):
        return _content(value.item(), text)
    raise TypeError(f"A cell cannot hold {value!r}.")


def _text(text: str) -> str:
    kept = escape(_LIKE_AN_ESCAPE.sub("_x005F_", storable(text[:_LONGEST_TEXT])), {"\r": "&#13;"})
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f' t="inlineStr"><is><t{space}>{kept}</t></is>' if text else ""
