"""What all changes have in common."""

from __future__ import annotations

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

from lotwise.data.changes.draft import Draft
from lotwise.text.dates import short_day
from lotwise.text.formatting import number, when
from solver.model.problem import ProblemError


@dataclass(frozen=True)
class Change(ABC):
    """Class and field names are the stored format."""

    _title: ClassVar[str]

    def __init_subclass__(cls, title: str = "") -> None:
        """`title` has a place for any of the fields."""
        cls._title = title

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            object.__setattr__(self, field.name, _checked(getattr(self, field.name)))

    def title(self) -> str:
        """In a few words, as a scenario's name, with the first day or period that it names."""
        fields = {name: number(each) if isinstance(each, float) else each for name, each in vars(self).items()}
        days = [date.fromisoformat(day) for day in (*fields.get("days", ()), fields.get("day")) if day]
        periods = [fields["period"]] if "period" in fields else periods_named(self)
        first = short_day(days[0]) if days else when(*periods[:1]) * bool(periods)
        return ", ".join(filter(None, (self._title.format_map(fields) or self.describe(), first)))

    @abstractmethod
    def describe(self) -> str:
        """The change in a planner's words, as plain text."""

    @abstractmethod
    def apply(self, draft: Draft) -> None:
        """Raises `Misfit` before it has altered anything."""


def during(periods: Sequence[str]) -> str:
    if len(periods) > 3:
        return f"in {len(periods)} periods from {periods[0]} to {periods[-1]}"
    return f"in {when(*periods)}" if periods else "in every period"


def periods_named(change: Change) -> list[str]:
    fields = vars(change)
    listed = [*fields.get("periods", ()), *(each[0] for each in _hours(change))]
    return [*listed, *(fields[name] for name in ("due", "period") if name in fields)]


def with_periods(change: Change, labels: Mapping[str, str]) -> Change | None:
    """The change for those of its periods that have a label here, under that. None if that leaves nothing of it."""
    fields: dict[str, Any] = dict(vars(change))
    if "period" in fields and fields["period"] not in labels:
        return None
    fields |= {name: labels.get(fields[name], fields[name]) for name in ("due", "period") if name in fields}
    if fields.get("periods"):
        fields["periods"] = [labels[each] for each in fields["periods"] if each in labels]
    if _hours(change):
        fields["hours"] = [(labels[period], hours) for period, hours in _hours(change) if period in labels]
    if "lots" in fields:
        fields["lots"] = [(item, labels[period], *rest) for item, period, *rest in fields["lots"] if period in labels]
    trimmed = type(change)(**fields)
    return trimmed if periods_named(trimmed) or not periods_named(change) else None  # no periods would mean all


def _hours(change: Change) -> tuple[tuple[str, float], ...]:
    return hours if isinstance(hours := vars(change).get("hours"), tuple) else ()


def _checked(value: Any) -> Any:
    """Sequences as tuples and numbers as plain floats, so that changes compare, hash and store alike."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, list | tuple):
        return tuple(map(_checked, value))
    if not (math.isfinite(value) and value >= 0):
        raise ProblemError(f"A change needs a number of 0 or more, not {value:g}.")
    return float(value)
