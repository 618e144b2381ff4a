"""The LP relaxation, tightened by (l,S) inequalities on echelon stock, in their carryover form.

An item must have started `need[l]` by period l, less what its own and its ancestors' deliveries and safety stocks
are `behind`. In any set S of periods up to l, the first one that is set up can make the rest of that, so

    sum of lot[t] outside S + sum over S of ((need[l] - need[t-1]) * ready[t] + behind[t-1]) + behind[l] >= need[l]

where `ready[t]` is the setup, plus the carryover unless t-1 is in S too: that one would have been set up first.
Lots and setups are the sums over the item's ways.
"""

import time
from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.formulation.standard import Formulation
from solver.mip.builder import ABSENT, COST, SHORTAGE, SHORTFALL
from solver.mip.highs import Effort, Session
from solver.mip.program import Program
from solver.mip.ranked import held_at
from solver.model.flows import echelon_need, shortest_lead
from solver.model.problem import Bools, Floats, Ints

INEQUALITY_CELLS = 1_300  # item-periods up to which this program is worth its time
_ROUNDS = 40
_WINDOW = 4


def tighten(formulation: Formulation, shortage: float, shortfall: float, effort: Effort) -> tuple[float, Program]:
    """A bound for plans within this service, and the whole program with the inequalities that the bound rests on."""
    deadline, program = time.perf_counter() + effort.seconds, formulation.program
    relaxation = held_at(held_at(program.relaxed(), SHORTAGE, shortage), SHORTFALL, shortfall)
    session, separator = Session(relaxation, COST), _Separator(formulation)
    bound, binding = session.run(None, effort).bound, np.zeros(0, int)
    rows, needs = separator.short_windows()
    session.add_rows(rows, needs)
    for _ in range(_ROUNDS):
        outcome = session.run(None, replace(effort, seconds=deadline - time.perf_counter()))
        if outcome.values is None or outcome.duals is None:
            break
        gain, bound = outcome.bound - bound, max(bound, outcome.bound)
        binding = np.flatnonzero(rows @ outcome.values <= needs * (1 + 1e-6))
        cuts, need = separator.violated(outcome.values)
        if not len(need) or 0 < gain < 2e-5 * bound:
            break
        session.add_rows(cuts, need)
        rows, needs = sparse.vstack([rows, cuts], format="csr"), np.append(needs, need)
    return bound if bound < np.inf else -np.inf, program.with_rows(rows[binding], needs[binding], np.inf)


class _Separator:
    def __init__(self, formulation: Formulation) -> None:
        problem = formulation.problem
        self._formulation, self._width = formulation, len(formulation.program.lower)
        wanted = problem.demand.cumsum(1) + problem.safety_stock[:, None]
        self._need = echelon_need(problem, wanted)
        self._behind = self._behind_matrix(wanted)
        self._sums = [self._over_ways(each) for each in (formulation.lot, formulation.setup, formulation.carried)]
        before = np.column_stack([np.zeros(len(wanted)), self._need[:, :-1]])
        self._rest = (self._need[:, :, None] - before[:, None, :]).clip(0)  # item x l x t

    def violated(self, values: Floats) -> tuple[sparse.csr_array, Floats]:
        """The most violated inequality for each item and l, as rows and their lower bounds."""
        behind = (self._behind @ values).reshape(self._need.shape)
        covered, in_set = self._cheapest_sets(values, behind)
        violation = (self._need - behind - covered) / self._formulation.unit
        item, last = np.nonzero(violation > 1e-3)
        return self._inequalities(item, last, in_set[item, last])

    def short_windows(self) -> tuple[sparse.csr_array, Floats]:
        """The inequalities whose set is the last few periods up to l. Starting with them saves most rounds."""
        periods = np.arange(self._need.shape[1])
        length = periods[:, None] - periods
        item, last, first = np.nonzero((self._rest > 0) & (length >= 0) & (length < _WINDOW))
        return self._inequalities(item, last, (periods >= first[:, None]) & (periods <= last[:, None]))

    def _inequalities(self, item: Ints, last: Ints, in_set: Bools) -> tuple[sparse.csr_array, Floats]:
        horizon, rest = self._need.shape[1], self._rest[item, last]
        opens = in_set & ~np.column_stack([np.zeros(len(item), bool), in_set[:, :-1]])
        outside = ~in_set & (np.arange(horizon) <= last[:, None])
        lags = np.column_stack([in_set[:, 1:], np.zeros(len(item))])
        lags[np.arange(len(item)), last] = 1
        cells = item[:, None] * horizon + np.arange(horizon)
        terms = zip((outside, rest * in_set, rest * opens, lags), (*self._sums, self._behind), strict=True)
        rows = sum(_rows(weights, cells, self._need.size) @ columns for weights, columns in terms)
        return rows, self._need[item, last]

    def _cheapest_sets(self, values: Floats, behind: Floats) -> tuple[Floats, Bools]:
        """For each item and l, the set with the least left-hand side, by a two-state pass over the periods."""
        items, horizon = self._need.shape
        lot, setup, carried = ((each @ values).reshape(items, horizon) for each in self._sums)
        outside, inside = np.zeros((items, horizon)), np.full((items, horizon), np.inf)
        was_inside = np.zeros((horizon, 2, items, horizon), bool)  # by whether the period itself is
        for period in range(horizon):
            rest, counts = self._rest[:, :, period], np.arange(horizon) >= period
            entering = outside + rest * carried[:, period, None]
            was_inside[period] = inside < outside, inside < entering
            stay_out = np.minimum(inside, outside) + lot[:, period, None] * counts
            inside = np.minimum(inside, entering) + rest * setup[:, period, None]
            inside = np.where(counts, inside + (behind[:, period - 1, None] if period else 0), np.inf)
            outside = stay_out
        in_set, state = np.zeros((items, horizon, horizon), bool), inside < outside
        for period in reversed(range(horizon)):
            in_set[:, :, period] = state
            state = np.where(state, was_inside[period, 1], was_inside[period, 0])
        return np.minimum(inside, outside), in_set

    def _over_ways(self, variables: Ints) -> sparse.csr_array:
        """(Item x start period) x column."""
        way, period = np.nonzero(variables != ABSENT)
        cells = self._formulation.problem.product[way] * variables.shape[1] + period
        return sparse.csr_array((np.ones(len(way)), (cells, variables[way, period])), (variables.size, self._width))

    def _behind_matrix(self, wanted: Floats) -> sparse.csr_array:
        """(Item x start period) x column: by how much lateness and missing safety stock lower `need`."""
        formulation, problem, horizon = self._formulation, self._formulation.problem, wanted.shape[1]
        columns = np.stack([formulation.late, formulation.columns["below_safety"]], axis=2)
        if (columns == ABSENT).all():
            return sparse.csr_array((wanted.size, self._width))
        lack = wanted - problem.receipts.cumsum(1) - problem.initial_stock[:, None]
        lead = shortest_lead(problem)
        behind = [_rows(np.ones(own.shape), own, self._width) for own in columns]
        for item in problem.parents_first:
            # `need` is the running maximum of `lack`, so it is lowered by what lowers the period of that maximum.
            peak = np.maximum.accumulate(np.arange(horizon) * (lack[item] >= np.maximum.accumulate(lack[item])))
            behind[item] = behind[item][peak[np.minimum(np.arange(horizon) + lead[item], horizon - 1)]]
            for component, quantity in problem.components_of[item]:
                lack[component] += quantity * self._need[item]
                behind[component] = behind[component] + quantity * behind[item]
        return sparse.vstack(behind, format="csr")


def _rows(weights: Floats | Bools, columns: Ints, width: int) -> sparse.csr_array:
    row, place = np.nonzero((weights != 0) & (columns != ABSENT))
    return sparse.csr_array((weights[row, place].astype(float), (row, columns[row, place])), (len(weights), width))
