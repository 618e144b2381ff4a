import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lotwise
from lotwise.data.declarations import COLUMNS, TITLES
from lotwise.data.samples import SAMPLES
from lotwise.data.tables import Tables
from lotwise.exports.cells import new_workbook
from lotwise.exports.inputs import add_input_sheets
from lotwise.exports.template import write_template
from lotwise.reading import build_problem, read, read_tables
from lotwise.reading.clean import clean_tables
from solver.model.problem import Problem
from solver.timetable.calendar import without_timetable
from tests.solver.random_plants import random_plant, with_priorities, with_production_orders, with_shop_rules

AWKWARD = [
    "Total",
    "Sum A",
    "=1+1",
    '="x"',
    "#N/A",
    " A",
    "A",
    "a",
    "a  b",
    "00123",
    "1E5",
    "[a] b",
    "_x0041_",
    "item",
    "\0",
]
AWKWARD += ["W1", "W3", "1", "2", "Jan", "2027-01-04", "03/04/2027", "Backlog", "quantity", "46391", "-"]
NAMES = st.one_of(st.sampled_from(AWKWARD), st.text(min_size=1, max_size=5))
AMOUNTS = st.one_of(st.sampled_from([0.0, 0.0, 1.0, 2.0, 0.1 + 0.2]), st.floats(0, 1e12))


@st.composite
def problems(draw):
    items, resources = (draw(st.lists(NAMES, min_size=least, max_size=4, unique=True)) for least in (1, 0))
    usual = st.sampled_from([["1", "2", "3"], ["KW 53", "KW 1"], ["2027-01-04", "2027-01-05"], ["Dec-26"]])
    periods = draw(st.one_of(usual, st.lists(NAMES, min_size=1, max_size=4, unique=True)))
    n, m, t = len(items), len(resources), len(periods)

    def array(*shape, values=AMOUNTS):
        size = int(np.prod(shape))
        return np.reshape(draw(st.lists(values, min_size=size, max_size=size)), shape)

    by_item = ("setup_cost", "holding_cost", "initial_stock", "safety_stock", "min_lot", "lot_multiple")
    return Problem.build(
        items,
        periods,
        resources,
        [(parent, part, draw(st.floats(0, 2))) for parent in range(n) for part in range(parent + 1, n)],
        *(draw(st.lists(st.just("") | NAMES, min_size=n, max_size=n)) for _ in range(2)),
        **{name: array(n) for name in by_item},
        **{name: array(n, t) for name in ("demand", "receipts")},
        **{name: array(m, n) for name in ("unit_time", "setup_time")},
        capacity=array(m, t),
        overtime_cost=array(m),
        lead_time=array(n, values=st.integers(0, 5)),
        backlog_cost=array(n, values=st.just(np.inf) | AMOUNTS),
        max_overtime=array(m, draw(st.sampled_from([1, t])), values=st.sampled_from([np.inf, 0]) | st.floats(0, 9e5)),
        initial_setup=array(m, values=st.integers(-1, n - 1)),
        locked_lots=array(n, t, values=st.just(np.nan) | AMOUNTS),
    )


@settings(max_examples=30, derandomize=True, deadline=None)
@given(problem=problems())
def test_any_problem_is_written_and_read_unchanged(tmp_path_factory, problem):
    workbook, path = new_workbook(write_only=True), tmp_path_factory.getbasetemp() / "any.xlsx"
    add_input_sheets(workbook, problem)
    workbook.save(path)
    assert read(path, timetable="none") == problem
    assert without_timetable(build_problem(Tables.from_bytes(clean_tables(problem).to_bytes()))) == problem


def test_an_exported_plan_reads_as_its_problem_without_its_reports(tmp_path):
    problem, path = read(SAMPLES[1].path), tmp_path / "plan.xlsx"
    lotwise.export(lotwise.solve(problem, method="lot-for-lot"), path)
    assert read(path) == problem and not read(path).warnings
    assert any("Summary" in line for line in read_tables(path).skipped)


@pytest.mark.parametrize("seed", range(3))
def test_an_exported_shop_with_orders_reads_as_its_problem(tmp_path, seed):
    problem = with_shop_rules(with_production_orders(with_priorities(random_plant(seed), seed), seed), seed)
    lotwise.export(lotwise.solve(problem, method="lot-for-lot"), tmp_path / "plan.xlsx")
    assert read(tmp_path / "plan.xlsx") == problem


def test_the_template_explains_every_column_and_can_be_uploaded(tmp_path):
    write_template(path := tmp_path / "template.xlsx")
    assert read(path) == read(SAMPLES[0].path) and not read(path).warnings
    book = openpyxl.load_workbook(path)
    explained = {row[1] for row in book["Guide"].values if row[2]}
    for kind in ("bom", "items", "routing", "resources", "receipts"):
        assert set(COLUMNS[kind]) <= explained and all(cell.comment for cell in book[TITLES[kind]][1])


def test_tables_from_a_newer_version_are_refused(monkeypatch):
    monkeypatch.setattr("lotwise.data.tables.FORMAT", 99)
    stored = Tables().to_bytes()
    monkeypatch.undo()
    with pytest.raises(ValueError, match="newer"):
        Tables.from_bytes(stored)
