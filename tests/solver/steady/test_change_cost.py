import numpy as np
import pytest

from benchmarks.plants import levels
from solver.model.current import usual_change_cost
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import Problem, ProblemError
from solver.rules.evaluate import evaluate
from solver.run.offers import offer
from solver.run.search import Candidate
from solver.search.vector.cooling import Cooling, anneal
from solver.search.vector.cutout import Cutout
from solver.search.vector.draft import Draft
from solver.solve import solve
from solver.steady.worth import is_worth_its_changes
from tests.solver.brute_force import LARGEST_LOT, best_rank, tiny_plant, with_current

# Three lots cost 90. One lot costs 30 + 10 + 20 = 60 and two changes; two lots cost 70 and one change.
WEEKLY = Problem.build(["A"], range(3), demand=10, setup_cost=30, holding_cost=1, current_lots=10)


@pytest.mark.parametrize("seed", range(32))
def test_exact_agrees_with_brute_force_and_bounds_the_cost_alone(seed):
    problem, model = with_current(tiny_plant(seed), seed), MODELS[seed % 4]
    result, truth = solve(problem, model, "exact", 60), best_rank(problem, model)
    rank = [round(goal, 5) for goal in result.evaluation.rank]
    assert result.status == "optimal"
    assert rank == truth if result.plan.lots.max() <= LARGEST_LOT else rank <= truth
    assert [*rank[:-1], (result.lower_bound or 0) - 1e-6] <= best_rank(problem.replace(change_cost=0), model)


@pytest.mark.parametrize("method", ["auto", "exact", "fix-and-optimize", "relax-and-fix"])
@pytest.mark.parametrize(("change_cost", "changes", "cost"), [(0, 2, 60), (15, 1, 70), (25, 0, 90)])
def test_a_change_is_made_only_where_it_pays_and_is_in_no_cost(method, change_cost, changes, cost):
    result = solve(WEEKLY.replace(change_cost=change_cost), method=method, iterations=20)
    assert (result.evaluation.changes, result.cost.total) == (changes, pytest.approx(cost))
    assert (result.lower_bound or 0) <= 60 + 1e-6


@pytest.mark.parametrize(("change_cost", "lots"), [(0, 1), (15, 2), (25, 3)])
def test_the_annealer_counts_changes_by_itself(change_cost, lots):
    problem, plan = instance_of(WEEKLY.replace(change_cost=change_cost)), Plan.from_lots(np.array([[20.0, 0, 10]]))
    start = Candidate(plan, evaluate(problem, "mlls", plan))
    cutout = Cutout(Draft(problem, "mlls", start, start.evaluation), [0])
    found = anneal(cutout, cutout.current, Cooling(temperature=1, rounds=500, seed=0), lambda: False).plan
    gain = start.evaluation.objective - evaluate(problem, "mlls", found).objective
    assert (found.lots > 0).sum() == lots
    assert cutout.cost(cutout.current) - cutout.cost(found) == pytest.approx(gain)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_no_token_lot_is_kept_on_a_carried_setup(method):
    problem = Problem.build(
        ["A"], range(2), ["M"], demand=[[100, 0]], setup_cost=30, holding_cost=1, unit_time=1, capacity=500,
        current_lots=100, change_cost=50,
    )  # fmt: skip
    result = solve(problem, "clspl", method, iterations=20)
    assert (result.plan.lots.tolist(), result.evaluation.changes) == ([[100, 0]], 1)


def test_a_small_lot_that_is_needed_is_no_token():
    problem = WEEKLY.replace(demand=[[500, 2, 500]], current_lots=500, change_cost=40, holding_cost=5)
    result = solve(problem, method="exact")
    assert (result.plan.lots.tolist(), result.evaluation.change_charge) == ([[500, 2, 500]], 0)


def test_a_setup_with_no_lot_is_no_change_and_nor_is_a_lot_after_the_current_plan():
    problem = WEEKLY.replace(resources=["M"], unit_time=1, setup_time=0, capacity=99, max_overtime=0, overtime_cost=0,
                             initial_setup=-1, current_lots=[[0, 10, np.nan]])  # fmt: skip
    plan = Plan(np.array([[0.0, 10, 10]]), np.array([[True, False, False]]), np.array([[False, True, True]]))
    assert evaluate(problem, "clspl", plan).changes == 0


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_quantities_that_are_as_good_as_any_stay_while_others_change(method):
    # A's holding is free, so any split that is in time will do. B's demand has grown.
    problem = Problem.build(
        ["A", "B"], range(3), demand=[[10, 10, 10], [5, 9, 5]], setup_cost=1, holding_cost=[0, 1],
        current_lots=[[13.5, 11.25, 5.25], [5, 5, 5]], change_cost=2,
    )  # fmt: skip
    assert solve(problem, method=method, iterations=20).plan.lots.tolist() == [[13.5, 11.25, 5.25], [5, 9, 5]]


def test_a_method_that_cannot_count_changes_runs_and_says_so():
    result = solve(WEEKLY.replace(current_lots=[[30, 0, 0]]), method="lot-for-lot")
    assert (result.evaluation.changes, result.cost.total) == (2, 90)
    assert "does not count changes" in result.warnings[0]
    assert not solve(WEEKLY.replace(change_cost=0), method="lot-for-lot").warnings


def test_a_cheaper_plan_is_taken_over_only_if_it_pays_for_its_changes():
    cheapest = solve(WEEKLY.replace(change_cost=0), method="exact")
    for change_cost, cost in (25, 90), (5, 60):
        own = solve(WEEKLY.replace(change_cost=change_cost), method="lot-for-lot")
        assert offer(own, cheapest).cost.total == cost


def test_the_usual_change_cost_follows_the_currency_and_not_the_unit():
    usual = usual_change_cost(WEEKLY)
    assert usual_change_cost(WEEKLY.replace(setup_cost=3000, holding_cost=100)) == pytest.approx(100 * usual)
    assert usual_change_cost(WEEKLY.replace(current_lots=10_000, holding_cost=0.001)) == usual > 0


@pytest.mark.parametrize("fields", [{"change_cost": -1}, {"change_cost": np.nan}, {"frozen_periods": -1}])
def test_senseless_settings_are_refused(fields):
    with pytest.raises(ProblemError, match="0 or more"):
        WEEKLY.replace(**fields)


@pytest.mark.parametrize(("unavoidable", "changes"), [(1000, 0), (100, 30)])
def test_many_lots_change_only_for_more_than_a_tenth_of_the_shortage(unavoidable, changes):
    """Thirty items are each made a period late. Making one on time takes a change and a second setup."""
    demand, current = np.array([[1.0, 1]] * 30 + [[0, unavoidable]]), np.array([[0, 2.0]] * 30 + [[0, 0]])
    problem = Problem.build(
        range(31),
        range(2),
        demand=demand,
        setup_cost=9,
        holding_cost=99,
        lead_time=[0] * 30 + [2],
        current_lots=current,
    )
    first, on_time = (evaluate(problem, "mlls", Plan.from_lots(lots)) for lots in (current, demand * (demand < 2)))
    assert (first.shortage - on_time.shortage, on_time.changes) == (30, 30)
    assert is_worth_its_changes(problem, first, on_time) == bool(changes)
    assert is_worth_its_changes(problem.replace(change_cost=0), first, on_time)


def test_an_overloaded_plant_that_is_planned_again_keeps_nine_in_ten_of_its_lots():
    problem = levels(np.random.default_rng(0), 32, 12, load=1.3, overtime=0)
    first = solve(problem, iterations=100, threads=1)
    again = solve(problem.replace(current_lots=first.plan.lots), iterations=200, threads=1, seed=1)
    assert again.shortage <= first.shortage * (1 + 1e-7)
    assert (
        again.evaluation.changes <= max(10, (first.plan.lots > 0).sum() / 10) or again.shortage < 0.9 * first.shortage
    )
