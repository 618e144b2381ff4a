"""Numbers as people and systems write them."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from lotwise.data.vocabulary import DAYS, HOURS, is_word
from lotwise.reading.values.names import plain

_CURRENCY_CODES = "eur|euro|usd|gbp|chf|sek|nok|dkk|pln|czk|inr|cny|jpy|cad|aud|zł"
_CURRENCY = rf"(?:[€$£¥₹₩₺₽]|(?:us|ca?|au?|r)\$|{_CURRENCY_CODES}|(?:kr|fr|rs)\.?)"
_NUMBER = re.compile(
    rf"(?P<open>\()? ?(?P<sign>[-+])? ?(?:{_CURRENCY} ?)?(?P<inner>[-(])? ?"
    r"(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?\.?|[.,][0-9]+)(?:[.,]--?)?(?P<exponent>e[-+]?[0-9]{1,3})?"
    rf"(?P<after>-)? ?(?:{_CURRENCY}|(?P<unit>%|[^\W\d]{{1,8}})\.?)? ?(?P<close>\))?"
)
_DASH = re.compile(rf"(?:{_CURRENCY} ?)?-{{1,3}}(?: ?{_CURRENCY})?")
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "—": "-", "‒": "-", "‐": "-", "’": "'"})


class Number(NamedTuple):
    """A text's value with a decimal point and with a decimal comma; None where it cannot be read so."""

    point: float | None
    comma: float | None
    unit: str = ""  # "%", a unit of time, or "-" for a dash

    @property
    def is_ambiguous(self) -> bool:
        return None not in (self.point, self.comma) and self.point != self.comma

    def value(self, decimal: str | None) -> float:
        first, second = (self.comma, self.point) if decimal == "comma" else (self.point, self.comma)
        return first if first is not None else second or 0.0


@lru_cache(maxsize=65536)
def parse_number(text: str) -> Number | None:
    if len(text) > 60 or re.search("[²³¹⁰-⁹]", text):
        return None
    text = " ".join(unicodedata.normalize("NFKC", plain(text.strip())).translate(_LOOKALIKES).lower().split())
    if _DASH.fullmatch(text):
        return Number(0.0, 0.0, "-")
    if clock := _CLOCK.fullmatch(text):
        hours = int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        return Number(hours, hours, "h")
    parts = _NUMBER.fullmatch(text.removeprefix("'"))
    if not parts or bool(parts["close"]) != bool(parts["open"] or parts["inner"] == "("):
        return None
    unit = "" if is_word(parts["unit"], "pieces") else parts["unit"] or ""
    if unit not in ("", "%") and unit not in HOURS and unit not in DAYS:
        return None
    sign = "-" if parts["close"] or "-" in (parts["sign"], parts["inner"], parts["after"]) else ""
    point, comma = (_value(sign, parts["digits"], parts["exponent"] or "", *marks) for marks in (".,", ",."))
    return None if point is None and comma is None else Number(point, comma, unit)


def _value(sign: str, digits: str, exponent: str, decimal: str, thousands: str) -> float | None:
    whole, _, fraction = digits.partition(decimal)
    grouped = rf"[1-9][0-9]{{0,2}}([{thousands}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    if not re.fullmatch("[0-9]*" if exponent else f"[0-9]*|{grouped}", whole) or not re.fullmatch("[0-9]*", fraction):
        return None
    value = float(f"{sign}{re.sub('[^0-9]', '', whole)}.{fraction}0{exponent}")
    return value + 0.0 if math.isfinite(value) else None
