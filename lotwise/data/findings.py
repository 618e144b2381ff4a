"""What is wrong with the input, gathered so that the planner hears all of it at once."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lotwise.text.formatting import count, listing

SHOWN, _PLACES = 200, 3
_PARTICULARS = re.compile(
    r"\(--.*? on the command line\)| Did you mean '.*?'\?| \([0-9,]+ rows\)"
    r"|(?<!\w)'.*?'(?!\w)|[A-Z]{0,3}[0-9]+(?:[.,][0-9]+)*"
)
CONTROLS = {
    "bucket": "Period length",
    "horizon_start": "Horizon start",
    "horizon_length": "Number of periods",
    "country": "Public holidays",
    "date_order": "Date order",
    "decimal": "Decimal mark",
    "cumulative_bom": "Indented BOM quantities are cumulative",
    "encoding": "Text encoding",
    "column": "Tables and columns",
    "table": "Tables and columns",
    "status": "Statuses",
    "unit_factor": "Units",
    "plant": "Plant",
    "forecast": "Orders beside a forecast",
    "lead_times": "Lead times in days",
    "timetable": "Timetable",
    "carrying_rate": "Carrying rate",
    "hourly_rate": "Hourly rate",
    "change_cost": "Cost of a change",
    "order_cost": "Cost of a purchase order",
    "forecast_error": "Forecast error",
    "fill_rate": "Target fill rate",
    "reaction_time": "Reaction time",
}


class Finding(NamedTuple):
    place: str  # file, sheet and cell, as far as they are known
    message: str  # what was found and what to do
    setting: str = ""  # the key in CONTROLS of the setting that settles it, if one does
    stands_alone: bool = False  # a fault of the cell itself, whatever else is unread or unsettled

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """The input cannot be planned. `findings` holds every reason."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(dict.fromkeys(findings))
        super().__init__(self.findings)

    def __str__(self) -> str:
        causes = by_cause(self.findings)
        lines = [str(finding) for finding in causes[:SHOWN]]
        if len(causes) > SHOWN:
            lines.append(f"... and {len(causes) - SHOWN:,} more problems.")
        return "\n".join(lines)


class Findings:
    """Errors, doubts and assumptions as they turn up."""

    def __init__(self) -> None:
        self.errors: list[Finding] = []
        self._doubts: list[Finding] = []
        self.assumed: list[str] = []

    def error(self, place: str, message: str, setting: str = "", stands_alone: bool = False) -> None:
        self.errors.append(Finding(place, message, setting, stands_alone))

    def warn(self, place: str, message: str) -> None:
        self._doubts.append(Finding(place, message))

    @property
    def warnings(self) -> list[str]:
        return [str(finding) for finding in by_cause(self._doubts)]

    def assume(self, place: str, message: str) -> None:
        """A way of reading that is most likely right, and so ranks after the doubts."""
        self.assumed.append(str(Finding(place, message)))

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(self.errors)


def by_cause(findings: Iterable[Finding]) -> list[Finding]:
    """One finding for all the cells or lines whose messages differ only in names and figures, with a few of them."""
    alike: dict[object, list[Finding]] = {}
    for each in dict.fromkeys(findings):
        is_in_table = re.search(r", (cell|line|row) \w+", each.place)
        alike.setdefault(_PARTICULARS.sub("", each.message) if is_in_table else each, []).append(each)
    return [_with_others(first, others) if others else first for first, *others in alike.values()]


def _with_others(first: Finding, others: list[Finding]) -> Finding:
    table, shown = first.place.rpartition(", ")[0], []
    for each in others[:_PLACES]:
        name = re.search(r"(?<!\w)'.*?'(?!\w)", each.message)
        hint = re.search(r"Did you mean ('.*?')\?", each.message)
        about = f" ({name[0]}{f', perhaps {hint[1]}' if hint else ''})" if name else ""
        shown.append(each.place.removeprefix(f"{table}, ") + about)
    more = f"{count(len(others), 'more place')}{', such as' if len(others) > _PLACES else ':'}"
    return first._replace(message=f"{first.message} Likewise in {more} {'; '.join(shown)}.")


def refusal(place: str, message: str, setting: str = "") -> InputError:
    return InputError([Finding(place, message, setting)])


def control(setting: str, example: str = "") -> str:
    """Names a setting for both the page and the command line."""
    flag = f"--{setting.replace('_', '-')} {example}".strip()
    return f'"{CONTROLS[setting]}" on the Data page ({flag} on the command line)'


def quoted(value: object) -> str:
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def some(names: Sequence[str], most: int = 5) -> str:
    return listing(names, most)


def in_all(amount: int, noun: str) -> str:
    """Ends a sentence about the first of perhaps several."""
    return f" ({amount:,} such {noun}s in all)" if amount > 1 else ""


def without_flags(message: str) -> str:
    """A message for the Data page itself, where the command line is beside the point."""
    return re.sub(r" on the Data page \(--.*? on the command line\)", "", message)
