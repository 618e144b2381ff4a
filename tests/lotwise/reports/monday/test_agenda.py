"""Tubes are cut on Monday and Tuesday, 1 and 2 March 2027, and held a day. Frames are welded on Thursday and Friday."""

import io
from datetime import datetime

import pytest
from openpyxl import load_workbook

from lotwise.exports.shop_lists import work_lists
from lotwise.reports.monday import agenda
from lotwise.reports.monday.day_sheets import resource_sheets
from lotwise.reports.report import Report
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
    assert agenda.due_sentence(report, 2) == "3 lots to start by Fri 12 Mar 2027."
    assert [list(rows["Quantity"]) for rows in resource_sheets(report, 1).values()] == [[16, 16], [16, 16]]


def test_a_lot_that_leaves_the_first_week_is_reviewed_but_not_imported():
    problem = plant("AB", 2, ["Press"], orders=[(0, 4, 5), (1, 11, 3)], unit_time=1, current_lots=[[5, 0], [3, 0]])
    report = Report(timed(problem, [[5, 0], [0, 3]]))
    assert list(report.to_release["Action"][agenda.needs_review(report, 1)]) == ["Keep", "Push out"]
    assert list(agenda.to_import(report, 1, [])["Item"]) == ["A"]
    news = "1 lot to start by Fri 5 Mar 2027. Lots against the current plan: 1 pushed out and 1 kept."
    assert agenda.due_sentence(report, 1) == news


def test_a_second_release_in_a_week_imports_no_lot_twice():
    problem = plant("AB", 2, ["Press"], orders=[(0, 4, 5), (1, 11, 3)], unit_time=1)
    first, second = (Report(timed(problem, lots)) for lots in ([[5, 0], [0, 3]], [[5, 0], [3, 0]]))
    assert list(agenda.to_import(second, 1, [first])["Item"]) == ["B"]


def test_on_time_says_what_it_rests_on():
    fields = {"unit_time": [[1, 0]], "max_overtime": 9, "overtime_cost": 2, "receipts": [[0, 0], [4, 0]]}
    result = timed(plant("AB", 2, ["Press"], [(0, 1, 1)], [(0, 4, 44), (0, 11, 42)], **fields), [[44, 42], [40, 42]])
    assert not agenda.late_sentence(result)
    assert agenda.on_time_sentence(Report(result)) == (
        "All demand is on time, if 1 open order arrives as dated, 2 new purchases come in time and 6 h of overtime are "
        "worked."
    )
    assert agenda.overtime_sentence(result) == (
        "Approve 4 h of overtime in the week of Mon 1 Mar 2027, on Press. Later weeks have 2 h more."
    )


def test_a_work_list_has_a_page_for_each_day_in_hours_and_minutes():
    problem = plant("AB", 1, ["Press"], orders=[(0, 1, 10), (1, 4, 3)], unit_time=1, setup_time=0.25)
    sheet = load_workbook(io.BytesIO(work_lists(Report(timed(problem, [[10], [3]])))))["Press"]
    head, *rows = sheet.values
    names = ("Day", "From", "To", "Item", "Setup", "Part")
    assert [tuple(row[head.index(name)] for name in names) for row in rows] == [
        (datetime(2027, 3, 1), "0:00", "8:00", "A", "0:15", "Day 1 of 2"),
        (datetime(2027, 3, 2), "0:00", "2:15", "A", None, "Day 2 of 2"),
        (datetime(2027, 3, 2), "2:15", "5:30", "B", "0:15", None),
    ]
    assert [each.id for each in sheet.row_breaks.brk] == [2]
