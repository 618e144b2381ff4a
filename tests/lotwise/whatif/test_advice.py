import numpy as np
import pytest

from lotwise.data.changes import AddShift, apply_changes
from lotwise.reports.comparisons.hours import advise
from lotwise.whatif.advice import try_hours
from solver.model.problem import Problem
from solver.model.records import PRODUCTION_ORDER, records
from solver.solve import solve
from tests.solver.random_plants import random_plant


def advice_for(problem, hours):
    present = solve(problem, method="exact", time_limit=60)
    cases = try_hours(present, hours, 60, method="exact")
    return present, advise(cases[0].result, cases[1:])


def test_hours_that_pay_only_by_sparing_a_setup(press):
    _, advice = advice_for(press.replace(capacity=10, max_overtime=0), 10)
    assert advice.helpful[0].case.result.cost.total == pytest.approx(210)
    assert advice.helpful[0].hours == 10 and "save 90" in advice.helpful[0].verdict.headline


def test_a_late_order_gets_the_hours_that_it_lacks_on_two_resources_at_once():
    problem = Problem.build(
        ["A", "B"], ["W1", "W2"], ["Saw", "Press"], [(0, 1, 1)], demand=[[20, 0], [0, 0]], setup_cost=1,
        unit_time=np.eye(2), setup_time=2 * np.eye(2), capacity=[[0, 30], [0, 30]], max_overtime=0,
    )  # fmt: skip
    best = advice_for(problem, 8)[1].helpful[0].case
    assert best.changes == (AddShift("Saw", 22, ("W1",)), AddShift("Press", 22, ("W1",)))
    assert not best.result.shortage


def test_nothing_is_recommended_where_hours_do_not_help(press):
    _, advice = advice_for(press.replace(capacity=99, lead_time=1), 8)
    assert not advice.helpful and advice.headline.startswith("More hours made no clear difference")


@pytest.mark.parametrize("seed", range(4))
def test_the_first_place_delivers_as_well_as_the_best_single_period(seed):
    problem = random_plant(seed, items=3, periods=3)
    problem = problem.replace(capacity=problem.capacity // 4, max_overtime=0)
    present, advice = advice_for(problem, 8)
    shifts = [AddShift(resource, 8, (period,)) for resource in problem.resources for period in problem.periods]
    every = [solve(apply_changes(problem, "mlclsp", [shift]).problem, method="exact") for shift in shifts]
    first = advice.helpful[0].case.result if advice.helpful else present
    assert first.shortage <= min(result.shortage for result in every) + 1e-4
    assert all(option.case.result.evaluation.beats(present.evaluation) for option in advice.helpful)


def test_hours_for_a_resource_that_is_down_cover_its_production_order_first(press):
    order = records(PRODUCTION_ORDER, period=0, quantity=6)
    down = press.replace(capacity=[[0, 20, 20]], max_overtime=0, production_orders=order)
    best = advice_for(down, 2)[1].helpful[0].case
    assert best.changes == (AddShift("Press", 10, ("W1",)),) and not best.result.shortage
