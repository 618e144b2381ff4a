import pytest

from lotwise.reading.editing import editable, edited, in_template_order, shown_cell, with_period, without_period
from tests.lotwise.keeping.desk import PLANT, sales


@pytest.fixture
def plant(desk):
    desk.upload(PLANT | {"demand.csv": "item,W1,W2\nA,10,20\nB,1,2"})
    return desk


def test_a_faulty_edit_holds_up_no_other_and_outlasts_a_restart(plant):
    plant.type("demand", "A", "W1", "-5")
    plant.type("demand", "B", "W2", "7")
    plant.set(carrying_rate=9)
    plant.restart()
    assert plant.problem.demand.tolist() == [[10, 20], [1, 7]] and plant.tables.carrying_rate == 9
    assert "cell B2" in str(plant.draft.errors[0])
    plant.upload({"bom.csv": "parent,component,quantity\nA,B,2"})
    plant.type("demand", "A", "W1", "5")
    assert plant.draft is None and plant.problem.demand.tolist() == [[5, 20], [1, 7]] and plant.problem.bom


def test_a_mistyped_period_can_be_removed(plant):
    before = plant.problem
    plant.change(lambda tables: with_period(tables, "W30"))
    plant.change(lambda tables: without_period(tables, "W30"))
    assert plant.draft is None and plant.problem == before


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        (["2,5", "0,75"], [2.5, 0.75]),
        (["1.200", "2,5"], [1200, 2.5]),
        (["1,200", "3"], ["1,200", 3]),
        (["-5", " 1 200 "], [-5, 1200]),
    ],
)
def test_a_pasted_block_is_read_as_a_file_is(plant, typed, read):
    _, table = editable(plant.tables, "demand", plant.problem)[0]
    assert edited(table, {0: dict(enumerate(typed, 1))}, [], []).rows[0][1:] == read


@pytest.mark.parametrize("figure", [1.125, 0.125, 1200, 123.456, 1e-7, 1234.567])
def test_a_figure_as_shown_reads_back(plant, figure):
    plant.type("demand", "A", "W1", shown_cell(float(figure)))
    assert plant.draft is None and plant.tables.of("demand")[0].rows[0][1] == figure


def test_columns_stand_in_the_templates_order(desk):
    desk.upload({"demand.csv": "item,W1\nA,1", "items.csv": "holding_cost,item,setup_cost\n1,A,2"})
    _, table = editable(desk.tables, "items", desk.problem)[0]
    shown = [table.columns[at] for at in in_template_order(table)]
    assert [name for name in shown if name in ("item", "setup_cost", "holding_cost")] == [
        "item",
        "setup_cost",
        "holding_cost",
    ]


def test_a_capacity_that_a_calendar_overrules_is_pointed_out(plant):
    plant.upload({"capacity.csv": "resource,W1,W2\nSaw,400,400"})
    assert not any("not used" in warning for warning in plant.problem.warnings)
    plant.type("resources", "Saw", "capacity", "80")
    assert any("capacity in Resources is not used for Saw" in warning for warning in plant.problem.warnings)


def test_a_faulty_edit_stays_on_its_order_when_next_weeks_rows_have_moved_up(desk):
    orders = {f"S{at}": ("A", at, 10) for at in range(9, 15)}
    desk.upload(PLANT | sales(orders))
    desk.type("demand", "S12", "quantity", "1O")
    desk.upload(sales({name: order for name, order in orders.items() if order[1] > 10}))
    assert [("S12" in row) for row in desk.draft.tables.of("demand")[0].rows if "1O" in row] == [True]
