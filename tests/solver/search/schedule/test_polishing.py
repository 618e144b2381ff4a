import math
from dataclasses import replace

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, records
from solver.rules.evaluate import evaluate
from solver.run.options import Options
from solver.run.search import Search
from solver.search.schedule.general import GeneralAnnealer
from solver.search.schedule.jobs import Budget
from solver.search.schedule.polishing import Polisher
from tests.solver.shop_brute_force import best_shop_rank, tiny_shop

# Wagner-Whitin does not see that only 10 pumps a period can be assembled, and starts them too late.
PLANT = Problem.build(
    ["Pump", "Rotor"], range(4), ["Assembly", "Lathe"], [(0, 1, 1)], demand=[[0, 0, 10, 20], [0] * 4],
    setup_cost=[1, 100], holding_cost=[2, 1], unit_time=[[1, 0], [0, 1]], capacity=[10, 40], max_overtime=0,
)  # fmt: skip


# A change from Dark to White takes 4 hours and costs 100.
PAINT = Problem.build(
    ["Dark", "White", "Rinse"], range(2), ["Mill"], demand=[[2, 6], [2, 6], [0, 0]], holding_cost=[1, 2, 0],
    unit_time=1, capacity=15, max_overtime=0,
    changeovers=records(CHANGEOVER, before="Dark", after="White", time=4, cost=100),
)  # fmt: skip
DARK_FIRST = np.array([[0, period, item] for period in range(2) for item in range(3)])


def polisher_of(problem, model="mlclsp", first=None):
    options = Options(model, math.inf, 100, 0, 1, None, 4, "standard", "highs")
    problem = instance_of(problem)
    search = Search(problem, "auto", options, first or first_plan(problem, model, None), 0)
    return Polisher(Budget(search), np.random.default_rng(0))


def level_by_level(give_up):
    polisher, offered = polisher_of(PLANT), []
    search = polisher.search
    search.offer = lambda plan: offered.append(search.assess(plan).evaluation)
    polisher.level_by_level(give_up).work()(0)
    return offered[0]


def test_economic_lots_that_deliver_late_are_mended_until_they_are_on_time():
    assert level_by_level(give_up=lambda: True).shortage > 0
    mended = level_by_level(give_up=lambda: False)
    assert mended.feasible and mended.rank == (0, 0, 3 + 100 + 2 * 20 + 30)  # three lots of pumps, one of rotors


def test_a_plan_beyond_its_hours_is_finished_in_its_order_and_with_its_idle_setups():
    given = Plan(PAINT.demand, np.ones(PAINT.shape, bool), np.zeros(PAINT.shape, bool), DARK_FIRST)
    assert not evaluate(PAINT, "mlclsp", given).feasible
    plan = polisher_of(PAINT).finisher()(given)
    assert plan.setup.all() and plan.lots == pytest.approx(np.array([[3, 5], [2, 6], [0, 0]]))
    assert evaluate(PAINT, "mlclsp", plan).cost.total == pytest.approx(2 * 100 + 1)


def test_finishing_gives_up_service_for_room_in_a_store():
    problem = PAINT.replace(stores=["Shed"], store_capacity=0.5, store=[0, 0, -1])
    given = Plan(np.array([[3.0, 5], [2, 6], [0, 0]]), PAINT.demand > 0, np.zeros(PAINT.shape, bool), DARK_FIRST)
    found = evaluate(problem, "mlclsp", polisher_of(problem).finisher()(given))
    assert (found.overflow, found.shortage) == pytest.approx((0, 0.5))


@pytest.mark.parametrize("seed", range(100, 108))
def test_slices_reach_the_best_plan_under_shop_rules(seed):
    problem, model = tiny_shop(seed), MODELS[seed % 4]
    polisher = polisher_of(instance_of(problem), model)
    for _ in range(3):
        polisher.refinement().work()(0.1)
    assert [round(goal, 5) for goal in polisher.search.best.evaluation.rank] <= best_shop_rank(problem, model)


def test_a_slice_keeps_what_was_gained_elsewhere_meanwhile(monkeypatch):
    problem = PAINT.replace(capacity=30, holding_cost=90, setup_cost=[0, 0, 500])
    polisher = polisher_of(problem, first=replace(Plan.from_lots(PAINT.demand), order=DARK_FIRST))
    periods = iter(np.eye(2, dtype=bool))
    monkeypatch.setattr(polisher, "_setups", lambda *_: np.tile(next(periods), (3, 1)))
    for apply in [polisher.refinement().work() for _ in range(2)]:
        apply(0.1)
    assert polisher.search.best.evaluation.cost.total == 0


def test_with_too_many_changeovers_slices_change_only_quantities(monkeypatch):
    monkeypatch.setattr("solver.search.schedule.polishing.MOST_SLICED_ARCS", 0)
    polisher = polisher_of(PAINT, first=replace(Plan.from_lots(np.array([[4.0, 4], [4, 4], [0, 0]])), order=DARK_FIRST))
    polisher.refinement().work()(0.1)
    assert polisher.search.best.evaluation.cost.total == pytest.approx(2 * 100 + 1)


def test_an_anneal_that_ends_below_a_target_borrows_the_setups_that_reached_it():
    problem = Problem.build(
        ["Pump", "Rotor"], range(3), ["Lathe"], [(0, 1, 1)], demand=[[10] * 3, [0] * 3], setup_cost=100, holding_cost=1,
        unit_time=[[0, 1]], capacity=31, max_overtime=0, forecast_error=[30, 0], fill_rate=[99, 0], reaction_time=1,
    )  # fmt: skip
    polisher = polisher_of(problem)
    once, twice = (Plan.from_lots(np.array([lots] * 2, float)) for lots in ([31, 0, 0], [30, 0, 20]))
    assert evaluate(problem, "mlclsp", polisher.finisher()(once)).shortfall > 0  # the lathe allows a buffer of only 1
    mended = GeneralAnnealer(polisher, True).on_target(once, polisher.search.assess(twice))
    found = evaluate(problem, "mlclsp", mended)
    assert found.feasible and not any(found.service)
    assert found.cost.total < evaluate(problem, "mlclsp", twice).cost.total
