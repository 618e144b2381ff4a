"""Alternatives, from the clean workbook and from ERPs."""

import pytest

from lotwise.reading import build_problem
from lotwise.reading.clean import clean_tables
from solver.model.instance import instance_of, orders_by_way
from solver.model.ways import way_names

PLANT = {
    "demand.csv": "item,2027-03-01,2027-03-08,2027-03-15\nA,5,5,5",
    "resources.csv": "resource,capacity,max_overtime\nL1,40,0\nL2,40,0\nOven,40,0\nOperators,40,0",
}
TWO_LINES = "item,alternative,resource,unit_time\nA,Old,L1,1\nA,New,L2,2"


def ways(problem):
    rows = instance_of(problem)
    return [
        (name, {on: time for on, time in zip(problem.resources, rows.unit_time[:, row], strict=True) if time})
        for row, (item, name) in enumerate(way_names(problem))
        if problem.items[item] == "A"
    ]


def one_each(first, second):
    return [(first, {"L1": 1}), (second, {"L2": 2})]


EXPORTS = {
    "clean, with buying": (
        {"routing.csv": TWO_LINES, "alternatives.csv": "item,alternative,extra_cost\nA,Dutch plant,3"},
        [*one_each("Old", "New"), ("Dutch plant", {})],
    ),
    "by priority": (
        {"routing.csv": TWO_LINES, "alternatives.csv": "item,alternative,priority\nA,Old,2\nA,New,1"},
        one_each("Old", "New")[::-1],
    ),
    "SAP group counters": (
        {"plpo.csv": "Material,Group,Group Counter,Work center,Machine time\nA,500,1,L1,1\nA,500,2,L2,2"},
        one_each("1", "2"),
    ),
    "SAP groups": (
        {"plpo.csv": "Material,Group,Group Counter,Work center,Machine time\nA,500,1,L1,1\nA,600,1,L2,2"},
        one_each("500/1", "600/1"),
    ),
    "SAP production versions": (
        {
            "MKAL.csv": "MATNR,VERID,PLNNR,ALNAL,ADATU,BDATU,MKSP\nA,0001,500,01,2020-01-01,9999-12-31,\n"
            "A,0002,500,02,2020-01-01,9999-12-31,\nA,0003,500,03,2020-01-01,2021-12-31,\nA,0004,600,01,2020-01-01,9999-12-31,X",
            "PLPO.csv": "PLNNR,PLNAL,ARBPL,Machine time\n500,1,L1,1\n500,2,L2,2\n500,3,Oven,3\n600,1,Oven,4",
        },
        one_each("0001", "0002"),
    ),
    "Dynamics route versions": (
        {
            "Route versions.csv": "Item number,Route number,Active\nA,R-1,Yes\nA,R-2,Yes\nA,R-3,No",
            "Route operations.csv": "Route number,Oper. No.,Priority,Resource,Run time\n"
            "R-1,10,Primary,L1,1\nR-1,10,Secondary 1,Oven,4\nR-2,10,Primary,L2,2\nR-3,10,Primary,Oven,3",
        },
        [("R-1", {"L1": 1, "Oven": 4}), ("R-2", {"L2": 2})],
    ),
    "versions on other lines": ({"routing.csv": TWO_LINES.replace("alternative", "Version")}, one_each("Old", "New")),
    "versions on one line": ({"routing.csv": "item,Version,resource,unit_time\nA,1,L1,1\nA,2,L1,2"}, [("", {"L1": 1})]),
    "revisions": ({"routing.csv": TWO_LINES.replace("alternative", "Revision")}, [("", {"L1": 1})]),
    "a version that replaces another": (
        {"routing.csv": "item,Version,resource,unit_time,Starting date\nA,1,L1,1,2020-01-01\nA,2,L2,2,2024-01-01"},
        [("", {"L2": 2})],
    ),
    "an only version": ({"routing.csv": "item,Production version,resource,unit_time\nA,0001,L1,1"}, [("", {"L1": 1})]),
    "an operation twice": (
        {"routing.csv": "item,Operation,resource,unit_time\nA,10,L1,1\nA,10,L2,2\nA,10,Operators,5\nA,20,Oven,3"},
        [("L1", {"L1": 1, "Oven": 3, "Operators": 5}), ("L2", {"L2": 2, "Oven": 3, "Operators": 5})],
    ),
    "an alternative work centre": (
        {"routing.csv": "Artikel,Arbeitsplatz,Stückzeit,Ausweicharbeitsplatz\nA,L1,1,L2\nA,Oven,3,"},
        [("L1", {"L1": 1, "Oven": 3}), ("L2", {"L2": 1, "Oven": 3})],
    ),
    "Odoo work centres": (
        {
            "routing.csv": "item,resource,unit_time\nA,L1,1",
            "resources.csv": 'Work Center,Capacity,Alternative Workcenters\nL1,40,"L2,Oven,Gone"\nL2,40,\nOven,40,',
        },
        [("L1", {"L1": 1}), ("L2", {"L2": 1}), ("Oven", {"Oven": 1})],
    ),
    "a list of further lines": (
        {"routing.csv": "item,resource,unit_time\nA,L1,1", "alternative lines.csv": "item,resource,unit_time\nA,L2,2"},
        one_each("", "L2"),
    ),
    "a closed routing is not buying": (
        {
            "routing.csv": "item,alternative,resource,unit_time,Status\nA,Old,L1,1,Closed\nA,New,L2,2,Certified",
            "alternatives.csv": "item,alternative,extra_cost\nA,Old,1\nA,New,2",
        },
        [("New", {"L2": 2})],
    ),
    "substitutes are not buying": (
        {"routing.csv": "item,resource,unit_time\nA,L1,1", "alternatives.csv": "Item,Alternative\nA,A-2"},
        [("", {"L1": 1})],
    ),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_each_export_gives_its_ways(files, export):
    contents, expected = EXPORTS[export]
    problem = files.read(PLANT | contents)
    assert ways(problem) == expected and problem.items == ("A",)
    assert build_problem(clean_tables(problem)) == problem


def test_what_a_way_leaves_empty_is_the_items(files):
    facts = "Item,Alternative,Extra cost,Setup cost,Lead time (days),Min run\nA,New,2,,,30\nA,Buy,5,7,14,"
    items = "item,setup_cost,holding_cost,lead_time\nA,50,1,1"
    rows = instance_of(files.read(PLANT | {"routing.csv": TWO_LINES, "alternatives.csv": facts, "items.csv": items}))
    figures = [rows.extra_cost, rows.setup_cost, rows.lead_time, rows.min_after_setup]
    assert [each.tolist() for each in figures] == [[0, 2, 5], [50, 50, 7], [1, 1, 2], [0, 30, 0]]


def test_each_way_is_priced_by_its_own_setup_time_and_may_have_its_cost_in_routing(files):
    routing = "item,alternative,resource,unit_time,setup_time,extra_cost\nA,Old,L1,1,2,\nA,New,L2,1,3,0.5"
    rows = instance_of(files.read(PLANT | {"routing.csv": routing}, hourly_rates={"L1": 10, "L2": 100}))
    assert (rows.setup_cost.tolist(), rows.extra_cost.tolist()) == ([20, 300], [0, 0.5])


def test_a_slip_in_a_name_does_not_become_buying_unnoticed(files):
    given = PLANT | {"routing.csv": TWO_LINES}
    slip = files.read(given | {"alternatives.csv": "item,alternative,extra_cost\nA,new,2"})
    assert files.warned(slip, "cell B2", "so it is buying", "Did you mean 'New'?")
    twice = files.refusal(given | {"alternatives.csv": "item,alternative,extra_cost\nA,New,2\nA,New,3"})
    assert "'A / New' is listed twice" in twice and "cell C3" in twice


def test_orders_locks_and_the_current_plan_keep_their_ways(files):
    problem = files.read(
        PLANT
        | {
            "routing.csv": TWO_LINES,
            "alternatives.csv": "item,alternative,lead_time\nA,New,1",
            "production orders.csv": "Order,Item,Finish date,Quantity,Production version,Work center\n"
            "1,A,2027-03-15,3,New,\n2,A,2027-03-15,4,,L1\n3,A,2027-03-08,5,,L2\n4,A,2027-03-01,6,Odd,",
            "locked lots.csv": "item,period,quantity,alternative\nA,2027-03-08,9,New",
            "current plan.csv": "item,period,quantity,alternative\nA,2027-03-01,2,New\nA,2027-03-01,1,Old",
        }
    )
    rows = instance_of(problem)
    assert orders_by_way(problem)[["item", "start"]].tolist() == [(1, 1), (0, 2), (1, 0), (0, 0)]
    assert (rows.locked_lots[:, 1].tolist(), rows.current_lots[:, 0].tolist()) == ([0, 9], [1, 2])
    assert files.warned(problem, "cell E5", "'Odd' is none of this item's alternatives")
    assert build_problem(clean_tables(problem)) == problem


def test_phantoms_and_display_names_pass_through_the_shop_tables(files):
    problem = files.read(
        PLANT
        | {
            "items.csv": "item,description,phantom,family\nKit,,yes,K\nA,Jam,,F\nB,,,",
            "bom.csv": "parent,component,quantity\nA,Kit,1\nKit,B,1",
            "routing.csv": "item,alternative,resource,unit_time\nKit,X,L1,7\nKit,Y,L2,8\n"
            "Jam,Old,L1,1\n[A] Jam,New,L2,2",
            "changeovers.csv": "from,to,time\nKit,A,1\nK,A,1\nB,[A] Jam,2",
        }
    )
    assert ways(problem) == one_each("Old", "New") and problem.families == ("F", "")
    assert problem.changeovers.tolist() == [("", "B", "A", 2, 0)]


def test_load_that_another_line_can_take_is_no_doubt(files):
    assert not files.warned(
        files.read(PLANT | {"routing.csv": TWO_LINES.replace("L1,1", "L1,99")}), "above its capacity"
    )
