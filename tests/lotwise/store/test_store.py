import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lotwise.data.changes import TakeDown, changes_to_json
from lotwise.data.points import Case, SweepPoint
from lotwise.reading import build_problem
from lotwise.reading.clean import clean_tables
from lotwise.store import data_sets, database, packing, plans, releases, scenarios
from lotwise.store.database import FILE_NAME, Conflict, Database, StoreError
from lotwise.store.schema import STEPS
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, PRODUCTION_ORDER, records
from solver.solve import solve

PLANT = Problem.build(
    ["Stool", "00123"], ["W1", "W2"], ["Säge"], [(0, 1, 3)], warnings=["A doubt."], demand=[[10, 20], [0, 0]],
    setup_cost=[50, 30], holding_cost=1, unit_time=[[1, 0]], capacity=40, overtime_cost=5,
)  # fmt: skip
DOWN = (TakeDown("Säge", ("W2",)),)


@pytest.fixture
def db(tmp_path):
    with closing(Database(tmp_path)) as opened:
        yield opened


@pytest.fixture
def base(db):
    created = data_sets.create(db, "Plant", clean_tables(PLANT))
    plans.add(db, created.id, solve(PLANT, method="lot-for-lot"))
    return scenarios.get(db, created.id)


def plan_of(db, scenario):
    return plans.results(db, scenarios.get(db, scenario.id).plan_id)[0][1]


def rows_in(db, table):
    return db.rows(f"SELECT count(*) FROM {table}")[0][0]


def restore_version_1(folder):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("version_1.sql").read_text(encoding="utf-8"))


def test_a_plan_opens_whole_after_its_data_was_edited(db, base, tmp_path):
    data_sets.save_tables(db, base.data_set.id, 1, clean_tables(Problem.build(["X"], ["1"], demand=1)))
    with closing(Database(tmp_path)) as again:
        result = plan_of(again, base)
        assert build_problem(data_sets.tables(again, base.data_set.id)).items == ("X",)
    assert result.problem == PLANT
    assert result.problem.warnings == ("A doubt.",)
    assert result.plan.lots.tolist() == [[10, 20], [30, 60]]
    assert result.cost.total == result.history[-1].cost == 160


def test_a_trial_opens_with_its_changes_also_as_version_3_stored_it(db, base):
    case = Case("Saw down", DOWN, 12.5, plan_of(db, base))
    run = plans.begin(db, base.id, "remedies", "", "mlclsp", "auto", 1)
    plans.save_results(db, run, [case])
    assert plans.results(db, run.id)[0][:3] == case[:3]
    marked = PLANT.replace(provenance={"trial": ["Saw down", changes_to_json(DOWN), 12.5]})
    plans.save_results(db, run, [SweepPoint(100, replace(case.result, problem=marked))])
    (opened,) = plans.results(db, run.id)
    assert (opened[:3], opened.result.problem.provenance) == (case[:3], {})


def test_orders_are_stored_and_hashed_but_provenance_is_only_stored(db, base):
    sold = records(CUSTOMER_ORDER, quantity=[4, 6], order=["Ä1", ""], priority=[1, np.inf])
    made = records(PRODUCTION_ORDER, period=1, quantity=5, started=True)
    problem = PLANT.replace(customer_orders=sold, production_orders=made)
    for provenance in ({"stand_ins": ["setup cost 100"]}, {}):
        solved = solve(problem.replace(provenance=provenance), method="lot-for-lot")
        plans.add(db, base.id, solved)
        stored = plan_of(db, base)
        assert (stored.problem, stored.problem.provenance, stored.cost) == (problem, provenance, solved.cost)
        assert packing.digest(stored.problem) == packing.digest(problem)
    others = PLANT, PLANT.replace(customer_orders=sold), problem.replace(customer_orders=sold[:1])
    assert len({packing.digest(each) for each in (problem, *others)}) == 4


def test_a_store_of_version_1_opens(tmp_path):
    restore_version_1(tmp_path)
    with closing(Database(tmp_path)) as db:
        (data_set,) = data_sets.listed(db)
        base, down = scenarios.listed(db, data_set.id)
        problem = build_problem(data_sets.tables(db, data_set.id))
        assert problem == plan_of(db, base).problem == PLANT
        assert plan_of(db, base).cost.total == 160
        assert plans.get(db, base.plan_id).digest == packing.digest(problem), "the plan must not turn out of date"
        assert down.changes == DOWN
        assert db.recall("mapping") == {"Teil": "item"}


def test_an_older_store_takes_the_missing_steps_or_none(tmp_path, monkeypatch):
    restore_version_1(tmp_path)
    step = "ALTER TABLE data_sets ADD COLUMN plant TEXT DEFAULT 'main'"
    monkeypatch.setattr(database, "STEPS", (*STEPS, (step, "NOT SQL")))
    with pytest.raises(StoreError):
        Database(tmp_path)
    monkeypatch.setattr(database, "STEPS", (*STEPS, (step,)))
    with closing(Database(tmp_path)) as db:
        assert tuple(db.one("SELECT name, plant FROM data_sets")) == ("Plant", "main")
    monkeypatch.undo()
    with pytest.raises(StoreError, match="newer Lotwise"):
        Database(tmp_path)


def test_a_foreign_file_is_named_and_left_alone(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match=r"lotwise\.db.*--data-dir"):
        Database(tmp_path)
    assert (tmp_path / FILE_NAME).read_bytes() == b"not a database" * 100


def test_an_edit_of_an_old_revision_is_refused(db, base):
    scenario = scenarios.create(db, base.data_set.id, "Down", ())
    scenarios.save_changes(db, scenario.id, scenario.revision, DOWN)
    with pytest.raises(Conflict):
        scenarios.save_changes(db, scenario.id, scenario.revision, ())
    assert scenarios.get(db, scenario.id).changes == DOWN

    data_sets.save_tables(db, base.data_set.id, 1, clean_tables(PLANT.replace(setup_cost=7)))
    with pytest.raises(Conflict):
        data_sets.save_tables(db, base.data_set.id, 1, clean_tables(PLANT))
    assert build_problem(data_sets.tables(db, base.data_set.id)).setup_cost.tolist() == [7, 7]


def test_a_copy_outlives_its_original_and_deleting_leaves_nothing(db, base):
    scenarios.create(db, base.data_set.id, "Down", DOWN)
    data_sets.copy(db, base.data_set)
    data_sets.delete(db, base.data_set)
    (twin,) = data_sets.listed(db)
    twin_base, twin_down = scenarios.listed(db, twin.id)
    assert (twin.name, twin_base.is_base, twin_down.changes) == ("Plant (2)", True, DOWN)
    assert plan_of(db, twin_base).cost.total == 160
    data_sets.delete(db, twin)
    assert not any(rows_in(db, table) for table in ("inputs", "scenarios", "runs", "results", "problems"))


def test_the_base_stays_unchanged_but_its_copy_is_a_scenario(db, base):
    with pytest.raises(StoreError):
        scenarios.delete(db, base)
    with pytest.raises(StoreError):
        scenarios.save_changes(db, base.id, base.revision, DOWN)
    scenarios.copy(db, base)
    twin = scenarios.listed(db, base.data_set.id)[1]
    assert scenarios.save_changes(db, twin.id, twin.revision, DOWN).changes == DOWN


def test_deleting_the_current_plan_brings_back_the_one_before(db, base):
    plans.add(db, base.id, solve(PLANT.replace(setup_cost=1), method="lot-for-lot"))
    assert plan_of(db, base).cost.total == 4
    plans.delete(db, plans.listed(db, base.id, "plan")[-1])
    assert plan_of(db, base).cost.total == 160
    assert rows_in(db, "problems") == 1


def test_names_stay_text_and_distinct(db, base):
    odd = "'); DROP TABLE data_sets; -- <b>ü</b>"
    made = [data_sets.create(db, name, clean_tables(PLANT)).data_set for name in (odd, odd, " \n\0\ud800")]
    assert [data_set.name for data_set in made] == [odd, f"{odd} (2)", "Untitled"]
    for name in (odd, "  "):
        with pytest.raises(StoreError):
            data_sets.rename(db, base.data_set, name)
    data_sets.rename(db, base.data_set, " 007 ")
    assert scenarios.get(db, base.id).data_set.name == "007"


def test_the_digest_follows_the_data_alone():
    assert packing.digest(PLANT.replace(warnings=(), initial_stock=-0.0, locked_lots=-np.nan)) == packing.digest(PLANT)
    edits = [{"locked_lots": 0}, {"max_overtime": 1e9}, {"items": ("Stool", "123")}, {"bom": [(0, 1, 4)]}]
    assert len({packing.digest(PLANT.replace(**edit)) for edit in [{}, *edits]}) == 5


def test_drafts_are_unlisted_take_no_names_and_make_room_unless_something_is_measured_against_them(db):
    base = data_sets.create(db, "Drafts", clean_tables(PLANT))
    first = scenarios.draft(db, base, DOWN)
    kept = scenarios.keep(db, scenarios.draft(db, first, DOWN))
    later = [scenarios.draft(db, base, DOWN) for _ in range(scenarios.MOST_DRAFTS + 2)]
    assert {each.name for each in (first, kept, *later)} == {"Säge down, W2"}
    assert scenarios.listed(db, base.data_set.id) == [base, kept]
    assert scenarios.drafts(db, base.data_set.id) == [first, *later[2:]]
    scenarios.discard(db, kept)
    assert scenarios.get(db, kept.id).asked_in == first.id


def test_a_released_plan_outlasts_its_scenarios_plans_and_goes_with_its_data_set(db):
    data_set = data_sets.create(db, "Released", clean_tables(PLANT)).data_set
    result = solve(PLANT, method="lot-for-lot")
    releases.add(db, data_set.id, "Base", result)
    plans.drop_unused_problems(db)
    data_sets.copy(db, data_set)
    data_sets.delete(db, data_set)
    assert not releases.listed(db, data_set.id)
    (kept,) = releases.listed(db, data_sets.listed(db)[0].id)
    opened = releases.result(db, kept.id)
    assert opened.problem == PLANT and (opened.plan.lots == result.plan.lots).all()


def test_a_plans_overflow_is_listed_and_copied(db, base):
    crowded = PLANT.replace(stores=("Shed",), store=[0, -1], store_capacity=5, initial_stock=[18, 0])
    plans.add(db, base.id, solve(crowded, method="lot-for-lot"))
    plans.copy(db, plans.listed(db, base.id, "plan")[-1])
    assert [run.overflow for run in plans.listed(db, base.id, "plan")] == [0, 3, 3]


def test_python_from_the_microsoft_store_moves_the_store_to_where_it_outlasts_python(tmp_path, monkeypatch):
    monkeypatch.delenv(database.FOLDER_VARIABLE, raising=False)
    monkeypatch.setattr(database, "user_data_path", lambda *_, **__: tmp_path / "AppData")
    monkeypatch.setattr(database.Path, "home", lambda: tmp_path)
    with closing(Database(database.data_folder())) as db:
        data_sets.create(db, "Plant", clean_tables(PLANT))
    assert db.path.parent.name == "AppData"
    for python in (r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12", r"C:\Python312"):
        monkeypatch.setattr(database.sys, "base_prefix", python)
        with closing(Database(database.data_folder())) as db:
            assert db.path.parent == tmp_path / ".lotwise" and [each.name for each in data_sets.listed(db)] == ["Plant"]
