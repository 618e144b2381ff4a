import numpy as np
import pytest

from solver.first_plans.construct import first_plan, lot_for_lot
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate
from solver.run.search import Candidate
from solver.search.vector.cooling import Cooling, anneal
from solver.search.vector.cutout import Cutout
from solver.search.vector.draft import Draft
from tests.solver.random_plants import random_plant


def annealed(problem, model, plan, chosen, rounds=600, walkers=1):
    """The plan with the chosen items annealed, and the change in cost that the cutout claims."""
    before = evaluate(problem, model, plan)
    draft = Draft(problem, model, Candidate(plan, before), evaluate(problem, model, lot_for_lot(problem)))
    cutout = Cutout(draft, chosen)
    found = anneal(cutout, cutout.current, Cooling(1, rounds, seed=1, walkers=walkers), lambda: False)
    free = found.plan if found.fits else cutout.current
    draft.replace_rows(cutout.members, cutout.with_held(free))
    return draft.plan(), cutout.cost(free) - cutout.cost(cutout.current)


@pytest.mark.parametrize("seed", range(48))
def test_any_block_keeps_the_rules_and_the_service_and_knows_its_cost(seed):
    problem, model, random = instance_of(random_plant(seed, 8, 9)), MODELS[seed % 4], np.random.default_rng(seed)
    plan = first_plan(problem, model, None)
    for size in (8, 5, 2):
        before = evaluate(problem, model, plan)
        plan, claimed = annealed(problem, model, plan, random.permutation(8)[:size].tolist(), walkers=1 + seed % 5)
        after = evaluate(problem, model, plan)
        assert after.feasible
        assert np.round(after.rank, 5).tolist() <= np.round(np.add(before.rank, [0, 0, claimed + 1e-4]), 5).tolist()


@pytest.mark.parametrize(
    ("fields", "model", "cost"),
    [
        ({}, "mlclsp", 100 + 10 + 20),  # one lot
        ({"capacity": 20}, "mlclsp", 200 + 10),  # two, as overtime is dear
        ({"capacity": 20, "overtime_cost": 2}, "mlclsp", 130 + 20),  # one, with overtime
        ({"capacity": 20}, "clspl", 100),  # the setup is carried on
        ({"backlog_cost": 0.5}, "mlclsp", 100 + 5 + 10),  # one, in the middle or at the end
        ({"lot_multiple": 20, "capacity": 20}, "mlclsp", 200 + 10 + 10),
    ],
)
@pytest.mark.parametrize("walkers", [1, 6])
def test_annealing_alone_finds_the_optimum_by_hand(fields, model, cost, walkers):
    usual = {"demand": 10, "setup_cost": 100, "holding_cost": 1, "unit_time": 1, "capacity": 99, "overtime_cost": 50}
    problem = instance_of(Problem.build(["A"], range(3), ["R"], **usual | fields))
    plan, _ = annealed(problem, model, lot_for_lot(problem), [0], rounds=2_000, walkers=walkers)
    assert evaluate(problem, model, plan).cost.total == pytest.approx(cost)


def test_batching_a_parent_does_not_overdraw_its_components_opening_stock():
    problem = instance_of(Problem.build(
        ["Parent", "Part"], range(4), bom=[(0, 1, 1)],
        demand=[[5] * 4, [0] * 4], setup_cost=[1000, 0], holding_cost=1, lead_time=[0, 2], initial_stock=[0, 10],
    ))  # fmt: skip
    plan, _ = annealed(problem, "mlls", lot_for_lot(problem), [0, 1])
    assert plan.lots.tolist() == [[10, 0, 10, 0], [10, 0, 0, 0]]
