"""What lists, reasons, the chart and the workbook say of a timetable. Day 0 is Monday, 1 March 2027."""

from datetime import date, datetime

import numpy as np
import openpyxl
import pytest

import lotwise
from lotwise.charts.lots.timetable import Focus, reach_of, timetable_chart
from lotwise.data.changes import RushOrder, TakeDown, apply_changes
from lotwise.reports.customers.promises import promise_of
from lotwise.reports.days.chains import Node, chains_of, late_lots
from lotwise.reports.days.waits import delivery_waits, lot_wait, waits_text
from lotwise.reports.late_orders import late_orders
from lotwise.reports.lots import work_list
from lotwise.reports.open_orders import order_advice
from lotwise.reports.report import Report
from lotwise.whatif.promise import find_promise
from solver.model.records import PROTECTED, PURCHASE_ORDER, records
from solver.solve import solve, unsearched
from tests.solver.timetable.dated_plants import dated_shop, line, plant, timed

FRAME, TUBE = Node("lot", 0, 0), Node("lot", 1, 0)
QUICK = {"time_limit": 0.2, "threads": 1}


@pytest.fixture(scope="module")
def held():
    """Tubes are cut on Monday and Tuesday and held on Wednesday. Frames due on Tuesday are welded by Friday."""
    return timed(line([(0, 1, 16)], hold_days=[0, 1]), [[16, 0], [16, 0]])


def test_a_late_order_has_its_days_and_a_reason_that_names_the_hold(held):
    (late,) = late_orders(held)
    assert (late.due_date, late.delivery_date, late.wait) == ("2027-03-02", "2027-03-05", 3)
    text = waits_text(delivery_waits(held, 0, 4))
    assert "Frame waits for the lot of Tube" in text and "free on Thu 4 Mar 2027 after a hold of 1 day" in text


def test_a_reason_names_the_machine():
    result = timed(plant("AB", 1, ["Press"], orders=[(0, 0, 8), (1, 4, 8)], unit_time=1), [[8], [8]])
    assert lot_wait(result, 1, 0).text == "B waits for Press, which runs A until Mon 1 Mar 2027."


def test_a_delivery_that_holds_an_order_up_is_named_and_chased():
    bought = records(PURCHASE_ORDER, item=[1], period=0, day=3, quantity=8, order="P7", supplier="Mill")
    problem = line(
        [(0, 1, 8)], unit_time=[[0, 0], [1, 0]], lead_days=[0, 30], receipts=[[0, 0], [8, 0]], purchase_orders=bought
    )
    result = timed(problem, [[8, 0], [0, 0]])
    assert "the delivery P7 of Tube from Mill, which is there on Thu 4 Mar 2027" in lot_wait(result, 0, 0).text
    (advice,) = order_advice(result)
    assert (advice.action, advice.due_on, advice.waiting) == ("expedite", date(2027, 3, 4), ("S1",))
    assert advice.needed_on(problem) <= date(2027, 3, 2)
    sooner = apply_changes(problem, "mlclsp", [advice.change(problem)]).problem
    assert not late_orders(timed(sooner, [[8, 0], [0, 0]]))


def test_a_chain_runs_from_the_component_to_the_customer(held):
    order = Node("customer order", 0)
    assert chains_of(held).upstream(order) == {FRAME, TUBE} and {FRAME, order} <= chains_of(held).downstream(TUBE)
    assert FRAME in late_lots(held)


def test_chart_lists_and_workbook_give_the_same_days(held, tmp_path):
    days = {"Tube": (date(2027, 3, 1), date(2027, 3, 2)), "Frame": (date(2027, 3, 4), date(2027, 3, 5))}
    report = Report(held)
    for table, first, last in (
        (report.to_release, "Start date", "Due date"),
        (work_list(held, report.jobs), "Day", "Until"),
    ):
        assert dict(zip(table["Item"], zip(table[first], table[last], strict=True), strict=True)) == days
    lotwise.export(held, tmp_path / "plan.xlsx")
    head, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Work list"].values
    assert {
        row[head.index("Item")]: (row[head.index("Day")].date(), row[head.index("Until")].date()) for row in rows
    } == days
    (bars,) = timetable_chart(held, [0, 1], (0, 14), np.ones(2, bool), Focus()).select_traces({"name": "Run"})
    ends = [
        np.datetime64(round(each), "ms").astype(datetime).date()
        for each in (*bars.base, *(np.add(bars.base, bars.x) - 6e4))
    ]
    assert dict(zip(bars.text, zip(ends[:2], ends[2:], strict=True), strict=True)) == days


def test_a_purchase_is_not_ordered_on_a_day_off():
    """To be there on Tuesday the 9th, it is ordered by Sunday."""
    result = solve(plant("A", 2, [], orders=[(0, 8, 5)], lead_days=2), **QUICK)
    (day,) = Report(result).to_release["Start date"]
    assert day.weekday() < 5 and day <= date(2027, 3, 5) and not late_orders(result)


def test_a_machine_down_for_two_days_loses_their_hours_and_runs_around_them():
    problem = plant("A", 1, ["Press"], orders=[(0, 1, 16)], unit_time=1)
    down = apply_changes(problem, "mlclsp", [TakeDown("Press", ("2027-W09",), ("2027-03-02", "2027-03-03"))]).problem
    assert down.capacity.tolist() == [[24]]
    assert [(each.quantity, each.delivery_date) for each in late_orders(timed(down, [[16]]))] == [(8, "2027-03-04")]


def test_a_promise_is_for_the_first_day_that_delays_nobody():
    """Monday and Tuesday are taken, so sixteen more are there by Thursday night."""
    start = timed(plant("AB", 1, ["Press"], orders=[(0, 1, 16)], unit_time=1), [[16], [0]])
    promise = promise_of(find_promise(start, RushOrder("B", "2027-W09", 16, "New", PROTECTED, "2027-03-02"), **QUICK))
    assert promise.safe.wish.day == "2027-03-04" and [each.now.order for each in promise.wished.displaced] == ["S1"]


@pytest.mark.parametrize("seed", range(4))
def test_an_export_reads_back_with_every_day(seed, tmp_path):
    def back(problem):
        lotwise.export(unsearched(problem, "mlclsp", "auto", None), tmp_path / "plan.xlsx")
        return lotwise.read(tmp_path / "plan.xlsx")

    made = dated_shop(seed).replace(periods=[f"2027-W{week:02}" for week in range(9, 14)])
    read = back(made)
    for name in ("lead_days", "hold_days", "whole_lots", "today"):
        assert np.array_equal(getattr(read, name), getattr(made, name))
    assert np.array_equal(read.shifts[:, made.today :], made.shifts[:, made.today :])
    assert np.array_equal(read.max_overtime[:, 1:], made.max_overtime[:, 1:]) and back(read) == read


def test_planning_again_keeps_the_running_order_of_the_frozen_week(tmp_path):
    """The orders now ask for the opposite."""
    before, now = (
        plant("ABC", 2, ["Press"], orders=[(at, day, 8) for at, day in enumerate(days)], unit_time=1)
        for days in ((2, 0, 1), (0, 2, 1))
    )
    lotwise.export(solve(before, **QUICK), tmp_path / "before.xlsx")
    lotwise.export(unsearched(now, "mlclsp", "auto", None), tmp_path / "now.xlsx")
    for frozen, order in ((1, "BCA"), (0, "ACB")):
        result = solve(lotwise.read(tmp_path / "now.xlsx", current=tmp_path / "before.xlsx", frozen=frozen), **QUICK)
        assert "".join(work_list(result, Report(result).jobs)["Item"]) == order


def test_a_long_timetable_is_drawn_around_the_days_in_view():
    """200 runs a week, so four weeks are drawn."""
    busy = timed(plant([f"P{at}" for at in range(200)], 8, ["Press"], unit_time=0.1), np.ones((200, 8)))
    assert [reach_of(busy, [0], days) for days in ((-0.2, 14), (20.8, 35), (0, 56))] == [(0, 28), (14, 42), (0, 56)]
    (bars,) = timetable_chart(busy, [0], (-0.2, 14), np.ones(200, bool), Focus()).select_traces({"name": "Run"})
    assert {period for _, period in bars.customdata} >= {0, 1, 2, 3} and len(bars.customdata) < 1000
