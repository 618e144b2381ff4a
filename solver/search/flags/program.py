"""Plants in which a few flags decide everything: one for each family and period, and for each other costly setup.

Given the flags, the rest is a linear program in which a flag that is down bounds its lots to 0.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.formulation.standard import Formulation
from solver.mip.builder import ABSENT, COST
from solver.mip.program import Program
from solver.model.batches import is_irregular
from solver.model.current import change_cost_of
from solver.model.evaluation import Evaluation
from solver.model.flows import with_crews
from solver.model.models import has_capacity, has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.model.uncertainty import has_target
from solver.rules.shop.blocks import blocks_of
from solver.rules.shop.changeovers import has_changeovers
from solver.search.flags.bounds import FlagBounds

_PENALTY = 30  # between the prices of one goal and the next; it only guides the search


def flag_of_ways(problem: Instance, model: str) -> Ints | None:
    """Each way's flag, or -1 where its setups are free. None if the plant has other whole-number decisions."""
    has_lot_rules = (problem.min_lot + problem.lot_multiple + problem.min_after_setup).any()
    if has_carryover(model) or not has_capacity(model) or has_lot_rules or change_cost_of(problem):
        return None
    if (has_target(problem) | is_irregular(problem)).any():  # a trial would need chords or counts of its own
        return None
    costly = (problem.setup_cost > 0) | problem.setup_time[~has_changeovers(problem)].any(0)
    owner = np.where(costly, np.arange(len(costly)), -1)
    if blocks := blocks_of(problem, model):
        shared = np.bincount(blocks.node)[blocks.node] > 1
        has_own_setup = shared & (costly[blocks.way] | blocks.per_setup[:, blocks.node].any(0))
        if len(blocks.tail) or has_own_setup.any() or np.bincount(blocks.way).max() > 1:
            return None
        owner[blocks.way] = len(costly) + blocks.node
    return np.unique(np.append(owner, -1), return_inverse=True)[1][:-1] - 1


class FlagProgram:
    """Flags are flag x period. The goals that the known plan meets in full are held, and the others priced."""

    def __init__(self, problem: Instance, model: str, flag_of: Ints, known: Evaluation) -> None:
        mip = Formulation(problem, model, np.inf if any(known.service) else 0)
        self.members = flag_of == np.arange(flag_of.max() + 1)[:, None]  # flag x way
        self.program = _with_one_goal(_without_links(mip), known)
        late_cost = np.append(np.where(self.program.upper > 0, self.program.goals[COST], np.inf), np.inf)[mip.late]
        hours = (problem.setup_time * ~has_changeovers(problem)[:, None]) @ self.members.T
        cells = np.arange(len(self.members) * len(problem.periods)).reshape(len(self.members), -1)
        cell_of_ways = np.vstack([cells, np.full(cells.shape[1], ABSENT)])[flag_of]
        self._lots, self._switches = np.full((2, len(self.program.lower) + 1), ABSENT)
        self._lots[mip.lot] = self._switches[mip.setup] = cell_of_ways
        if blocks := blocks_of(problem, model):
            self._switches[mip.columns["visit"][blocks.node]] = cell_of_ways[blocks.way]
            hours[blocks.resource[blocks.node], flag_of[blocks.way]] = blocks.per_visit[0, blocks.node]
        self._lots, self._switches = self._lots[:-1], self._switches[:-1]
        self._merge_switches(mip, cells.size)
        cost = self.program.goals[COST, -cells.size :].reshape(cells.shape)
        self.relaxed = FlagBounds(problem, flag_of, with_crews(problem, hours), cost, late_cost)
        self._flag_of, self._problem = flag_of, problem
        self.locked = self.flags_in(np.nan_to_num(problem.locked_lots))
        self._possible = self.members @ (mip.lot != ABSENT)

    def allowed(self, flags: Bools) -> Bools:
        """Up for every locked lot, and down where no lot can be made."""
        return flags & self._possible | self.locked

    def flags_in(self, lots: Floats) -> Bools:
        return self.members @ (lots > 0)

    def bounds(self, flags: Bools) -> tuple[Floats, Floats]:
        """The lower and the upper ones of all columns."""
        lower, upper = self.program.lower.copy(), self.program.upper.copy()
        upper[~np.append(flags, True)[self._lots]] = 0
        lower[-flags.size :] = upper[-flags.size :] = flags.ravel()
        return lower, upper

    def prices_in(self, duals: Floats) -> Floats:
        """Resource x period: what an hour is worth."""
        return -duals[: self._problem.capacity.size].reshape(self._problem.capacity.shape).clip(max=0)

    def setups(self, flags: Bools) -> Plan:
        """A plan with every setup that the flags allow, and no lots yet."""
        setup = np.vstack([flags, np.ones(flags.shape[1], bool)])[self._flag_of] & self._problem.arrives_in_time
        return Plan(np.nan_to_num(self._problem.locked_lots), setup, np.zeros(setup.shape, bool))

    def _merge_switches(self, mip: Formulation, count: int) -> None:
        """The setups and visits of a flag become one column, after the continuous ones."""
        program, kept, there = self.program, ~mip.program.integer, np.flatnonzero(self._switches != ABSENT)
        merge = sparse.csc_array((np.ones(len(there)), (there, self._switches[there])), (len(kept), count))
        self._lots, zeros = np.append(self._lots[kept], np.full(count, ABSENT)), np.zeros(count)
        self.program = replace(
            program,
            matrix=sparse.hstack([program.matrix[:, np.flatnonzero(kept)], program.matrix @ merge], format="csc"),
            lower=np.append(program.lower[kept], zeros), upper=np.append(program.upper[kept], zeros + 1),
            integer=np.zeros(len(self._lots), bool), scale=np.append(program.scale[kept], zeros + 1),
            goals=np.hstack([program.goals[:, kept], program.goals @ merge]),
        )  # fmt: skip


def _without_links(mip: Formulation) -> Program:
    """Only the rows on hours, with those of capacity first, and the rows that have no whole-number column."""
    program = mip.program
    on_hours = np.hstack(
        [mip.named_rows[name].ravel() for name in ("capacity", "changeover_hours") if name in mip.named_rows]
    )
    others = np.setdiff1d(np.flatnonzero(abs(program.matrix) @ program.integer == 0), on_hours)
    rows = np.append(on_hours[on_hours != ABSENT], others)
    matrix = sparse.csc_array(program.matrix.tocsr()[rows])
    return replace(program, matrix=matrix, row_lower=program.row_lower[rows], row_upper=program.row_upper[rows])


def _with_one_goal(program: Program, known: Evaluation) -> Program:
    cost, upper = program.goals[COST].copy(), program.upper
    for goal in reversed(range(len(known.service))):
        if any(known.service[: goal + 1]):
            cost += _PENALTY * cost.max(initial=1) * program.goals[goal]
        else:
            upper = np.where(program.goals[goal] > 0, 0, upper)
    return replace(program, upper=upper, goals=cost[None], offsets=np.zeros(1))
