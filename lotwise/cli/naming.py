"""Items, resources, orders and periods as they are typed after a flag."""

import difflib
from collections.abc import Sequence

from lotwise.data.provenance import period_with
from lotwise.text.formatting import listing
from solver.model.problem import Problem, ProblemError


def known_name(noun: str, names: Sequence[str], text: str, flag: str) -> str:
    if text in names:
        return text
    near = [name for name in names if name.casefold() == text.casefold()] or difflib.get_close_matches(text, names, 1)
    known = f"The data has {listing(names, 12)}." if names else f"The data has no {noun}s."
    raise ProblemError(f"{flag}: there is no {noun} '{text}'. " + (f"Did you mean '{near[0]}'?" if near else known))


def known_period(problem: Problem, text: str, flag: str) -> str:
    """A label, or else a number that counts from 1. With a timetable, a day stands for its period."""
    periods = problem.periods
    by_text = {str(place): label for place, label in enumerate(periods, 1)} | {label: label for label in periods}
    if text not in by_text and text in problem.days:
        return period_with(problem, text)
    if text not in by_text:
        choices = f"a label from {periods[0]} to {periods[-1]}, or a number from 1 to {len(periods)}"
        choices += f", or a day such as {problem.days[-1]}" if problem.days else ""
        raise ProblemError(f"{flag}: there is no period '{text}'. Give {choices}.")
    return by_text[text]
