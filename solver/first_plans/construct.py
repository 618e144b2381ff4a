"""Plans built in a few passes, without a solver or compiled code."""

import math
from dataclasses import replace

import numpy as np

from solver.first_plans.economic import economic_lots
from solver.first_plans.fit import fit
from solver.first_plans.netting import net_lots
from solver.first_plans.room import Shelves, with_room_made
from solver.first_plans.running_order import with_order
from solver.model.batches import in_batches, mean_unit_time
from solver.model.demand_classes import demand_classes
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.evaluate import evaluate
from solver.rules.lot_sizes import lot_size
from solver.rules.production_orders import lacking_components
from solver.rules.rulebook import has_shop_rules

_QUICK_CELLS = 20_000  # item-periods; a larger plant gets no second try where lot for lot fits
_STORE_WALKS = 4
_URGENT_CLASSES = 4  # each takes a pass of its own
_MOST_LOTS = 5  # each takes an evaluation for each way


def lot_for_lot(problem: Instance, model: str = "mlclsp") -> Plan:
    """Each period's net requirement as a lot of its own, blind to capacity but never ahead of its components."""
    return with_order(problem, model, _lot_for_lot(problem))


def _lot_for_lot(problem: Instance) -> Plan:
    wanted = Plan.from_lots(net_lots(problem))
    unlimited = evaluate(problem, "mlls", wanted)
    if unlimited.feasible and not (any(unlimited.urgent) and lacking_components(problem, unlimited).any()):
        return wanted
    possible = Plan.from_lots(fit(problem, "mlls", wanted.lots).lots)
    postponed = Plan.from_lots(_postponed(problem, possible.lots))
    return best_of(problem, "mlls", [postponed, possible]) if has_shop_rules(problem) else postponed


def first_plan(problem: Instance, model: str, start: Plan | None) -> Plan:
    """The best of a few quick plans, `start` or its repair among them. Only locked lots can make it break a rule."""
    plans = [lot_for_lot(problem, model)]
    plain = evaluate(problem, model, plans[0])
    if not plain.feasible or problem.demand.size <= _QUICK_CELLS:
        plans.append(fit(problem, model, plans[0].lots))
        if has_shop_rules(problem):  # where setups fill the lines and crews, only fewer lots fit
            fewer = economic_lots(problem, model)
            plans += [fit(problem, model, fewer, patient) for patient in (False, True)]
        if plain.overtime.any() and not len(problem.changeovers):
            plans.append(fit(problem, model, _levelled(problem)))
        if plain.urgent and any(evaluate(problem, model, plans[1]).urgent):
            plans.append(fit(problem, model, plans[0].lots, urgent=_urgent_lots(problem)))
    if len(problem.changeovers) and len(plans) > 1:
        plans.append(with_order(problem, model, best_of(problem, model, plans[1:])))
    if start is not None:
        plans.append(repaired(problem, model, start))
    best = best_of(problem, model, plans[::-1])
    return _within_stores(problem, model, best, plans[0].lots) if problem.stores else best


def repaired(problem: Instance, model: str, plan: Plan) -> Plan:
    """The plan itself if it keeps the rules, or else the better way of moving or delaying what does not fit."""
    if evaluate(problem, model, plan).feasible:
        return plan
    moved = rerouted(problem, model, plan)
    plans = [fit(problem, model, moved.lots, patient) for patient in (False, True)]
    return best_of(problem, model, plans if moved is plan else [*plans, moved, moved.trimmed()])


def best_of(problem: Instance, model: str, plans: list[Plan]) -> Plan:
    """The first of those that rank best."""
    best, *others = [(plan, evaluate(problem, model, plan)) for plan in plans]
    for other in others:
        if other[1].beats(best[1]):
            best = other
    return best[0]


def _within_stores(problem: Instance, model: str, plan: Plan, wanted: Floats) -> Plan:
    """Disposes of what overflows, or cuts lots.

    Each walk counts on parents taking what they took in the one before, and the last on their taking nothing.
    """
    plans = [plan]
    for walks_left in reversed(range(_STORE_WALKS)):
        if not (evaluation := evaluate(problem, model, plan)).overflow:
            break
        expected = plan.lots if walks_left else np.nan_to_num(problem.locked_lots)
        cut = fit(problem, model, wanted, shelves=Shelves(problem, expected))
        plans += [with_room_made(problem, plan, evaluation), cut]
        plan = cut
    else:
        plans.append(with_room_made(problem, plan, evaluate(problem, model, plan)))
    return best_of(problem, model, plans)


def _urgent_lots(problem: Instance) -> list[Floats]:
    """Lot for lot for the highest priority alone, then for the two highest, and so on."""
    demands = demand_classes(problem).demand[:-1][:_URGENT_CLASSES].cumsum(0)
    return [net_lots(problem.replace(demand=demand, safety_stock=0)) for demand in demands]


def _postponed(problem: Instance, possible: Floats) -> Floats:
    """`possible` with each lot as late as its use allows: components of a delayed parent wait with it."""

    def postpone(item: int, needed: Floats) -> Floats:
        lots, waiting, made = np.zeros(len(needed)), 0.0, 0.0
        whole = problem.min_lot[item] + problem.lot_multiple[item] + problem.min_after_setup[item] > 0
        whole |= in_batches(problem)[item]
        for period, lock in enumerate(problem.locked_lots[item]):
            if math.isnan(lock):
                waiting += possible[item, period]
                if needed[period] > made + 1e-9 * (1 + made):
                    lots[period] = waiting if whole else min(waiting, needed[period] - made)
                    waiting -= lots[period]
                    made += lots[period]
        return lots

    return net_lots(problem, postpone)


def _levelled(problem: Instance) -> Floats:
    """Lot for lot with what exceeds a period's capacity pulled into earlier periods."""
    room = problem.capacity.copy()

    def level(item: int, needed: Floats) -> Floats:
        on = problem.resources_of[item]
        unit, setup = mean_unit_time(problem)[on, item, None], problem.setup_time[on, item, None]
        fits = ((room[on] - setup) / np.maximum(unit, 1e-300)).min(0, initial=np.inf).tolist()
        free = np.flatnonzero(np.isnan(problem.locked_lots[item]) & problem.arrives_in_time[item]).tolist()
        lots, left = np.zeros(len(needed)), lot_size(problem, item, needed[-1], up=True)
        for earlier, period in reversed(list(zip(free, free[1:], strict=False))):
            lots[period] = lot_size(problem, item, min(left - needed[earlier], fits[period]), up=False)
            left -= lots[period]
        lots[free[:1]] = lot_size(problem, item, left, up=True)
        room[on] -= unit * lots + setup * (lots > 0)
        return lots

    with np.errstate(over="ignore"):
        return net_lots(problem, level)


def rerouted(problem: Instance, model: str, plan: Plan) -> Plan:
    """A lot that has no free way with its lead time stays."""
    for way, period in np.argwhere((problem.locked_lots == 0) & (plan.lots > 0))[:_MOST_LOTS].tolist():
        alike = (problem.product == problem.product[way]) & (problem.lead_time == problem.lead_time[way])
        others = np.flatnonzero(alike & np.isnan(problem.locked_lots[:, period])).tolist()
        if moved := [_moved(problem, plan, way, other, period) for other in others]:
            plan = min(moved, key=lambda each: evaluate(problem, model, each).rank)
    return plan


def _moved(problem: Instance, plan: Plan, way: int, other: int, period: int) -> Plan:
    """A setup that was carried right through the period on the other way's resources is made anew after it."""
    lots, setup, carried = plan.lots.copy(), plan.setup.copy(), plan.carried.copy()
    lots[other, period] += lots[way, period]
    lots[way, period] = 0
    if not (setup[other, period] or carried[other, period]):
        setup[other, period] = True
        if period + 1 < lots.shape[1]:
            ended = problem.holds[problem.holds[:, other]].any(0) & carried[:, period] & carried[:, period + 1]
            setup[ended, period + 1], carried[ended, period + 1] = True, False
    return replace(plan, lots=lots, setup=setup, carried=carried)
