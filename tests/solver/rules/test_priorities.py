import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.first_plans.fit import fit
from solver.first_plans.netting import net_lots
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, records
from solver.model.result import Result
from solver.rules.evaluate import evaluate
from solver.run.offers import offer, serves_as_well
from solver.run.options import Options
from solver.run.search import Search
from solver.solve import solve
from tests.solver.random_plants import random_plant

# The line makes 8 fans or 4 pumps a week. Both are due in the first, and the pumps have priority.
LINE = Problem.build(
    ["Fan", "Pump"], ["W1", "W2"], ["Line"], demand=[[8, 0], [4, 0]], unit_time=[[1, 2]], capacity=8, max_overtime=0,
    setup_cost=10, customer_orders=records(CUSTOMER_ORDER, item=[0, 1], quantity=[8, 4], priority=[2, 1]),
)  # fmt: skip
PUMPS_FIRST, FANS_FIRST = (Plan.from_lots(np.array(lots, float)) for lots in ([[0, 8], [4, 0]], [[8, 0], [0, 4]]))


def result_of(plan, bound=None):
    return Result(LINE, "mlclsp", "auto", "feasible", 1.0, plan, evaluate(LINE, "mlclsp", plan), bound)


@pytest.mark.parametrize("method", ["exact", "auto", "fix-and-optimize", "relax-and-fix"])
def test_a_higher_priority_goes_first_though_more_is_then_late(method):
    result = solve(LINE, method=method, time_limit=60, iterations=3)
    assert result.plan.lots == pytest.approx(PUMPS_FIRST.lots)
    assert result.shortage == pytest.approx(8)


@pytest.mark.parametrize("first", [0, 1])
def test_even_the_first_plan_serves_the_higher_priority(first):
    problem = LINE.replace(customer_orders=records(CUSTOMER_ORDER, item=first, quantity=3, priority=1))
    assert not any(evaluate(problem, "mlclsp", first_plan(instance_of(problem), "mlclsp", None)).urgent)


@pytest.mark.parametrize("seed", range(20))
def test_serving_urgent_parts_first_keeps_every_rule(seed):
    problem, model = instance_of(random_plant(seed).replace(capacity=9, max_overtime=0)), MODELS[seed % 4]
    urgent = [net_lots(instance_of(problem.replace(demand=problem.demand * share))) for share in (0.3, 0.6)]
    assert evaluate(problem, model, fit(problem, model, net_lots(problem), urgent=urgent)).feasible


def test_one_priority_for_all_is_none():
    alike = LINE.replace(customer_orders=records(CUSTOMER_ORDER, item=[0, 1], quantity=[8, 4], priority=1))
    assert solve(alike, method="exact", time_limit=60).evaluation.rank == pytest.approx((4, 0, 20))


def test_stock_is_kept_for_a_later_order_of_higher_priority():
    urgent = records(CUSTOMER_ORDER, period=1, quantity=4, priority=1)
    problem = Problem.build(["A"], range(3), demand=[[5, 4, 0]], initial_stock=6, lead_time=2, customer_orders=urgent)
    evaluation = solve(problem, method="exact", time_limit=60).evaluation
    assert (evaluation.late.tolist(), evaluation.stock.tolist()) == ([[3, 3, 0]], [[4, 0, 0]])
    assert (evaluation.urgent, evaluation.shortage) == ((0,), 6)


def test_the_least_shortage_and_cost_prove_nothing_while_a_priority_is_late():
    search = Search(
        instance_of(LINE), "auto", Options("mlclsp", 60, None, 0, 1, None, 1, "standard", "highs"), FANS_FIRST, 0.0
    )
    search.offer_least_service(4, 0)
    search.offer_bound(20, 4, 0)
    assert (search.lower_bound, search.proven) == (20, False)
    search.offer(PUMPS_FIRST)
    assert (search.lower_bound, search.proven) == (None, False)


def test_a_bound_is_not_passed_on_to_a_plan_with_more_shortage():
    taken = offer(result_of(FANS_FIRST, bound=20), result_of(PUMPS_FIRST))
    assert (taken.shortage, taken.lower_bound, taken.status) == (8, None, "feasible")


def test_less_shortage_does_not_serve_as_well_if_a_priority_is_late():
    assert not serves_as_well(result_of(FANS_FIRST), result_of(PUMPS_FIRST))
