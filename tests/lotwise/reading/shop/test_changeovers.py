"""Changeovers as lists and matrices."""

import pytest

from lotwise.data.tables import Tables
from lotwise.reading import build_problem, read_tables
from lotwise.reading.editing import editable, edited, updated, with_name, with_period

PLANT = {
    "Demand": [["item", 1, 2], ["A", 5, 5], ["B", 5, 5], ["C", 5, 5]],
    "Items": [
        ["item", "setup_cost", "holding_cost", "family"],
        ["A", 1, 1, "Light"],
        ["B", 1, 1, "Dark"],
        ["C", 1, 1, "Dark"],
    ],
    "Routing": [
        ["item", "resource", "unit_time", "setup_time"],
        *([item, line, 1, 1] for item in "ABC" for line in ("Line 1", "Line 10")),
    ],
    "Resources": [["resource", "capacity", "max_overtime"], ["Line 1", 40, 0], ["Line 10", 40, 0]],
}
FAMILIES = [["Light", "-", 1], ["Dark", 3, 0.5]]
TIMES = {("Light", "Dark"): 1, ("Dark", "Light"): 3, ("Dark", "Dark"): 0.5}
LIST = [["from", "to", "time"], *([*pair, time] for pair, time in TIMES.items())]


def matrix(corner="from/to", scale=1):
    return [
        [corner, "Light", "Dark"],
        *([cell if isinstance(cell, str) else cell * scale for cell in row] for row in FAMILIES),
    ]


def expected(resource="", hours=1, cost=0):
    return {(resource, *pair, time * hours if hours else -1, time * cost) for pair, time in TIMES.items()}


def beside(left, right):
    return [[*one, *[None] * (4 - len(one)), *other] for one, other in zip(left, right, strict=True)]


LAYOUTS = {
    "list": ({"Changeovers": LIST}, expected()),
    "list in minutes": (
        {"Setup times": [["Von", "Nach", "Rüstzeit (min)"], *([*row[:2], 60 * row[2]] for row in LIST[1:])]},
        expected(),
    ),
    "unnamed list": ({"Sheet9": LIST}, expected()),
    "list per line": ({"Changeovers Line 10": LIST}, expected("Line 10")),
    "corner": ({"Changeovers": matrix()}, expected()),
    "no corner": ({"Changeovers": matrix(None)}, expected()),
    "corner alone": ({"Sheet9": matrix("From \\ To")}, expected()),
    "from as corner": ({"Changeovers": [[None, "To"], *matrix("from")]}, expected()),
    "from and to above": ({"Changeovers": [["From", "To"], *matrix(None)]}, expected()),
    "units, remarks and totals": (
        {
            "Changeovers": [
                [*matrix()[0], "Remarks"],
                [None, "min", "min"],
                *([*row, "new"] for row in matrix(scale=60)[1:]),
                ["Total", 180, 90],
            ]
        },
        expected(),
    ),
    "turned": ({"Changeovers": [["To/From", "Light", "Dark"], ["Light", None, 3], ["Dark", 1, 0.5]]}, expected()),
    "minutes in the corner": ({"Rüstmatrix": matrix("von/nach (min)", 60)}, expected()),
    "minutes in the title": ({"Sheet9": [["Wash times in minutes"], [], *matrix(None, 60)]}, expected()),
    "cost": ({"Setup costs": matrix(None, 10)}, expected(hours=0, cost=10)),
    "time and cost": ({"Changeover times": matrix(), "Changeover costs": matrix(scale=10)}, expected(cost=10)),
    "a sheet per line": ({"Line 1": matrix(None), "Line 10": matrix(None)}, expected("Line 1") | expected("Line 10")),
    "blocks": (
        {"Changeovers": [["Line 1"], *matrix(), [], ["Cost"], *matrix(scale=10), [], ["Line 10"], *matrix(scale=2)]},
        expected("Line 1", cost=10) | expected("Line 10", 2),
    ),
    "blocks under headings": (
        {
            "Changeovers": [
                ["Minutes"],
                ["Line 1"],
                *matrix(None, 60),
                ["Line 10"],
                *matrix(None, 120),
                [],
                ["Checked in May"],
            ]
        },
        expected("Line 1") | expected("Line 10", 2),
    ),
    "side by side": (
        {"Changeovers": beside(matrix("Line 1"), matrix("Line 10", 2))},
        expected("Line 1") | expected("Line 10", 2),
    ),
    "resource column": (
        {
            "Changeovers": [
                [on, *row]
                for on, row in zip(
                    ["Resource", "Line 1", None, "Line 10", "Line 10"],
                    matrix("From") + matrix(scale=2)[1:],
                    strict=True,
                )
            ]
        },
        expected("Line 1") | expected("Line 10", 2),
    ),
    "with exceptions": (
        {"Changeovers": [*matrix(), [], ["from", "to", "time"], ["*", "C", 9]]},
        expected() | {("", "", "C", 9, 0)},
    ),
    "by item": (
        {"Changeovers": [[None, "A", "B"], ["A", None, "30 min"], ["B", 2, "x"]]},
        {("", "A", "B", 0.5, 0), ("", "B", "A", 2, 0)},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_its_rows(files, layout):
    sheets, rows = LAYOUTS[layout]
    assert set(files.read({"plant.xlsx": PLANT | sheets}).changeovers.tolist()) == rows


def test_a_matrix_may_be_a_text_file_of_part_numbers(files):
    problem = files.read(
        {
            "demand.csv": "item,1,2\n1,5,5\n2,5,5",
            "routing.csv": "item,resource,unit_time\n1,Mill,1\n2,Mill,1",
            "changeovers.csv": ";1;2\n1;;0,5\n2;1,5;",
        }
    )
    assert set(problem.changeovers.tolist()) == {("", "1", "2", 0.5, 0), ("", "2", "1", 1.5, 0)}
    assert problem.demand.sum() == 20


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([matrix()[0], ["Light", 0, None], FAMILIES[1]], ["cell C2", "no time", "from 'Light' to 'Dark'", "Enter one"]),
        ([matrix()[0], FAMILIES[0], ["Dark", "-", 1]], ["cell B3", "no time"]),
        ([matrix()[0], FAMILIES[0], ["Dark", -3, 1]], ["cell B3", "negative. Enter 0 or more."]),
        ([matrix()[0], FAMILIES[0], ["Dark", "long", 1]], ["cell B3", "not a number"]),
        ([[None, "Light", "Drak"], *FAMILIES], ["cell C1", "Did you mean 'Dark'?"]),
        ([matrix()[0], FAMILIES[0], ["Drak", 3, 1]], ["cell A3", "neither an item nor a family"]),
        ([matrix()[0], FAMILIES[0], [None, 3, 1]], ["cell A3", "no name"]),
        ([*matrix(), ["Dark", 4, 0.5]], ["cell B4", "time 4 here and 3 in", "cell B3"]),
        ([*LIST, ["Dark", "Light", 4]], ["cell C5", "time 4 here and 3 in", "cell C3"]),
        ([["resource", *LIST[0]], ["Line 2", *LIST[1]]], ["cell A2", "'Line 2' is not in the Resources"]),
        ([["from", "time"], ["A", 1]], ["no column was recognised as to"]),
    ],
)
def test_a_fault_is_named_with_its_cell(files, rows, said):
    message = files.refusal({"plant.xlsx": PLANT | {"Changeovers": rows}})
    assert all(part in message for part in said), message


def test_a_gap_is_no_fault_between_items_that_share_no_line(files):
    apart = {
        "Routing": [["item", "resource", "unit_time"], ["A", "Line 1", 1], ["B", "Line 10", 1], ["C", "Line 10", 1]]
    }
    problem = files.read({"plant.xlsx": PLANT | apart | {"Changeovers": [matrix()[0], ["Light"], ["Dark", None, 2]]}})
    assert problem.changeovers.tolist() == [("", "Dark", "Dark", 2, 0)]


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Changeovers": [matrix()[0], FAMILIES[0], ["Dark", 3, "-"]]}, ["cell C3", "within the family 'Dark'"]),
        ({"Changeovers": LAYOUTS["by item"][0]["Changeovers"]}, ["lacks a row or a column for C on Line 1"]),
        ({"Changeovers": matrix(scale=60)}, ["180 hours", "(min)"]),
        ({"Changeovers Line 2": matrix()}, ["not the name of a resource", "hold on all"]),
        ({"Items": [*PLANT["Items"], ["Dark", 1, 1, None]], "Changeovers": LIST}, ["both an item and a family"]),
    ],
)
def test_a_doubt_is_told(files, sheets, said):
    assert files.warned(files.read({"plant.xlsx": PLANT | sheets}), *said)


def test_families_are_found_under_any_heading_and_on_any_sheet(files):
    bare = [row[:3] for row in PLANT["Items"]]
    groups = [["Product group", "Colour"], ["Tins", "Light"], ["Tins", "Dark"], ["Tubs", "Dark"]]
    for sheets in (
        {"Items": [[*row, *more] for row, more in zip(bare, groups, strict=True)]},
        {"Items": bare, "Families": [row[::3] for row in PLANT["Items"]]},
        {
            "Items": bare,
            "Demand": [[*own[::3], *row[1:]] for own, row in zip(PLANT["Items"], PLANT["Demand"], strict=True)],
        },
    ):
        assert files.read({"plant.xlsx": PLANT | sheets | {"Changeovers": LIST}}).families == ("Light", "Dark", "Dark")


def test_other_tables_with_from_and_to_are_no_changeovers(files):
    others = {
        "Distances": [["From/To", "Leeds", "York"], ["Leeds", 0, 40], ["York", 40, 0]],
        "Setup times": [[None, "Line 1", "Line 10"], ["A", 1, 2], ["B", 2, 1]],
        "Sheet8": [["From", "To", "Hours"], ["06:00", "14:00", 8]],
        "Sheet9": [[None, "A", "B"], ["A", 0, 1], ["B", 0, 0]],
    }
    problem = files.read({"plant.xlsx": PLANT | others})
    assert problem == files.read({"plant.xlsx": PLANT}) and files.warned(problem, "Skipped", *others)
    told = files.read({"plant.xlsx": PLANT | others}, tables={"Sheet9": "changeovers"})
    assert ("", "A", "B", 1, 0) in told.changeovers.tolist()


def test_a_stored_matrix_is_edited_as_a_matrix(files):
    path = files.write("plant.xlsx", PLANT | {"Line 1": matrix()})
    tables = with_period(Tables.from_bytes(read_tables(path).to_bytes()), "3")
    (stored, table), (missing, _) = editable(tables, "changeovers", None)
    table = edited(with_name(table, "C"), {0: {3: 4}, 1: {3: 5}, 2: {1: 6, 2: 7}}, [], [])
    added = {("Line 1", *row, 0) for row in [("Light", "C", 4), ("Dark", "C", 5), ("C", "Light", 6), ("C", "Dark", 7)]}
    assert set(build_problem(tables.with_table(stored, table)).changeovers.tolist()) == expected("Line 1") | added
    assert missing is None


def test_demand_for_cleaning_products_is_no_matrix(files):
    assert files.demand(files.read({"demand cleaning.csv": ",W1,W2\nSoap,1,2\nBleach,3,4"}))["Bleach"] == [3, 4]


def test_a_new_matrix_replaces_only_that_of_its_line(files):
    old = read_tables(files.write("plant.xlsx", PLANT | {"Line 1": matrix(), "Line 10": matrix()}))
    new = read_tables(files.write("new.xlsx", {"Changeovers Line 10": matrix(scale=2)}))
    assert set(build_problem(updated(old, new)).changeovers.tolist()) == expected("Line 1") | expected("Line 10", 2)
