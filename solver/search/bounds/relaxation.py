"""The plant with a price on every rule that ties items together, so that each item can be planned alone.

An item keeps its lot rules, locks, carryover and the largest lot that fits. An end item also keeps its lateness and its
safety stock. A component may fall behind its echelon need only as far as its parents do, or as it is late or below
safety stock itself; without that rule a mixture of early and late plans would pass for a punctual one.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.formulation.limits import affordable_overtime, least_stock, most_late, most_useful
from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.models import has_capacity, has_carryover
from solver.model.problem import Bools, Floats
from solver.rules.carryover import can_carry
from solver.search.bounds.bands import Bands
from solver.search.bounds.bottleneck import THOROUGH_BOUND_CELLS
from solver.search.bounds.grid import RUNS, steps_of, whole_need
from solver.search.bounds.paths import CARRIED, IDLE, SET_UP, THROUGH, Costs, cheapest_paths
from solver.search.bounds.shares import Shared

MARKS = (0, 1, 2)  # a component keeps up with its parents towards the need of so many periods ahead


class Rules(NamedTuple):
    """An array for each priced rule: its prices, or by how much it is broken."""

    stock: Floats  # item x period: stock does not fall below safety stock unless that is counted
    behind: Floats  # item x mark x period
    band: Floats  # BOM line x band x period
    ready: Floats  # share x period: it is made only when its component comes in
    hours: Floats  # resource x period
    shared: Floats  # the same, where a setup that passes through counts as taking the whole capacity
    slot: Floats  # resource x period: one setup is carried in
    route: Floats  # route x run x period: its item is idle for as long as another's setup passes through its resource
    service: Floats  # the limits on shortage and shortfall


class Relaxation:
    """Holds, at no more than its cost, a cheapest plan for any service within the limits."""

    def __init__(self, shared: Shared, model: str, known: Evaluation) -> None:
        problem, self.split = shared
        shortage, shortfall = known.shortage, known.shortfall
        self.problem, self.limits, (items, horizon) = problem, np.array([shortage, shortfall]), problem.shape
        self._whole = items - len(self.split)
        small = self._whole * horizon <= THOROUGH_BOUND_CELLS
        parent, component, quantity = problem.bom_arrays
        self.usage = sparse.csr_array((quantity, (component, parent)), (items, items))
        self.unit_time = sparse.csr_array(problem.unit_time * has_capacity(model))
        self.setup_time = sparse.csr_array(problem.setup_time * has_capacity(model))
        self.uses = sparse.csr_array(problem.uses * float(has_carryover(model)))
        self.route_resource, self.route_item = np.nonzero(problem.uses & has_carryover(model))
        self._on_resource, self._of_item = (
            sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (height, len(rows)))
            for rows, height in ((self.route_resource, len(problem.resources)), (self.route_item, items))
        )
        self._backwards = [matrix.T.tocsr() for matrix in (self.usage, self.unit_time, self.setup_time, self.uses)]
        self.runs = (RUNS if small else 1) * has_carryover(model)
        limited = np.isfinite(problem.max_overtime)
        self._max_overtime = np.where(limited, problem.max_overtime, 0)
        self._dearest_hour = np.where(limited, np.inf, problem.overtime_cost[:, None])
        self._no_carry = np.where(can_carry(problem, model), 0, np.inf)
        leads = problem.lead_time
        self._by_lead_time = [(lead, np.flatnonzero(leads == lead)) for lead in np.unique(leads[leads < horizon])]

        due, self._safety = problem.demand.cumsum(1), problem.safety_stock[:, None]
        self._given = problem.initial_stock[:, None] + problem.receipts.cumsum(1) - due
        self._late = most_late(problem, shortage)
        floor = least_stock(problem, self._late, shortfall)
        self._below = self._safety - floor
        may_wait = np.isfinite(problem.backlog_cost)[:, None]
        self._backlog_cost = np.where(may_wait, problem.backlog_cost[:, None], 0)
        self._is_short = ~may_wait | (np.arange(horizon) == horizon - 1)
        # Stock that is kept back for a priority counts as safety stock, so it does not follow from production alone.
        keeps_back = demand_classes(problem).mixed & (problem.safety_stock > 0)
        self._is_end = ((problem.level == 0) & ~keeps_back)[:, None]

        need = whole_need(problem, due - self._late + floor)
        wanted = whole_need(problem, due + self._safety)
        self.usual_need = np.where(wanted[:, -1] > 0, wanted[:, -1] / horizon, 1)
        periods = (np.arange(horizon) + np.array(MARKS if small else [0])[:, None] + 1).clip(0, horizon)
        self._marks = np.ascontiguousarray(np.pad(wanted, ((0, 0), (1, 0)))[:, periods])
        # Where a mark is above what the parents' marks take, being that far behind it breaks nothing.
        taken = _times(self.usage, self._marks) + (self._safety - self._given)[:, None]
        self._leeway = (self._arrived(self._marks) - taken).clip(0)
        self.may_lag = ~self._is_end[:, None] & (self._arrived(self._marks - need[:, None]) > self._leeway)
        own = [self._started(kink * self._is_end) for kink in (-self._given, self._safety - self._given)]
        self.bands = Bands(problem, self._marks, taken[:, 0])
        self._kinks = np.concatenate([self._marks, np.stack(own, 1), self._started(self.bands.kinks)], 1)
        top, most_overtime = most_useful(problem, self._late)[:, 0], affordable_overtime(problem, known)
        self.steps = steps_of(problem, model, due - self._late + floor, self._kinks, top, most_overtime)
        comes_in = problem.receipts > 0
        comes_in[:, 0] |= problem.initial_stock > 0
        self._must_wait = ~comes_in[self.split]

    def solve(self, price: Rules) -> tuple[float, Rules] | None:
        """The bound at these prices, and by how much each rule is broken. None if there is no plan."""
        problem, made, state = self.problem, np.zeros(self.problem.shape), np.zeros(self.problem.shape, np.int64)
        holding, (per_short, per_below) = problem.holding_cost[:, None], price.service
        per_late = holding + self._backlog_cost + per_short * self._is_short
        np.minimum(price.hours, self._dearest_hour, out=price.hours)
        np.minimum(price.shared, self._dearest_hour - price.hours, out=price.shared)
        if not cheapest_paths(self.steps, self._costs(price, per_late), made, state):
            return None
        setup, carried = (state == SET_UP) * 1.0, (state == CARRIED) * 1.0
        passes, idle, through = (state == THROUGH) * 1.0, self._in_runs(state == IDLE), self._in_runs(state == THROUGH)
        net = self._given + self._arrived(made) - self.usage @ made
        relief = price.stock + price.behind.sum(1) + self.bands.relief(price.band)
        late = np.where(self._is_end, (-net).clip(0), self._late * (relief > per_late))
        stock = net + late
        below = np.where(self._is_end, (self._safety - stock).clip(0), self._below * (relief > per_below))
        behind, lots = (self._marks - made[:, None]).clip(0), made.copy()
        lots[:, 1:] -= made[:, :-1]
        overtime = self._max_overtime * (price.hours + price.shared > problem.overtime_cost[:, None])
        excess = self.unit_time @ lots + self.setup_time @ setup - problem.capacity - overtime
        broken = Rules(
            (self._safety - below - stock) * ~self._is_end,
            (self._arrived(behind) - self._leeway - _times(self.usage, behind) - (late + below)[:, None])
            * self.may_lag,
            self.bands.broken(self._arrived(made), behind, self.usage @ behind[:, 0] + late + below),
            (setup[self._whole :] - self._arrived(setup + carried + passes)[self.split]) * self._must_wait,
            excess,
            (excess + problem.capacity * (self.uses @ passes) - self.unit_time @ (lots * passes)) * bool(self.runs),
            self.uses @ (carried + passes) - 1,
            _times(self.uses, through)[self.route_resource] - (through + idle)[self.route_item],
            np.array([(late * self._is_short).sum(), below.sum()]) - self.limits,
        )
        cost = (problem.setup_cost[:, None] * setup + holding * stock + self._backlog_cost * late).sum()
        cost += (problem.overtime_cost[:, None] * overtime).sum()
        return float(cost + sum((each * amount).sum() for each, amount in zip(price, broken, strict=True))), broken

    def _costs(self, price: Rules, per_late: Floats) -> Costs:
        problem, (usage, unit_time, setup_time, uses), per_below = self.problem, self._backwards, price.service[1]
        held, per_hour = problem.holding_cost[:, None] - price.stock, price.hours + price.shared
        per_unit = unit_time @ per_hour
        level = self._started(held) - usage @ held + per_unit
        level[:, :-1] -= per_unit[:, 1:]
        of_components, of_parents = self.bands.costs(price.band)
        of_parents[:, 0] -= usage @ self.bands.relief(price.band)
        below = [
            self._started(price.behind) - _times(usage, price.behind) + of_parents,
            self._started((per_late - per_below) * self._is_end)[:, None],
            (per_below * self._is_end * problem.arrives_in_time)[:, None],
            self._started(of_components),
        ]
        route = price.route.cumsum(1)
        idle = -_times(self._of_item, route)
        setup, carried = problem.setup_cost[:, None] + setup_time @ per_hour, uses @ price.slot + self._no_carry
        earned = np.zeros(problem.shape)
        np.add.at(earned, self.split, price.ready)
        setup, carried = setup - self._started(earned), carried - self._started(earned)
        setup[self._whole :] += price.ready
        passing = carried + uses @ (price.shared * problem.capacity)
        through = _times(uses, _times(self._on_resource, route)) + idle + passing[:, None]
        rebate = unit_time @ price.shared
        return Costs(level, self._kinks, np.concatenate(below, 1), setup, carried, idle, through, rebate)

    def _in_runs(self, holds: Bools) -> Floats:
        """Item x run x period: whether it has held for so many periods."""
        runs = np.zeros((len(holds), self.runs, holds.shape[1]))
        for run in range(self.runs):
            runs[:, run, run:] = holds[:, run:] * (runs[:, run - 1, run - 1 : -1] if run else 1)
        return runs

    def _started(self, by_arrival: Floats) -> Floats:
        started, horizon = np.zeros(by_arrival.shape), by_arrival.shape[-1]
        for lead, items in self._by_lead_time:
            started[items, ..., : horizon - lead] = by_arrival[items, ..., lead:]
        return started

    def _arrived(self, by_start: Floats) -> Floats:
        arrived, horizon = np.zeros(by_start.shape), by_start.shape[-1]
        for lead, items in self._by_lead_time:
            arrived[items, ..., lead:] = by_start[items, ..., : horizon - lead]
        return arrived


def _times(matrix: sparse.csr_array, amounts: Floats) -> Floats:
    rest = amounts.shape[1:]
    return (matrix @ amounts.reshape(len(amounts), math.prod(rest))).reshape(matrix.shape[0], *rest)
