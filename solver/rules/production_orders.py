"""What production orders ask for beyond the hours and the components that there are."""

from collections.abc import Iterator

import numpy as np

from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.instance import net_of_orders, order_flows
from solver.model.models import has_capacity, has_small_buckets
from solver.model.problem import Floats, Problem
from solver.model.records import FOR_PRODUCTION
from solver.rules.priorities import late_by_class


def excess_hours(problem: Problem, model: str) -> Floats:
    """Resource x period: what the orders alone need beyond capacity and overtime limit."""
    excess = order_flows(problem).above_capacity - problem.max_overtime
    return np.where((excess > 1e-6) & has_capacity(model), excess, 0.0)


def lacking_components(problem: Problem, evaluation: Evaluation) -> Floats:
    """Item x period: the part of `late` that orders are waiting for."""
    net = net_of_orders(problem)
    return late_by_class(net, evaluation.late)[demand_classes(net).priority == FOR_PRODUCTION].sum(0)


def order_warnings(problem: Problem, model: str, evaluation: Evaluation) -> Iterator[str]:
    if not len(problem.production_orders):
        return
    if (excess := excess_hours(problem, model)).any():
        resource, period, others = _first(excess)
        yield (
            f"Production orders alone need {_figure(excess[resource, period])} h more of {problem.resources[resource]} "
            f"in {problem.periods[period]} than its capacity and overtime limit allow{others}. The plan counts on "
            "them all the same: move them, or add hours."
        )
    if has_small_buckets(model) and (twice := order_flows(problem).changeovers > 1).any():
        resource, period, others = _first(twice)
        yield (
            f"Production orders alone change {problem.resources[resource]} over more than once in "
            f"{problem.periods[period]}{others}. The plan counts on them all the same: move them."
        )
    if (lacking := lacking_components(problem, evaluation)).any():
        item, period, _ = _first(lacking)
        yield (
            f"Production orders lack {_figure(lacking[item, period])} of {problem.items[item]} in "
            f"{problem.periods[period]}. The plan counts on them all the same: mark them as started if they have "
            "their components, or move them."
        )


def _first(amounts: np.ndarray) -> tuple[int, int, str]:
    """The earliest filled cell, and words for the others."""
    (period, row), *others = np.argwhere(amounts.T).tolist()
    return row, period, f", and likewise in {len(others):,} more place{'s' * (len(others) > 1)}" if others else ""


def _figure(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1000 else f"{amount:.4g}"
