"""What a result warns of about its plan, as opposed to its data or its search."""

from collections.abc import Iterator

import numpy as np

from solver.model.current import frozen_cells
from solver.model.evaluation import Evaluation
from solver.model.flows import most_available, with_components
from solver.model.instance import instance_of
from solver.model.models import has_capacity
from solver.model.problem import Bools, Floats, Problem
from solver.model.uncertainty import Surprises, expected_misses, rate_text, surprises_of
from solver.rules.locks import off_day_lots
from solver.rules.production_orders import order_warnings
from solver.timetable.calendar import locked_days

_MOST_EXPLAINED, _MOST_PERIODS = 8, 3
_FULL = 0.99  # of the hours or the space
_ALL_BUT_SURE = 99.999


def plan_warnings(problem: Problem, model: str, evaluation: Evaluation) -> tuple[str, ...]:
    misses = *_day_warnings(problem, evaluation), *_miss_warnings(problem, model, evaluation)
    return *order_warnings(problem, model, evaluation), *misses


def _day_warnings(problem: Problem, evaluation: Evaluation) -> Iterator[str]:
    if evaluation.off_day and evaluation.timetable:
        for cell in off_day_lots(rows := instance_of(problem), evaluation.timetable):
            yield f"{rows.items[cell[0]]} starts later than on its locked day, {rows.days[locked_days(rows)[cell]]}."


def missed_items(problem: Problem, evaluation: Evaluation) -> list[int]:
    """The furthest from its target first."""
    missed = np.flatnonzero(evaluation.beyond_target)
    return missed[np.argsort((evaluation.fill_rates - problem.fill_rate)[missed], kind="stable")].tolist()


def miss_cause(problem: Problem, model: str, evaluation: Evaluation, item: int) -> str:
    """What no plan can overcome, if that is enough to miss the target. Else the limits that this plan runs into."""
    name, rows, target = problem.items[item], instance_of(problem), problem.fill_rate[item]
    level = most_available(rows)[item] - rows.demand[item].cumsum()
    if (best := _rate(rows, item, level)) < target:
        until = problem.periods[np.flatnonzero(np.isfinite(level))[-1]]
        return (
            f"Lead times let too little of {name} arrive up to {until}: no plan can ship more than "
            f"{rate_text(best, up=True)} of 100 units on time."
        )
    if not problem.shelf_life[item]:
        return f"{name} has a shelf life of 0, so no buffer can be kept."
    if target > _ALL_BUT_SURE:
        return f"No buffer of {name} is safe against every surprise, so its target needs to be below 100."
    if limits := list(_limits(problem, model, evaluation, item)):
        return f"What holds {name} back: {'; '.join(limits)}."
    return f"No limit of the plant stands out for {name}, so the automatic method may reach it with more time."


def _miss_warnings(problem: Problem, model: str, evaluation: Evaluation) -> Iterator[str]:
    missed = missed_items(problem, evaluation)
    for item in missed[:_MOST_EXPLAINED]:
        yield (
            f"{problem.items[item]} misses its target fill rate of {problem.fill_rate[item]:g}: "
            f"{rate_text(evaluation.fill_rates[item])} of 100 units ship on time. "
            + miss_cause(problem, model, evaluation, item)
        )
    if others := [problem.items[item] for item in missed[_MOST_EXPLAINED:]]:
        yield f"The target fill rate is also missed by {', '.join(others)}."


def _rate(problem: Problem, item: int, level: Floats) -> float:
    """The most that any level up to this one gives. An infinite one misses nothing."""
    limited = np.isfinite(level)
    surprises = Surprises(*(each[item, limited] for each in surprises_of(problem)))
    missed = np.minimum(expected_misses(surprises, level[limited]), surprises.forecast)
    return float(100 * (1 - missed.sum() / surprises_of(problem).forecast[item].sum()))


def _limits(problem: Problem, model: str, evaluation: Evaluation, item: int) -> Iterator[str]:
    rows = instance_of(problem)
    needed = with_components(rows, np.arange(len(rows.items)) == item)[: len(problem.items)]
    ways = needed[rows.product]
    if (decided := ways @ (frozen_cells(rows) | ~np.isnan(rows.locked_lots))).any():
        yield f"lots that it depends on are locked or frozen in {_periods(problem, decided)}"
    used = rows.uses @ ways & has_capacity(model)
    used[problem.setup_crew[used & (problem.setup_crew >= 0)]] = True
    full = (evaluation.load >= _FULL * (problem.capacity + problem.max_overtime)) & used[:, None]
    if full.any():
        resource = full.sum(1).argmax()
        yield f"{problem.resources[resource]} is full in {_periods(problem, full[resource])}"
    store = problem.store[item]
    if store >= 0 and (filled := evaluation.stored[store] >= _FULL * problem.store_capacity[store]).any():
        yield f"the store {problem.stores[store]} is full in {_periods(problem, filled)}"
    limited = np.isfinite(most_available(rows)[: len(needed)])
    used_up = limited & (evaluation.stock <= 1e-6) & (evaluation.usage.cumsum(1) > 0) & needed[:, None]
    used_up[item] = False
    if used_up.any():
        period, component = np.argwhere(used_up.T)[0]
        yield f"{problem.items[component]} is used up in {problem.periods[period]}, before more can be made"


def _periods(problem: Problem, chosen: Bools) -> str:
    names = [problem.periods[period] for period in np.flatnonzero(chosen)]
    more = len(names) - _MOST_PERIODS
    return ", ".join(names[:_MOST_PERIODS]) + (f" and {more:,} more" if more > 0 else "")
