"""The capacity grid as text, so that what is pasted from Excel is read like a file and never silently misread."""

from collections.abc import Mapping

from lotwise.data.changes import SetCapacity
from lotwise.reading.values.numbers import parse_number
from lotwise.text.formatting import listing, when
from solver.model.problem import Problem, ProblemError


def hours_text(hours: float) -> str:
    """With two decimals at most, it cannot be taken for a number with a thousands separator."""
    return f"{hours:.2f}".rstrip("0").rstrip(".")


def grid_changes(problem: Problem, cells: Mapping[tuple[int, int], str | None]) -> list[SetCapacity]:
    """A change per resource whose hours differ, from the texts typed into resource x period cells."""
    hours: dict[str, list[tuple[str, float]]] = {}
    faults = []
    for (row, column), text in sorted(cells.items()):
        resource, period, now = problem.resources[row], problem.periods[column], problem.capacity[row, column]
        place, typed = f"{resource} in {when(period)}", parse_number(text or "")
        if typed is None or typed.unit not in ("", "-", "h") or typed.value(None) < 0:
            faults.append(f"{place} " + (f"holds '{text}'" if text else "is empty"))
        elif typed.is_ambiguous:
            faults.append(f"{place} holds '{text}', which may mean {typed.point:g} or {typed.comma:g}")
        elif typed.value(None) != now and text != hours_text(now):
            hours.setdefault(resource, []).append((period, typed.value(None)))
    if faults:
        raise ProblemError(f"{listing(faults, 5)}. Type hours of 0 or more, such as 37.5 or 1200.")
    return [SetCapacity(resource, tuple(periods)) for resource, periods in hours.items()]
