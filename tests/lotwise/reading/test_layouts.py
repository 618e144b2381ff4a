"""Tables wherever they stand on a sheet, and whatever stands around them."""

from datetime import date

import openpyxl
import pytest

TWO_ITEMS = {"A": [10, 0, 30], "B": [1, 2, 3]}
SHAPES = {
    "title and offset": "Plan 2027,,,,\nStatus:,04.01.2027,,,\n,,,,\n,Item,W1,W2,W3\n,A,10,,30\n,,,,\n,B,1,2,3",
    "totals": "Item,W1,W2,W3,Total\nA,10,0,30,40\nB,1,2,3,6\nGrand Total,11,2,33,46",
    "subtotals": "Item,W1,W2,W3\nBikes,,,\nA,10,0,30\nTotal Bikes,10,0,30\nB,1,2,3\nSubtotal,1,2,3\nTotal,11,2,33",
    "total on top": "Item,W1,W2,W3\nTotal,11,2,33\nA,10,0,30\nB,1,2,3",
    "unlabelled total": "Item,W1,W2,W3\nA,10,0,30\nB,1,2,3\n,11,2,33",
    "total in another column": "Family,Item,W1,W2,W3\nX,A,10,0,30\nX,B,1,2,3\nX Total,,11,2,33",
    "extra columns": "Plant,Item,Description,Unit,Price,W1,W2,W3,Remarks\n10,A,a,pcs,5,10,,30,ok\n10,B,b,kg,6,1,2,3,",
    "quarter sums": "Item,Jan,Feb,Mar,Q1,2027\nA,10,0,30,40,40\nB,1,2,3,6,6",
    "years above": "Item,2026,2027,\n,Dec,Jan,Feb\nA,10,0,30\nB,1,2,3",
    "one year above": ",2026,,\nItem,KW 52,KW 53,KW 1\nA,10,0,30\nB,1,2,3",
    "week above numbers": "Item,Week,,\n,7,8,9\nA,10,0,30\nB,1,2,3",
    "months above weeks": ",January,,February\nItem,W3,W4,W5\nA,10,0,30\nB,1,2,3",
    "dates below weeks": "Item,W1,W2,W3\n,2027-01-04,2027-01-11,2027-01-18\nA,10,0,30\nB,1,2,3",
    "units below": "Item,W1,W2,W3\n,pcs,pcs,pcs\nA,10,0,30\nB,1,2,3",
    "quantity below": "Item,Jan-27,Feb-27,Mar-27\n,Qty,Qty,Qty\nA,10,0,30\nB,1,2,3",
    "quantity and value": "Item,Jan,,Feb,,Mar,\n,Qty,Value,Qty,Value,Qty,Value\nA,10,99,0,0,30,99\nB,1,9,2,9,3,9",
    "values, item below": ",Jan,,Feb,,Mar,\nItem,Qty,Value,Qty,Value,Qty,Value\nA,10,9,0,0,30,9\nB,1,9,2,9,3,9",
    "key figures": "Item,Key figure,W1,W2,W3\nA,Forecast,10,0,30\n,Stock,9,9,9\nB,Forecast,1,2,3\n,Stock,9,9,9",
    "pivot": "Sum of Qty,Column Labels\nRow Labels,1,2,3,Grand Total\nA,10,,30,40\nB,1,2,3,6\nGrand Total,11,2,33,46",
    "down with dates beside": "Week,Start,A,B\n1,2027-01-04,10,1\n2,2027-01-11,0,2\n3,2027-01-18,30,3",
    "blank corner": ",W1,W2,W3\nA,10,0,30\nB,1,2,3",
    "columns reversed": "W3,W2,W1,Item\n30,0,10,A\n3,2,1,B",
    "repeated header": "Item,W1,W2,W3\nA,10,0,30\n\nItem,W1,W2,W3\nB,1,2,3",
    "footnote": "Item,W1,W2,W3\nA,10,0,30\nB,1,2,3\n\nExported by planning",
    "down": "Week,A,B,Total\n1,10,1,11\n2,0,2,2\n3,30,3,33\nTotal,40,6,46",
    "down, blank corner": ",A,B\nJan 2027,10,1\nFeb 2027,,2\nMar 2027,30,3",
    "down, transposed": "item,A,B\n1,10,1\n2,0,2\n3,30,3",
    "down with years": "Year,Month,A,B\n2026,12,10,1\n2027,1,0,2\n,2,30,3",
    "down by date": "Sales plan\nDate,A,B\n2027-01-04,10,1\n2027-01-11,0,2\n2027-01-18,30,3",
    "long": "Qty,Period,SKU\n10,1,A\n1,1,B\n2,2,B\n20,3,A\n10,3,A\n3,3,B\n46,,Total",
    "long, year and week": "Item,Year,Week,Qty\nA,2026,53,10\nA,2027,2,30\nB,2026,53,1\nB,2027,1,2\nB,2027,2,3",
    "long, item on first row": "Item,Week,Qty\nA,1,10\n,3,30\nB,1,1\n,2,2\n,3,3",
    "long, sums per item": "Item,Week,Qty\nA,1,10\nA,3,30\nA Total,,40\nB,1,1\nB,2,2\nB,3,3\n,,46",
    "named periods": "Item,Spring,Summer,Autumn\nA,10,0,30\nB,1,2,3",
    "days with no year": "Item,Jan 4,Jan 11,Jan 18\nA,10,0,30\nB,1,2,3",
    "customers": "Customer,Item,1,2,3\nX,A,4,0,30\nY,A,6,0,0\nY,B,1,2,3",
}


@pytest.mark.parametrize("name", ["demand.csv", "export (3).csv"])
@pytest.mark.parametrize("shape", SHAPES)
def test_demand_in_any_layout(files, shape, name):
    problem = files.read({name: SHAPES[shape]})
    assert (files.demand(problem), problem.items) == (TWO_ITEMS, ("A", "B"))


def test_part_numbers_across_the_top_are_not_periods(files):
    problem = files.read({"x.xlsx": {"S": [["Month", 4711, 4712], [date(2027, 1, 1), 5, 6], [date(2027, 2, 1), 7, 8]]}})
    assert files.demand(problem) == {"4711": [5, 7], "4712": [6, 8]}


def test_merged_cells(files):
    book = openpyxl.Workbook()
    bom, items = book.active, book.create_sheet("Items")
    for row in (["Parent", "Component"], [None, "Number", "Qty"], ["A", "X", 1], [None, "Y", 2]):
        bom.append(row)
    for row in (["Item", "Cost"], [None, "Setup", "Holding"], ["A", 9, 3], ["X", 8, 1], ["Y", 7, None]):
        items.append(row)
    for sheet, spans in ((bom, "A1:A2 B1:C1 A3:A4"), (items, "A1:A2 B1:C1 C4:C5")):
        for span in spans.split():
            sheet.merge_cells(span)
    problem = files.read({"plant.xlsx": book, "demand.csv": "item,1\nA,1"})
    assert files.bom(problem) == {("A", "X"): 1, ("A", "Y"): 2}
    assert (problem.setup_cost.tolist(), problem.holding_cost.tolist()) == ([9, 8, 7], [3, 1, 1])


@pytest.mark.parametrize("beside", [False, True])
def test_two_tables_on_one_sheet(files, beside):
    demand, bom = [["Item", "W1", "W2"], ["A", 5, 6]], [["Parent", "Component", "Qty"], ["A", "X", 2]]
    rows = [[*left, None, *right] for left, right in zip(demand, bom, strict=True)]
    problem = files.read({"plan.xlsx": {"Plan": rows if beside else [*demand, [], ["Bill of materials"], *bom]}})
    assert (files.demand(problem), files.bom(problem)) == ({"A": [5, 6]}, {("A", "X"): 2})


def test_item_and_resource_columns_beside_other_tables(files):
    problem = files.read(
        {
            "demand.csv": "Item,Setup cost,Holding cost,On hand,W1,W2\nA,50,2,3,5,6",
            "bom.csv": "Parent,Component,Qty\nA,X,2",
            "routing.csv": "Item,Machine,Run time\nA,Saw,1",
            "machines.csv": "Machine,Overtime cost,W1,W2\nSaw,30,40,32",
        }
    )
    assert (problem.setup_cost.tolist(), problem.initial_stock.tolist()) == ([50, 100], [3, 0])
    assert (problem.capacity.tolist(), problem.overtime_cost.tolist()) == ([[40, 32]], [30])


def test_an_item_may_be_called_total(files):
    demand = "item,1,2\nTotal Care,5,6\nSum,1,2\nA,7,8"
    problem = files.read({"demand.csv": demand, "bom.csv": "parent,component,quantity\nSum,Total,2"})
    assert problem.items == ("Total Care", "Sum", "A", "Total")


def test_hidden_and_unrelated_sheets_are_skipped_and_listed(files):
    wide = [["item", 1], ["A", 99]]
    sheets = {"Demand": [["item", 1], ["A", 5]], "Forecast": wide, "Sales history": wide, "Scratch": wide}
    sheets |= {"Demand (2)": wide, "Costs": [["Account", "EUR"], ["Rent", 1]], "Products": [["item", "price"]]}
    book = openpyxl.load_workbook(files.write("plan.xlsx", sheets | {"Phones": [["Name", "Phone"], ["Gate", 12]]}))
    book["Forecast"].sheet_state = "hidden"
    problem = files.read({"plan.xlsx": book})
    assert files.demand(problem) == {"A": [5]}
    assert files.warned(problem, "Skipped", "Forecast (hidden)", "Sales history", "Scratch", "Phones")


def test_two_unnamed_order_lists_are_not_added_on_a_guess(files):
    both = {"a.csv": "item,period,quantity\nA,1,5", "b.csv": "item,period,quantity\nA,1,2"}
    assert "--table" in files.refusal(both)
    problem = files.read(both, tables={"a": "demand", "b.csv": "receipts"})
    assert (problem.demand.tolist(), problem.receipts.tolist()) == ([[5]], [[2]])


def test_open_orders_are_receipts_beside_demand_and_else_the_demand(files):
    orders = {"Open orders.csv": "item,period,quantity\nA,1,4"}
    assert files.read(orders | {"demand.csv": "item,1\nA,9"}).receipts.tolist() == [[4]]
    assert files.read(orders).demand.tolist() == [[4]]


def test_an_unknown_column_is_named_and_can_be_mapped(files):
    orders = {"orders.csv": "Thing,Week,Qty\nA,1,5"}
    assert all(word in files.refusal(orders) for word in ("orders.csv", "'Thing'", "--column", "Data page"))
    assert files.demand(files.read(orders, columns={"thing": "item"})) == {"A": [5]}


def test_figures_outside_the_periods_do_not_vanish_unnoticed(files):
    assert files.warned(files.read({"demand.csv": "item,W1,W2,Later\nA,1,2,3"}), "'Later'", "left out")
    assert files.demand(files.read({"demand.csv": "item,W1,Wk2x,W3\nA,1,2,3"})) == {"A": [1, 2, 3]}
    assert "cell C1" in files.refusal({"demand.csv": "item,W1,,W3\nA,1,2,3"})
    assert "'W1' stands twice" in files.refusal({"demand.csv": "item,W1,W1\nA,1,2"})
    assert "line 2" in files.refusal({"demand.csv": "item,W1,W2\nA,1,200,5"})


@pytest.mark.parametrize("heading", ["safty stock", "Safety stock (days)", "Min lot (1000)"])
def test_a_column_that_is_nearly_known_is_pointed_out(files, heading):
    problem = files.read({"demand.csv": "item,1\nA,1", "items.csv": f"item,setup cost,holding cost,{heading}\nA,1,1,5"})
    assert files.warned(problem, heading, "not read")
    assert not problem.safety_stock.any() and not problem.min_lot.any()
