import highspy
import pytest

from solver.formulation.model_file import write_model
from solver.mip.pulp_io import engines
from solver.model.models import MODELS
from solver.model.problem import Problem, ProblemError
from solver.solve import solve
from tests.solver.brute_force import LARGEST_LOT, best_rank, tiny_plant

# Two items share a line that has no room for both of the last period's demands.
LINE = Problem.build(
    ["A-1", "A 1"], range(3), ["Line"],
    demand=[[10, 10, 10], [0, 0, 25]], setup_cost=50, holding_cost=[1, 4], unit_time=1, capacity=30, max_overtime=0,
)  # fmt: skip


@pytest.mark.parametrize("seed", range(60))
def test_exact_agrees_with_brute_force(seed):
    problem, model = tiny_plant(seed), MODELS[seed % 4]
    result, truth = solve(problem, model, "exact", 60), best_rank(problem, model)
    rank = [round(goal, 5) for goal in result.evaluation.rank]
    assert result.status == "optimal"
    assert rank == truth if result.plan.lots.max() <= LARGEST_LOT else rank <= truth


@pytest.mark.parametrize("seed", range(20))
def test_more_freedom_is_never_worse(seed):
    problem = tiny_plant(seed, whole_lots=False)
    ranks = {m: [round(goal, 4) for goal in solve(problem, m, "exact", 60).evaluation.rank] for m in MODELS}
    assert ranks["clspl"] <= ranks["mlclsp"] <= best_rank(problem, "mlclsp")
    assert ranks["clspl"] <= ranks["plsp"]
    assert ranks["mlls"] <= ranks["mlclsp"]


@pytest.mark.parametrize("engine", engines())
def test_every_installed_engine_proves_the_optimum(engine):
    result = solve(LINE, method="exact", engine=engine, time_limit=60)
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(130))


def test_a_missing_engine_is_refused_with_the_choices():
    with pytest.raises(ProblemError, match="not installed: choose from highs"):
        solve(LINE, method="exact", engine="abacus")


@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
def test_the_exported_model_has_the_same_optimum(name, tmp_path):
    write_model(LINE, "mlclsp", tmp_path / name)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / name))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(130)
