"""Tanks, largest lots, special BOM lines and suppliers, as planners type them."""

import pytest

import lotwise
from lotwise.reports.lots import work_list
from lotwise.reports.report import Report

TANKS = {
    "demand.csv": "item,W1,W2\nA,0,250\nB,0,10",
    "routing.csv": "Item,Work centre,Setup time,Batch time\nA,T1,1,4\nB,T1,1,4",
    "resources.csv": "Work centre,Description,Capacity,Max batch\nT1,Mixing tank,40,100\nF1,Filler,40,",
}


def test_the_work_list_shows_each_batch_in_its_tank(files):
    result = lotwise.solve(
        files.read(TANKS | {"items.csv": "item,holding_cost,lot_multiple\nA,1,10\nB,1,"}), method="exact"
    )
    jobs = work_list(result, Report(result).jobs)
    assert sorted(jobs["Quantity"]) == [10, 80, 80, 90] and jobs["Run hours"].tolist() == [4] * 4
    assert result.evaluation.load[0].sum() == 2 + 4 * 4


def test_a_matrix_named_after_a_kind_of_resource_holds_on_those_of_that_kind(files):
    matrix = [["From / to", "A", "B"], ["A", None, 2], ["B", 3, None]]
    assert set(files.read(TANKS | {"changeovers.xlsx": {"Tanks": matrix}}).changeovers["resource"]) == {"T1"}
    assert "Ovens" in files.refusal(TANKS | {"changeovers.xlsx": {"Ovens": matrix, "Tanks": matrix}})


def test_a_largest_lot_below_the_smallest_is_refused_by_its_cell(files):
    assert "C2" in files.refusal(TANKS | {"items.csv": "Item,Min lot,Max lot\nA,50,20\nB,,"})


def test_a_batch_that_is_longer_than_a_period_is_named(files):
    problem = files.read(TANKS | {"routing.csv": "Item,Work centre,Setup time,Batch time\nA,T1,1,60"})
    assert files.warned(problem, "A", "T1", "period")


def test_fixed_lines_and_by_products(files):
    bom = "Parent,Component,Quantity,Fixed quantity\nA,Filter,1,yes\nA,B,-0.1,\nA,Dust,-1,"
    problem = files.read(TANKS | {"bom.csv": bom})
    fields = problem.special_lines[["component", "quantity", "fixed", "by_product"]].tolist()
    lines = {problem.items[part]: tuple(rest) for part, *rest in fields}
    assert lines == {"Filter": (1, True, False), "B": (0.1, False, True)}


@pytest.mark.parametrize(("due", "supplier", "size", "value"), [("W3", "Mill", 100, 200), ("W1", "Shop", 30, 90)])
def test_the_dearer_supplier_is_used_only_where_the_other_is_too_slow(files, due, supplier, size, value):
    suppliers = "Item,Vendor,Price,Lead time,Minimum order,Preferred\nA,Shop,3,0,,\nA,Mill,2,2,100,yes"
    demand = "item,W1,W2,W3\nA," + ",".join("30" if week == due else "0" for week in ("W1", "W2", "W3"))
    problem = files.read({"demand.csv": demand, "suppliers.csv": suppliers, "items.csv": "item,holding_cost\nA,0.01"})
    assert problem.ways["alternative"].tolist() == ["Mill", "Shop"]
    orders = Report(lotwise.solve(problem, method="exact")).to_release
    assert orders[["Supplier", "Quantity", "Value"]].to_numpy().tolist() == [[supplier, size, value]]
