import pytest

from lotwise.data.findings import Findings
from lotwise.reading import InputError, build_problem, read_tables
from lotwise.reading.editing import editable, edited, updated, with_period
from lotwise.reading.layouts.choices import Choice, choice_for, name_of, signature_of
from lotwise.reading.layouts.sheets import open_sheets


@pytest.fixture
def tables(files):
    demand, bom = "item,W1,W2\nA,5,6\nB,1,2", "parent,component,quantity\nA,X,2"
    return read_tables(files.write("demand.csv", demand), files.write("bom.csv", bom))


def typed(tables, kind, changed=None, added=(), deleted=()):
    stored, table = editable(tables, kind, build_problem(tables))[0]

    def by_position(cells):
        return {table.columns.index(name): value for name, value in cells.items()}

    changes = {row: by_position(cells) for row, cells in (changed or {}).items()}
    return tables.with_table(stored, edited(table, changes, [by_position(cells) for cells in added], deleted))


def test_costs_resources_and_routings_can_be_typed_in_afterwards(tables):
    tables = typed(tables, "items", {2: {"setup_cost": 7, "holding_cost": "0,25"}})
    tables = typed(tables, "resources", added=[{"resource": " Saw ", "capacity": 40, "overtime_cost": 9}, {}])
    tables = typed(tables, "routing", added=[{"item": "X", "resource": "Saw", "unit_time": 0.5}])
    tables = typed(tables, "capacity", {0: {"W2": 16}})
    problem = build_problem(with_period(tables, "W3"))
    assert (problem.setup_cost.tolist(), problem.holding_cost.tolist()) == ([100, 100, 7], [1, 1, 0.25])
    assert (problem.unit_time.tolist(), problem.capacity.tolist()) == ([[0, 0, 0.5]], [[40, 16, 16]])
    assert [warning[:35] for warning in problem.warnings] == ["Costs are missing, so A and B get t"]


def test_next_weeks_demand_keeps_the_bom_and_the_typed_costs(files, tables):
    tables = typed(tables, "items", {2: {"setup_cost": 7}})
    problem = build_problem(updated(tables, read_tables(files.write("demand 2.csv", "item,W2,W3\nA,8,9"))))
    assert (files.demand(problem), files.bom(problem)) == ({"A": [8, 9]}, {("A", "X"): 2})
    assert (problem.periods, problem.setup_cost[2]) == (("W2", "W3"), 7)


def test_cells_keep_their_places_through_edits(tables):
    with pytest.raises(InputError) as raised:
        build_problem(typed(tables, "demand", {1: {"W1": "x"}}, [{"item": "C", "W2": -1}], [0]))
    assert [each.place for each in raised.value.findings] == ["demand.csv, cell B3", "Demand table, row 2, column W2"]


def test_a_mapping_is_found_again_by_the_headings_and_the_name():
    def sheet(name, text):
        return open_sheets([(name, text.encode())], None, Findings())[0]

    first = sheet("export 01.csv", "Gizmo,W1,W2\nA,1,2")
    choice = Choice(signature_of(first), name_of(first), "demand")
    assert choice_for(sheet("export 02.csv", "Gizmo,W2,W3\nB,1,2"), [choice]) == choice
    assert choice_for(sheet("next week.csv", "Gizmo,W2,W3\nB,1,2"), [choice]) == choice
    assert choice_for(sheet("receipts.csv", "Gizmo,W2,W3\nB,1,2"), [choice]) is None
    assert choice_for(sheet("export 02.csv", "Widget,W2,W3\nB,1,2"), [choice]) is None
