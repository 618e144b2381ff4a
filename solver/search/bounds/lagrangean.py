"""Bounds on cost and on shortage for plants of any size, by seeking the prices at which the relaxation is dearest.

Any prices give a valid bound. Each moves by its own usual size, along its mean slope over the slope's spread (Adam), in
steps that shrink as `progress` runs from above 0 to 1.
"""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.model.evaluation import Evaluation
from solver.model.problem import Floats, Instance
from solver.search.bounds.relaxation import Relaxation, Rules
from solver.search.bounds.shares import Shared, with_shares

SHORT_SIZES = {"stock": 0.6, "behind": 0.2, "hours": 6}  # of the usual prices: an hour saves many periods of shortage
FEW_BOUND_STEPS = 150  # with time for fewer, the strides are shorter
FIRST_STRIDE, LAST_STRIDE = 1.0, 0.004  # in usual sizes of a price
LANDING = 0.2  # over this last share of the steps the stride shrinks to nothing, since its jitter costs the bound
PRICE_GROWTH, DEAREST_PRICE = 0.2, 1e5  # a price that has come far strides further, but never into rounding errors
SLOPE_MEMORY, SPREAD_MEMORY = 0.8, 0.99  # the former damps the zigzag of subgradients
BAND_PRICE = 0.3  # of the price of stock
SHARE_OF_SETUP = 0.2  # the usual price of a share's lot


class Bound(NamedTuple):
    value: float
    prices: tuple[float, ...] = ()  # it rises by these for each unit less of shortage and of shortfall


def cost_bound(problem: Instance, model: str, known: Evaluation, progress: Iterable[float]) -> Bound:
    """For every plan with no more shortage and shortfall than `known`."""
    problem, split = shared = Shared(problem) if known.shortage else with_shares(problem)
    relaxation, held = Relaxation(shared, model, known), _passed_on(problem)
    spent = problem.setup_cost + held * relaxation.usual_need
    spent[len(spent) - len(split) :] += SHARE_OF_SETUP * problem.setup_cost[split]
    first, size = _usual_prices(relaxation, np.where(spent > 0, spent, spent.mean()))
    first.stock[:] = (problem.holding_cost - held)[:, None]
    return _climb(relaxation, first, size, progress, known.cost.total)


def shortage_bound(problem: Instance, model: str, known: Evaluation, progress: Iterable[float]) -> float:
    """For every plan. With nothing else to pay for, shortage at a price of 1 is the cost."""
    may_wait = np.isfinite(problem.backlog_cost)
    free = problem.replace(
        setup_cost=0, holding_cost=0, overtime_cost=0, safety_stock=0, backlog_cost=np.where(may_wait, 0, np.inf)
    )
    relaxation, demand = Relaxation(Shared(free), model, known), problem.demand.mean(1)
    counted = demand / np.where(may_wait, len(problem.periods), 1)
    spent = np.full(len(demand), counted.mean())
    first, size = _usual_prices(relaxation, spent)
    size = size._replace(**{rule: factor * getattr(size, rule) for rule, factor in SHORT_SIZES.items()})
    first.service[0], size.service[:] = 1, 0
    return max(0.0, known.shortage + _climb(relaxation, first, size, progress, 0).value)


def _climb(relaxation: Relaxation, first: Rules, size: Rules, progress: Iterable[float], ceiling: float) -> Bound:
    start, usual = _flat(first), _flat(size)
    prices, mean, square, best = start.copy(), np.zeros(len(start)), np.zeros(len(start)), Bound(-np.inf)
    parts = np.split(prices, np.cumsum([part.size for part in first[:-1]]))
    price = Rules(*(part.reshape(like.shape) for part, like in zip(parts, first, strict=True)))
    for step, done in zip(itertools.count(1), progress):
        if (solved := relaxation.solve(price)) is None:
            break
        if solved[0] > best.value:
            best = Bound(min(solved[0], ceiling), tuple(price.service.tolist()))
        if best.value >= ceiling - 1e-9 * abs(ceiling):
            return Bound(best.value)
        slope = _flat(solved[1])
        mean += (1 - SLOPE_MEMORY) * (slope - mean)
        square += (1 - SPREAD_MEMORY) * (slope * slope - square)
        spread = np.sqrt(square / (1 - SPREAD_MEMORY**step)) + 1e-9
        stride = FIRST_STRIDE * (LAST_STRIDE / FIRST_STRIDE) ** done
        stride *= min(1.0, step / done / FEW_BOUND_STEPS) * min(1.0, (1 - done) / LANDING) ** 2
        prices += stride * (usual + PRICE_GROWTH * abs(prices - start)) * mean / spread
        prices.clip(0, start + DEAREST_PRICE * usual, out=prices)
    return best


def _usual_prices(relaxation: Relaxation, spent: Floats) -> tuple[Rules, Rules]:
    """Prices of zero, and the size to expect of each if an item costs about `spent` a period."""
    problem, need, periods = relaxation.problem, relaxation.usual_need, np.ones(len(relaxation.problem.periods))
    hours = relaxation.unit_time @ need + relaxation.setup_time.sum(1)
    per_hour = np.outer(np.divide(problem.uses @ spent, hours, out=np.zeros(len(hours)), where=hours > 0), periods)
    per_unit = np.outer(spent / need, periods)
    per_setup = np.where(problem.setup_cost.any(), problem.setup_cost, spent / 4)
    per_slot, runs = np.outer(problem.uses @ per_setup / problem.uses.sum(1).clip(1), periods), relaxation.runs
    size = Rules(
        per_unit,
        per_unit[:, None] * relaxation.may_lag / relaxation.may_lag.shape[1],
        per_unit[relaxation.bands.component, None].repeat(relaxation.may_lag.shape[1] - 1, 1) * BAND_PRICE,
        np.outer(per_setup[relaxation.split], periods) * SHARE_OF_SETUP,
        per_hour,
        per_hour,
        per_slot,
        per_slot[relaxation.route_resource, None].repeat(runs, 1) / max(1, 2 * runs),
        np.full(2, spent.sum() / need[problem.level == 0].sum()),
    )
    return Rules(*(np.zeros(part.shape) for part in size)), size


def _passed_on(problem: Instance) -> Floats:
    """Holding costs, lowered until no parent is cheaper to hold than its components."""
    held = problem.holding_cost.copy()
    for item in problem.parents_first:
        lines = problem.components_of[item]
        if (total := sum(quantity * problem.holding_cost[part] for part, quantity in lines)) > held[item]:
            for part, _ in lines:
                held[part] = min(held[part], problem.holding_cost[part] * held[item] / total)
    return held


def _flat(rules: Rules) -> Floats:
    return np.concatenate([part.ravel() for part in rules])
