"""What reading knew beyond the problem itself. It travels with the problem as plain JSON, and plans ignore it."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from lotwise.text.dates import day_words
from lotwise.text.formatting import when
from solver.model.problem import Problem
from solver.timetable.calendar import period_at


class Provenance(NamedTuple):
    dates: Sequence[str] = ()  # each period's first day and the day after the last, where periods have dates
    working_days: Sequence[tuple[str, str]] = ()  # each period's first and last
    accounts: Sequence[Any] = ()
    questions: Sequence[Any] = ()
    assumptions: Sequence[str] = ()
    settings: Sequence[str] = ()  # those beyond the horizon's that have an effect on this data
    overdue: Mapping[str, float] | None = None  # by item, the first period's demand that was due before it
    stand_ins: Sequence[str] = ()  # usual costs put in for missing ones, such as "setup cost 100"
    unpriced_overtime: Sequence[str] = ()  # the resources for which the data gave no overtime cost
    lot_ids: Sequence[tuple[int, int, str]] | None = None  # item, period, ID; None: no current plan was given
    ordered_lots: Sequence[tuple[int, int, str]] = ()  # the current lots that open orders now stand for
    spent_ids: Sequence[str] = ()  # that no new lot may take


def provenance_of(problem: Problem) -> Provenance:
    return Provenance(**problem.provenance)


def period_bounds(problem: Problem) -> list[date]:
    """Each period's first day and the day after the last; none where the periods have no dates."""
    days = [date.fromisoformat(day) for day in provenance_of(problem).dates]
    return days if len(days) == len(problem.periods) + 1 else []


def period_noun(problem: Problem) -> str:
    """What a planner calls one period."""
    days = period_bounds(problem)
    length = (days[-1] - days[-2]).days if days else 0
    return "day" if problem.in_days else "week" if length == 7 else "month" if 28 <= length <= 31 else "period"


def period_words(problem: Problem, period: int) -> str:
    """With its preposition: "in the week of Mon 4 Jan 2027", "on Mon 4 Jan 2027" or "in period 3"."""
    days, noun = period_bounds(problem), period_noun(problem)
    if not days or noun == "period":
        return f"in {when(problem.periods[period])}"
    first = days[period]
    return {"day": f"on {day_words(first)}", "week": f"in the week of {day_words(first)}"}.get(
        noun, f"in {first:%B %Y}"
    )


def period_with(problem: Problem, day: str) -> str:
    """The period that has this day of a timetable."""
    return problem.periods[period_at(problem, problem.days.index(day))]


def working_days(problem: Problem) -> list[tuple[date, date]]:
    """Each period's first and last working day. Where reading did not say, weekends are off."""
    if len(stated := provenance_of(problem).working_days) == len(problem.periods):
        return [(date.fromisoformat(first), date.fromisoformat(last)) for first, last in stated]
    ends = [(first, end - timedelta(1)) for first, end in pairwise(period_bounds(problem))]
    return [(first, max(first, last - timedelta(max(0, last.weekday() - 4)))) for first, last in ends]


def stand_ins(problem: Problem) -> tuple[str, ...]:
    return tuple(provenance_of(problem).stand_ins)


def unpriced_overtime(problem: Problem) -> tuple[str, ...]:
    return tuple(provenance_of(problem).unpriced_overtime)
