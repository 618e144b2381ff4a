"""Shelf life, stores and crews, and the columns of that kind that exports have for other ends."""

import math

import openpyxl
import pytest

import lotwise
from lotwise.data.samples import SAMPLES
from lotwise.exports.template import write_template
from lotwise.reading import read, read_tables
from lotwise.reading.editing import editable

WEEKS = {"demand.csv": "item,W1,W2,W3,W4,W5,W6\nA,5,5,5,5,5,5"}


def items(columns, cells):
    return WEEKS | {"items.csv": f"item,setup_cost,holding_cost,{columns}\nA,1,1,{cells}"}


@pytest.mark.parametrize(
    ("heading", "cell", "periods"),
    [
        ("shelf_life", 2, 2),
        ("shelf_life", 0, 0),
        ("shelf_life", 99, 99),
        ("Shelf life", 2, 2),
        ("Shelf life (days)", 20, 2),
        ("Shelf life (days)", 5, 0),
        ("Haltbarkeit in Wochen", 3, 3),
        ("Shelf life months", 1, 4),
        ("Shelf life", "21 days", 3),
        ("Expiration Calculation", "2W", 2),
        ("Total shelf life,Period ind. for SLED", "1,M", 4),
        ("Total shelf life", 0, math.inf),
        ("Shelf life (days)", 730, math.inf),
        ("Shelf life", 730, math.inf),
        ("Shelf life", "see label", math.inf),
    ],
)
def test_shelf_life_in_weekly_periods(files, heading, cell, periods):
    assert files.read(items(heading, cell)).shelf_life.tolist() == [periods]


def test_days_need_periods_of_a_known_length(files):
    given = items("Shelf life (days)", 14) | {"demand.csv": "item,1,2,3\nA,5,5,5"}
    problem = files.read(given)
    assert problem.shelf_life[0] == math.inf and files.warned(problem, "Shelf lives are in days", "--bucket")
    assert files.read(given, bucket="week").shelf_life[0] == 2


STORES = {"stores.csv": "store,capacity\nCold,50"}
CREWED = "resource,capacity,max_overtime,setup_crew,holds_setup\nFitters,9,0,,no\nLine,9,0,"


@pytest.mark.parametrize(
    ("contents", "said"),
    [
        (items("shelf_life", 1.5), "cell D2: A shelf life of 1.5 is not a whole number"),
        (items("shelf_life", -1), "cell D2: '-1' is negative"),
        (items("store", "Clod") | STORES, "cell D2: 'Clod' is not in the Stores table. Did you mean 'Cold'?"),
        (items("store", "Cold") | {"stores.csv": "store,capacity\nCold,"}, "cell B2: 'Cold' has no capacity"),
        (items("store", "Cold") | {"stores.csv": "store,capacity\nCold,5\nCold,6"}, "cell B3: 'Cold' is listed twice"),
        (
            WEEKS | {"resources.csv": f"{CREWED}Fiters,"},
            "cell D3: 'Fiters' is not in the Resources table. Did you mean",
        ),
        (WEEKS | {"resources.csv": f"{CREWED}Line,"}, "cell D3: 'Line' cannot be its own setup crew"),
        (WEEKS | {"resources.csv": f"{CREWED}Fitters,maybe"}, "cell E3: 'maybe' is neither yes nor no"),
    ],
)
def test_a_fault_is_named_with_its_cell(files, contents, said):
    assert said in files.refusal(contents)


def test_the_store_is_found_under_any_heading(files):
    problem = files.read(items("Lagerort,Platzbedarf", "Cold,2") | STORES)
    assert (problem.store.tolist(), problem.space.tolist(), problem.store_capacity.tolist()) == ([0], [2], [50])


def test_columns_and_sheets_that_mean_something_else_change_nothing(files):
    plain = {
        "Demand": [["item", "W1", "W2"], ["A", 5, 5]],
        "Items": [["item", "setup_cost", "holding_cost"], ["A", 1, 1]],
        "Resources": [["resource", "capacity"], ["Line", 9]],
    }
    more = {
        "Demand": [["item", "Family", "Store", "W1", "W2"], ["A", "Jams", "Leeds", 5, 5]],
        "Items": [
            [*plain["Items"][0], "Product group", "importance", "store", "Shelf life", "Space"],
            ["A", 1, 1, "Jams", "high", "Main", "n/a", "Aisle 4"],
        ],
        "Resources": [["resource", "capacity", "Setup crew"], ["Line", 9, 2]],
        "Stores": [["Store", "Town"], [1, "Leeds"]],
        "Changeovers": [["Date", "Minutes", "Reason"], ["2026-01-05", 30, "Jam"]],
    }
    assert files.read({"more.xlsx": more}) == files.read({"plain.xlsx": plain})


def test_an_exported_plan_holds_every_shop_rule(tmp_path):
    problem = read(SAMPLES[3].path)
    lotwise.export(lotwise.solve(problem, method="lot-for-lot"), tmp_path / "plan.xlsx")
    assert read(tmp_path / "plan.xlsx") == problem


def test_the_template_has_the_shop_tables_and_the_editor_offers_their_columns_on_request(tmp_path):
    write_template(tmp_path / "template.xlsx")
    headings = next(openpyxl.load_workbook(tmp_path / "template.xlsx")["Changeovers"].values)
    assert headings == ("resource", "from", "to", "time", "cost")
    tables = read_tables(SAMPLES[0].path)
    assert ["shelf_life" in editable(tables, "items", None, asked)[0][1].columns for asked in (False, True)] == [
        False,
        True,
    ]
