"""A change is a lot in only one of the plan and the current plan. The search counts a charge for each; no cost does.

A lot that shrinks to a token is charged as if it were cancelled, so that none is kept just to avoid a change.
"""

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder, shifted
from solver.model.current import change_cost_of, changes_from_current, current_totals, has_current
from solver.model.evaluation import Evaluation
from solver.model.flows import echelon_need, per_item
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, per_problem
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule
from solver.rules.lot_sizes import lot_size
from solver.rules.shop.changeovers import is_in_sequence

_TOKEN_SHARE = 0.5


class Changes(Rule):
    name = "the change cost"

    def user(self, problem: Instance, model: str) -> str | None:
        return problem.items[0] if change_cost_of(problem) else None

    def judge(self, ledger: Ledger) -> None:
        problem, lots = ledger.problem, ledger.plan.lots
        if has_current(problem):
            ledger.changes = int(changes_from_current(problem, lots).sum())
            ledger.change_charge = change_cost_of(problem) * int(_charged(problem, lots).sum())

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        if not (cost := change_cost_of(mip.problem)):
            return
        problem, product, least = mip.problem, mip.problem.product, least_kept(mip.problem)
        cancelled = builder.binaries("cancelled", least > 0, "item")
        builder.add(builder.rows(least > 0, (least, cancelled), lower=least)[product], 1, mip.lot)
        ready = builder.rows(least > 0, (1, cancelled), lower=1)[product]
        builder.add(ready, 1, mip.setup)
        builder.add(ready, 1, mip.carried)
        builder.minimise(COST, cost, cancelled)
        new, in_sequence = (current_totals(problem) == 0)[product] & (mip.lot != ABSENT), is_in_sequence(problem)
        by_setup = ~(has_carryover(mip.model) | in_sequence | (np.bincount(product)[product] > 1))
        builder.minimise(COST, cost, mip.setup[new & by_setup[:, None]])
        new &= ~by_setup[:, None]
        added = builder.binaries("added", per_item(problem, new.astype(float)) > 0, "item")
        builder.rows(new, (1, mip.lot), (-mip.largest_lot, added[product]), upper=0)
        # Without changeovers, a setup with no lot is worth having only if it is carried on.
        builder.rows(
            new & ~in_sequence[:, None],
            (1, mip.setup), (1, mip.carried), (-1, added[product]), (-1, shifted(mip.carried, -1)),
            upper=0,
        )  # fmt: skip
        builder.minimise(COST, cost, added)

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        if not change_cost_of(problem):
            return {}
        ends = (plan.setup | plan.carried) & ~is_in_sequence(problem)[:, None]
        ends[:, :-1] &= ~plan.carried[:, 1:]
        return {"cancelled": _charged(problem, plan.lots), "added": per_item(problem, plan.lots + ends) > 0}


@per_problem
def least_kept(problem: Instance) -> Floats:
    """Item x period: the smallest lot that is no token, where the current plan has one and changes are charged.

    That is the item's minimum lot if it has one. Else it is a share of the current lot, or the item's smallest need in
    a period if that is less, or all of the current lot if nothing is needed from then on.
    """
    if not change_cost_of(problem):
        return np.zeros(problem.shape)
    current = np.nan_to_num(current_totals(problem))
    needed = echelon_need(problem, problem.demand.cumsum(1) + problem.safety_stock[:, None])
    need = np.diff(needed, prepend=0)
    real = need > 1e-6 * needed[:, -1:]
    to_come = real[:, ::-1].cumsum(1)[:, ::-1] > 0
    to_come |= (np.isfinite(problem.backlog_cost) & real.any(1))[:, None]
    smallest = np.where(real, need, np.inf).min(1, keepdims=True)
    least = np.where(to_come, np.minimum(_TOKEN_SHARE * current, smallest), current)
    for item, period in np.argwhere((current > 0) & (problem.min_lot + problem.lot_multiple > 0)[:, None]).tolist():
        least[item, period] = lot_size(problem, item, problem.min_lot[item] or least[item, period], up=True)
    return least


@per_problem
def lot_charges(problem: Instance) -> tuple[Floats, Floats]:
    """Item x period: the size above which a lot counts, and what it then adds to the charge of having no lot."""
    sign = (current_totals(problem) == 0).astype(float) - (current_totals(problem) > 0)
    return least_kept(problem) * (1 - 1e-6), change_cost_of(problem) * sign


def _charged(problem: Instance, lots: Floats) -> Bools:
    lots = per_item(problem, lots)
    return changes_from_current(problem, lots * (lots > lot_charges(problem)[0]))
