"""The one evaluator: from lots to stock, load, lateness, cost and broken rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.model.models import has_capacity, has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Problem


class Cost(NamedTuple):
    total: float
    setup: float
    holding: float
    overtime: float
    backlog: float


class Violation(NamedTuple):
    """A broken rule: `message` names the first of its `places`."""

    message: str
    places: int
    of_capacity: bool


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Arrays are item x period or resource x period."""

    arrivals: Floats  # lots by the period in which they arrive, without receipts
    usage: Floats  # consumed by parents
    delivered: Floats
    stock: Floats  # closing
    late: Floats  # demand still open at the period's end
    short: Floats  # the part of `late` that counts as shortage
    below_safety: Floats
    run_time: Floats
    setup_time: Floats
    overtime: Floats
    cost: Cost
    shortage: float
    shortfall: float  # unit-periods below safety stock
    violations: tuple[Violation, ...]

    @property
    def load(self) -> Floats:
        return self.run_time + self.setup_time

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def rank(self) -> tuple[float, float, float]:
        return self.shortage, self.shortfall, self.cost.total

    def beats(self, other: Evaluation) -> bool:
        """Keeping the rules comes first, then shortage, then shortfall, then cost. Rounding noise is a tie."""
        if self.feasible != other.feasible:
            return self.feasible
        for mine, theirs, tie in zip(self.rank, other.rank, (1e-7, 1e-7, 1e-10), strict=True):
            if abs(mine - theirs) > 1e-6 + tie * theirs:
                return mine < theirs
        return False


def evaluate(problem: Problem, model: str, plan: Plan) -> Evaluation:
    arrivals, usage = arrivals_of(problem, plan.lots), usage_of(problem, plan.lots)
    supply = problem.initial_stock[:, None] + (problem.receipts + arrivals - usage).cumsum(1)
    noise = 1e-6 + 1e-9 * (plan.lots + problem.demand + usage).sum(1, keepdims=True)
    due = problem.demand.cumsum(1)
    # Demand gets only what no parent needs later, because a delivery is never taken back.
    served = np.clip(np.minimum.accumulate(supply[:, ::-1], 1)[:, ::-1], 0, due)
    late, stock = _above(due - served, noise), _above(supply - served, noise)
    may_wait = np.isfinite(problem.backlog_cost)
    short = late.copy()
    short[may_wait, :-1] = 0
    below_safety = _above(problem.safety_stock[:, None] - stock, noise)

    run_time, setup_time = time_of(problem.unit_time, plan.lots), time_of(problem.setup_time, plan.setup)
    leeway = 1e-6 + 1e-7 * problem.capacity  # a solver's tolerance, which is no overtime where none is allowed
    negligible = np.where(problem.max_overtime > 0, 1e-9 + 1e-9 * problem.capacity, leeway)
    overtime = _above(run_time + setup_time - problem.capacity, negligible) * has_capacity(model)
    parts = (
        float((problem.setup_cost * plan.setup.sum(1)).sum()),
        float((problem.holding_cost * stock.sum(1)).sum()),
        float((problem.overtime_cost * overtime.sum(1)).sum()),
        float((problem.backlog_cost[may_wait] * late[may_wait].sum(1)).sum()),
    )
    item_rules = [("{} is used in {} before it exists.", supply < -noise), *_lot_rules(problem, model, plan)]
    over_limit = overtime > problem.max_overtime + leeway
    capacity_rules = [("{} needs more overtime in {} than is allowed.", over_limit)]
    if has_small_buckets(model):
        capacity_rules.append(("{} changes over more than once in {}.", time_of(problem.uses, plan.setup) > 1))
    violations = (
        *_violations(item_rules, problem.items, problem.periods),
        *_violations(_carryover_rules(problem, plan), problem.resources, problem.periods),
        *_violations(capacity_rules, problem.resources, problem.periods, of_capacity=True),
    )
    delivered = _above(np.diff(due - late, prepend=0), noise)
    return Evaluation(
        arrivals, usage, delivered, stock, late, short, below_safety, run_time, setup_time, overtime,
        Cost(sum(parts), *parts), float(short.sum()), float(below_safety.sum()), violations,
    )  # fmt: skip


def arrivals_of(problem: Problem, lots: Floats) -> Floats:
    """Lots moved from their start period to their arrival."""
    arrivals = np.zeros(problem.shape)
    item, start = np.nonzero(problem.arrives_in_time)
    arrivals[item, start + problem.lead_time[item]] = lots[item, start]
    return arrivals


def usage_of(problem: Problem, lots: Floats) -> Floats:
    """What the lots take of each component."""
    parent, component, quantity = problem.bom_arrays
    usage = np.zeros(problem.shape)
    np.add.at(usage, component, quantity[:, None] * lots[parent])
    return usage


def time_of(per_unit: Floats | Bools, amounts: Floats | Bools) -> Floats:
    """`per_unit @ amounts`, using the sparsity of routings and waking no BLAS threads beside the search."""
    resource, item = np.nonzero(per_unit)
    total = np.zeros((len(per_unit), amounts.shape[1]))
    np.add.at(total, resource, per_unit[resource, item, None].astype(float) * amounts[item])
    return total


def _above(values: Floats, noise: Floats) -> Floats:
    return np.where(values > noise, values, 0.0)


def _lot_rules(problem: Problem, model: str, plan: Plan) -> Iterator[tuple[str, Bools]]:
    lots, ready = plan.lots, plan.setup | plan.carried
    step = problem.lot_multiple[:, None]
    batches = np.divide(lots, step, out=np.zeros(lots.shape), where=step > 0)
    ready_before = np.column_stack([problem.starts_set_up, ready[:, :-1]])
    may_carry = ready_before & problem.routed[:, None] & has_carryover(model)
    yield "The lot of {} in {} is negative or not a number.", ~(lots >= 0)
    yield "{} is made in {} without a setup.", (lots > 0) & ~ready
    yield "The lot of {} in {} arrives after the last period.", (lots > 0) & ~problem.arrives_in_time
    yield "The lot of {} in {} is below its minimum.", (lots > 0) & (lots < problem.min_lot[:, None] * (1 - 1e-7))
    yield "The lot of {} in {} is not a whole multiple.", abs(batches - batches.round()) > 1e-6
    yield "The lot of {} in {} differs from its lock.", abs(lots - problem.locked_lots) > 1e-6 + 1e-9 * lots
    yield "{} is both set up and carried in {}.", plan.setup & plan.carried
    yield "{} has no setup to carry into {}.", plan.carried & ~may_carry


def _carryover_rules(problem: Problem, plan: Plan) -> list[tuple[str, Bools]]:
    if not plan.carried.any():
        return []
    through = time_of(problem.uses, plan.carried[:, :-1] & plan.carried[:, 1:]) > 0
    changed = time_of(problem.uses, plan.setup[:, :-1]) > 0
    return [
        ("{} carries two setups into {}.", time_of(problem.uses, plan.carried) > 1),
        ("{} carries a setup through {} although another item is set up then.", through & changed),
    ]


def _violations(
    rules: Sequence[tuple[str, Bools]], rows: Sequence[str], periods: Sequence[str], of_capacity: bool = False
) -> Iterator[Violation]:
    for message, broken in rules:
        if broken.any():
            period, row = np.argwhere(broken.T)[0]
            yield Violation(message.format(rows[row], periods[period]), int(broken.sum()), of_capacity)
