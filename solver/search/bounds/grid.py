"""The levels of cumulative production that an item's path runs over, and the lots that lead between them."""

import numpy as np

from solver.model.models import has_capacity, has_carryover
from solver.model.problem import Floats, Instance
from solver.search.bounds.ceiling import free_hours, longest_pass, most_made
from solver.search.bounds.paths import Steps

RUNS = 3  # periods for which a setup that passes through is seen to keep other items idle
LEVELS_PER_PERIOD, FEWEST_LEVELS = 2, 48  # added to the grid of an item whose lots are limited

_NOISE = 1e-6  # in multiples


def whole_need(problem: Instance, due: Floats) -> Floats:
    """What must have started by each period in whole lots to deliver `due`."""
    horizon, need = len(problem.periods), np.zeros(problem.shape)
    lack = due - problem.receipts.cumsum(1) - problem.initial_stock[:, None]
    for item in problem.parents_first:
        arrival = np.minimum(np.arange(horizon) + problem.lead_time[item], horizon - 1)
        own = np.where(lack[item] > 1e-6 + 1e-9 * abs(lack[item]).max(), lack[item].clip(problem.min_lot[item]), 0)
        need[item] = np.maximum.accumulate(_whole(own, problem.lot_multiple[item], up=True))[arrival]
        for component, quantity in problem.components_of[item]:
            lack[component] += quantity * need[item]
    return need


def steps_of(problem: Instance, model: str, due: Floats, kinks: Floats, top: Floats, most_overtime: Floats) -> Steps:
    """Paths that deliver `due` and end by `top`, for costs with these kinks. The overtime is by resource, in all."""
    need = whole_need(problem, due)
    free = free_hours(problem, model, need, most_overtime)
    ceiling = most_made(problem, need, due, free)
    passing = longest_pass(problem, need, ceiling, free, RUNS * has_carryover(model))
    step, locked = problem.lot_multiple[:, None], ~np.isnan(problem.locked_lots)
    top = _whole(np.maximum(top, need[:, -1]), problem.lot_multiple, up=True)
    ceiling = _whole(np.minimum(ceiling, top[:, None]), step, up=False)
    smallest = _whole(problem.min_lot, problem.lot_multiple, up=True)
    least = np.where(locked, problem.locked_lots, smallest[:, None])
    hours = problem.capacity * (1 + 1e-7) + np.minimum(problem.max_overtime, most_overtime[:, None]) + 1e-6
    most, most_carried = (
        np.where(locked, problem.locked_lots, _whole(_largest_lots(problem, model, hours, with_setup), step, up=False))
        for with_setup in (True, False)
    )
    limited = (smallest > problem.lot_multiple) | (most.max(1) < top) | (least > smallest[:, None]).any(1)
    ends = np.stack([need, ceiling], 1)
    kinks = np.concatenate([kinks.clip(ends[:, :1], ends[:, 1:]), ends], 1)
    grids = list(map(_levels, kinks, top, problem.lot_multiple, limited))
    noise = 1e-9 * (1 + top[:, None])
    margin = np.where(step > 0, step / 2, -noise)
    most, most_carried = (
        np.where((lot > 0) & (lot >= least - noise), lot - margin, -np.inf) for lot in (most, most_carried)
    )
    first_level = np.cumsum([0, *map(len, grids)])
    limits = need - noise, ceiling + noise, least + margin, most, most_carried
    return Steps(np.concatenate(grids), first_level, *limits, locked & (least > 0), passing)


def _largest_lots(problem: Instance, model: str, hours: Floats, with_setup: bool) -> Floats:
    most = np.where(problem.arrives_in_time, np.inf, 0)
    if has_capacity(model):
        resource, item = np.nonzero(problem.unit_time)
        running = hours[resource] - with_setup * problem.setup_time[resource, item, None]
        np.minimum.at(most, item, running.clip(0) / problem.unit_time[resource, item, None])
    return most


def _levels(kinks: Floats, top: float, step: float, limited: bool) -> Floats:
    """Limits on a lot are seen only as sharply as the grid is fine."""
    levels = np.append(kinks.clip(0, top), [0, top])
    if limited:
        count = max(FEWEST_LEVELS, kinks.shape[1] * LEVELS_PER_PERIOD)
        levels = np.append(levels, np.linspace(0, top, count))
    if step:
        levels = np.append(_whole(levels, step, up=False), _whole(levels, step, up=True))
    levels = np.unique(levels)
    levels = levels[np.diff(levels, prepend=-np.inf) > 1e-11 * top]
    spare = step or np.diff(levels).min(initial=1)
    return np.concatenate([[-spare], levels, [levels[-1] + spare]])


def _whole(quantity: Floats, step: Floats | float, up: bool) -> Floats:
    count = quantity / np.where(np.greater(step, 0), step, 1)
    count = np.ceil(count - _NOISE) if up else np.floor(count + _NOISE)
    return np.where(np.greater(step, 0), count * np.where(np.greater(step, 0), step, 1), quantity)
