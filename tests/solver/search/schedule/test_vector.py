import math

import numpy as np
import pytest

from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.run.options import Options
from solver.run.search import Search
from solver.search.schedule.jobs import Budget
from solver.search.schedule.vector import VectorAnnealer


def after_anneal(first, found, overtime_cost, independent=True):
    """Of 200 units, 100 fit and one more in overtime. The setup costs 10."""
    problem = instance_of(Problem.build(
        "A", range(1), ["Line"],
        demand=200, setup_cost=10, unit_time=1, capacity=100, max_overtime=1, overtime_cost=overtime_cost,
    ))  # fmt: skip
    start, end = (Plan.from_lots(np.array([[float(lot)]])) for lot in (first, found))
    search = Search(problem, "auto", Options("mlclsp", math.inf, 100, 0, 1, None, 4, "standard", "highs"), start, 0)
    budget = Budget(search)
    budget.run(
        [VectorAnnealer(budget, np.random.default_rng(0), lambda _: end).afresh(0.001, 1, independent=independent)]
    )
    return search.result("")


@pytest.mark.parametrize(("overtime_cost", "shortage"), [(1.5, 99), (1.7, 100)])
def test_a_percent_of_shortage_is_bought_for_at_most_16_percent_of_cost(overtime_cost, shortage):
    assert after_anneal(100, 101, overtime_cost).shortage == shortage


def test_a_plan_that_fits_replaces_one_that_does_not_though_it_delivers_less():
    result = after_anneal(200, 101, overtime_cost=0)
    assert result.evaluation.feasible
    assert result.shortage == 99


def test_only_an_independent_run_tells_how_much_is_luck():
    assert after_anneal(101, 100, overtime_cost=10).spread == pytest.approx(0.5)
    assert after_anneal(101, 100, overtime_cost=10, independent=False).spread is None
