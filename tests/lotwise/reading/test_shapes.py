"""Lists with gaps, matrices and pivot tables give what the plain list gives."""

import dataclasses
from itertools import accumulate

import pytest

from lotwise.data.samples import SAMPLES
from lotwise.reading.formats.files import open_tabs
from lotwise.reading.layouts.sheets import sheets_in

DEMAND = {"demand.csv": "item,1\nPump,10\nFan,5"}
BOM = {("Pump", "Seal"): 2, ("Pump", "Screw"): 4, ("Fan", "Screw"): 6}
SAMPLE_FILES = sorted(file for file in SAMPLES[0].path.parent.rglob("*") if file.suffix in (".csv", ".xlsx"))


def tables_of(name, grid):
    return [(sheet.header, sheet.grid.rows, bool(sheet.matrix)) for sheet in sheets_in("", name, grid)]


@pytest.mark.parametrize("file", SAMPLE_FILES, ids=[file.name for file in SAMPLE_FILES])
def test_a_blank_row_splits_no_list_of_a_sample(file):
    """With a gap at every place at once, and then at each of the first places alone."""
    for tab in open_tabs(file.name, file.read_bytes(), None):
        grid, name = tab.load(), tab.name or file.stem
        whole, size = tables_of(name, grid), len(grid.rows)
        for gaps in (range(size), *([at] for at in range(min(size, 12)))):
            shifts = accumulate(at in gaps for at in range(size))
            lines = [line + shift for line, shift in zip(grid.lines, shifts, strict=True)]
            assert tables_of(name, dataclasses.replace(grid, lines=lines)) == whole, (name, gaps)


@pytest.mark.parametrize("gap", range(1, 5))
@pytest.mark.parametrize("units", [["EA"] * 4, ["EA", "PC", "unit", "pcs"]])
def test_a_blank_row_among_names_that_look_like_periods(files, gap, units):
    lines = [
        f"{line},{unit}"
        for line, unit in zip(["P100,C10,1", "P100,C20,2", "P200,C30,1", "P200,C40,3"], units, strict=True)
    ]
    lines = ["Parent,Component,Quantity,Unit", *lines]
    problem = files.read(
        {"bom.csv": "\n".join([*lines[:gap], "", *lines[gap:]]), "demand.csv": "item,1\nP100,1\nP200,1"}
    )
    assert list(files.bom(problem).values()) == [1, 2, 1, 3]


@pytest.mark.parametrize(
    "bom",
    [
        "Assembly,Component,Qty,Level\n,Pump,1,0\nPump,Seal,2,1\nPump,Screw,4,1\n,Fan,1,0\nFan,Screw,6,1",
        "Parent,Component,Qty\n,Pump,1\nPump,Seal,2\nPump,Screw,4\n,Fan,1\nFan,Screw,6",
        "Parent,Component,Qty\nPump,Seal,2\nPump,Screw,4\nFan,Screw,6\n,Pump,1\n,Fan,",
        "Component,Pump,Fan\nSeal,2,\nScrew,4,6",
        "Component,Description,Unit,Pump,Fan,Total\nSeal,Lip,pcs,2,-,2\nScrew,M6,pcs,4,6,10\nTotal,,,6,6,12",
        "Product,Seal,Screw\nPump,2,4\nFan,0,6",
        "Item,Seal,Screw\nPump,2,4\nFan,,6",
        ",Pump,Fan\nSeal,2,\nScrew,4,6",
        "Item,Pump,Fan,Seal,Screw\nPump,,,,\nFan,,,,\nSeal,2,,,\nScrew,4,6,,",
    ],
)
def test_end_item_rows_and_matrices(files, bom):
    assert files.bom(files.read(DEMAND | {"bom.csv": bom})) == BOM


def test_a_fault_in_a_bom_matrix_names_its_cell(files):
    assert "bom.csv, cell C3: 'x'" in files.refusal(
        DEMAND | {"bom.csv": "Component,Pump,Fan\nSeal,2,1\nScrew,4,x\nNut,1,1"}
    )


LEAVES = {"P1": [10, 12], "P2": [20, 0], "F1": [4, 6]}
GROUPS = "Pumps,30,12\nP1,10,12\nP2,20,0\nFans,4,6\nF1,4,6"


@pytest.mark.parametrize(
    "pivot",
    [
        f"Row Labels,1,2\n{GROUPS}\nGrand Total,34,18",
        f"Item,1,2\n{GROUPS}",
        f"Row Labels,1,2\nNorth,34,18\n{GROUPS}\nGrand Total,34,18",
    ],
)
def test_a_pivots_group_rows_are_no_demand(files, pivot):
    assert files.demand(files.read({"demand.csv": pivot})) == LEAVES


def test_a_pivot_may_have_its_items_above_their_customers(files):
    pivot = "Row Labels,1,2\nPump,30,12\nAda,10,12\nBo,20,0\nFan,4,6\nAda,4,6"
    assert files.demand(files.read({"demand.csv": pivot, "items.csv": "item\nPump\nFan"})) == {
        "Pump": [30, 12],
        "Fan": [4, 6],
    }


@pytest.mark.parametrize("rows", ["A,30\nB,10\nC,20", "A,5,5\nB,5,5\nC,5,5\nD,5,5", "A,30,3\nB,10,1\nC,20,2"])
def test_items_that_add_up_by_chance_stay(files, rows):
    periods = ",".join(map(str, range(1, rows.split("\n")[0].count(",") + 1)))
    assert len(files.demand(files.read({"demand.csv": f"item,{periods}\n{rows}"}))) == rows.count("\n") + 1


def test_names_in_a_changeover_matrix_may_differ_in_case(files):
    plant = DEMAND | {"routing.csv": "item,resource,unit_time\nPump,Line,1\nFan,Line,1"}
    plant |= {"items.csv": "item,Colour\nPump,White\nFan,Dark"}
    problem = files.read(plant | {"changeovers.csv": "Family,WHITE,DARK\nwhite,0,1\ndark,3,0"})
    assert ("Dark", "White", 3) in problem.changeovers[["before", "after", "time"]].tolist()


def test_one_file_settles_the_date_order_for_the_next(files):
    demand = {"demand.csv": "item,date,quantity\nA,03/01/2027,5\nA,03/15/2027,5"}
    problem = files.read(
        demand | {"receipts.xlsx": {"Receipts": [["item", "date", "quantity"], ["A", "03/08/2027", 4]]}}
    )
    assert problem.receipts.tolist() == [[0, 4, 0]]
