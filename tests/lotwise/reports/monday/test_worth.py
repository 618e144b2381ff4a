"""Six weeks from Monday 1 March 2027: four whose Thursday is in March, and two in April."""

import io

import numpy as np
import pytest
from openpyxl import load_workbook

from lotwise.charts.resource_load import resource_load
from lotwise.charts.worth import month_bars
from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.report import Report
from lotwise.reports.worth.by_month import STOCK, other_plan, value_by_month
from lotwise.reports.worth.cover import cover_table, idle_table, stock_figures
from lotwise.reports.worth.tail import tail_sentence, tail_start
from tests.solver.timetable.dated_plants import plant, timed

NOTHING = [0] * 6


@pytest.fixture
def result():
    """A chair is sold on each Friday, and takes 2 boards. 10 tins lie idle, and 4 of 9 pots of glue expire."""
    problem = plant(
        ["Chair", "Board", "Tin", "Glue"], 6, ["Bench"], [(0, 1, 2)], [(0, 7 * week + 4, 1) for week in range(6)],
        unit_time=[[1, 0, 0, 0]], initial_stock=[0, 5, 12, 9], safety_stock=[0, 0, 2, 5],
        expiring=[NOTHING, NOTHING, NOTHING, [0, 4, 0, 0, 0, 0]],
        details={"items.unit_cost": {"Chair": 50, "Board": 10, "Tin": 3}},
        current_lots=[[1] * 6, [0, 0, 1, 2, 2, 2], NOTHING, NOTHING],
    )  # fmt: skip
    return timed(problem, [[2, 0, 4, 0, 0, 0], [0, 0, 7, 0, 0, 0], NOTHING, NOTHING])


def test_stock_and_purchases_by_month_against_the_current_plan(result):
    report = Report(result)
    table = value_by_month(result, other_plan(report))
    assert table.to_numpy().tolist() == [["Mar 2027", 2 * 50 + 36, 36, 70, 30, 0], ["Apr 2027", 36, 36, 0, 40, 0]]
    assert table["New purchases"].sum() == report.to_release["Value"][report.to_release["Make or buy"] == "Buy"].sum()
    bars = month_bars(result, table, STOCK, other_plan(report)).data
    assert [(bar.name, list(bar.y)) for bar in bars] == [("This plan", [136, 36]), ("Your current plan", [36, 36])]
    sheet = load_workbook(io.BytesIO(workbook_bytes(report)))["Value by month"]
    assert [list(row) for row in sheet.values] == [list(table), *table.to_numpy().tolist()]


def test_cover_lasts_until_the_needs_have_taken_the_stock(result):
    cover = cover_table(result).set_index("Item")
    assert cover.loc["Board", "Days of cover now"] == 15  # 4 go in the first week, and 1 of the third week's 8
    assert np.isnan(cover.loc["Tin", "Days of cover now"]) and cover.loc["Chair", "Days of cover now"] == 0
    assert cover.loc["Chair", "Days of cover on average"] == 8  # 7/6 chairs at 1 a week


def test_stock_that_nothing_needs_or_that_expires(result):
    idle = idle_table(result)
    assert idle[["Item", "Quantity"]].to_numpy().tolist() == [["Tin", 10], ["Glue", 4]]
    assert idle["Why"][1].endswith("in the week of Mon 8 Mar 2027")
    now, *_, wasted = stock_figures(result, idle)
    assert (now.amount, wasted.amount) == (86, 30) and "1 item has no unit cost" in now.note


def test_with_no_unit_costs_there_is_cover_but_no_money(result):
    bare = timed(result.problem.replace(details={}), result.plan.lots)
    assert not stock_figures(bare, idle_table(bare)) and value_by_month(bare, other_plan(Report(bare))).empty
    assert "Value now" not in cover_table(bare) and len(cover_table(bare)) == 4


@pytest.mark.parametrize(
    ("lots", "lead_time", "first"), [([5] * 6, 0, 6), ([5, 5, 5, 5, 0, 0], 2, 4), ([10, 0, 10, 0, 10, 0], 0, 5)]
)
def test_the_periods_that_would_work_for_later_demand_are_shaded(lots, lead_time, first):
    orders = [(0, 7 * week + 4, 5) for week in range(lead_time, 6)]
    result = timed(plant("A", 6, ["Press"], orders=orders, unit_time=1, lead_time=lead_time), [lots])
    assert tail_start(result) == first and bool(tail_sentence(result)) == (first < 6)
    assert [shape.x0 + 0.5 for shape in resource_load(result, 0).layout.shapes] == [first] * (first < 6)
