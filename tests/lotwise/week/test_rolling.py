"""Next week's files in last week's data set."""

import dataclasses
from pathlib import Path

import pytest

from lotwise.data.changes import Freeze, LockLot, ScaleCapacity, SetCapacity, TakeDown
from lotwise.reading import build_problem, read_tables
from lotwise.reports.week.differences import Earlier, difference_sentences, differences
from lotwise.week.news import News
from lotwise.week.releasing import is_current_plan, with_released
from lotwise.week.rolling import rolled, still_applying
from solver.solve import solve

HEAD = "Order,Item,Due date,Qty\n"
ORDERS = "S1,A,2027-03-02,10\nS2,A,2027-03-09,10\nS3,A,2027-03-16,10\nS4,A,2027-03-17,5\nS5,B,2027-03-03,1"
WEEK_1 = {
    "sales orders": HEAD + ORDERS,
    "items": "item,setup_cost,holding_cost,lead_time\nA,1,1,1\nB,1,1,0",
    "stock": "item,quantity\nA,10",
    "routing": "item,resource,unit_time\nA,Saw,1",
    "resources": "resource,capacity,overtime_cost\nSaw,40,9",
}
WEEK_2 = {
    "sales orders": HEAD + "S5,B,2027-03-03,1\nS2,A,2027-03-09,10\nS3,A,2027-03-16,12\nS6,A,2027-03-24,8",
    "stock": "item,quantity\nA,3\nB,1",
    "production orders": "order,item,start,period,quantity\n"
    "M1,A,2027-03-02,2027-03-08,10\nM2,A,2027-03-08,2027-03-15,15",
}


@pytest.fixture
def tables_of(tmp_path):
    def read(contents, **settings):
        for name, text in contents.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return read_tables(*(Path(tmp_path, f"{name}.csv") for name in contents), **settings)

    return read


@pytest.fixture(params=[None, "2027-03-01"])
def weeks(request, tables_of):
    """Last week's plan, and this week's problem."""
    old = tables_of(WEEK_1, horizon_start=request.param, carrying_rate=7)
    plan = solve(build_problem(old), method="exact")
    assert plan.plan.lots[0].tolist() == [10, 15, 0]
    old = with_released(old, plan)
    assert is_current_plan(plan, build_problem(old))
    new = rolled(old, build_problem(old), tables_of(WEEK_2, **old.planning()))
    assert new.carrying_rate == 7
    return plan, build_problem(new), News(old, new, is_upload=True)


def test_the_horizon_moves_past_an_overdue_line_and_ordered_lots_count_once(weeks):
    _, problem, _ = weeks
    assert problem.periods == ("2027-W10", "2027-W11", "2027-W12")
    assert problem.demand.tolist() == [[10, 12, 8], [1, 0, 0]] and problem.capacity.tolist() == [[40] * 3]
    assert not (problem.current_lots > 0).any()


def test_what_is_different(weeks):
    plan, problem, _ = weeks
    found = differences(Earlier(plan.problem, plan.plan.lots, plan.evaluation.stock), problem)
    assert [tuple(each) for each in found] == [
        ("New order", "A", "S6", "", "8 in 2027-W12"),
        ("Changed order", "A", "S3", "10 in 2027-W11", "12 in 2027-W11"),
        ("Cancelled order", "A", "S4", "5 in 2027-W11", ""),
        ("More stock", "A", "", "0", "3"),
        ("More stock", "B", "", "0", "1"),
        ("Ordered", "A", "M2", "Planned for 2027-W10", "Open"),
        ("Ordered", "A", "M1", "10 from 2027-W09", "10 open"),
        ("Delivered order", "A", "S1", "10 in 2027-W09", ""),
    ]
    assert difference_sentences(plan.problem, problem, found)[0] == "The plan now starts in 2027-W10, not 2027-W09."


def test_changes_keep_what_still_applies(weeks):
    plan, _, news = weeks
    over, now, later = plan.periods
    changes = [
        TakeDown("Saw", (over,)),
        TakeDown("Saw", (over, now)),
        ScaleCapacity("Saw", 90),
        SetCapacity("Saw", ((over, 1), (later, 2))),
        LockLot("A", now, 15),
        LockLot("B", later, 4),
        Freeze((over, now), (("A", over, 10), ("A", now, 15), ("B", now, 2))),
    ]
    assert still_applying(changes, news) == (
        TakeDown("Saw", (now,)),
        ScaleCapacity("Saw", 90),
        SetCapacity("Saw", ((later, 2),)),
        LockLot("B", later, 4),
        Freeze((now,), (("B", now, 2),)),
    )


def test_new_orders_leave_the_forecast_and_stale_stock_is_pointed_out(tables_of):
    old = tables_of(WEEK_1 | {"forecast": "item,2027-W09,2027-W10,2027-W11\nA,11,11,11"})
    new = rolled(old, build_problem(old), tables_of({"sales orders": WEEK_2["sales orders"]}))
    problem = build_problem(new)
    assert problem.periods[0] == "2027-W10" and problem.demand[0].tolist() == [11, 12, 8]
    assert any("no new file came for Stock" in warning for warning in problem.warnings)


def test_a_grid_moves_with_its_columns_although_a_start_was_set(tables_of):
    old = dataclasses.replace(tables_of({"demand": "item,W1,W2,W3\nA,1,2,3"}), horizon_start="W1")
    new = rolled(old, build_problem(old), tables_of({"demand": "item,W2,W3,W4\nA,2,3,4"}, **old.planning()))
    assert build_problem(new).periods == ("W2", "W3", "W4")


@pytest.mark.parametrize(
    ("stock", "kinds"), [(10, ["Finished"]), (8, ["Less stock", "Finished"]), (0, ["Not ordered"])]
)
def test_a_lot_that_should_be_under_way_and_has_no_order(tables_of, stock, kinds):
    old = tables_of(WEEK_1)
    plan = solve(build_problem(old), method="exact")
    new = tables_of({"sales orders": WEEK_2["sales orders"], "stock": f"item,quantity\nA,{stock}"})
    found = differences(
        Earlier(plan.problem, plan.plan.lots, plan.evaluation.stock), build_problem(rolled(old, plan.problem, new))
    )
    assert [each.kind for each in found if not each.order] == kinds
