"""The plans of the lot-sizing rules that ERPs offer: level by level, parents first, and blind to capacity.

All items of a level are sized at once. A rule is spared the mistakes that a planner would correct: no lot is made
ahead of its components or beyond the horizon's need. So each delivers as well as lot for lot. Lots go the usual way,
cover no more than their shelf life, and run in a sensible order. A setup counts with the item's mean changeover. Where
another way costs less a unit, each rule is tried with that too.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.first_plans.construct import lot_for_lot
from solver.first_plans.erp.constant_stocks import with_constant_stocks
from solver.first_plans.expiry import expired, fixed_supply, kept_fresh
from solver.first_plans.fit import fit
from solver.first_plans.running_order import usual_setup_costs, with_order
from solver.first_plans.wagner_whitin import last_periods
from solver.model.flows import arrivals_of, net_usage
from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints, Problem
from solver.model.ways import plan_by_item
from solver.rules.evaluate import evaluate

LOT_FOR_LOT, CHEAPEST_LINES = "lot for lot", " (cheapest lines)"
_OF_A_WAY = ("setup_cost", "lead_time", "extra_cost", "min_after_setup", "locked_lots")
_PERIODS_OF_SUPPLY = (2, 3, 4, 5, 6, 8, 10, 13, 20, 30)


class _Needs(NamedTuple):
    """One level's items. The tables are item x start period."""

    needed: Floats  # what must have started by then
    reach: Ints  # the last period whose need a lot may cover, for lack of components or of shelf life
    setup_cost: Floats
    holding_cost: Floats
    rate: Floats  # the mean gross requirement of a period


class _Choice(NamedTuple):
    last: Ints  # item x start period: the last period that a lot would cover
    least: Floats | float = 0.0


class _Frame(NamedTuple):
    """What holds for every rule, item x start period."""

    fixed: Floats  # lots that no rule sizes; nan where it does
    most: Floats  # the cumulative quantity for which components can be had


def erp_plans(problem: Problem) -> Iterator[tuple[str, Plan]]:
    """Each rule's name and plan, the simplest first. Every lot has a setup of its own.

    Each rule meets target fill rates with constant safety stocks of its own.
    """
    rows = instance_of(problem)
    for name, plan in _plans(rows):
        yield name, plan_by_item(problem, plan)
    swap = _cheapest_for_usual(rows)
    if (swap != np.arange(len(swap))).any():
        for name, plan in _plans(_swapped(rows, swap)):
            cheapest = with_order(rows, "mlclsp", Plan.from_lots(plan.lots[swap]))
            yield name + CHEAPEST_LINES, plan_by_item(problem, cheapest)


def _cheapest_for_usual(rows: Instance) -> Ints:
    """The rows, with each usual way changing places with that of least extra cost among those that are no slower."""
    swap, cheapest = np.arange(len(rows.items)), dict[int, int]()
    for row in np.flatnonzero(rows.lead_time <= rows.lead_time[rows.product]).tolist():
        item = int(rows.product[row])
        if rows.extra_cost[row] < rows.extra_cost[cheapest.get(item, item)]:
            cheapest[item] = row
    for item, row in cheapest.items():
        swap[item], swap[row] = row, item
    return swap


def _swapped(rows: Instance, swap: Ints) -> Instance:
    return rows.replace(
        **{name: getattr(rows, name)[swap] for name in _OF_A_WAY},
        **{name: getattr(rows, name)[:, swap] for name in Instance.arrays_over("resources", "items")},
    )


def erp_plan(problem: Problem, name: str) -> Plan:
    """The plan of one rule, which may cover more periods than are left."""
    net = instance_of(problem)
    plain = lot_for_lot(net)
    return plan_by_item(problem, plain if name == LOT_FOR_LOT else _plan(net, _frame(net, plain), _rules()[name]))


def rule_names(problem: Problem) -> list[str]:
    return [LOT_FOR_LOT, *_rules(len(problem.periods))]


def _plans(problem: Instance) -> Iterator[tuple[str, Plan]]:
    stocked = with_constant_stocks(problem, lot_for_lot)
    plain = lot_for_lot(stocked)
    yield LOT_FOR_LOT, plain
    frame = _frame(stocked, plain)
    for name, rule in _rules(len(problem.periods)).items():
        yield name, _plan(with_constant_stocks(problem, partial(_unordered, frame=frame, rule=rule)), frame, rule)


def _rules(horizon: float = np.inf) -> dict[str, Callable[[_Needs], _Choice]]:
    lengths = [each for each in _PERIODS_OF_SUPPLY if each <= horizon]
    return {
        **{f"{length} periods of supply": partial(_periods_of_supply, length) for length in lengths},
        "periods of supply by item": _economic_periods,
        "economic quantity": _economic_quantity,
        "Silver-Meal": _silver_meal,
        "Wagner-Whitin": _wagner_whitin,
    }


def _plan(problem: Instance, frame: _Frame, rule: Callable[[_Needs], _Choice]) -> Plan:
    return with_order(problem, "mlclsp", _unordered(problem, frame, rule))


def _unordered(problem: Instance, frame: _Frame, rule: Callable[[_Needs], _Choice]) -> Plan:
    plan = Plan.from_lots(_level_by_level(problem, frame, rule))
    return plan if evaluate(problem, "mlls", plan).feasible else fit(problem, "mlls", plan.lots)


def _periods_of_supply(length: int | Ints, needs: _Needs) -> _Choice:
    return _Choice(np.minimum(np.arange(needs.needed.shape[1]) + length - 1, needs.reach))


def _economic_periods(needs: _Needs) -> _Choice:
    """Each item covers as many periods as its economic quantity lasts."""
    lengths = _economic(needs) / np.where(needs.rate > 0, needs.rate, 1)
    return _periods_of_supply(lengths.clip(1, needs.needed.shape[1]).round().astype(np.int64)[:, None], needs)


def _economic_quantity(needs: _Needs) -> _Choice:
    return _Choice(_periods_of_supply(1, needs).last, _economic(needs))


def _economic(needs: _Needs) -> Floats:
    free_to_hold = np.full(len(needs.rate), np.inf)
    squared = np.divide(
        2 * needs.setup_cost * needs.rate, needs.holding_cost, free_to_hold, where=needs.holding_cost > 0
    )
    return np.sqrt(squared)


def _silver_meal(needs: _Needs) -> _Choice:
    """A lot takes in one more period for as long as that does not raise its cost per period."""
    each = np.diff(needs.needed, prepend=0)
    last = np.indices(each.shape)[1]
    item, start = np.nonzero(each > 0)
    cost, covered = needs.setup_cost[item], 1
    while len(item):
        longer = cost + needs.holding_cost[item] * covered * each[item, (start + covered).clip(0, each.shape[1] - 1)]
        grows = (start + covered <= needs.reach[item, start]) & (longer * covered <= cost * (covered + 1))
        item, start, cost, covered = item[grows], start[grows], longer[grows], covered + 1
        last[item, start] += 1
    return _Choice(last)


def _wagner_whitin(needs: _Needs) -> _Choice:
    each = np.diff(needs.needed, prepend=0)

    def cost_from(start: int) -> Floats:
        is_due, waits = each[:, start] > 0, np.arange(each.shape[1] - start)
        held = needs.holding_cost[:, None] * (each[:, start:] * waits).cumsum(1)
        longest = is_due * (needs.reach[:, start] - start).clip(0)
        return np.where(waits > longest[:, None], np.inf, (needs.setup_cost * is_due)[:, None] + held)

    return _Choice(last_periods(cost_from, *each.shape))


def _level_by_level(problem: Instance, frame: _Frame, rule: Callable[[_Needs], _Choice]) -> Floats:
    gross, lots = problem.demand.copy(), np.nan_to_num(frame.fixed)
    supply, setup_cost = fixed_supply(problem), usual_setup_costs(problem)
    receipts = problem.receipts + arrivals_of(problem, lots * (problem.supplies >= 0)[:, None])
    for level in range(problem.level.max() + 1):
        items = np.flatnonzero(problem.level == level)
        life = problem.shelf_life[items]
        net = gross[items] - receipts[items] + np.diff(expired(problem, items, supply[items], gross[items]), prepend=0)
        most = _least_from_then_on(frame.most[items] - lots[items].cumsum(1))
        needed = _needed(problem, items, net, frame.fixed[items], most)
        fresh_until = (np.arange(needed.shape[1]) + life[:, None]).clip(0, needed.shape[1] - 1).astype(np.int64)
        most = np.minimum(most, np.take_along_axis(needed, fresh_until, 1))
        figures = setup_cost[items], problem.holding_cost[items], gross[items].mean(1).clip(0)
        choice = rule(_Needs(needed, np.minimum(_reach(needed, most), fresh_until), *figures))
        lots[items] += _sized(needed, most, choice, _least_lots(problem)[items], problem.lot_multiple[items])
        for item in items[np.isfinite(life)].tolist():
            locked = np.nan_to_num(problem.locked_lots[item])
            lots[item] = locked + kept_fresh(problem, item, supply[item], gross[item], lots[item] - locked)
        gross += net_usage(problem, lots, problem.level == level)
    return lots


def _needed(problem: Instance, items: Ints, net: Floats, fixed: Floats, most: Floats) -> Floats:
    """Needs that are `net` of receipts, less stock and fixed lots and within `most`.

    It rises only where a lot may start.
    """
    horizon = len(problem.periods)
    lack = net.cumsum(1) + (problem.safety_stock - problem.initial_stock)[items, None]
    arrival = (np.arange(horizon) + problem.lead_time[items, None]).clip(0, horizon - 1)
    lack = np.maximum.accumulate(np.take_along_axis(lack, arrival, 1) - np.nan_to_num(fixed).cumsum(1), 1)
    free, noise = np.isnan(fixed), 1e-9 + 1e-12 * abs(net).sum(1)
    for period in reversed(range(horizon - 1)):  # a lot also covers the periods up to the next possible start
        lack[:, period] = np.where(free[:, period + 1], lack[:, period], lack[:, period + 1])
    needed, before = np.zeros(lack.shape), np.zeros(len(items))
    for period, wanted in enumerate(np.minimum(lack, most).T):
        needed[:, period] = before = np.where(free[:, period] & (wanted > before + noise), wanted, before)
    return needed


def _reach(needed: Floats, most: Floats) -> Ints:
    reach = np.full(needed.shape, needed.shape[1] - 1)
    for period in range(needed.shape[1]):
        held = np.flatnonzero(most[:, period] < needed[:, -1])
        reach[held, period] = period + (needed[held, period + 1 :] <= most[held, period, None] * (1 + 1e-12)).sum(1)
    return reach


def _sized(needed: Floats, most: Floats, choice: _Choice, min_lot: Floats, multiple: Floats) -> Floats:
    """A lot starts whenever those before it have run out, and is rounded up to the item's lot rules."""
    lots, made = np.zeros(needed.shape), np.zeros(len(needed))
    covered = np.take_along_axis(needed, choice.last, 1)
    for period in range(needed.shape[1]):
        usual = np.minimum(made + choice.least, np.minimum(most[:, period], needed[:, -1]))
        size = _rounded(np.maximum(np.maximum(covered[:, period], usual) - made, min_lot), multiple, up=True)
        lots[:, period] = np.where(needed[:, period] > made * (1 + 1e-12) + 1e-9 * multiple, size, 0)
        made += lots[:, period]
    return lots


def _frame(problem: Instance, plain: Plan) -> _Frame:
    """Until new components can arrive, an item may run ahead of lot for lot only by its share of their spare stock.

    For as long as that share would not allow a minimum lot, the item keeps the lots of lot for lot.
    """
    parent, component, quantity = problem.bom_arrays
    is_usual = problem.supplies < 0
    per_unit = quantity * np.bincount(component, is_usual[parent], len(problem.items))[component]
    spare = (evaluate(problem, "mlls", plain).stock - problem.safety_stock[:, None]).clip(0)
    free: Bools = np.isnan(problem.locked_lots) & problem.arrives_in_time & is_usual[:, None]
    started, ahead = plain.lots.cumsum(1), np.full(problem.shape, np.inf)
    for level in range(problem.level.max(), -1, -1):
        items, lines = np.flatnonzero(problem.level == level), problem.level[parent] == level
        np.minimum.at(ahead, parent[lines], spare[component[lines]] / per_unit[lines, None])
        least, multiple = _least_lots(problem)[items, None], problem.lot_multiple[items, None]
        reserve = _rounded(np.where(least > multiple, least, 0), multiple, up=True)  # for rounding up to the minimum
        room = _least_from_then_on(started[items] + ahead[items]) - started[items] - reserve
        bound = (_least_from_then_on(room) < 0) & (reserve > 0)
        free[items] &= ~bound
        room = np.where(bound, 0, _rounded(room.clip(0), multiple, up=False))
        for period in range(len(problem.periods)):
            room[:, period] = np.where(free[items, period], room[:, period], room[:, period - 1] if period else 0)
        ahead[items] = room
        start = np.arange(len(problem.periods)) - problem.lead_time[items, None]
        spare[items] += np.where(start >= 0, np.take_along_axis(room, start.clip(0), 1), 0)
    return _Frame(np.where(free, np.nan, plain.lots), started + ahead)


def _least_lots(problem: Instance) -> Floats:
    return np.maximum(problem.min_lot, problem.min_after_setup)


def _least_from_then_on(amounts: Floats) -> Floats:
    return np.minimum.accumulate(amounts[:, ::-1], 1)[:, ::-1]


def _rounded(amounts: Floats, multiple: Floats, up: bool) -> Floats:
    packs = amounts / np.where(multiple > 0, multiple, 1)
    whole = np.ceil(packs - 1e-9) if up else np.floor(packs + 1e-9)
    return np.where(multiple > 0, whole * np.where(multiple > 0, multiple, 1), amounts)
