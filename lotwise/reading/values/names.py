"""Names and other text: tidied, but never turned into numbers."""

from __future__ import annotations

import json
import re
import unicodedata
from datetime import date
from functools import lru_cache

from lotwise.data.declarations import NAME_COLUMNS
from lotwise.data.findings import quoted
from lotwise.data.vocabulary import WORDS, key, words
from lotwise.reading.formats.grid import UNCALCULATED, Padded, Raw

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff\ufffe\uffff]")
_ERROR = re.compile(r"#(?:N/A|NV|NAME\?|[A-Z/0_ ]{3,14}!|#{2,})|Err:\d{3}")
_LITERAL = re.compile(r'="(.*)"', re.DOTALL)


def text_of(raw: Raw) -> str:
    """A cell as the planner sees it. The number 4711 is the text 4711."""
    if isinstance(raw, str):
        return _tidy(raw)
    if isinstance(raw, date):
        return raw.isoformat()
    if raw is None:
        return ""
    if not raw.is_integer() or abs(raw) >= 1e21:
        return f"{raw:.15g}"
    return f"{raw:.0f}".zfill(raw.digits if isinstance(raw, Padded) else 0)


def texts_of(cells: list[Raw]) -> list[str]:
    """The same for a column. Equal cells are spelled once, unless leading zeros may tell them apart."""
    if Padded in set(map(type, cells)):
        return list(map(text_of, cells))
    return list(map({cell: text_of(cell) for cell in set(cells)}.__getitem__, cells))


@lru_cache(maxsize=65536)
def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def cell_fault(text: str) -> str | None:
    """Why a cell has no value, if it is an error or a formula that was never calculated."""
    if text == UNCALCULATED:
        return "This formula has no stored value. Open the file in Excel and save it, or paste the values."
    if _ERROR.fullmatch(text):
        return f"The cell holds the error {quoted(text)}. Repair the formula or type the value."
    return None


@lru_cache(maxsize=65536)
def is_total(text: str) -> bool:
    return key(text) in WORDS["totals"] or text in ("*", "**", "***", "Σ", "∑")


@lru_cache(maxsize=65536)
def total_of(text: str) -> str | None:
    """The 'bikes' of 'Total bikes' or 'Bikes total'."""
    found = words(text).split()
    if len(found) > 1 and is_total(found[0]):
        return " ".join(found[1:])
    return " ".join(found[:-1]) if len(found) > 1 and is_total(found[-1]) else None


def literal(text: str) -> str:
    """Excel's own spelling of exact text, ="like this", which reading leaves as it is."""
    escaped = json.dumps(text, ensure_ascii=not text.isprintable() or _tidy(text) != text)
    escaped = re.sub(r"\\(.)", lambda found: r"\u0022" if found[1] == '"' else found[0], escaped)  # for a spreadsheet
    return "=" + re.sub(r"(?<= ) ", r"\\u0020", escaped).replace("_x", r"\u005fx")


def protected(name: str, is_name: bool = True) -> str:
    """The name itself where reading would return it unchanged, else its literal."""
    changed = _tidy(name) != name or not name or _LITERAL.fullmatch(name) or re.search("_x[0-9A-Fa-f]{4}_", name)
    return (
        literal(name)
        if changed or (is_name and (name in NAME_COLUMNS or cell_fault(name) or is_total(name) or total_of(name)))
        else name
    )


def is_literal(text: str) -> bool:
    return text.startswith('="') and bool(_LITERAL.fullmatch(text))


def plain(text: str) -> str:
    """The text that a cell stands for."""
    if not is_literal(text):
        return text
    try:
        return str(json.loads(text[1:]))
    except ValueError:
        return text[2:-1]
