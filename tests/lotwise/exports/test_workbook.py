import pytest
from openpyxl import load_workbook

import lotwise
from solver.model.problem import Problem


@pytest.fixture(scope="module")
def result():
    """The press takes 12 h a week, 2 of them overtime, so 30 due in W2 leave 8 short. Bolts take a week to come."""
    problem = Problem.build(
        ["=1+1", "00123"],
        ["W1", "Item"],
        ["=Press"],
        bom=[(0, 1, 2)],
        demand=[[0, 30], [0, 0]],
        initial_stock=[0, 22],
        lead_time=[0, 1],
        setup_cost=100,
        holding_cost=1,
        unit_time=[[1, 0]],
        setup_time=[[1, 0]],
        capacity=10,
        max_overtime=2,
        overtime_cost=5,
    )
    return lotwise.solve(problem, method="exact", threads=1, time_limit=60)


@pytest.fixture(scope="module")
def path(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "plan.xlsx"
    lotwise.export(result, path)
    return path


@pytest.fixture(scope="module")
def book(path):
    return load_workbook(path)


def rows(sheet):
    return [[round(value, 3) if isinstance(value, float) else value for value in row] for row in sheet.values]


def test_the_summary_opens_first_with_the_shortage_above_the_figures(book):
    labels = [row[0] for row in rows(book.active)]
    assert book.sheetnames[:2] == ["Summary", "Shortages"]
    assert labels.index("1 item is short, first in Item: =1+1. No plan can have less shortage.") < labels.index(
        "Total cost"
    )
    assert rows(book.active)[labels.index("Total cost")][1] == 300 + 11 + 20


def test_the_sheets_hold_the_plan(book):
    assert [row[:4] for row in rows(book["Orders"])] == [
        ["Item", "Quantity", "Start", "Due"],
        ["00123", 22, "W1", "Item"],
        ["=1+1", 11, "W1", "W1"],
        ["=1+1", 11, "Item", "Item"],
    ]
    assert rows(book["Lots"])[1:] == [["=1+1", 11, 11], ["00123", 22, None]]
    assert rows(book["Stock"])[1] == ["=1+1", 11, None]
    assert rows(book["Load"])[1] == ["=Press", "W1", 10, 11, 1, 1.2, 2, 10]
    assert rows(book["Shortages"])[1][:5] == ["=1+1", "Item", "Item", 8, 8]


def test_no_cell_is_a_formula(book):
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def test_tables_are_ready_to_read_and_print(book):
    orders = book["Orders"]
    assert (orders.freeze_panes, orders["B2"].number_format) == ("B2", "#,##0_)")
    assert orders.sheet_properties.pageSetUpPr.fitToPage and book["Load"]["F2"].number_format == "0%"


def test_the_native_chart_points_at_the_load(book):
    (chart,) = book["Load charts"]._charts
    assert [series.val.numRef.f for series in chart.series] == ["'Load'!$D$2:$D$3", "'Load'!$E$2:$E$3"]


def test_the_workbook_reads_back_as_the_same_problem(result, path):
    assert lotwise.read(path) == result.problem


def test_a_table_too_long_for_one_sheet_goes_on_in_the_next(result, tmp_path, monkeypatch):
    monkeypatch.setattr("lotwise.exports.sheets.MOST_ROWS", 2)
    lotwise.export(result, tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert (book["Orders"].max_row, book["Orders 2"].max_row) == (3, 2)


def test_a_plan_with_no_lots_and_no_resources(tmp_path):
    lotwise.export(lotwise.solve(Problem.build(["A"], ["W1"]), method="lot-for-lot"), tmp_path / "plan.xlsx")
    book = load_workbook(tmp_path / "plan.xlsx")
    assert book["Orders"].max_row == 1 and "Load" not in book.sheetnames
