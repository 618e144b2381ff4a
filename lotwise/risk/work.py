"""A plan as the shop floor gets it: what is to start when, what that takes, and in which order."""

from typing import NamedTuple

import numpy as np

from solver.model.batches import repeats_of
from solver.model.demand_classes import demand_classes
from solver.model.flows import batch_counts, line_rates
from solver.model.instance import instance_of, order_flows, orders_by_way
from solver.model.problem import Bools, Floats, Ints, Problem
from solver.model.records import SPECIAL_LINE, records, unissued
from solver.model.result import Result
from solver.model.ways import plan_by_way
from solver.rules.production_orders import lacking_components

_ORDERS_FIRST, _WAITING_NEXT = -2, -1


class Queues(NamedTuple):
    """Lots that are alike wait in one queue. Each way has one, and production orders have further ones."""

    way: Ints
    lead_time: Ints
    to_issue: Floats  # the share of its components that it still takes: less than 1 once an order has started
    due: Floats  # queue x period: the quantity to start
    setups: Floats
    batches: Floats


class Needs(NamedTuple):
    """A row per queue and component, or by-product."""

    queue: Ints
    component: Ints
    quantity: Floats  # row x period: for one unit


class Routes(NamedTuple):
    """A row per queue and resource, and one more where a crew helps with the setup."""

    queue: Ints
    resource: Ints
    unit_time: Floats  # route x period, with the batches of the lot that is planned last by then
    setup_time: Floats  # as planned
    turn: Floats  # route x period: the lowest is first on its resource


class Work(NamedTuple):
    """Arrays are by queue."""

    item: Ints
    lead_time: Ints
    extra_cost: Floats
    stage: Ints  # within a period, what a stage makes can go into the later ones
    due: Floats
    needs: Needs
    by_products: Needs
    routes: Routes
    lent: Floats  # resource x period: hours of long production orders, which here all count in their first period


def work_of(result: Result) -> Work:
    ways, queues = instance_of(result.problem), _queues(result)
    item, is_lot = ways.product[queues.way], np.arange(len(queues.way)) < len(ways.items)
    stage = _stages(result.problem, item[(queues.lead_time == 0) & queues.due.any(1)])
    extra_cost = ways.extra_cost[queues.way] * is_lot
    routes = _routes(result, queues, _turns(result, queues, item, is_lot))
    ordered, lent = ~is_lot[routes.queue], -order_flows(result.problem).hours
    np.add.at(
        lent, routes.resource[ordered], (routes.setup_time + routes.unit_time * queues.due[routes.queue])[ordered]
    )
    needs = (_needs(result, queues, is_lot, by_product) for by_product in (False, True))
    return Work(
        item, queues.lead_time, extra_cost, stage[item], queues.due, next(needs), next(needs), routes, lent.round(9)
    )


def counted_on(result: Result) -> Bools:
    """The components that production orders lack even by plan. Like the plan, the draws let those orders go ahead."""
    return lacking_components(result.problem, result.evaluation).sum(1) > 0


def _queues(result: Result) -> Queues:
    ways, plan = instance_of(result.problem), plan_by_way(result.problem, result.plan)
    orders = orders_by_way(result.problem)
    orders = orders[orders["start"] < len(ways.periods)]
    share = unissued(orders) / np.where(orders["quantity"] > 0, orders["quantity"], 1)
    traits = np.column_stack([orders["item"], orders["period"] - orders["start"], 1 - share])
    kinds, kind = np.unique(traits, axis=0, return_inverse=True)
    due, setups, batches = np.zeros((3, len(kinds), len(ways.periods)))
    np.add.at(due, (kind.ravel(), orders["start"]), orders["quantity"])
    np.add.at(setups, (kind.ravel(), orders["start"]), ~orders["started"] & (orders["quantity"] > 0))
    np.add.at(batches, (kind.ravel(), orders["start"]), batch_counts(ways, orders["quantity"], orders["item"]))
    return Queues(
        np.append(np.arange(len(ways.items)), kinds[:, 0].astype(np.int64)),
        np.append(ways.lead_time, kinds[:, 1].astype(np.int64)),
        np.append(np.ones(len(ways.items)), 1 - kinds[:, 2]),
        np.vstack([plan.lots, due]),
        np.vstack([plan.setup, setups]),
        np.vstack([batch_counts(ways, plan.lots), batches]),
    )


def _stages(problem: Problem, at_once: Ints) -> Ints:
    """By item. `at_once` are those that can arrive in the period in which they start."""
    stage, quick = np.zeros(len(problem.items), np.int64), set(at_once.tolist())
    for item in reversed(problem.parents_first):
        stage[item] = max((stage[part] + 1 for part in problem.below[item] if part in quick), default=0)
    return stage


def _per_unit(queues: Queues, amounts: Floats) -> Floats:
    """Queue x period: these amounts for each unit of the latest lot."""
    latest = np.maximum.accumulate(np.arange(queues.due.shape[1]) * (queues.due > 0), 1)
    return np.take_along_axis(amounts / np.where(queues.due > 0, queues.due, 1), latest, 1)


def _needs(result: Result, queues: Queues, is_lot: Bools, by_product: bool) -> Needs:
    ways, granted = instance_of(result.problem), counted_on(result) & (not by_product)
    parent, component, quantity = ways.bom_arrays
    lines = np.concatenate(
        [records(SPECIAL_LINE, parent=parent, component=component, quantity=quantity), ways.special_lines]
    )
    lines = np.sort(lines[lines["by_product"] == by_product], order="parent")
    firsts, ends = np.searchsorted(lines["parent"], [queues.way, queues.way + 1])
    queue = np.repeat(np.arange(len(queues.way)), ends - firsts)
    lines = lines[np.arange(len(queue)) - np.searchsorted(queue, queue) + firsts[queue]]
    share = np.ones(len(queue)) if by_product else queues.to_issue[queue]
    rates = line_rates(ways, lines) * np.where(lines["fixed"][:, None], _per_unit(queues, queues.batches)[queue], 1)
    kept = (share > 0) & (is_lot[queue] | ~granted[lines["component"]])
    return Needs(queue[kept], lines["component"][kept], (rates * share[:, None])[kept])


def _turns(result: Result, queues: Queues, item: Ints, is_lot: Bools) -> Floats:
    """Queue x period, where the plan has no running order: by priority, and then the lot with the least to spare."""
    horizon = len(result.periods)
    arrival = np.minimum(np.arange(horizon) + queues.lead_time[:, None], horizon - 1)
    stock = result.evaluation.stock[item[:, None], arrival]
    spare = np.divide(stock, stock + queues.due, out=np.zeros(stock.shape), where=stock > 0)
    turns = np.where(queues.due > 0, _priorities(result.problem)[item, None] + spare, _WAITING_NEXT)
    return np.where(is_lot[:, None], turns, _ORDERS_FIRST)


def _priorities(problem: Problem) -> Ints:
    """By item: the most urgent class of demand for it or for what it goes into."""
    wanted = demand_classes(problem).demand.sum(2) > 0
    best = np.where(wanted.any(0), wanted.argmax(0), len(wanted))
    for item in problem.parents_first:
        best[item] = min([best[item], *(best[parent] for parent in problem.above[item])])
    return best


def _routes(result: Result, queues: Queues, turns: Floats) -> Routes:
    ways, steps = instance_of(result.problem), result.evaluation.sequence
    resource, queue = np.nonzero(ways.uses[:, queues.way])
    setup_time, turn = ways.setup_time[resource, queues.way[queue], None] * queues.setups[queue], turns[queue]
    count, slot = len(queues.way), steps["resource"] * len(ways.periods) + steps["period"]
    cells = np.searchsorted(resource * count + queue, steps["resource"] * count + steps["way"]), steps["period"]
    setup_time[cells], turn[cells] = steps["hours"], np.arange(len(steps)) - np.searchsorted(slot, slot)
    way, repeats = queues.way[queue], (queues.batches - 1).clip(0)
    setup_time += repeats_of(ways).own_hours[resource, way, None] * repeats[queue]
    unit_time = (
        ways.unit_time[resource, way, None]
        + ways.batch_time[resource, way, None] * _per_unit(queues, queues.batches)[queue]
    )
    helped = np.flatnonzero(ways.setup_crew[resource] >= 0)
    rows = np.append(np.arange(len(queue)), helped)
    return Routes(
        queue[rows],
        np.append(resource, ways.setup_crew[resource[helped]]),
        np.vstack([unit_time, np.zeros((len(helped), len(ways.periods)))]),
        setup_time[rows],
        turn[rows],
    )
