"""Years for weeks and months that name none, so that week 1 can follow week 52."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date

from lotwise.reading.values.periods import LABEL, Period, dated

_PER_YEAR = {"week": 52, "month": 12, "quarter": 4}


def lacks_year(period: Period) -> bool:
    return period.unit in _PER_YEAR and period.first_day is None


def settled_units(periods: list[Period], wide: bool) -> list[Period]:
    """W1 to W104 are plain numbers, and the numbers 51, 52, 1, 2 are weeks."""
    if any(
        lacks_year(each) and not 1 <= each.number <= _PER_YEAR[each.unit] + (each.unit == "week") for each in periods
    ):
        return [Period("number", each.number) if lacks_year(each) else each for each in periods]
    numbers = [each.number for each in periods if each.unit == "number"]
    restarts = {
        before for before, after in zip(numbers, numbers[1:], strict=False) if after < before - 1 and after <= 2
    }
    if wide and restarts and min(numbers) > 0:
        unit = (
            "week"
            if restarts <= {51, 52, 53} and max(numbers) <= 53
            else "month"
            if restarts == {12} == {max(numbers)}
            else None
        )
        return [Period(unit, each.number) if unit and each.unit == "number" else each for each in periods]
    return periods


def with_years(
    periods: list[Period], wide: bool, years: Sequence[int], misfit: Callable[[list[date]], tuple[int, int] | int]
) -> list[Period]:
    """Dates the periods from the one of `years` that has all of them and with which `misfit` is least."""
    open_ones = [each for each in periods if lacks_year(each)]
    if not open_ones:
        return periods
    numbers, cycle = [each.number for each in open_ones], _PER_YEAR[open_ones[0].unit]
    later = _in_sequence(numbers, cycle) if wide else _unsorted(numbers, cycle)
    options = [
        [dated(each.unit, year + shift, each.number) or LABEL for each, shift in zip(open_ones, later, strict=True)]
        for year in years
    ]
    best = min(
        options, key=lambda option: (option.count(LABEL), misfit([each.first_day for each in option if each.first_day]))
    )
    found = iter(best)
    return [next(found) if lacks_year(each) else each for each in periods]


def _in_sequence(numbers: list[int], cycle: int) -> list[int]:
    """How many years each lies after the first, in columns that run forwards or backwards."""
    steps = [after - before for before, after in zip(numbers, numbers[1:], strict=False)]
    if 2 * steps.count(-1) > len(steps) or (len(steps) == 2 and sorted(steps)[0] == -1 and max(steps) >= cycle - 1):
        return _in_sequence(numbers[::-1], cycle)[::-1]
    years = [0]
    for step in steps:
        years.append(years[-1] + (step <= -cycle / 2))
    return years


def _unsorted(numbers: list[int], cycle: int) -> list[int]:
    """The same for the distinct periods of a list: in their order if that is steady, else across the shorter way."""
    steps = [(after - before) % cycle for before, after in zip(numbers, numbers[1:], strict=False)]
    if sum(steps) < cycle and all(step <= cycle / 4 for step in steps):
        return [int(number < numbers[0]) for number in numbers]
    ordered = sorted(numbers)
    gap, first = max((after - before, after) for before, after in zip(ordered, ordered[1:], strict=False))
    wraps = gap > cycle * (0.5 if numbers[0] >= first else 0.7)
    return [int(wraps and number < first) for number in numbers]
