import pytest

from lotwise.data.changes import ScaleDemand, apply_changes
from lotwise.reading import build_problem, read_tables
from lotwise.whatif.service import as_plan_for, is_for, service_sweep, with_one_target
from solver.model.problem import ProblemError


@pytest.fixture
def tables(tmp_path):
    path = tmp_path / "demand.csv"
    path.write_text("item,forecast_error,fill_rate,W1,W2,W3\nA,20,92,100,80,120\nB,30,,40,50,0\nC,,,5,5,5\n")
    return read_tables(path, reaction_time=2)


def test_better_service_costs_more_and_a_point_becomes_the_plan(tables):
    problem = build_problem(tables)
    low, high = service_sweep(problem, [95, 99], iterations=3, threads=1)
    assert low.result.cost.total < high.result.cost.total
    assert all((result.evaluation.fill_rates[:2] >= rate - 1e-6).all() for rate, result in (low, high))
    chosen = build_problem(with_one_target(tables, 99))
    assert as_plan_for(chosen, high.result).problem == high.result.problem
    more = apply_changes(chosen, "mlclsp", [ScaleDemand(110)]).problem
    assert (more.fill_rate.tolist(), more.reaction_time) == ([99, 99, 0], 2)
    assert is_for(low, chosen, "mlclsp") and not is_for(low, more, "mlclsp")


def test_it_needs_an_error_and_percentages(tables):
    problem = build_problem(tables)
    with pytest.raises(ProblemError, match="--forecast-error"):
        service_sweep(problem.replace(forecast_error=0, fill_rate=0))
    with pytest.raises(ProblemError, match="in percent"):
        service_sweep(problem, [0.97])
