"""One period's label: a number, a week, a month, a quarter, a date or just a name."""

from __future__ import annotations

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from lotwise.data.vocabulary import is_word, words
from lotwise.reading.values.names import is_literal

CALENDAR_UNITS = ("day", "week", "month", "quarter")  # shortest first
WORKING_DAYS = 5  # in a week, where the data does not say
_MONTH_NAMES = (
    "jan january januar janner jaenner janv janvier ene enero gen gennaio januari",
    "feb february februar fev fevr fevrier febrero febbraio februari",
    "mar march marz maerz mrz mars marzo mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio mei",
    "jun june juni juin junio giu giugno",
    "jul july juli juil juillet julio lug luglio",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set settembre",
    "oct october okt oktober octobre octubre ott ottobre",
    "nov november novembre noviembre",
    "dec december dez dezember decembre dic diciembre dicembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
UNIT_WORDS = {
    **dict.fromkeys(
        ("w", "wk", "week", "cw", "kw", "woche", "kalenderwoche", "ww", "sem", "semaine", "semana", "settimana"), "week"
    ),
    **dict.fromkeys(("m", "month", "monat", "mth", "mois", "mes", "mese", "maand"), "month"),
    **dict.fromkeys(("q", "quarter", "quartal", "qtr"), "quarter"),
    **dict.fromkeys(("p", "t", "per", "period", "periode", "bucket", "d", "day", "tag"), "number"),
}
_WEEKDAYS = (
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday "
    "mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag"
)
_BEFORE_DATE = re.compile(
    rf"^(?:{_WEEKDAYS.replace(' ', '|')}|w/?[ce]|week (?:of|ending|starting|commencing)|d)\b[.,]? ?"
)
_TIME = re.compile(r"[ t,]+[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-][0-9:]{2,5})?$")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-/.])([0-9]{1,2})\2([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_FILLERS = frozenset(
    {"st", "nd", "rd", "th", "of", "de", "no", "nr", "calendar", "demand", "forecast", "qty", "bedarf", "menge"}
)


class Period(NamedTuple):
    unit: str  # one of CALENDAR_UNITS, "number", "past" or "label"
    number: int = 0  # counted from the year's start, or as written
    first_day: date | None = None  # where the year is known


LABEL = Period("label")


def dated(unit: str, year: int, number: int) -> Period | None:
    try:
        if unit == "week":
            return Period(unit, number, date.fromisocalendar(year, number, 1))
        return Period(unit, number, date(year, number * 3 - 2 if unit == "quarter" else number, 1))
    except (ValueError, OverflowError):
        return None


def day(year: int, month: int, day_of_month: int) -> Period | None:
    try:
        return Period("day", 0, date(_full_year(year), month, day_of_month))
    except (ValueError, OverflowError):
        return None


def _full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year < 70 else 1900)


def _bare(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text[:80]).lower().split())
    return _BEFORE_DATE.sub("", _TIME.sub("", text))


@lru_cache(maxsize=65536)
def two_way_date(text: str) -> tuple[Period | None, Period | None] | None:
    """A date like 03/04/2027 with the day first and with the month first."""
    if not (parts := _YEAR_LAST.fullmatch(_bare(text))):
        return None
    first, second, year = int(parts[1]), int(parts[3]), int(parts[4])
    return day(year, second, first), day(year, first, second)


def year_and_number(text: str) -> tuple[int, int] | None:
    """2027-05, 05/2027 or 202705, which is a month or a week."""
    if parts := re.fullmatch(r"((?:19|2[0-9])[0-9]{2})(?:[-/. _]([0-9]{1,2})|([0-9]{2}))", text):
        return int(parts[1]), int(parts[2] or parts[3])
    parts = re.fullmatch(r"0?([0-9]{1,2})[-/. ]((?:19|2[0-9])[0-9]{2})", text)
    return (int(parts[2]), int(parts[1])) if parts else None


@lru_cache(maxsize=65536)
def parse_period(text: str) -> Period:
    """What a label says by itself. Dates whose order is open are labels here."""
    if is_literal(text) or len(text) > 80:
        return LABEL
    if is_word(text, "past_due"):
        return Period("past")
    bare = _bare(text)
    if parts := _YEAR_FIRST.fullmatch(bare) or re.fullmatch("((?:19|2[0-9])[0-9]{2})()([0-9]{2})([0-9]{2})", bare):
        return day(int(parts[1]), int(parts[3]), int(parts[4])) or LABEL
    if pair := year_and_number(bare):
        return dated("month" if pair[1] <= 12 else "week", *pair) or LABEL
    if parts := re.fullmatch(r"([0-9]{1,6})(?:[.,]0+)?", bare):
        return Period("number", int(parts[1]))
    return _worded(re.sub(r"(?<=\d) ?\(.*\)$", "", bare)) or _worded(text) or LABEL


def _worded(text: str) -> Period | None:
    tokens = [token for token in re.findall("[0-9]+|[^0-9 ]+", words(text)) if token not in _FILLERS]
    digits = [token for token in tokens if token.isascii() and token.isdigit()]
    names = [token for token in tokens if token not in digits]
    if len(names) != 1 or any(len(token) > 6 for token in digits) or re.search(r"[+<>]", text):
        return None
    if names[0] in MONTHS:
        return _of_month(MONTHS[names[0]], digits)
    unit = UNIT_WORDS.get(names[0])
    if unit is None or not digits:
        return None
    if len(digits) == 1:
        if unit != "number" and (pair := year_and_number(digits[0])):
            return dated(unit, *pair)
        after = tokens[0] == names[0] or len(names[0]) > 1
        counted = "[0-9]{1,4}" if unit == "number" else "[0-9]{1,2}|[1-9][0-9]{2}"
        return Period(unit, int(digits[0])) if after and re.fullmatch(counted, digits[0]) else None
    if len(digits) != 2 or unit == "number":
        return None
    year_first = len(digits[0]) == 4 or (tokens[1] == names[0] and len(digits[1]) < 4 and len(digits[0]) == 2)
    year, number = digits if year_first else digits[::-1]
    return dated(unit, _full_year(int(year)), int(number)) if len(year) in (2, 4) else None


def _of_month(month: int, digits: list[str]) -> Period | None:
    if not digits:
        return Period("month", month)
    if len(digits) == 1:
        return dated("month", _full_year(int(digits[0])), month) if len(digits[0]) in (2, 4) else None
    if len(digits) != 2:
        return None
    year, day_of_month = digits if len(digits[0]) == 4 else digits[::-1]
    return day(int(year), month, int(day_of_month))


def day_without_year(text: str) -> tuple[int, int] | None:
    """The month and the other number of 'Jan 4', '11-Jan' or '04.01.'."""
    if parts := re.fullmatch(r"([0-9]{1,2})[./]([0-9]{1,2})\.?", _bare(text)):
        return int(parts[2]), int(parts[1])
    tokens = sorted(re.findall("[0-9]+|[^0-9 ]+", words(_bare(text))))
    if len(tokens) == 2 and tokens[1] in MONTHS and re.fullmatch("[0-9]{1,2}", tokens[0]):
        return MONTHS[tokens[1]], int(tokens[0])
    return None


def looks_like_period(text: str) -> bool:
    return (
        parse_period(text) != LABEL
        or bool(two_way_date(text))
        or (bool(day_without_year(text)) and not re.fullmatch(r"\d+\.\d+", text))
    )


def unit_named(heading: str) -> str | None:
    """The week of 'Calendar week'."""
    units = (UNIT_WORDS.get(word) for word in words(heading).replace("lieferwoche", "woche").split())
    return next((unit for unit in units if unit in CALENDAR_UNITS), None)


def index_of(unit: str, when: date) -> int:
    """Consecutive periods have consecutive indexes. Weeks start on Monday."""
    if unit in ("day", "week"):
        return (when.toordinal() - 1) // (7 if unit == "week" else 1)
    return (when.year * 12 + when.month - 1) // (3 if unit == "quarter" else 1)


def label_of(unit: str, index: int, with_year: bool = True) -> str:
    if unit == "number":
        return str(index)
    if unit in ("day", "week"):
        first = date.fromordinal(min(index * (7 if unit == "week" else 1) + 1, date.max.toordinal()))
        year, week, _ = first.isocalendar()
        return first.isoformat() if unit == "day" else f"{year}-W{week:02}" if with_year else f"W{week:02}"
    year, number = divmod(index, 4 if unit == "quarter" else 12)
    if unit == "quarter":
        return f"{year}-Q{number + 1}" if with_year else f"Q{number + 1}"
    return f"{year}-{number + 1:02}" if with_year else _MONTH_NAMES[number][:3].title()


def with_year(labels: list[str], years: list[str], heading: str) -> list[str]:
    """Weeks or months joined with the years in another column, which may stand on their first row only."""
    joined, year, unit = [], "", unit_named(heading)
    for label, given in zip(labels, years, strict=True):
        year = given if re.fullmatch("[0-9]{4}", given) else year
        period = parse_period(label)
        named = unit if period.unit == "number" else period.unit
        if year and period.first_day is None and named in ("week", "month", "quarter"):
            label = f"{year}-{'' if named == 'month' else named[0].upper()}{period.number:02}"
        joined.append(label)
    return joined
