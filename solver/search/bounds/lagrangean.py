"""A bound for plants of any size: stock, capacity and the carryover rules get prices, improved by subgradients.

Each item keeps only its echelon need, which it meets exactly by Wagner-Whitin. That is the hull that the (l,S)
inequalities describe, without their linear program. Lot rules and locks are relaxed.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from solver.formulation.limits import least_stock, most_late
from solver.model.evaluation import Evaluation
from solver.model.flows import echelon_need
from solver.model.models import has_capacity, has_carryover
from solver.model.problem import Floats, Problem
from solver.search import tuning
from solver.search.bounds.single_items import Readiness, Structure, cheapest_lots, unit_prices


def lagrangean_bounds(problem: Problem, model: str, known: Evaluation) -> Iterator[float]:
    """Yields the best bound after each step, until it stalls, for plans that deliver as well as `known`."""
    relaxation = _Relaxation(problem, model, known)
    prices = [np.zeros((len(weight), len(problem.periods))) for weight in relaxation.weights]
    prices[0] += problem.holding_cost[:, None]
    direction = [np.zeros(price.shape) for price in prices]
    best, boldness, stalled = -np.inf, tuning.FIRST_BOLDNESS, 0
    while boldness > tuning.LAST_BOLDNESS:
        bound, slopes = relaxation.solve(*prices)
        stalled = 0 if bound > best + 1e-6 * abs(bound) else stalled + 1
        if stalled == tuning.BOUND_PATIENCE:
            boldness, stalled = boldness / 2, 0
        best = max(best, bound)
        yield best
        direction = [
            tuning.MOMENTUM * old + (1 - tuning.MOMENTUM) * new for old, new in zip(direction, slopes, strict=True)
        ]
        length = sum(float((weight * d * d).sum()) for weight, d in zip(relaxation.weights, direction, strict=True))
        if not length:
            return
        step = boldness * min(known.cost.total - best, abs(best) + 0.1 * known.cost.total) / length
        for price, weight, slope, ceiling in zip(
            prices, relaxation.weights, direction, relaxation.ceilings, strict=True
        ):
            np.minimum(price + step * weight * slope, ceiling, out=price)
        for price in prices[1:]:
            price.clip(0, out=price)


class _Relaxation:
    def __init__(self, problem: Problem, model: str, known: Evaluation) -> None:
        self.problem, (items, horizon) = problem, problem.shape
        parent, component, quantity = problem.bom_arrays
        first_line = np.searchsorted(parent, np.arange(items + 1))
        self.bom = Structure(np.array(problem.parents_first), problem.lead_time.copy(), first_line, component, quantity)
        self.usage = sparse.csr_array((quantity, (component, parent)), (items, items))
        self.unit_time = sparse.csr_array(problem.unit_time * has_capacity(model))
        self.setup_time = sparse.csr_array(problem.setup_time * has_capacity(model))
        self.uses = sparse.csr_array(problem.uses.astype(float))
        self.may_carry = np.repeat(problem.routed[:, None] & has_carryover(model), horizon, 1)
        self.may_carry[:, 0] &= problem.starts_set_up
        # A route's price is on the rule that its item is not set up while a setup passes through its resource.
        resource, item = np.nonzero(problem.uses & has_carryover(model))
        route, ones = np.arange(len(item)), np.ones(len(item))
        self.route_item = sparse.csr_array((ones, (route, item)), (len(item), items))
        self.route_resource = sparse.csr_array((ones, (route, resource)), (len(item), len(problem.resources)))
        self.start = np.arange(horizon) - problem.lead_time[:, None]

        due = problem.demand.cumsum(1)
        self.late = most_late(problem, known.shortage)
        self.floor = least_stock(problem, self.late, known.shortfall)
        self.need = echelon_need(problem, due - self.late + self.floor)
        self.given = problem.initial_stock[:, None] + problem.receipts.cumsum(1) - due
        self.backlog_cost = np.where(np.isfinite(problem.backlog_cost), problem.backlog_cost, 0)[:, None]
        limited = np.isfinite(problem.max_overtime)
        self.max_overtime = np.where(limited, problem.max_overtime, 0)
        self.ceilings: tuple[Floats | float, ...] = (
            problem.holding_cost[:, None],
            np.where(limited, np.inf, problem.overtime_cost[:, None]),
            np.inf,
            np.inf,
        )

        # Steps are scaled by what a price usually is against what its slope usually is.
        per_period = (self.need[:, -1] / horizon).clip(1e-9)
        spent = (problem.setup_cost + problem.holding_cost * per_period) * (per_period > 1e-9)
        hours = (self.unit_time @ per_period + self.setup_time.sum(1)).clip(1e-9)
        self.weights = (
            (spent / per_period**2 / 10)[:, None],
            (self.uses @ spent / hours**2)[:, None],
            (self.uses @ problem.setup_cost / self.uses.sum(1).clip(1))[:, None],
            problem.setup_cost[item, None] / self.uses.sum(1)[resource, None],
        )

    def solve(
        self, stock_price: Floats, hour_price: Floats, slot_price: Floats, route_price: Floats
    ) -> tuple[float, list[Floats]]:
        """The bound at these prices, and its slope in each of them."""
        problem, holding_cost = self.problem, self.problem.holding_cost[:, None]
        unit_price = unit_prices(self.bom, stock_price, np.ascontiguousarray(self.unit_time.T @ hour_price))
        ready_price = Readiness(
            setup=problem.setup_cost[:, None] + self.setup_time.T @ hour_price + self.route_item.T @ route_price,
            carried=np.where(self.may_carry, self.uses.T @ slot_price, np.inf),
            through=self.uses.T @ (self.route_resource.T @ route_price),
        )
        setup, carried, through = counts = Readiness(*np.zeros((3, *problem.shape)))
        lots = cheapest_lots(self.need, self.bom.lead_time, unit_price, ready_price, counts)

        made = lots.cumsum(1)
        net = self.given + np.take_along_axis(made, self.start.clip(0), 1) * (self.start >= 0) - self.usage @ made
        late = self.late * (self.backlog_cost + stock_price < 0)
        overtime = self.max_overtime * (hour_price > problem.overtime_cost[:, None])
        slopes = [
            net - self.floor + late,
            self.unit_time @ lots + self.setup_time @ setup - problem.capacity - overtime,
            self.uses @ carried - 1,
            self.route_item @ setup + self.route_resource @ (self.uses @ through) - 1,
        ]
        prices = stock_price, hour_price, slot_price, route_price
        cost = (problem.setup_cost[:, None] * setup + holding_cost * self.floor + self.backlog_cost * late).sum()
        cost += (problem.overtime_cost[:, None] * overtime).sum()
        bound = cost + sum((price * slope).sum() for price, slope in zip(prices, slopes, strict=True))
        for price, slope, ceiling in zip(prices, slopes, self.ceilings, strict=True):
            slope[(price >= ceiling - 1e-9 * abs(price)) & (slope > 0)] = 0
        for price, slope in zip(prices[1:], slopes[1:], strict=True):
            slope[(price <= 0) & (slope < 0)] = 0
        return float(bound), slopes
