import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.formulation.choice import formulate
from solver.mip.builder import COST
from solver.mip.highs import Effort, run_highs
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem, ProblemError
from solver.rules.evaluate import evaluate
from solver.solve import solve
from tests.solver.random_plants import random_plant


@pytest.mark.parametrize("model", MODELS)
def test_no_plan_is_cut_off(model):
    """Whatever lots the standard formulation holds, on time or not, this one holds too."""
    for seed in range(15):
        problem = instance_of(random_plant(seed))
        plan = first_plan(problem, model, None)
        evaluation = evaluate(problem, model, plan)
        standard, located = (formulate(problem, model, name, np.inf) for name in ("standard", "plant-location"))
        rows = (located.program.matrix @ located.values_of(plan, evaluation))[len(standard.program.row_lower) :]
        assert np.all(rows >= located.program.row_lower[-len(rows) :] - 1e-7)
        assert np.all(rows <= located.program.row_upper[-len(rows) :] + 1e-7)


@pytest.mark.parametrize("seed", range(8))
def test_both_formulations_have_the_same_optimum(seed):
    problem, model = random_plant(seed, items=3, periods=4), MODELS[seed % 4]
    standard, located = (
        solve(problem, model, "exact", 60, formulation=name) for name in ("standard", "plant-location")
    )
    assert located.status == standard.status == "optimal"
    assert located.evaluation.rank == pytest.approx(standard.evaluation.rank, abs=1e-4)


def test_the_relaxation_of_one_item_is_exact():
    problem = instance_of(Problem.build(["A"], list("1234"), demand=[[10, 40, 40, 30]], setup_cost=100, holding_cost=1))
    standard, located = (
        run_highs(formulate(problem, "mlls", name, 0).program.relaxed(), COST, None, Effort(60)).bound
        for name in ("standard", "plant-location")
    )
    assert located == pytest.approx(100 + 40 + 100 + 30)
    assert standard < located - 1


def test_a_huge_plant_is_refused():
    problem = instance_of(Problem.build(list(map(str, range(300))), list(map(str, range(104))), demand=1))
    with pytest.raises(ProblemError, match="choose the standard"):
        formulate(problem, "mlls", "plant-location", 0)
