"""A store and an exported workbook as the release 5cb0b6b wrote them, for the winch works. The files never change."""

from pathlib import Path

import numpy as np
import pytest

import lotwise
from lotwise.data.changes import apply_changes
from lotwise.keeping import uploads
from lotwise.keeping.preview import preview
from lotwise.keeping.reading import reading_of
from lotwise.reading import build_problem
from lotwise.store import data_sets, packing, plans, releases, scenarios, sources
from lotwise.week.releasing import is_current_plan

FILES = Path(__file__).with_name("5cb0b6b")


@pytest.fixture
def works(db):
    (data_set,) = data_sets.listed(db)
    return data_set


def test_the_released_plan_and_the_scenario_open_at_their_costs_and_are_up_to_date(db, works):
    problem, (base, down) = build_problem(data_sets.tables(db, works.id)), scenarios.listed(db, works.id)
    (release,) = releases.listed(db, works.id)
    for result in (releases.result(db, release.id), plans.results(db, base.plan_id)[0][1]):
        assert result.cost.total == pytest.approx(2932.508, abs=1e-3) and is_current_plan(result, problem)
    posed = apply_changes(problem, works.model, down.changes).problem
    assert plans.get(db, down.plan_id).digest == packing.digest(posed)
    assert plans.results(db, down.plan_id)[0][1].cost.total == pytest.approx(2521.709, abs=1e-3)


def test_an_upload_goes_into_a_data_set_that_was_saved_without_its_files(db, works):
    before = build_problem(data_sets.tables(db, works.id))
    files = {"stock.csv": f"item,quantity\n{before.items[0]},777".encode()}
    upload = uploads.begin(db, files, works.id)
    assert [error.setting for error in preview(db, upload).errors] == ["unit_factor"]  # a crate counted one for one
    sources.save(db, upload, reading_of(db, upload).with_settings({"unit_factors": {"CRATE": 1}}).to_json())
    uploads.load(db, upload)
    now = build_problem(data_sets.tables(db, works.id))
    assert now.initial_stock[0] == 777 and now.replace(initial_stock=before.initial_stock) == before


def test_the_exported_workbook_gives_the_problem_that_was_planned_and_its_lots(db, works):
    ((_, stored),) = plans.results(db, scenarios.listed(db, works.id)[-1].plan_id)
    assert lotwise.read(FILES / "plan.xlsx", timetable="none") == stored.problem
    again = lotwise.read(FILES / "plan.xlsx", current=FILES / "plan.xlsx")
    assert np.allclose(np.nan_to_num(again.current_lots), stored.plan.lots)
