"""A store and an exported workbook as the release dac4553 wrote them. The files never change."""

from pathlib import Path

import numpy as np

import lotwise
from lotwise.data.changes import apply_changes
from lotwise.reading import build_problem
from lotwise.store import data_sets, packing, plans, scenarios

FILES = Path(__file__).with_name("dac4553")


def every_scenario(db):
    return {(each.data_set.name, each.name): each for d in data_sets.listed(db) for each in scenarios.listed(db, d.id)}


def test_every_plan_opens_at_its_cost_and_is_still_up_to_date(db):
    costs = {}
    for name, scenario in every_scenario(db).items():
        posed = apply_changes(build_problem(data_sets.tables(db, scenario.data_set.id)), "mlclsp", scenario.changes)
        ((_, result),) = plans.results(db, scenario.plan_id)
        assert not posed.misfits and result.evaluation.feasible and result.problem == posed.problem
        assert plans.get(db, scenario.plan_id).digest == packing.digest(posed.problem)
        costs[name] = round(result.cost.total, 2)
    assert costs == {
        ("Orders", "Base"): 207.5,
        ("Stool workshop", "Base"): 847,
        ("Stool workshop", "Every change"): 673.6,
        ("Stool workshop", "Frozen"): 847,
    }


def test_a_sweep_opens(db):
    (run,) = plans.listed(db, every_scenario(db)["Stool workshop", "Base"].id, "sweep")
    assert [(percent, result.cost.total) for percent, result in plans.results(db, run.id)] == [(80, 877), (120, 847)]


def test_the_exported_workbook_gives_the_problem_that_was_planned(db):
    problem = lotwise.read(FILES / "plan.xlsx", timetable="none")
    ((_, stored),) = plans.results(db, every_scenario(db)["Stool workshop", "Every change"].plan_id)
    assert problem == stored.problem and not problem.warnings
    assert problem.capacity.tolist() == [[36, 36, 36, 0], [40, 44, 30, 40]]
    assert problem.max_overtime.tolist() == [[8, 8, 8, 0], [2, 8, 8, 8]]
    assert np.argwhere(problem.locked_lots == 0).tolist() == [[0, 1]]
