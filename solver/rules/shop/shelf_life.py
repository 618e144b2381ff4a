"""Closing stock is at most what arrived within the item's shelf life. The rest is disposed of."""

import numpy as np

from solver.mip.builder import COST, Builder, shifted
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints, Problem
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of


class ShelfLife(Rule):
    name = "shelf life"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, np.isfinite(problem.shelf_life))

    def judge(self, ledger: Ledger) -> None:
        problem = ledger.problem
        if np.isfinite(problem.shelf_life).any():
            ledger.charge("disposal", problem.disposal_cost * ledger.disposed.sum(1))
            too_old = ledger.stock > fresh_stock(problem, ledger.arrivals) + ledger.noise
            ledger.forbid("{} is kept beyond its shelf life in {}.", too_old)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        problem, life, perishes = mip.problem, life_of(mip.problem), np.isfinite(mip.problem.shelf_life)
        if not perishes.any():
            return
        disposed = builder.variables("disposed", np.broadcast_to(perishes[:, None], problem.shape), scale=mip.unit)
        builder.add(builder.named_rows["balance"], -1, disposed)
        builder.minimise(COST, problem.disposal_cost[:, None], disposed)
        may_expire = np.arange(len(problem.periods)) >= life[:, None]
        rows = builder.rows(may_expire, (1, mip.stock), upper=fresh_stock(problem, np.zeros(problem.shape)))
        for age in range(life[may_expire[:, -1]].max(initial=0)):
            ways = np.flatnonzero((may_expire[:, -1] & (age < life))[problem.product])
            builder.add(rows[problem.product[ways]], -1, shifted(mip.lot[ways], problem.lead_time[ways] + age))

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        return {"disposed": evaluation.disposed}


def fresh_stock(problem: Problem, arrivals: Floats) -> Floats:
    """Item x period: the most closing stock that shelf life allows, given the arrivals of lots."""
    horizon = len(problem.periods)
    arrived = np.pad(problem.initial_stock[:, None] + (problem.receipts + arrivals).cumsum(1), ((0, 0), (1, 0)))
    too_old = np.take_along_axis(arrived, (np.arange(1, horizon + 1) - life_of(problem)[:, None]).clip(0), 1)
    return np.where(np.isfinite(problem.shelf_life)[:, None], arrived[:, 1:] - too_old, np.inf)


def life_of(problem: Problem) -> Ints:
    """Each item's shelf life in whole periods. Nothing expires with one as long as the horizon."""
    return np.minimum(problem.shelf_life, len(problem.periods)).astype(np.int64)


def keeps_buffer(problem: Instance) -> Bools:
    """The items whose stock is of use even if no planned demand takes it."""
    return (problem.safety_stock > 0) | (problem.fill_rate > 0)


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
