import numpy as np
import pytest

from lotwise.charts.lots.drill_down import load_cells, period_lots
from lotwise.charts.lots.gantt import gantt
from lotwise.charts.lots.lanes import SLOT
from lotwise.charts.lots.lot_grid import lot_grid
from lotwise.charts.resource_load import resource_load
from lotwise.charts.resource_map import utilisation_map
from lotwise.charts.stock_curve import stock_curve
from lotwise.charts.theme import period_axis
from lotwise.reports.sequence import sequence
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.rules.evaluate import evaluate

HOUR = SLOT / 20
EVERY_ITEM = np.ones(2, bool)


@pytest.fixture
def result():
    """W1: B 2 + 4 h, then A 2 + 3 h. W2: A, carried, 20 h against a capacity of 16. W3: closed."""
    data = {"unit_time": 1, "setup_time": 2, "capacity": [[16, 16, 0]], "demand": [[3, 10, 10], [4, 0, 0]]}
    problem = Problem.build(["<b>A</b>", "B"], ["<i>1", "2", "3"], ["<a>Press"], units=["<u>", ""], **data)
    lots, carried = np.array([[3.0, 20, 0], [4, 0, 0]]), np.array([[0, 1, 0], [0, 0, 0]], bool)
    plan = Plan(lots, (lots > 0) & ~carried, carried)
    return Result(problem, "clspl", "auto", "feasible", 1, plan, evaluate(problem, "clspl", plan))


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def test_gantt_bars_are_as_long_as_their_hours(result):
    drawn = traces(gantt(result, sequence(result), [0], range(3), EVERY_ITEM))
    assert np.divide(drawn["Run"].x, HOUR) == pytest.approx([4, 3, 20])
    assert np.divide(drawn["Setup"].x, HOUR) == pytest.approx([2, 2])
    assert np.divide(drawn["Overtime"].x, HOUR) == pytest.approx([4])
    assert drawn["Overtime"].base[0] == pytest.approx(drawn["Run"].base[2] + 16 * HOUR)


def test_a_carried_setup_joins_its_two_lots(result):
    drawn = traces(gantt(result, sequence(result), [0], range(3), EVERY_ITEM))
    run = drawn["Run"]
    assert drawn["Setup carried over"].x[:2] == pytest.approx([run.base[1] + run.x[1], run.base[2]])


@pytest.mark.parametrize(("periods", "lots"), [(range(1, 3), [[0, 1]]), (range(2, 3), [])])
def test_a_window_of_periods_keeps_each_lots_identity(result, periods, lots):
    schedule = traces(gantt(result, sequence(result), [0], periods, EVERY_ITEM, selected=(1, 0)))["Run"]
    grid = traces(lot_grid(result, [1, 0], periods))["Lot"]
    assert [list(lot) for lot in schedule.customdata] == [list(lot) for lot in grid.customdata] == lots


def test_the_load_stack_is_as_high_as_the_load(result):
    drawn = traces(resource_load(result, 0))
    assert [list(drawn[name].y) for name in ("Run", "Setup", "Overtime")] == [[7, 16, 0], [4, 0, 0], [0, 4, 0]]


def test_the_heat_map_tells_closed_from_idle(result):
    assert list(utilisation_map(result, [0]).data[0].text[0]) == ["69%", "125%", "closed"]


def test_crowded_period_labels_name_each_year_once():
    labels = period_axis(["2026-W52", "2026-W53", "2027-W01", "2027-W02"], characters=40)["ticktext"]
    assert labels == ["W52<br>21 Dec", "W53<br>28 Dec", "W01<br>4 Jan", "W02<br>11 Jan"]


def test_no_name_reaches_a_chart_as_markup(result):
    figures = [
        gantt(result, sequence(result), [0], range(3), EVERY_ITEM),
        lot_grid(result, [0, 1], range(3)),
        stock_curve(result, 0),
        resource_load(result, 0),
        utilisation_map(result, [0]),
    ]
    for figure in figures:
        text = str(figure.to_dict())
        assert "&lt;i&gt;1" in text and not any(tag in text for tag in ("<b>A", "<i>", "<a>", "<u>"))


def test_the_drill_down_goes_from_a_resources_periods_to_the_lots_of_one(result):
    jobs = sequence(result).assign(late=False)
    cells = traces(load_cells(result, jobs, [0], range(3), (0, 1)))
    assert [list(cell) for cell in cells["Overtime"].customdata] == [[0, 1]]
    assert list(cells[None].text) == ["69%", "125%", "-"]
    lots = traces(period_lots(result, jobs[jobs.period == 0]))
    assert [list(lot) for lot in lots["Run"].customdata] == [[1, 0], [0, 0]]
    assert (list(lots["Run"].base), list(lots["Run"].x)) == ([2, 8], [4, 3])
    assert list(lots[None].text) == ["4", "3 &lt;u&gt;"] and lots["End of regular hours"].x == (16, 16)
