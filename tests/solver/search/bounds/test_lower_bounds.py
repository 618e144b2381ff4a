import dataclasses

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.formulation.cuts import tighten
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem, ProblemError
from solver.rules.evaluate import evaluate
from solver.run.options import Options
from solver.run.search import Search
from solver.search.bounds.ceiling import free_hours, longest_pass, most_made
from solver.search.bounds.grid import whole_need
from solver.search.bounds.lagrangean import cost_bound, shortage_bound
from solver.solve import solve
from tests.solver.brute_force import best_rank, tiny_plant, with_current
from tests.solver.random_plants import random_plant, with_priorities, with_production_orders

PROGRESS = np.arange(1, 151) / 150


def varied(problem, seed):
    """Every second plant is overloaded; some have priorities, production orders, locked lots or a change cost."""
    random = np.random.default_rng([seed, 4])
    if random.random() < 0.5:
        problem = problem.replace(capacity=problem.capacity // random.integers(2, 4), max_overtime=random.integers(2))
    if random.random() < 0.3:
        problem = with_priorities(problem, seed)
    if random.random() < 0.3:
        problem = with_production_orders(problem, seed)
    if random.random() < 0.2:
        problem = with_current(problem, seed)
    if random.random() < 0.3:
        lots = solve(problem, "mlclsp", "lot-for-lot").plan.lots
        problem = problem.replace(locked_lots=np.where((random.random(lots.shape) < 0.2) & (lots < 5), lots, np.nan))
    return problem


def bounds_for(problem, model, plan):
    """For a plan of this service, with room to err upwards: the cost that it is known to have is doubled."""
    net = instance_of(problem)
    known = evaluate(net, model, plan)
    extra = evaluate(problem, model, plan).cost.total - known.cost.total
    known = dataclasses.replace(known, cost=known.cost._replace(total=2 * known.cost.total + 1))
    cost, prices = cost_bound(net, model, known, PROGRESS)
    limits = np.array([known.shortage, known.shortfall])

    def cost_at(*service):
        """None for a plan that delivers worse, of which the bound says nothing."""
        return cost + extra + np.dot(prices or (0, 0), limits - service) if (service <= limits + 1e-6).all() else None

    return cost_at, shortage_bound(net, model, dataclasses.replace(known, shortage=known.shortage + 1), PROGRESS)


def check(problem, model, brute_force=False):
    try:
        best = solve(problem, model, "exact", 60)
    except ProblemError:  # the locks do not fit
        problem = instance_of(problem.replace(locked_lots=np.nan))
        best = solve(problem, model, "exact", 60)
    net = instance_of(problem)
    plain = net.replace(customer_orders=net.customer_orders[:0], change_cost=0)
    rivals = [best.evaluation, evaluate(problem, model, solve(plain, model, "exact", 60).plan)]
    rivals = [(rival.shortage, rival.shortfall, rival.cost.total) for rival in rivals]
    if brute_force and (rank := best_rank(problem.replace(change_cost=0), model)):
        rivals.append(rank[-3:])
    poor = first_plan(instance_of(problem), model, None)
    for plan in (best.plan, *[poor] * evaluate(problem, model, poor).feasible):
        cost_at, least = bounds_for(problem, model, plan)
        held = [(bound, cost) for *service, cost in rivals if (bound := cost_at(*service)) is not None]
        assert all(bound <= cost + 1e-3 for bound, cost in held)
        assert plan is poor or any(np.isfinite(bound) for bound, _ in held)
        assert max(least, best.least_shortage) <= min(shortage for shortage, *_ in rivals) + 1e-4


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_of_brute_force_beats_a_bound(seed):
    check(varied(tiny_plant(seed), seed), MODELS[seed % 4], brute_force=True)


@pytest.mark.parametrize("seed", range(10))
def test_no_exact_plan_beats_a_bound(seed, monkeypatch):
    monkeypatch.setattr("solver.search.bounds.grid.FEWEST_LEVELS", 48 * (seed % 3 == 0))  # coarse grids too
    check(varied(random_plant(seed, 3, 5), seed), MODELS[seed % 4])


def with_spare_hours(problem, seed):
    """Every period has a little more than the mean load, so that no item can run far ahead."""
    random = np.random.default_rng([seed, 5])
    load = solve(problem, "mlclsp", "lot-for-lot").evaluation.load
    pace = (load.cumsum(1) / np.arange(1, load.shape[1] + 1)).max(1)
    return problem.replace(
        capacity=np.ceil(pace * random.uniform(0.9, 1.3)), max_overtime=random.choice([0, 2, np.inf])
    )


@pytest.mark.parametrize("seed", range(10))
def test_no_exact_plan_beats_a_bound_with_shares_and_few_spare_hours(seed, monkeypatch):
    monkeypatch.setattr("solver.search.bounds.shares.SMALL_USER", 1)
    problem = random_plant(seed, 4, 5)
    check(with_spare_hours(problem.replace(safety_stock=0) if seed % 3 else problem, seed), MODELS[seed % 4])


def test_the_bound_sees_that_a_small_user_needs_a_whole_setup():
    """The large item is made at once. Holding is too dear for the small one, so the part is set up in every period."""
    problem = Problem.build(
        ["Large", "Small", "Part"], range(4), bom=[(0, 2, 1), (1, 2, 1)],
        demand=[[100, 100, 0, 0], [0, 1, 1, 1], [0, 0, 0, 0]], setup_cost=[10, 0, 50], holding_cost=[0, 100, 100],
    )  # fmt: skip
    cost_at, _ = bounds_for(problem, "mlls", solve(problem, "mlls", "exact", 60).plan)
    assert cost_at(0, 0) == pytest.approx(10 + 4 * 50, rel=0.01)


def test_an_item_runs_ahead_only_in_the_hours_that_its_parts_leave():
    """The lathe can have made 8, 18 and 28 parts after one setup, and a frame takes two."""
    problem = instance_of(Problem.build(
        ["Frame", "Part"], range(3), ["Lathe"], [(0, 1, 2)],
        demand=[3, 0], unit_time=[[0, 1]], setup_time=[[0, 2]], capacity=10, max_overtime=1,
    ))  # fmt: skip
    due = problem.demand.cumsum(1)
    need = whole_need(problem, due)
    most, with_overtime = (
        most_made(problem, need, due, free_hours(problem, "mlclsp", need, np.array([overtime]))) for overtime in (0, 2)
    )
    assert most == pytest.approx(np.array([[4, 9, 14], [8, 18, 28]]), abs=1e-3)
    assert with_overtime[1] == pytest.approx([9, 20, 30], abs=1e-3)


def test_a_setup_passes_through_only_periods_whose_other_needs_can_be_made_before():
    """Each period leaves 2 hours free. So B's 3 can be made early from the second period on, and 6 from the third."""
    problem = instance_of(
        Problem.build("AB", range(5), ["Line"], demand=[5, 3], unit_time=1, capacity=10, max_overtime=0)
    )
    need = problem.demand.cumsum(1)
    free = free_hours(problem, "clspl", need, np.zeros(1))
    longest = longest_pass(problem, need, most_made(problem, need, need, free), free, 3)
    assert longest[:, 1:].tolist() == [[0, 1, 1, 2], [0, 0, 1, 1]]


@pytest.mark.parametrize("seed", range(32))
def test_the_inequalities_cut_off_no_optimum(seed):
    problem, model = instance_of(tiny_plant(seed) if seed % 8 < 4 else random_plant(seed, 3, 4)), MODELS[seed % 4]
    best = solve(problem, model, "exact", 60).evaluation
    bound, _ = tighten(Formulation(problem, model, best.shortage), best.shortage, best.shortfall, Effort(60))
    assert bound <= best.cost.total + 1e-4


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        ({}, 130),  # 60 and 70
        ({"safety_stock": 5}, 150),
        ({"lot_multiple": 50}, 250),  # 100 and 50, which leave 60, 40, 30 and 20 in stock
        ({"backlog_cost": 0.25}, 85),  # all in the third period: 100 wait and 10 are held
    ],
)
def test_the_bound_is_exact_for_one_item(rules, cost):
    problem = Problem.build(["A"], range(4), demand=[[40, 20, 60, 10]], setup_cost=50, holding_cost=1, **rules)
    assert bounds_for(problem, "mlls", solve(problem, "mlls", "exact", 60).plan)[0](0, 0) == pytest.approx(cost)


OVERLOADED = Problem.build(
    ["A"], range(3), ["Line"], demand=10, setup_cost=1, unit_time=1, setup_time=2, capacity=10, max_overtime=0
)


@pytest.mark.parametrize(("model", "shortage"), [("mlclsp", 2 + 4 + 6), ("clspl", 2 + 2 + 2)])
def test_the_bound_on_shortage_sees_setup_times(model, shortage):
    problem = instance_of(OVERLOADED.replace(lot_multiple=1))
    assert bounds_for(problem, model, first_plan(problem, model, None))[1] == pytest.approx(shortage, rel=0.01)


def test_a_large_overloaded_plant_gets_both_bounds():
    problem = Problem.build(
        [f"I{item}" for item in range(20)], range(12), ["Line"],
        demand=5, setup_cost=10, holding_cost=1, unit_time=1, capacity=90, max_overtime=0,
    )  # fmt: skip
    result = solve(problem, iterations=300, threads=1)
    assert 0 < result.least_shortage <= 780 + 1e-4  # 10 more are late each period
    assert 0 < result.lower_bound <= result.cost.total


def test_a_priced_bound_rises_as_service_improves():
    options = Options("mlclsp", 10, None, 0, 1, None, 4, "standard", "highs")
    search = Search(instance_of(OVERLOADED), "auto", options, solve(OVERLOADED, method="exact").plan, 0)
    search.offer_bound(1, 20, 0, prices=(0.125, 7))
    assert search.lower_bound == pytest.approx(1 + 8 * 0.125)
