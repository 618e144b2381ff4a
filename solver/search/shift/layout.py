"""A problem and a plan as the walk's arrays, and back."""

import numpy as np

from solver.model.current import change_cost_of
from solver.model.demand_classes import demand_classes
from solver.model.flows import arrivals_of, echelon_need, time_of, usage_of
from solver.model.models import has_capacity
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Ints, Problem
from solver.search.records import NO_LIMIT, NOWHERE, table
from solver.search.shift.records import CELL, ITEM, LINE, ROUTE, SLOT, Plant, State
from solver.search.weights import Weights, own_late_price, tiers_of


class Layout:
    """Locked lots stay. Beside them, and in small buckets, so do the carried setups of `start`."""

    def __init__(self, problem: Problem, model: str, start: Plan, weights: Weights) -> None:
        self.moves_carryovers = model == "clspl" and not (problem.locked_lots > 0).any()
        start = Plan.from_lots(start.lots) if self.moves_carryovers else start
        self.problem, self.start, self.order = problem, start, np.array(problem.parents_first)
        self.locked = np.nan_to_num(problem.locked_lots)
        self.uses = problem.uses & has_capacity(model)
        carried_out = np.column_stack([start.carried[:, 1:], np.zeros(len(problem.items), bool)])
        self.kept_setups = start.setup & (carried_out | (self.locked > 0))
        self.is_ready = start.carried | self.kept_setups
        closed = time_of(self.uses, start.carried & carried_out) > 0
        if model == "plsp":
            closed[:] = True
        blocked = self._users_of(closed) & ~(self.is_ready | start.setup)
        self.allowed = np.isnan(problem.locked_lots) & problem.arrives_in_time & ~blocked
        self.usual = echelon_need(problem.replace(initial_stock=0, receipts=0), problem.demand.cumsum(1))[:, -1]
        self.usual = np.maximum(self.usual, problem.safety_stock) / len(problem.periods)
        self.plant = self._plant(weights)

    def state(self, plan: Plan) -> State:
        problem, horizon = self.problem, len(self.problem.periods)
        lots = np.where(np.isnan(problem.locked_lots), plan.lots, 0)
        slots = np.zeros(problem.capacity.shape, SLOT)
        slots["room"] = problem.capacity - self._hours(self.locked, self.kept_setups)
        is_used = self.uses.any(1, keepdims=True)
        slots["limit"] = np.where(is_used, slots["room"] + problem.max_overtime, np.inf).clip(None, NO_LIMIT)
        slots["overtime_cost"] = problem.overtime_cost[:, None] * is_used
        slots["load"], slots["stiffness"] = self._hours(lots, (lots > 0) & ~self.is_ready), 1
        slots["lots"], slots["holder"] = time_of(self.uses, lots > 0) + problem.outside_setups, NOWHERE
        made, used = self._by_arrival(lots).cumsum(1), usage_of(problem, lots)[self.order].cumsum(1)
        odds = ((self.usual > 0) & self.allowed.any(1)) * (1 + self.uses.any(0) + 2 * problem.demand.any(1))
        return State(
            made, used, slots, np.zeros(horizon), np.repeat(np.arange(made.size), np.repeat(odds[self.order], horizon))
        )

    def cells_behind(self, slots: Bools) -> Ints:
        """The cells, as moves name them, whose lots load these resources and periods or make components that do."""
        behind = arrivals_of(self.problem, self._users_of(slots)) > 0
        for item in reversed(self.problem.parents_first):
            for component, _ in self.problem.components_of[item]:
                arrivals = behind[item, self.problem.lead_time[item] :]
                arrivals |= behind[component, : len(arrivals)]
        return np.flatnonzero((behind & (self.usual > 0)[:, None])[self.order])

    def plan(self, state: State) -> Plan:
        problem, arriving = self.problem, np.zeros(self.problem.shape)
        arriving[self.order] = np.diff(state.made, prepend=0)
        lots, (item, start) = np.zeros(problem.shape), np.nonzero(problem.arrives_in_time)
        lots[item, start] = arriving[item, start + problem.lead_time[item]]
        step = problem.lot_multiple[:, None]
        lots = np.where(step > 0, (lots / np.where(step > 0, step, 1)).round() * step, lots) + self.locked
        carried, held = self.start.carried.copy(), state.slots["holder"] != NOWHERE
        carried[self.order[state.slots["holder"][held]], np.nonzero(held)[1]] = True
        return Plan(lots, ((lots > 0) & ~self.is_ready & ~carried) | self.kept_setups, carried)

    def _hours(self, lots: Floats, setups: Bools) -> Floats:
        return time_of(self.problem.unit_time * self.uses, lots) + time_of(self.problem.setup_time * self.uses, setups)

    def _users_of(self, slots: Bools) -> Bools:
        """Item x period: whether a lot would load any of these resources and periods."""
        return self.uses.T.astype(float) @ slots > 0

    def _by_arrival(self, by_start: np.ndarray) -> np.ndarray:
        return arrivals_of(self.problem, by_start)[self.order]

    def _plant(self, weights: Weights) -> Plant:
        problem, order, (items, _) = self.problem, self.order, self.problem.shape
        place, classes = np.argsort(order), demand_classes(problem)
        parent, component, quantity = problem.bom_arrays
        lines = np.argsort(place[parent], kind="stable")
        item, resource = np.nonzero(self.uses.T[order])
        is_contested = classes.mixed | ((problem.level > 0) & problem.demand.any(1))
        same = "setup_cost", "holding_cost", "safety_stock", "min_lot", "lead_time", "starts_set_up"
        fields = {name: getattr(problem, name) for name in same}
        fields |= {"multiple": problem.lot_multiple, "usual": self.usual, "is_contested": is_contested}
        fields["tiny"] = 1e-8 + 2e-11 * self.usual * len(problem.periods)
        records = table(ITEM, **{name: np.append(values[order], 0) for name, values in fields.items()})
        records["components"][1:] = np.bincount(place[parent], minlength=items).cumsum()
        records["routes"][1:] = np.bincount(item, minlength=items).cumsum()
        times = {name: getattr(problem, name)[resource, order[item]] for name in ("unit_time", "setup_time")}
        tiers = tiers_of(problem, weights)
        cells = np.zeros(problem.shape, CELL)
        fixed = arrivals_of(problem, self.locked) - usage_of(problem, self.locked) + problem.receipts
        cells["given"] = (problem.initial_stock[:, None] + fixed.cumsum(1))[order]
        cells["due"], cells["late_price"] = problem.demand.cumsum(1)[order], own_late_price(problem, tiers)[order]
        change = change_cost_of(problem) * np.where(problem.current_lots > 0, -1, ~np.isnan(problem.current_lots))
        cells["charge"] = self._by_arrival(problem.setup_cost[:, None] * ~self.is_ready + change)
        cells["needs_setup"], cells["allowed"] = self._by_arrival(~self.is_ready), self._by_arrival(self.allowed)
        return Plant(
            records,
            table(LINE, quantity=quantity[lines], item=place[component[lines]]),
            table(ROUTE, resource=resource, **times),
            cells,
            tiers[order],
            item[np.argsort(resource, kind="stable")],
            np.append(0, np.bincount(resource, minlength=len(problem.resources)).cumsum()),
            float(weights.shortfall),
            self.moves_carryovers,
        )
