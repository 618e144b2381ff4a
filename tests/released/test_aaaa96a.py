"""A store and an exported workbook as the release aaaa96a wrote them, for the winch works. The files never change."""

from pathlib import Path

import numpy as np
import pytest

import lotwise
from lotwise.data.changes import apply_changes
from lotwise.reading import build_problem
from lotwise.reports.week.actions import actions
from lotwise.store import data_sets, packing, plans, releases, scenarios
from lotwise.week.releasing import is_current_plan

FILES = Path(__file__).with_name("aaaa96a")


@pytest.fixture
def works(db):
    (data_set,) = data_sets.listed(db)
    return data_set


def test_every_plan_opens_at_its_cost_and_is_still_up_to_date(db, works):
    problem, figures = build_problem(data_sets.tables(db, works.id)), []
    for scenario in [*scenarios.listed(db, works.id), *scenarios.drafts(db, works.id)]:
        posed = apply_changes(problem, works.model, scenario.changes)
        ((_, result),) = plans.results(db, scenario.plan_id)
        assert not posed.misfits and result.evaluation.feasible and result.problem == posed.problem
        assert plans.get(db, scenario.plan_id).digest == packing.digest(posed.problem)
        figures.append((len(scenario.changes), round(result.cost.total, 1), round(result.shortage), posed.extra_cost))
    assert figures == [(0, 1925.3, 0, 0), (1, 1925.3, 0, 0), (7, 2094.5, 61, 400), (1, 1726.6, 0, 200)]


def test_the_released_plan_is_still_the_current_one_and_its_lots_keep_their_ids(db, works):
    (release,) = releases.listed(db, works.id)
    result, problem = releases.result(db, release.id), build_problem(data_sets.tables(db, works.id))
    assert result.cost.total == pytest.approx(release.cost) and is_current_plan(result, problem)
    assert {action.id for action in actions(result)} == {name for *_, name in problem.provenance["lot_ids"]}


def test_the_exported_workbook_gives_the_problem_that_was_planned_and_its_lots(db, works):
    ((_, stored),) = plans.results(db, scenarios.listed(db, works.id)[-1].plan_id)
    assert lotwise.read(FILES / "plan.xlsx", timetable="none") == stored.problem
    again = lotwise.read(FILES / "plan.xlsx", current=FILES / "plan.xlsx")
    assert np.allclose(np.nan_to_num(again.current_lots), stored.plan.lots)
