"""Lateness of a higher priority outweighs that of a lower one, so stock is kept back for it if need be.

Each class of demand but the last adds a goal ahead of shortage: its lateness, counted as shortage is. For an item with
a backlog cost that is only what is open at the end, unless the class is strict.
"""

import numpy as np

from solver.mip.builder import ABSENT, Builder, shifted
from solver.model.demand_classes import Classes, demand_classes
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, Problem
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Decisions, Rule, first_of
from solver.rules.shop.importance import counts_as_short


class Priorities(Rule):
    name = "priorities"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, demand_classes(problem).demand[:-1].any((0, 2)))

    def judge(self, ledger: Ledger) -> None:
        classes = demand_classes(ledger.problem)
        if len(classes.demand) > 1:
            late = above(late_by_class(ledger.problem, ledger.late), ledger.noise)
            ledger.urgent = tuple((late * class_weights(ledger.problem, classes))[:-1].sum((1, 2)).tolist())

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        classes = demand_classes(mip.problem)
        if len(classes.demand) == 1:
            return
        counts, may_be_late = class_weights(mip.problem, classes), mip.late != ABSENT
        split = may_be_late & (classes.demand[:-1].sum((0, 2)) > 0)[:, None]
        rest = builder.rows(split, (1, mip.late), lower=0)
        rest_grows = builder.rows(split, (1, mip.late), (-1, shifted(mip.late, 1)), upper=classes.demand[-1])
        for place, demand in enumerate(classes.demand[:-1]):
            late = builder.variables(f"late_{place + 1}", may_be_late & (demand.cumsum(1) > 0), scale=mip.unit)
            builder.rows(late != ABSENT, (1, late), (-1, shifted(late, 1)), upper=demand)
            builder.add(rest, -1, late)
            builder.add(rest_grows, -1, late)
            builder.add(rest_grows, 1, shifted(late, 1))
            builder.minimise(builder.add_goal(), counts[place], late)

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        late = late_by_class(problem, evaluation.late)[:-1] if evaluation.urgent else ()
        return {f"late_{place}": amounts for place, amounts in enumerate(late, 1)}


def served_by_priority(problem: Instance, available: Floats) -> Floats:
    """Item x period: the cumulative deliveries, given the cumulative supply that no parent needs."""
    classes = demand_classes(problem)
    served = np.clip(available, 0, problem.demand.cumsum(1))
    if len(classes.demand) > 1:
        rows = np.flatnonzero((served < problem.demand.cumsum(1)).any(1))
        served[rows] = _allot(problem, classes, rows, available[rows].clip(0)).sum(0)
    return served


def late_by_class(problem: Problem, late: Floats) -> Floats:
    """Class x item x period: whose demand is still open at each period's end."""
    classes, rows = demand_classes(problem), np.flatnonzero(late.any(1))
    shares = np.zeros(classes.demand.shape)
    total, perishes = problem.demand[rows].cumsum(1) - late[rows], problem.perishes[rows]
    served = _allot(problem, classes, rows, total)
    if perishes.any():  # what was delivered before it spoiled was not kept for a higher priority
        served[:, perishes] = _in_turn(classes.demand[:, rows[perishes]].cumsum(2), total[perishes])
    noise = 1e-7 + 1e-10 * problem.demand[rows].sum(1, keepdims=True)
    shares[:, rows] = above(classes.demand[:, rows].cumsum(2) - served, noise)
    return shares


def delivered_by_class(problem: Problem, late: Floats) -> Floats:
    """Class x item x period: whose demand each period's deliveries meet."""
    delivered = demand_classes(problem).demand - np.diff(late_by_class(problem, late), prepend=0)
    return above(delivered, 1e-7 + 1e-10 * problem.demand.sum(1, keepdims=True))


def _allot(problem: Problem, classes: Classes, rows: np.ndarray, available: Floats) -> Floats:
    """Class x row x period: the cumulative deliveries. Each class takes what those before it never need."""
    due = classes.demand[:, rows].cumsum(2)
    served, may_wait = np.zeros(due.shape), np.isfinite(problem.backlog_cost[rows])
    for place in range(len(due)):
        served[place] = np.minimum(available, due[place])
        if not classes.strict[place] and (place == 0 or classes.strict[place - 1]):
            first, spare = place, available[may_wait]
        available = np.minimum.accumulate((available - served[place])[:, ::-1], 1)[:, ::-1]
    if may_wait.any():
        # Where demand may wait, stock is kept back only for what a class is to have by the end.
        owed = np.minimum(due[first:, may_wait], served[first:, may_wait, -1:])
        served[first:, may_wait] = _in_turn(owed, np.minimum(spare, owed.sum(0)))
    return served


def _in_turn(owed: Floats, total: Floats) -> Floats:
    """Each period's deliveries go to the most urgent class that is waiting."""
    served, so_far = np.zeros(owed.shape), np.zeros(owed.shape[:2])
    for period in range(owed.shape[2]):
        waiting = owed[:, :, period] - so_far
        left = total[:, period] - so_far.sum(0) - (waiting.cumsum(0) - waiting)
        so_far = served[:, :, period] = so_far + left.clip(0, waiting)
    return served


def class_weights(problem: Instance, classes: Classes) -> Floats:
    """Class x item x period: what a unit that is open adds to the class's lateness."""
    return problem.importance[:, None] * (counts_as_short(problem) | classes.strict[:, None, None])
