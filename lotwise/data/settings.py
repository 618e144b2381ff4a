"""What the planner can say about the files where they do not say it themselves."""

from __future__ import annotations

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from lotwise.data.findings import Findings, control, quoted
from lotwise.data.limits import LARGEST_NUMBER, PERIODS
from lotwise.data.vocabulary import FIELDS, key

OPTIONS = {
    "bucket": ("day", "week", "month"),
    "date_order": ("dmy", "mdy"),
    "decimal": ("point", "comma"),
    "forecast": ("consume", "add"),
    "lead_times": ("up", "nearest", "down"),
    "timetable": ("flow", "whole", "none"),
}
USE, SKIP = "use", "skip"
ANY_UNIT = "*"
UNCERTAINTY = ("forecast_error", "fill_rate", "reaction_time")


@dataclass(frozen=True, kw_only=True)
class Planning:
    """The settings that are stored with the tables, and can be changed without the files."""

    bucket: str | None = None
    horizon_start: str | None = None
    horizon_length: int | None = None
    country: str | None = None  # whose public holidays count: a code such as DE, or DE-BY with its region
    plant: str | None = None
    forecast: str | None = None
    lead_times: str | None = None
    timetable: str | None = None  # where periods have dates: lots flow unless they are passed on whole
    carrying_rate: float | None = None  # percent a year
    hourly_rates: Mapping[str, float] = field(default_factory=dict)  # by resource; "" for all others
    order_cost: float | None = None
    frozen: int | None = None  # periods of the current plan
    change_cost: float | None = None
    forecast_error: float | None = None  # percent, for the items with demand that have none of their own
    fill_rate: float | None = None  # likewise
    reaction_time: int | None = None  # periods
    statuses: Mapping[str, str] = field(default_factory=dict)  # USE or SKIP, by "word" or "table:word"
    unit_factors: Mapping[str, float] = field(default_factory=dict)  # item units in a "unit" or an "item:unit"

    def planning(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Planning)}

    def answer(self, kind: str, word: str) -> str | None:
        """What the planner has said of a status in a kind of table."""
        said = {key(name) or name: answer for name, answer in self.statuses.items()}
        return said.get(key(f"{kind}:{word}"), said.get(key(word) or word))


@dataclass(frozen=True, kw_only=True)
class Settings(Planning):
    date_order: str | None = None
    decimal: str | None = None
    cumulative_bom: bool = False
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # header -> column, or "ignore"
    tables: Mapping[str, str] = field(default_factory=dict)  # sheet or file name -> kind of table, or "skip"

    def __post_init__(self) -> None:
        findings = Findings()
        known = sorted({name for names in FIELDS.values() for name in names})
        given = [(name, getattr(self, name), options) for name, options in OPTIONS.items()]
        given += [("column", name, (*known, "ignore")) for name in self.columns.values()]
        given += [("table", name, (*FIELDS, SKIP)) for name in self.tables.values()]
        given += [("status", name, (USE, SKIP)) for name in self.statuses.values()]
        for name, value, options in given:
            if value is not None and value not in options:
                findings.error("", f"{control(name)} cannot be {quoted(value)}. Choose from {', '.join(options)}.")
        rates = [
            ("carrying_rate", self.carrying_rate),
            ("order_cost", self.order_cost),
            ("change_cost", self.change_cost),
        ]
        for name, rate in (*rates, *(("hourly_rate", rate) for rate in self.hourly_rates.values())):
            if rate is not None and not (isinstance(rate, int | float) and 0 <= rate <= LARGEST_NUMBER):
                findings.error("", f"{control(name)} cannot be {quoted(rate)}. Give a number of 0 or more.")
        for unit, size in self.unit_factors.items():
            if not (unit and isinstance(size, int | float) and 0 < size <= LARGEST_NUMBER):
                message = f"{control('unit_factor')} cannot be {quoted(size)} for {quoted(unit)}."
                findings.error("", f"{message} Give a unit and a number above 0, such as BOX=12.")
        if self.frozen is not None and not (isinstance(self.frozen, int) and self.frozen >= 0):
            findings.error("", f"The frozen periods (--frozen) must be a whole number, 0 or more, not {self.frozen}.")
        length = self.horizon_length
        if length is not None and not (isinstance(length, int) and 1 <= length <= PERIODS.most):
            findings.error("", f"{control('horizon_length')} must be a whole number from 1 to {PERIODS.most:,}.")
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except (LookupError, ValueError):
            findings.error("", f"{control('encoding')} cannot be {quoted(self.encoding)}. Try utf-8 or cp1252.")
        self._check_uncertainty(findings)
        findings.raise_errors()

    def _check_uncertainty(self, findings: Findings) -> None:
        """A figure that looks like a fraction is refused."""
        for name, least, most, remedy in (
            ("forecast_error", 1, LARGEST_NUMBER, "a percentage of 1 or more, such as 20"),
            ("fill_rate", 1.001, 100, "a percentage up to 100, such as 97 for 97 of 100 units"),
        ):
            value = getattr(self, name)
            if value and not (isinstance(value, int | float) and least <= value <= most):
                findings.error("", f"{control(name)} cannot be {quoted(value)}. Give {remedy}.")
        if (periods := self.reaction_time) is not None and not (isinstance(periods, int) and periods >= 1):
            findings.error("", f"{control('reaction_time')} must be a whole number of periods, 1 or more.")
