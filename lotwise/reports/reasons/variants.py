"""A plan with one lot moved, as it would be judged."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product

import numpy as np

from lotwise.reports.shop.running_order import Slot, slots, steps_in, worth_trying
from solver.model.changeovers import changeovers_of, order_of
from solver.model.plan import Plan
from solver.model.problem import Floats
from solver.model.result import Solution
from solver.rules.carryover import can_carry
from solver.rules.evaluate import evaluate

Cell = tuple[int, int]  # way and start period


def moved(result: Solution, source: Cell, target: Cell) -> Solution:
    """The best plan that makes the lot at `target`, with all other lots as they are and in their order."""
    size = result.plan.lots[source]
    bare = (judged(result, plan) for plan in _without(result, *source))
    return best_of(judged(each, plan) for each in bare for plan in _with(each, *target, size))


def placed(result: Solution, plan: Plan, way: int, period: int, places: dict[int, Slot]) -> Plan:
    """`plan` in the result's running order, but for one lot, which takes these places by resource."""
    steps = []
    for resource, slot in places.items():
        queue = [other for other in steps_in(result, resource, period)["way"].tolist() if other != way]
        queue.insert(slot.place, way)
        steps += [(resource, period, each) for each in queue]
    first = np.array(steps, np.int64).reshape(-1, 3)
    return replace(plan, order=np.vstack([first, order_of(result.evaluation.sequence)]))


def judged(result: Solution, plan: Plan) -> Solution:
    return replace(result, plan=plan, evaluation=evaluate(result.problem, result.model, plan))


@lru_cache(2)
def by_hours(result: Solution) -> Solution:
    """With no timetable, as the variants are judged."""
    return judged(result, _copy(result)) if result.evaluation.timetable else result


def best_of(variants: Iterable[Solution]) -> Solution:
    """Of those that break rules, the one that breaks the fewest but for hours, and then lacks the fewest hours."""

    def standing(variant: Solution) -> tuple[float, ...]:
        broken = sum(rule.places for rule in variant.evaluation.violations if not rule.of_capacity)
        figures = broken, lacking_hours(variant).sum(), not variant.evaluation.feasible, *variant.evaluation.rank
        return tuple(round(figure, 6) for figure in figures)

    return min(variants, key=standing)


def lacking_hours(result: Solution) -> Floats:
    """Resource x period: the overtime beyond its limit."""
    return (result.evaluation.overtime - result.problem.max_overtime).clip(0)


def _copy(result: Solution) -> Plan:
    plan = result.plan
    return Plan(
        plan.lots.copy(), plan.setup.copy(), plan.carried.copy(), order_of(result.evaluation.sequence), plan.disposals
    )


def _without(result: Solution, way: int, period: int) -> Iterator[Plan]:
    """A setup that is carried on either stays, or is made in the next period."""
    plan, is_own = _copy(result), np.arange(len(result.plan.lots)) == way
    plan.lots[way, period] = 0
    yield plan.trimmed(is_own)
    if plan.carried[way, period + 1 : period + 2].any():
        plan.setup[way, period] = plan.carried[way, period] = False
        yield _set_up_anew(plan, way, period + 1).trimmed(is_own)


def _set_up_anew(plan: Plan, way: int, period: int) -> Plan:
    plan.setup[way, period], plan.carried[way, period] = True, False
    return plan


def _with(result: Solution, way: int, period: int, size: float) -> Iterator[Plan]:
    """A new setup is tried in every promising place, and carried in or on where the neighbouring periods allow."""
    problem, plan = result.problem, _copy(result)
    plan.lots[way, period] += size
    if plan.setup[way, period] or plan.carried[way, period]:
        yield plan
        return
    shares = problem.holds[problem.holds[:, way]].any(0)
    is_open = can_carry(problem, result.model)[way] & ~plan.carried[shares].any(0)
    if is_open[period] and (not period or (plan.setup | plan.carried)[way, period - 1]):
        yield _carried(plan, way, period)
    plan.setup[way, period] = True
    if period + 1 < len(problem.periods):
        for other in np.flatnonzero(shares & plan.carried[:, period] & plan.carried[:, period + 1]).tolist():
            _set_up_anew(plan, other, period + 1)
        if is_open[period + 1] and plan.setup[way, period + 1]:
            yield _carried(plan, way, period + 1)
    lines = [at for at in problem.resources_of[way] if changeovers_of(problem).sequenced[at]]
    for places in product(*(worth_trying(slots(result, line, period, way)) for line in lines)):
        yield placed(result, plan, way, period, dict(zip(lines, places, strict=True)))


def _carried(plan: Plan, way: int, period: int) -> Plan:
    setup, carried = plan.setup.copy(), plan.carried.copy()
    setup[way, period], carried[way, period] = False, True
    return replace(plan, setup=setup, carried=carried)
