"""The freeze as locks: the current plan's first periods, less the fewest lots that cannot hold."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.first_plans.thinning import order_among, thinned
from solver.formulation.limits import most_useful
from solver.formulation.setups import with_best_setups
from solver.formulation.standard import Formulation
from solver.mip.builder import COST, SHORTAGE, Builder, read
from solver.mip.highs import Effort
from solver.mip.ranked import solve_ranked
from solver.model.current import as_current, current_order, frozen_cells
from solver.model.demand_classes import demand_classes
from solver.model.flows import per_item
from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints, Problem, per_problem
from solver.model.records import FOR_PRODUCTION
from solver.rules.evaluate import evaluate
from solver.rules.lot_sizes import lot_size
from solver.timetable.calendar import by_period

_NODES = 200  # a limit that gives the same locks every time, as seconds would not
_MOST_LOTS = 2_000  # whose best setups are sought, likewise
_MOST_NAMED = 10


class Freeze(NamedTuple):
    locks: Floats  # as `Problem.locked_lots`, which they include
    released: Bools  # the frozen cells that are left to the search
    proof: Plan | None  # keeps the locks and every rule, with no thought for demand; None if the overrides conflict


def effective_locks(problem: Problem, model: str) -> Floats:
    """Way x start period: the lots that every method must keep, by a lock or by the freeze; nan elsewhere."""
    return freeze_of(instance_of(problem), model).locks


def freeze_of(problem: Instance, model: str) -> Freeze:
    known = _freezes(problem)
    if model not in known:
        known[model] = _freeze(by_period(problem), model)
    return known[model]


def freeze_warnings(problem: Instance, model: str) -> list[str]:
    freeze = freeze_of(problem, model)
    cells = [(item, period) for period, item in np.argwhere(freeze.released.T).tolist()]
    cells.sort(key=lambda cell: -problem.level[cell[0]])  # a missing component is the cause of its parents' release
    warnings = [_why_released(problem, model, freeze, cell) for cell in cells[:_MOST_NAMED]]
    if rest := [f"{problem.items[item]} in {problem.periods[period]}" for item, period in cells[_MOST_NAMED:]]:
        more = f"; and {len(rest) - 5 * _MOST_NAMED:,} more" if len(rest) > 5 * _MOST_NAMED else ""
        warnings.append(f"The freeze is also lifted for {'; '.join(rest[: 5 * _MOST_NAMED])}{more}.")
    return warnings


@per_problem
def _freezes(problem: Instance) -> dict[str, Freeze]:
    return {}


def _freeze(problem: Instance, model: str) -> Freeze:
    frozen = frozen_cells(problem)
    if not frozen.any():
        return Freeze(problem.locked_lots, frozen, None)
    wanted = np.where(frozen, problem.current_lots, problem.locked_lots)
    for item, period in np.argwhere(frozen & (wanted > 0)).tolist():
        allowed = lot_size(problem, item, wanted[item, period] * (1 - 1e-9), up=True)
        if problem.min_lot[item] + problem.lot_multiple[item] and not np.isclose(allowed, wanted[item, period], 1e-9):
            wanted[item, period] = allowed
    wanted[frozen & ~problem.arrives_in_time] = 0
    bare, proof = _without_customers(problem), Plan.from_lots(np.nan_to_num(wanted))
    found: Plan | None = proof
    if len(problem.changeovers):
        found = proof = _in_sequence(bare, model, proof.lots, order_among(current_order(problem), proof.lots))
        is_enough = evaluate(bare, model, proof).feasible
    else:
        is_enough = _holds(bare, model, proof)
    if not is_enough:
        found = _nearest(bare, model, wanted, frozen, frozen & as_current(problem, wanted))
    released = frozen if found is None else frozen & ~as_current(problem, found.lots)
    # The work of a released lot may go another way in the same period.
    elsewhere = (per_item(problem, released.astype(float)) > 0)[problem.product] & (problem.current_lots == 0)
    return Freeze(np.where(frozen & ~released & ~elsewhere, problem.current_lots, problem.locked_lots), released, found)


def _holds(bare: Instance, model: str, plan: Plan) -> bool:
    return (found := evaluate(bare, model, plan)).feasible and not found.shortage


def _in_sequence(bare: Instance, model: str, lots: Floats, order: Ints | None) -> Plan:
    """The lots in their own order, else in a better one, else as many as fit. A MIP is the last resort here."""
    plans = []
    for kept in [order] if order is None else [order, None]:
        plans.append(with_best_setups(bare, model, lots, most_lots=_MOST_LOTS, order=kept))
        if _holds(bare, model, plans[-1]):
            return plans[-1]
    return max((thinned(bare, model, plan) for plan in plans), key=lambda plan: np.count_nonzero(plan.lots))


def _without_customers(problem: Instance) -> Instance:
    """The only demand is what production orders need too soon for a lot after the freeze to supply it."""
    soon = np.arange(len(problem.periods)) < problem.frozen_periods + problem.lead_time[:, None]
    classes = demand_classes(problem)
    return problem.replace(
        demand=classes.demand[classes.priority == FOR_PRODUCTION].sum(0) * soon,
        customer_orders=problem.customer_orders[:0],
        safety_stock=0, fill_rate=0, backlog_cost=np.inf, current_lots=np.nan, stores=(), store_capacity=0, store=-1,
    )  # fmt: skip


def _nearest(bare: Instance, model: str, wanted: Floats, frozen: Bools, intact: Bools) -> Plan | None:
    """The plan that keeps the most frozen lots. Only the periods up to the last frozen or locked lot are planned."""
    end = int(np.flatnonzero((frozen | (wanted > 0)).any(0))[-1]) + 1
    horizon = min(len(bare.periods), end + int(bare.lead_time.max()))
    later = np.arange(horizon) >= end
    cut = {
        name: getattr(bare, name)[:, :horizon]
        for name, shape in Instance.arrays().items()
        if shape.axes[1:] == ("periods",)
    }
    cut["locked_lots"] = np.where(later, 0, cut["locked_lots"])
    short = bare.replace(periods=bare.periods[:horizon], **cut)
    mip = _Releases(short, model, np.nan_to_num(wanted[:, :horizon]), frozen[:, :horizon], intact[:, :horizon])
    values = solve_ranked(mip.program, None, Effort(np.inf, nodes=_NODES, gap=1e-6))
    if values is None:
        return None
    program, values = mip.program, np.where(mip.program.integer, values.round(), values)
    if (exact := solve_ranked(program.sliced(~program.integer, values), None, Effort(np.inf))) is not None:
        values[~program.integer] = exact
    plan = mip.plan_of(values)
    holds = intact[:, :horizon] & (read(values, mip.cut) + read(values, mip.grown) < 0.5)
    plan = replace(plan, lots=np.where(holds, wanted[:, :horizon], plan.lots))
    rest = (0, 0), (0, len(bare.periods) - horizon)
    return Plan(np.pad(plan.lots, rest), np.pad(plan.setup, rest), np.pad(plan.carried, rest), plan.order).trimmed()


class _Releases(Formulation):
    """A frozen lot may be cut, at a price of 1. It may grow only to supply a locked lot, and at a far higher price."""

    def __init__(self, problem: Instance, model: str, wanted: Floats, frozen: Bools, intact: Bools) -> None:
        self._wanted, self._frozen, self._intact = wanted, frozen, intact
        super().__init__(problem, model)

    def _write(self, builder: Builder) -> None:
        problem, wanted, frozen = self.problem, self._wanted, self._frozen
        supplies, locked = np.zeros(len(problem.items), bool), np.nansum(problem.locked_lots, 1) > 0
        for item in problem.parents_first:
            supplies[item] = any(supplies[parent] or locked[parent] for parent in problem.above[item])
        most = most_useful(problem.replace(locked_lots=wanted), self.most_late)
        self.most_useful = np.where(supplies[:, None], most, wanted)
        super()._write(builder)
        builder.goal_entries = [entry for entry in builder.goal_entries if entry[0] == SHORTAGE]
        may_cut, may_grow = frozen & (wanted > 0), frozen & (self.largest_lot > wanted)
        self.cut, self.grown = builder.binaries("cut", may_cut), builder.binaries("grown", may_grow)
        builder.rows(may_cut, (1, self.lot), (wanted, self.cut), lower=wanted * (1 - 1e-10))
        builder.rows(may_grow, (1, self.lot), (wanted - self.largest_lot, self.grown), upper=wanted)
        builder.minimise(COST, self._intact, self.cut)  # one that breaks a lot rule is released already
        builder.minimise(COST, 1 + may_cut.sum(), self.grown)


def _why_released(problem: Instance, model: str, freeze: Freeze, cell: tuple[int, int]) -> str:
    """The reason is what goes wrong first when the lot is put back into the plan that keeps the other frozen lots."""
    item, period, quantity = problem.items[cell[0]], problem.periods[cell[1]], problem.current_lots[cell]
    if freeze.proof is None:
        return f"The freeze is lifted for {item} in {period}: no plan was found that keeps it and the locked lots."
    opening = f"The frozen lot of {quantity:,.10g} {item} in {period} is released."
    if not quantity:
        return f"The freeze is lifted for {item} in {period}, because a locked lot needs it."
    bare, (lots, setup) = _without_customers(problem), (freeze.proof.lots.copy(), freeze.proof.setup.copy())
    lots[cell], setup[cell] = quantity, not freeze.proof.carried[cell]
    violations = evaluate(bare, model, replace(freeze.proof, lots=lots, setup=setup)).violations
    reasons = " ".join(violation.message for violation in violations)
    return f"{opening} If it stayed: {reasons or 'A production order would lack components.'}"
