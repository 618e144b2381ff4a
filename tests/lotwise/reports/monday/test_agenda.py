"""Tubes are cut on Monday and Tuesday, 1 and 2 March 2027, and held a day. Frames are welded on Thursday and Friday."""

import io
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from openpyxl import load_workbook

from lotwise.exports.shop_lists import work_lists
from lotwise.reports.monday import agenda
from lotwise.reports.monday.day_sheets import resource_sheets
from lotwise.reports.reasons.choices import why_this_way
from lotwise.reports.report import Report
from lotwise.reports.week.differences import Earlier, difference_sentences, differences
from solver.model.records import CHANGEOVER, PRODUCTION_ORDER, PURCHASE_ORDER, WAY, WAY_ROUTE, records
from solver.rules.evaluate import evaluate
from tests.solver.timetable.dated_plants import line, plant, timed


@pytest.fixture
def report():
    return Report(timed(line([(0, 1, 12), (0, 3, 4), (1, 9, 4)], hold_days=[0, 1]), [[16, 0], [16, 4]]))


def test_the_order_that_waits_longest_comes_first(report):
    assert agenda.late_sentence(report.result) == "2 orders will be late: S1 by 3 days and S2 by 1 day."


def test_only_the_first_weeks_lots_are_to_start(report):
    rows = agenda.to_begin(report, 1, is_bought=False)
    assert list(rows["Item"]) == ["Tube", "Frame"] and agenda.to_begin(report, 1, is_bought=True).empty
    sentence = "Start 2 lots by Fri 5 Mar 2027. First, on Mon 1 Mar 2027: Tube."
    assert agenda.begin_sentence(report.result, 1, rows, False) == sentence
    assert (
        agenda.due_sentence(report.result.problem, 2, agenda.due_orders(report, 2))
        == "3 lots to start by Fri 12 Mar 2027."
    )
    assert [(len(rows), rows["Quantity"].sum()) for rows in resource_sheets(report, 1).values()] == [(2, 16), (2, 16)]


@pytest.mark.parametrize(
    ("lots", "is_sent", "told"),
    [
        ([[5, 0], [0, 3]], False, [["A", "New"]]),
        ([[5, 0], [0, 3]], True, [["B", "Push out"]]),
        ([[6, 0], [3, 0]], True, [["A", "Resize"]]),
    ],
)
def test_the_erp_is_told_of_changes_only_to_lots_that_it_has_had(lots, is_sent, told):
    problem, current = plant("AB", 2, ["Press"], orders=[(0, 4, 5), (1, 11, 3)], unit_time=1), [[5, 0], [3, 0]]
    earlier, report = Report(timed(problem, current)), Report(timed(problem.replace(current_lots=current), lots))
    assert agenda.due_orders(report, 1, [earlier] * is_sent)[["Item", "Action"]].to_numpy().tolist() == told


def test_a_plan_whose_first_week_is_over_says_so(report, monkeypatch):
    for today, is_over in (("2027-03-07", False), ("2027-03-08", True)):
        monkeypatch.setenv("LOTWISE_TODAY", today)
        assert ("first week is over" in agenda.passed_sentence(report.result.problem)) == is_over


def test_the_shop_is_told_of_the_wash_after_a_production_order():
    problem = plant(
        ["Dark", "White"], 1, ["Tank"], orders=[(1, 4, 3)], unit_time=1, setup_time=0.25,
        changeovers=records(CHANGEOVER, before="Dark", after="White", time=2),
        production_orders=records(PRODUCTION_ORDER, quantity=4, order="WO1", started=True),
    )  # fmt: skip
    sheet = resource_sheets(Report(timed(problem, [[0], [3]])))["Tank"]
    assert sheet[["Item", "Changeover from", "Note"]].to_numpy().tolist() == [
        ["Dark", "", ""],
        ["White", "Dark", "The changeover takes 2:00, more than is planned"],
    ]


def test_a_purchase_that_slips_is_news():
    old, new = (
        plant(
            "A",
            2,
            [],
            receipts=[[0, 4]],
            purchase_orders=records(PURCHASE_ORDER, period=1, quantity=4, order="P1", day=day),
        )
        for day in (1, 3)
    )
    found = differences(Earlier(old, old.demand, old.demand), new)
    assert difference_sentences(old, new, found)[1:] == ["1 open order has another date: P1 to Thu 11 Mar 2027."]


def test_overtime_that_only_the_timetable_needs_is_no_saving_of_another_line():
    ways, routes = records(WAY, alternative=["Old", "New"]), records(WAY_ROUTE, way=1, resource=1, unit_time=1)
    fields = {"unit_time": [[1], [0]], "max_overtime": 40, "overtime_cost": 5, "ways": ways, "way_routes": routes}
    result = timed(plant("A", 1, ["Old", "New"], orders=[(0, 0, 16)], **fields), [[16]])
    plan = replace(result.plan, overtime=np.array([[40.0], [0]]))
    result = replace(result, plan=plan, evaluation=evaluate(result.problem, "mlclsp", plan))
    assert result.cost.overtime == 200
    assert why_this_way(result, 0, 0)[0].text == "By New, the plan would cost the same, if the days allow it."


def test_on_time_says_what_it_rests_on():
    fields = {"unit_time": [[1, 0]], "max_overtime": 9, "overtime_cost": 2, "receipts": [[0, 0], [4, 0]]}
    result = timed(plant("AB", 2, ["Press"], [(0, 1, 1)], [(0, 4, 44), (0, 11, 42)], **fields), [[44, 42], [40, 42]])
    assert not agenda.late_sentence(result)
    assert agenda.on_time_sentence(Report(result)) == (
        "All demand is on time, if 1 open order arrives as dated, 2 new purchases come in time and 6 h of overtime are "
        "worked."
    )
    assert agenda.overtime_sentence(result, agenda.next_overtime(result)) == (
        "Approve 4 h of overtime in the week of Mon 1 Mar 2027, on Press. Later weeks have 2 h more."
    )


def test_a_work_list_has_a_page_for_each_day_in_hours_and_minutes():
    problem = plant("AB", 1, ["Press"], orders=[(0, 1, 10), (1, 4, 3)], unit_time=1, setup_time=0.25)
    sheet = load_workbook(io.BytesIO(work_lists(Report(timed(problem, [[10], [3]])))))["Press"]
    head, *rows = sheet.values
    names = ("Day", "Starts after", "Ends after", "Item", "Setup", "Note")
    assert [tuple(row[head.index(name)] for name in names) for row in rows] == [
        (datetime(2027, 3, 1), "0:00", "8:00", "A", "0:15", "Day 1 of 2"),
        (datetime(2027, 3, 2), "0:00", "2:15", "A", None, "Day 2 of 2"),
        (datetime(2027, 3, 2), "2:15", "5:30", "B", "0:15", None),
    ]
    assert [each.id for each in sheet.row_breaks.brk] == [2]
