"""The controls for periods and for how files are read."""

from functools import cache
from typing import Any

import holidays
import streamlit as st

from lotwise.data.findings import CONTROLS
from lotwise.data.limits import PERIODS
from lotwise.data.settings import Settings
from lotwise.data.tables import Tables

_OPTIONS: dict[str, dict[str | None, str]] = {
    "bucket": {None: "As in the data", "day": "Day", "week": "Week", "month": "Month"},
    "date_order": {None: "As the data shows", "dmy": "Day first: 31/01/2027", "mdy": "Month first: 01/31/2027"},
    "decimal": {None: "As the data shows", "point": "Point: 1,200.5", "comma": "Comma: 1.200,5"},
    "encoding": {
        None: "Detect",
        "utf-8": "Unicode (UTF-8)",
        "cp1252": "Western European",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp1254": "Turkish",
        "cp850": "DOS",
        "mac_roman": "Mac",
        "gb18030": "Chinese, simplified",
        "big5": "Chinese, traditional",
        "cp932": "Japanese",
        "cp949": "Korean",
    },
}


def time_controls(now: Settings | Tables, scope: str) -> dict[str, Any]:
    left, middle, right, last = st.columns(4)
    with left:
        bucket = _select(
            "bucket", now.bucket, scope, "Dates are grouped into periods of this length. Weeks start on Monday."
        )
    start = middle.text_input(
        CONTROLS["horizon_start"],
        now.horizon_start or "",
        key=f"{scope}_start",
        placeholder="Today, or the first period",
        help="A date such as 2027-03-01, or a period's name. Earlier demand goes into the first period.",
    )
    length = right.number_input(
        CONTROLS["horizon_length"],
        1,
        PERIODS.most,
        now.horizon_length,
        key=f"{scope}_length",
        placeholder="Up to the last demand",
        help="Later demand is left out.",
    )
    places = _places()
    country = last.selectbox(
        CONTROLS["country"],
        places,
        places.index(now.country) if now.country in places else None,
        key=f"{scope}_country",
        placeholder="Only those in the data",
        help="A country's code, such as DE, or with its region, such as DE-BY.",
    )
    return {"bucket": bucket, "horizon_start": start.strip() or None, "horizon_length": length, "country": country}


@cache
def _places() -> list[str]:
    regions = holidays.list_supported_countries(include_aliases=False)
    return [place for code, own in sorted(regions.items()) for place in (code, *(f"{code}-{each}" for each in own))]


def spelling_of(now: Settings, scope: str) -> dict[str, Any]:
    chosen: dict[str, Any] = {}
    for column, name in zip(st.columns(3), ("date_order", "decimal", "encoding"), strict=True):
        with column:
            chosen[name] = _select(name, getattr(now, name), scope)
    return chosen


def spelling_controls(now: Settings, scope: str) -> dict[str, Any]:
    chosen = spelling_of(now, scope)
    about = "Tick this if an indented BOM gives each quantity for one end item, not for one of its parent."
    chosen["cumulative_bom"] = st.checkbox(CONTROLS["cumulative_bom"], now.cumulative_bom, f"{scope}_cumulative", about)
    return chosen


def _select(name: str, value: str | None, scope: str, about: str | None = None) -> str | None:
    values = {title: option for option, title in _OPTIONS[name].items()}
    position = list(_OPTIONS[name]).index(value) if value in _OPTIONS[name] else 0
    return values[st.selectbox(CONTROLS[name], values, position, key=f"{scope}_{name}", help=about)]
