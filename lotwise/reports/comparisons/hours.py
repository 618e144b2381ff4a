"""Trials with more hours, ranked. Each is judged by the verdict that it gets when it is opened."""

from collections.abc import Sequence
from typing import NamedTuple

from lotwise.data.points import Case
from lotwise.reports.comparisons.verdict import Verdict, verdict
from solver.model.result import Result
from solver.run.offers import exchange, overload, serves_as_well


class Option(NamedTuple):
    case: Case
    hours: float  # added in all
    verdict: Verdict


class Advice(NamedTuple):
    headline: str
    helpful: list[Option]  # the best first
    useless: list[Option]


def advise(present: Result, trials: Sequence[Case]) -> Advice:
    """Better delivery comes first, and of equals the one with the fewest hours. Then the saving per hour."""
    options = []
    for case in trials:
        before, after = exchange([present, case.result])
        hours, case = float((after.problem.capacity - before.problem.capacity).sum()), case._replace(result=after)
        options.append(Option(case, hours, verdict(Case("", (), 0, before), case)))

    def rank(option: Option) -> tuple[float, ...]:
        result = option.case.result
        service = (round(amount, 3) for amount in (overload(result), *result.evaluation.service))
        if serves_as_well(present, result):
            return *service, (result.cost.total - present.cost.total) / option.hours
        return *service, option.hours, result.cost.total

    helpful = sorted((option for option in options if option.hours and option.verdict.tone == "better"), key=rank)
    useless = [option for option in options if option.verdict.tone != "better"]
    return Advice(_headline(present, helpful, bool(options)), helpful, useless)


def _headline(present: Result, helpful: list[Option], tried: bool) -> str:
    if helpful:
        return f"The best place that was tried: {helpful[0].case.name}."
    if not tried:
        return "No resource limits this plan."
    late = " The Plan page says why orders are late." if present.shortage else ""
    hidden = "" if present.status == "optimal" else " Luck in the search hides small gains: try more hours."
    return f"More hours made no clear difference in any place that was tried.{hidden}{late}"
