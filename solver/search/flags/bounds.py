"""What flags cost at least, at any prices of hours: every need then takes its cheapest way through the open lots."""

import numpy as np
from scipy import sparse

from solver.model.problem import Bools, Floats, Ints, Problem

_CLOSED = 1e11  # for a unit that cannot be had


class FlagBounds:
    """It leaves out lot limits, safety stock, shelf life and stores. With none and no stock it can be exact."""

    def __init__(self, problem: Problem, flag_of: Ints, hours: Floats, cost: Floats, late_cost: Floats) -> None:
        """`hours` are resource x flag, `cost` is flag x period and `late_cost` item x period."""
        self._problem, self._flag_of, self._hours, self._cost = problem, flag_of, hours, cost
        self._net = problem.demand - problem.receipts
        self._net[:, 0] -= problem.initial_stock
        self._held = (problem.holding_cost[:, None] * np.arange(len(problem.periods)))[..., None]
        self._waits = np.minimum(late_cost, _CLOSED)[:, ::-1].cumsum(1)[:, ::-1, None]  # from then to the end
        self._unit_time = sparse.csr_array(problem.unit_time.T)
        parent, component, quantity = problem.bom_arrays
        needs = sparse.csr_array((quantity, (parent, component)), (len(flag_of),) * 2)
        kinds = np.column_stack([-problem.level, problem.supplies >= 0, problem.lead_time])
        groups = [np.flatnonzero((kinds == kind).all(1)) for kind in np.unique(kinds, axis=0)]
        may_wait = (np.isfinite(late_cost).sum(1) > 0)[problem.product]
        self._groups = [(ways, needs[ways], ways[may_wait[ways]]) for ways in groups]

    def least(self, flags: Bools, prices: Floats) -> Floats:
        """`flags` are flag x period x pattern. `prices` are resource x period."""
        problem, horizon = self._problem, flags.shape[1]
        unit = (self._unit_time @ prices + problem.extra_cost[:, None])[..., None]
        closed = np.concatenate([~flags * _CLOSED, np.zeros((1, *flags.shape[1:]))])
        worth = np.full((*problem.shape, flags.shape[2]), _CLOSED)
        for ways, needs, may_wait in self._groups:
            made = unit[ways] + closed[self._flag_of[ways]]
            if needs.nnz:
                made += (needs @ worth.reshape(len(worth), -1)).reshape(made.shape)
            items, lead = problem.product[ways], min(horizon, problem.lead_time[ways[0]])
            held = self._held[items, lead:]
            kept = np.minimum.accumulate(made[:, : horizon - lead] - held, 1) + held
            if problem.supplies[ways[0]] < 0:
                worth[items, lead:] = kept
            else:
                np.minimum.at(worth[:, lead:], items, kept)
            self._let_wait(worth, problem.product[may_wait])
        overtime = np.where(np.isinf(problem.max_overtime), 0, problem.max_overtime)
        hours = prices * problem.capacity + (prices - problem.overtime_cost[:, None]).clip(0) * overtime
        setups = np.einsum("ft,ftk->k", self._hours.T @ prices + self._cost, flags)
        return np.einsum("it,itk->k", self._net, worth) + setups - hours.sum()

    def _let_wait(self, worth: Floats, items: Ints) -> None:
        if len(items):
            waits = self._waits[items]
            worth[items] = np.minimum.accumulate((worth[items] - waits)[:, ::-1], 1)[:, ::-1].clip(max=0) + waits
