"""What has happened: the changes of a released plan, kept with the data for as long as they hold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lotwise.data.changes import (
    Change,
    RushOrder,
    apply_changes,
    changes_from_json,
    changes_to_json,
    periods_named,
    with_periods,
)
from lotwise.data.provenance import provenance_of
from lotwise.text.formatting import when
from solver.model.problem import Problem


@dataclass(frozen=True)
class Entry:
    change: Change
    entered: str  # the day
    until: str = ""  # the last period in which it holds; none for as long as its order is open
    spans: Mapping[str, Sequence[str]] = field(default_factory=dict)  # of dated periods: first day, and day after
    suspects: str = ""  # the new demand that might be this promised order

    def describe(self) -> str:
        return self.change.describe() + (
            f", until {when(self.until)}" if self.until and not periods_named(self.change) else ""
        )

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"change": changes_to_json([self.change])}

    @classmethod
    def from_json(cls, change: str, **rest: Any) -> Entry:
        return cls(changes_from_json(change)[0], **rest)

    def is_over(self, problem: Problem) -> bool:
        """Periods with no dates are over once the horizon has none of the entry's."""
        if not self.until:
            return False
        if self.spans and (days := provenance_of(problem).dates):
            return bool(self.spans[self.until][1] <= days[0])
        return {self.until, *periods_named(self.change)}.isdisjoint(problem.periods)

    def in_terms_of(self, problem: Problem) -> Change | None:
        """The change under the problem's names for its periods, without those that lie outside the horizon."""
        if self.is_over(problem):
            return None
        days, own = provenance_of(problem).dates, {span: label for label, span in spans_of(problem).items()}
        if not (self.spans and days):
            return with_periods(self.change, {label: label for label in problem.periods})
        inside = {
            label: (first, end) for label, (first, end) in self.spans.items() if first < days[-1] and end > days[0]
        }
        return with_periods(self.change, {label: own.get(span, label) for label, span in inside.items()})


def spans_of(problem: Problem) -> dict[str, tuple[str, str]]:
    days = provenance_of(problem).dates
    return dict(zip(problem.periods, zip(days, days[1:], strict=False), strict=False))


def with_entries(problem: Problem, entries: Sequence[Entry]) -> Problem:
    """One that the data has no place for, as after a change of the periods' length, is left out with a warning."""
    changes, doubts = [], []
    for entry in (entry for entry in entries if not entry.is_over(problem)):
        if change := entry.in_terms_of(problem):
            changes.append(change)
        elif isinstance(entry.change, RushOrder):
            doubts.append(
                f"{entry.describe()}: this lies beyond the last period. Raise the number of periods to plan it."
            )
        if change and entry.suspects:
            doubts.append(
                f"{entry.describe()}: this counts on top of the new demand for that item, {entry.suspects}. "
                "If that is the same order, remove the entry on the Data page."
            )
    problem = problem.replace(warnings=(*problem.warnings, *doubts)) if doubts else problem
    return apply_changes(problem, "mlclsp", changes).problem
