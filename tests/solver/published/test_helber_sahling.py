import pytest

from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.solve import solve
from tests.solver.random_plants import random_plant


@pytest.mark.parametrize("seed", range(12))
def test_plans_keep_the_rules_and_lie_between_the_first_plan_and_the_optimum(seed):
    problem, model = random_plant(seed, 3, 4), MODELS[seed % 4]
    result = solve(problem, model, "fix-and-optimize", iterations=2, variant=1 + seed // 3)
    assert result.evaluation.feasible
    assert result.shortage <= result.history[0].shortage + 1e-6
    assert not result.evaluation.beats(solve(problem, model, "exact", 60).evaluation)


def test_a_parent_and_its_component_move_together_only_in_the_process_variants():
    # Alone, the parent saves 10 for 15 of holding and the component 10 for 12. Together they save 20 for 15.
    problem = Problem.build(
        ["Parent", "Part"], range(4), bom=[(0, 1, 1)], demand=[[1] * 4, [0] * 4], setup_cost=10, holding_cost=[15, 12]
    )
    costs = [solve(problem, "mlls", "fix-and-optimize", iterations=3, variant=v).cost.total for v in (1, 2, 3, 4)]
    assert costs == pytest.approx([80, 80, 70, 70])
