"""Today, working days, forecasts and dated data. 2027-01-04 is a Monday."""

import numpy as np
import pytest

from solver.model.models import usual_model

GRID = "item,2027-W01,2027-W02,2027-W03\nA,10,10,10"
ORDERS = "Order,Customer,Item,Due date,Quantity\nS1,Acme,A,2026-12-15,5\nS2,Acme,A,2027-01-20,7"
SHOP = {
    "routing.csv": "item,resource,unit_time\nA,Saw,1\nA,Press,1",
    "resources.csv": "resource,Hours per day,overtime_cost\nSaw,8,50\nPress,8,50",
}


@pytest.fixture(autouse=True)
def wednesday(monkeypatch):
    monkeypatch.setenv("LOTWISE_TODAY", "2027-01-06")


def test_orders_are_planned_from_today_and_what_is_overdue_is_due_at_once(files):
    problem = files.read({"orders.csv": ORDERS, **SHOP}, bucket="week")
    assert problem.periods[0] == "2027-W01" and files.demand(problem) == {"A": [5, 0, 7]}
    assert problem.capacity[0].tolist() == problem.max_overtime[0].tolist() == [24, 40, 40]


def test_a_later_stock_list_starts_the_plan(files):
    stock = "Item,Quantity,Stock date\nA,1,2027-01-11"
    assert files.read({"orders.csv": ORDERS, "stock.csv": stock}, bucket="week").periods == ("2027-W02", "2027-W03")


@pytest.mark.parametrize(
    ("holidays", "saw", "press"),
    [
        ("date\n2027-01-06", [32, 40, 40], [32, 40, 40]),
        ("From,To,Resource\n2027-01-08,2027-01-12,Press", [40, 40, 40], [32, 24, 40]),
        ("date,resource\n2027-W02,Saw\n2027-01-23,", [40, 0, 40], [40, 40, 40]),
    ],
)
def test_holidays_take_hours_and_overtime_away(files, holidays, saw, press):
    problem = files.read({"demand.csv": GRID, "holidays.csv": holidays, **SHOP})
    hours = dict(zip(problem.resources, problem.capacity.tolist(), strict=True))
    assert hours == {"Saw": saw, "Press": press} and (problem.max_overtime == problem.capacity).all()


def test_a_country_brings_its_holidays(files):
    hours = [files.read({"demand.csv": GRID, **SHOP}, country=code).capacity[0, 0] for code in ("DE", "DE-BY")]
    assert hours == [40, 32]  # Bavaria keeps Epiphany
    assert "XX" in files.refusal({"demand.csv": GRID, **SHOP}, country="XX")


def test_a_monthly_forecast_drops_its_past_and_orders_use_up_the_rest(files):
    """January has 21 working days, of which 18 are left. The overdue order uses up nothing."""
    problem = files.read({"orders.csv": ORDERS, "forecast.csv": "Item,Jan 2027\nA,210"})
    a_day = (180 - 7) / 18
    assert problem.demand[0] == pytest.approx([5 + 3 * a_day, 5 * a_day, 7 + 5 * a_day, 5 * a_day])


def test_a_bom_line_holds_between_its_dates(files):
    bom = (
        "Parent,Component,Quantity,Valid from,Valid to\nA,Old,2,,2027-01-10\nA,New,3,2027-01-11,\nA,Gone,1,,2026-01-01"
    )
    problem = files.read({"demand.csv": GRID, "bom.csv": bom})
    lines = {problem.items[line["component"]]: (line["first"], min(line["last"], 2)) for line in problem.special_lines}
    assert lines == {"Old": (0, 0), "New": (1, 2)} and not problem.bom


def test_stock_lasts_until_it_expires(files):
    stock = "Item,Quantity,Best before\nA,1,2026-12-30\nA,20,2027-01-17\nA,300,\nA,4000,2028-01-01"
    problem = files.read({"demand.csv": GRID, "stock.csv": stock})
    assert (problem.initial_stock[0], problem.expiring[0].tolist()) == (4320, [0, 20, 0])


def test_a_hold_follows_the_lead_time_and_a_receipt(files):
    items, receipts = "item,lead_time,hold_days\nA,1,7", "item,date,quantity\nA,2027-01-05,9"
    problem = files.read({"demand.csv": GRID, "items.csv": items, "receipts.csv": receipts})
    assert (problem.lead_time[0], problem.receipts[0].tolist()) == (2, [0, 9, 0])


def test_days_or_changeovers_make_carryover_the_usual_model(files):
    days, washes = "item,2027-01-04,2027-01-05\nA,1,1", "from,to,time\nA,A,1"
    plants = [{"demand.csv": GRID}, {"demand.csv": days}, {"demand.csv": GRID, "changeovers.csv": washes}]
    assert [usual_model(files.read(plant | SHOP)) for plant in plants] == ["mlclsp", "clspl", "clspl"]


def test_numbered_periods_know_no_end_of_overtime(files):
    resources = "resource,capacity,overtime_cost\nSaw,8,50\nPress,8,50"
    assert np.isinf(
        files.read({"demand.csv": "item,1,2\nA,1,1", **SHOP, "resources.csv": resources}).max_overtime
    ).all()
