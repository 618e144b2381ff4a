"""Numbers as planners read them, and users' text made safe for where it is shown."""

import html
import math
import re
import time
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from solver.methods import METHODS
from solver.model.evaluation import Cost
from solver.model.problem import Problem

MISSING = "-"
COST_LABELS = {
    "setup": "Setups",
    "holding": "Holding stock",
    "overtime": "Overtime",
    "backlog": "Planned backlog",
    "production": "Extra cost of alternatives",
    "disposal": "Disposal",
}
MODEL_NAMES = {
    "mlclsp": "MLCLSP (a new setup every period)",
    "clspl": "CLSPL (setups carry over)",
    "mlls": "MLLS (capacity ignored)",
    "plsp": "PLSP (one changeover per period)",
}

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji, icons and arrows of these even when they are escaped. A word joiner breaks them up.
_REWRITTEN = re.compile(r"(?<=:)(?=//|[\w+/-]+:)|(?<=www)(?=\.)|(?<=\w@)(?=\w)|(?<=[-<>~])(?=[->=](?:\s|$))", re.I)


def number(value: float | None, decimals: int | None = None) -> str:
    """12,345 or 12.35 or 0.00123: thousands separators, and no more decimals than matter unless `decimals` is given."""
    if value is None or not math.isfinite(value):
        return MISSING
    if decimals is not None:
        return f"{round(value, decimals) + 0.0:,.{decimals}f}"
    size = abs(value)
    if size < 1e-9:
        return "0"
    places = 0 if size >= 1000 else 1 if size >= 100 else 2 if size >= 1 else 2 - math.floor(math.log10(size))
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def column_decimals(amounts: ArrayLike) -> int:
    """For a whole column: as few decimals as keep whole numbers whole and small ones visible."""
    sizes = np.abs(np.asarray(amounts, float))
    sizes = sizes[np.isfinite(sizes) & (sizes > 1e-6)]
    if np.allclose(sizes, sizes.round(), rtol=0, atol=1e-6) or sizes.min() >= 1000:
        return 0
    return 2 if np.quantile(sizes, 0.1) >= 0.01 else 5


def money(value: float | None) -> str:
    """Whole amounts from 1,000 up, and cents below where there are any. The data names no currency."""
    whole = value is None or not abs(value) < 1000 or round(value, 2) % 1 == 0
    return number(value, 0 if whole else 2)


def shortage_unit(problem: Problem, usual: str = "units × periods") -> str:
    return usual + " × importance" * bool((problem.importance != 1).any())


def cost_labels(*costs: Cost) -> dict[str, str]:
    """The kinds of cost to show. Those of the shop rules are shown only where one of the plans has them."""
    return {
        kind: label
        for kind, label in COST_LABELS.items()
        if kind in Cost._fields or any(getattr(cost, kind) for cost in costs)
    }


def percent(share: float | None, decimals: int = 1) -> str:
    """0.125 as 12.5%."""
    return MISSING if share is None or not math.isfinite(share) else f"{number(100 * share, decimals)}%"


def quantity(value: float, unit: str = "") -> str:
    return f"{number(value)} {unit}".rstrip()


def hours_words(hours: float) -> str:
    """12.5 h, or below an hour 20 min."""
    return f"{math.ceil(hours * 60 - 1e-9)} min" if hours < 1 else f"{number(round(hours, 1))} h"


def count(amount: float, noun: str, plural: str = "") -> str:
    """1 item, 2,000 items."""
    return f"{number(amount)} {noun if number(amount) == '1' else plural or noun + 's'}"


def listing(names: Sequence[str], most: int = 3) -> str:
    """A, B and C; or A, B, C and 4 more."""
    shown = [*names[:most], f"{number(len(names) - most)} more"] if len(names) > most else list(names)
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def when(*periods: str) -> str:
    """Periods within a sentence: "W2 and W3", but "periods 2 and 3" where the labels are bare numbers."""
    noun = ("periods " if len(periods) > 1 else "period ") if all(map(str.isdecimal, periods)) else ""
    return noun + listing(periods)


def moment(seconds: float) -> str:
    return time.strftime("%d %b %Y, %H:%M", time.localtime(seconds))


def method_title(method: str) -> str:
    """A saved plan may name a method that is no longer offered."""
    return METHODS[method].title if method in METHODS else method


def shorten(text: str, width: int = 32) -> str:
    """Cuts out the middle, since part numbers often differ at their end."""
    tail = (width - 1) // 3
    return text if len(text) <= width else f"{text[: width - 1 - tail]}…{text[len(text) - tail :]}"


def escape_markdown(text: str) -> str:
    """Text that Streamlit shows as typed, on one line, in labels, alerts, captions and `st.markdown`."""
    return _PUNCTUATION.sub(r"\\\g<0>", _REWRITTEN.sub("\u2060", " ".join(text.split())))


def escape_plotly(text: str) -> str:
    """Text that Plotly shows as typed in titles, ticks, legends, hover text and hover templates."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")
