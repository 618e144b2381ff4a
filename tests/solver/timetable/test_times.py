"""Timetables worked out by hand. A resource has eight hours a day, from Monday to Friday."""

import numpy as np
import pytest

from solver.first_plans.erp.dating import back_scheduled
from solver.model.instance import instance_of
from solver.price import price
from solver.solve import solve
from solver.timetable.calendar import without_timetable
from tests.solver.timetable.dated_plants import line, plant, timed
from tests.solver.timetable.referee import referee

pytestmark = pytest.mark.usefixtures("annealing_alone")


def spans(result):
    runs = result.evaluation.timetable.runs
    return {result.problem.items[run["way"]]: pytest.approx((run["start"], run["end"]), abs=1e-4) for run in runs}


def search(problem, model="mlclsp"):
    result = solve(problem, model, iterations=100, threads=1)
    referee(result)
    return result


@pytest.mark.parametrize(
    ("rules", "frame", "days_late"),
    [
        ({}, (0, 2), 0),
        ({"whole_lots": True}, (2, 4), 32),
        ({"hold_days": [0, 1]}, (3, 5), 16 + 16 + 8),
        ({"lead_days": [0, 3]}, (3, 5), 16 + 16 + 8),
    ],
)
def test_a_parent_starts_when_its_component_is_there(rules, frame, days_late):
    result = timed(line([(0, 1, 16)], **rules), [[16, 0], [16, 0]])
    assert spans(result) == {"Tube": (0, 2), "Frame": frame}
    assert result.evaluation.days_late == pytest.approx((days_late,), abs=1e-3) and not result.shortage


def test_a_fast_parent_starts_so_late_that_it_never_runs_dry():
    result = timed(line([(0, 4, 16)], unit_time=[[0, 1], [0.25, 0]]), [[16, 0], [16, 0]])
    assert spans(result) == {"Tube": (0, 2), "Frame": (1.5, 2)}


def test_a_run_rests_on_a_holiday_and_starts_no_sooner_than_today():
    shifts = np.array([[1, 1, 0, 1, 1, 0, 0]])
    problem = plant(
        ["A"], 1, ["Press"], orders=[(0, 4, 12)], unit_time=1, setup_time=2, capacity=24, shifts=shifts, today=1
    )
    assert spans(timed(problem, [[12]])) == {"A": (1, 3.75)}


def test_whole_lots_that_do_not_fit_into_one_week_have_no_timetable():
    evaluation = timed(line([(0, 4, 24)], whole_lots=True), [[24, 0], [24, 0]]).evaluation
    assert not evaluation.feasible and not evaluation.timetable


def test_lot_sizes_answer_to_the_day_of_an_order():
    """By periods one lot in the second week will do. By Monday night the press has made 8 of the 20."""
    problem = plant(["A"], 2, ["Press"], orders=[(0, 7, 20)], unit_time=1, setup_cost=1)
    assert solve(without_timetable(problem), iterations=10).plan.lots.tolist() == [[0, 20]]
    result = search(problem)
    assert result.plan.lots == pytest.approx(np.array([[12, 8]]), abs=1e-3) and result.evaluation.days_late == (0,)
    assert result.cost.total == pytest.approx(2 + 12, abs=1e-2)


def test_overtime_is_bought_to_be_on_time_although_the_week_has_hours_to_spare():
    """Ten hours by Monday night take a week of fifty."""
    problem = plant(["A"], 1, ["Press"], orders=[(0, 0, 10)], unit_time=1, max_overtime=20, overtime_cost=3)
    result = search(problem)
    assert result.evaluation.days_late == (0,) and result.evaluation.overtime.sum() == pytest.approx(10, abs=0.2)


def test_the_order_that_is_due_first_runs_first():
    problem = plant("ABC", 1, ["Press"], orders=[(0, 2, 8), (1, 0, 8), (2, 1, 8)], unit_time=1)
    assert spans(search(problem)) == {"B": (0, 1), "C": (1, 2), "A": (2, 3)}


def test_a_current_plan_is_priced_with_its_days_late():
    problem = line([(0, 1, 16)], whole_lots=True, current_lots=[[16, 0], [16, 0]])
    priced = price(problem, "mlclsp")
    assert priced.evaluation.days_late == pytest.approx((32,), abs=1e-3) and not priced.broken


def test_an_erp_dates_a_lot_back_by_days_and_not_by_whole_weeks():
    lots = np.array([[0, 8.0], [0, 8]])
    by_friday, by_monday = (line([(0, day, 8)], lead_days=[1, 1]) for day in (11, 7))
    assert back_scheduled(instance_of(by_friday), lots).tolist() == lots.tolist()
    assert back_scheduled(instance_of(by_monday), lots).tolist() == [[0, 8], [8, 0]]
