"""A plan as the walk's state, and back."""

import numpy as np

from solver.model.batches import lot_load
from solver.model.changeovers import changeovers_of, sequence_of
from solver.model.flows import arrivals_of, time_of, usage_of, with_crews
from solver.model.models import has_capacity
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.model.uncertainty import allowed_misses, has_target
from solver.search.general.numbering import numbering_of, usual_need
from solver.search.general.upkeep.records import KINDS, LOT, SLOT, STOCK, State
from solver.search.general.upkeep.timed_records import Times
from solver.search.records import NO_LIMIT, Array, grid


def state_of(problem: Instance, model: str, plan: Plan, times: Times, turns: Floats | float) -> State:
    """Every lot has a setup of its own, and nothing is priced, until the walk opens.

    `turns` is route x period, and orders the lots where nothing else does.
    """
    numbers, horizon = numbering_of(problem), len(problem.periods)
    is_on = plan.setup | (plan.lots > 0)
    lots = grid(LOT, len(numbers.ways), horizon)
    lots["quantity"], lots["is_on"], lots["is_set_up"] = (each[numbers.ways] for each in (plan.lots, is_on, is_on))
    lots["is_free"] = (np.isnan(problem.locked_lots) & problem.arrives_in_time)[numbers.ways]
    stocks = grid(STOCK, len(numbers.items), horizon)
    stocks["arrives"], stocks["used"] = (flow(problem, plan.lots)[numbers.items] for flow in (arrivals_of, usage_of))
    stocks["level"] = NO_LIMIT
    starts = starts_in(problem, np.ones(problem.shape, bool))
    slots, queues = _slots(problem, model, plan, is_on), _queues(problem, model, plan, is_on, turns)
    return State(lots, stocks, slots, queues, np.ones(horizon), starts, np.array(KINDS), times)


def starts_in(problem: Instance, cells: Bools) -> Ints:
    """The cells as moves name them. An item gets as many moves however many ways it has, and more if it has demand."""
    ways, product = np.bincount(problem.product)[problem.product], problem.product
    share = (usual_need(problem) > 0) * (1 + problem.routed + (problem.demand.sum(1)[product] > 0)) * np.ceil(2 / ways)
    odds = (share[:, None] * cells).astype(np.int64)[numbering_of(problem).ways]
    return np.repeat(np.arange(odds.size), odds.ravel())


def plan_of(problem: Instance, state: State) -> Plan:
    numbers = numbering_of(problem)
    cells, step = state.lots[np.argsort(numbers.ways)], problem.lot_multiple[:, None]
    whole = (cells["quantity"] / np.where(step > 0, step, 1)).round() * step
    carried = cells["is_on"] & ~cells["is_set_up"]
    for later in range(carried.shape[1] - 1, 0, -1):
        carried[:, later - 1] |= carried[:, later] & ~cells["is_on"][:, later - 1]
    owner = np.sort(numbers.route_resource)
    is_filled = np.arange(len(owner)) - numbers.queues[owner] < state.slots["lots"][owner].T
    period, place = np.nonzero(is_filled & changeovers_of(problem).sequenced[owner])
    order = np.column_stack([owner[place], period, numbers.route_row[state.queues[period, place]]])
    plain = cells["quantity"].round(4)  # many moves leave a lot of 23.3 at 23.29999999999906
    plain = np.where(np.isclose(plain, cells["quantity"], rtol=1e-12, atol=0), plain, cells["quantity"])
    lots = np.where(cells["is_free"], np.where(step > 0, whole, plain), cells["quantity"])
    return Plan(lots, cells["is_set_up"].copy(), carried, order)


def by_kind(problem: Instance, slots: Array) -> list[Array]:
    """Those of resources, of stores and of targets."""
    return np.split(slots, np.cumsum([len(problem.resources), len(problem.stores)]))


def _slots(problem: Instance, model: str, plan: Plan, is_on: Bools) -> Array:
    allowed = allowed_misses(problem)[has_target(problem)]
    slots = grid(SLOT, len(problem.resources) + len(problem.stores) + len(allowed), len(problem.periods))
    hours, stores, targets = by_kind(problem, slots)
    setups = time_of(problem.setup_time * ~changeovers_of(problem).sequenced[:, None], is_on)
    hours["load"] = lot_load(problem, plan.lots) + with_crews(problem, setups)
    hours["room"] = problem.capacity if has_capacity(model) else NO_LIMIT
    hours["limit"] = (hours["room"] + problem.max_overtime).clip(max=NO_LIMIT)
    hours["overtime_cost"] = problem.overtime_cost[:, None]
    hours["lots"], hours["is_disturbed"] = time_of(problem.uses, is_on), problem.outside_setups > 0
    hours["is_booked"] = (problem.outside_hours > 0) & bool(problem.days)
    stores["room"] = stores["limit"] = problem.store_capacity[:, None]
    targets["room"] = targets["limit"] = allowed[:, None] * (1 - 1e-6)
    slots["penalty"], slots["dearest"] = 1, NO_LIMIT
    return slots


def _queues(problem: Instance, model: str, plan: Plan, is_on: Bools, turns: Floats | float) -> Ints:
    numbers, steps = numbering_of(problem), sequence_of(problem, model, plan)
    route_at = np.zeros(problem.uses.shape, np.int64)
    route_at[numbers.route_resource, numbers.route_row] = np.arange(len(numbers.route_row))
    goes_on = np.column_stack([plan.carried[:, 1:], np.zeros(len(is_on), bool)])
    rank = np.where(plan.carried, 0, 1 + goes_on)[numbers.route_row]
    rank[route_at[steps["resource"], steps["way"]], steps["period"]] = np.arange(len(steps))
    owner = np.broadcast_to(numbers.route_resource[:, None], rank.shape)
    return np.ascontiguousarray(np.lexsort((turns + 0.0 * rank, rank, ~is_on[numbers.route_row], owner), axis=0).T)
