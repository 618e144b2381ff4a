"""Closing stock is at most what arrived within the item's shelf life, less what has passed its date.

The rest is disposed of. An item with no shelf life loses only what is left of its dated stock, and only then.
"""

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder, shifted
from solver.model.evaluation import Evaluation
from solver.model.flows import arrivals_of
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints, Problem, per_problem
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of
from solver.rules.shop.special_lines import add_by_products


class ShelfLife(Rule):
    name = "shelf life"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, problem.perishes)

    def judge(self, ledger: Ledger) -> None:
        problem = ledger.problem
        if problem.perishes.any():
            ledger.charge("disposal", problem.disposal_cost * ledger.disposed.sum(1))
            is_stale = ledger.stock > fresh_stock(problem, ledger.arrivals) + ledger.noise
            ledger.forbid("{} is kept beyond its shelf life in {}.", is_stale)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        problem, life, has_life = mip.problem, life_of(mip.problem), np.isfinite(mip.problem.shelf_life)[:, None]
        if not problem.perishes.any():
            return
        disposed = builder.variables("disposed", has_life | (problem.expiring > 0), scale=mip.unit)
        builder.add(builder.named_rows["balance"], -1, disposed)
        builder.minimise(COST, problem.disposal_cost[:, None], disposed)
        may_expire = (np.arange(len(problem.periods)) >= life[:, None]) | (problem.expiring > 0)
        given = fresh_stock(problem, np.zeros(problem.shape))
        _less_fresh_arrivals(mip, builder, builder.rows(may_expire, (1, mip.stock), upper=given))
        if (is_dated := (problem.expiring > 0) & ~has_life).any():
            is_left = builder.binaries("is_left", is_dated, "item")
            builder.rows(is_dated, (1, disposed), (-problem.expiring, is_left), upper=0)
            most = np.where(is_dated, fresh_stock(problem, arrivals_of(problem, mip.largest_lot)), 0)
            _less_fresh_arrivals(
                mip, builder, builder.rows(is_dated, (1, mip.stock), (-most, is_left), lower=given - most)
            )

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        return {"disposed": evaluation.disposed, "is_left": evaluation.disposed > 0}


def _less_fresh_arrivals(mip: Decisions, builder: Builder, rows: Ints) -> None:
    problem, life = mip.problem, life_of(mip.problem) * (rows != ABSENT).any(1)
    for age in range(life.max()):
        young = np.where((age < life)[:, None], rows, ABSENT)
        ways = np.flatnonzero((age < life)[problem.product])
        builder.add(young[problem.product[ways]], -1, shifted(mip.lot[ways], problem.lead_time[ways] + age))
        add_by_products(mip, builder, young, -1, age)


def fresh_stock(problem: Problem, arrivals: Floats) -> Floats:
    """Item x period: the most closing stock that shelf life and dates allow, given the arrivals of lots."""
    arrived = problem.initial_stock[:, None] + (problem.receipts + arrivals).cumsum(1)
    return np.where(problem.perishes[:, None], arrived - too_old(problem, slice(None), arrived), np.inf)


def too_old(problem: Problem, items: Ints | slice, supply: Floats) -> Floats:
    """Item x period: how much of these items' cumulative supply can no longer be in closing stock."""
    born = np.arange(supply.shape[1]) - life_of(problem)[items, None]
    return np.maximum(np.take_along_axis(supply, born.clip(0), 1) * (born >= 0), problem.expiring[items].cumsum(1))


@per_problem
def life_of(problem: Problem) -> Ints:
    """Each item's shelf life in whole periods. Nothing expires with one as long as the horizon."""
    return np.minimum(problem.shelf_life, len(problem.periods)).astype(np.int64)


def keeps_buffer(problem: Instance) -> Bools:
    """The items whose stock stays until it expires: it is of use even if no planned demand takes it, or has a date."""
    return (problem.safety_stock > 0) | (problem.fill_rate > 0) | (problem.perishes & np.isinf(problem.shelf_life))


def disposals_of(problem: Instance, plan: Plan, surplus: Floats, fresh: Floats) -> Floats:
    """The plan's disposals and whatever else expires. `surplus` is the cumulative supply beyond all needs so far.

    A plan that names none disposes of what is bound to expire when it arrives, unless it serves as a buffer.
    """
    chosen = np.zeros(problem.shape) if plan.disposals is None else plan.disposals.clip(0)
    gone = (chosen * np.isfinite(problem.shelf_life)[:, None]).cumsum(1)
    gone = np.maximum.accumulate(np.maximum(gone, surplus - fresh), 1)
    if plan.disposals is None:
        ahead = np.arange(gone.shape[1]) + (life_of(problem) * ~keeps_buffer(problem))[:, None]
        gone = np.take_along_axis(gone, ahead.clip(max=gone.shape[1] - 1), 1)
    return np.diff(gone, prepend=0)
