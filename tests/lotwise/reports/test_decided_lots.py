"""What is said and drawn of a plan with production orders or priorities."""

import io

import numpy as np
import pytest
from openpyxl import load_workbook

from lotwise.charts.lots.gantt import gantt
from lotwise.charts.resource_load import resource_load
from lotwise.charts.rough_cut_load import rough_cut_load
from lotwise.charts.stock_curve import stock_curve
from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.headline import on_time, saving, violation_sentence
from lotwise.reports.load import load_by_period
from lotwise.reports.lots import decided_sentence, item_record, order_list, work_list
from lotwise.reports.pegging import pegs, served_demands
from lotwise.reports.report import Report
from lotwise.reports.rivals import baseline_of
from lotwise.reports.sequence import sequence
from lotwise.reports.timing import lot_reasons
from lotwise.reports.trouble import overtime_peaks, shortages
from solver.first_plans.rough_cut import rough_cut
from solver.model.models import MODELS
from solver.model.records import CUSTOMER_ORDER, PRODUCTION_ORDER, records
from solver.solve import solve
from tests.solver.random_plants import random_plant, with_priorities, with_production_orders


@pytest.fixture
def line(planned):
    """An A takes two B and an hour, after a setup of two hours. Order P7 makes six of the nine that are due in W2."""

    def make(lots=((3, 0), (6, 12)), order=None, **data):
        decided = records(PRODUCTION_ORDER, **{"period": 1, "quantity": 6, "order": "P7"} | (order or {}))
        usual = {"demand": [[0, 9], [0, 0]], "unit_time": [[1, 0]], "setup_time": [[2, 0]], "capacity": 10}
        return planned("AB", lots, bom=[(0, 1, 2)], resources=["Line"], production_orders=decided, **usual | data)

    return make


def traces(figure, axis="y"):
    return {trace.name: list(trace[axis]) for trace in figure.data}


def test_the_hours_of_orders_stand_apart(line):
    result = line(capacity=[[10, 7]])
    hours = load_by_period(result)[["Run (h)", "Setup (h)", "Production orders (h)", "Overtime (h)"]]
    assert hours.to_numpy().tolist() == [[3, 2, 0, 0], [0, 0, 8, 1]]
    drawn = traces(resource_load(result, 0))
    assert [drawn[name] for name in ("Production orders", "Setup", "Run", "Overtime")] == [
        [0, 7],
        [2, 0],
        [3, 0],
        [0, 1],
    ]
    drawn = traces(rough_cut_load(result.problem, rough_cut(result.problem), [0]))
    assert [drawn[name] for name in ("Production orders", "Run", "A setup for every need")] == [[0, 8], [0, 3], [0, 2]]


def test_an_order_is_work_on_the_schedule_but_no_lot_of_the_plan(line):
    result = line([[0, 3], [0, 6]], {"started": True}, capacity=11)
    jobs = sequence(result)
    steps = work_list(result, jobs)[["Step", "Quantity", "Setup", "Production order"]]
    assert steps.to_numpy().tolist() == [[1, 6, "Already started", "P7"], [2, 3, "New", ""]]
    assert order_list(result)["Quantity"].tolist() == [6, 3]
    bars = {bar.name: bar for bar in gantt(result, jobs, [0], range(2), np.ones(2, bool)).data}
    assert bars["Production order"].x[0] == pytest.approx(2 * bars["Run"].x[0])
    assert "Production order P7" in bars["Production order"].hovertext[0]
    assert "6 in 1 production order (P7)" in decided_sentence(result.problem, 0, 1)
    assert not decided_sentence(result.problem, 0, 0)


def test_the_record_and_the_stock_curve_count_what_orders_bring_and_take(line):
    assert item_record(line(), 0).loc["Open orders arriving"].tolist() == [0, 6]
    assert item_record(line(), 1).loc["For production orders"].tolist() == [0, 12]
    assert traces(stock_curve(line(), 0))["Arriving"] == [3, 6]
    assert traces(stock_curve(line(), 1))["Needed"] == [6, 12]


def test_a_lot_is_explained_by_the_order_that_it_feeds_or_makes_way_for(line):
    served = served_demands(line([[3, 0], [18, 0]]), 1, 0)[["Item", "Due", "Quantity"]]
    assert served.to_numpy().tolist() == [["B", "W2, for production orders", 12], ["A", "W2", 3]]
    assert [reason.kind for reason in lot_reasons(line(), 1, 1)] == ["in time"]
    assert lot_reasons(line(), 0, 0)[1].text == "Line is too full in W2: the work takes 5 h, and 2 h are free."
    assert "one changeover in W2 for a production order" in lot_reasons(line(model="plsp", capacity=99), 0, 0)[1].text


def test_overtime_and_shortage_name_the_orders(line):
    peak = overtime_peaks(line(capacity=7)).iloc[0]
    assert list(peak[-2:]) == ["Production orders", "Production orders take 8 h, 1 h more than there are."]
    (why,) = overtime_peaks(line([[0, 3], [0, 18]], capacity=[[1, 10]]))["Why"]
    assert why.startswith("Production orders take 8 h. A cannot start earlier") and why.endswith("1 h are free.")
    (why,) = shortages(line([[0, 0], [0, 12]], capacity=[[0, 8]], max_overtime=0))["Why"]
    assert why.endswith("no hours are free. Production orders take 8 h.")


def test_components_that_an_order_lacks_are_an_alarm_but_no_late_demand(line):
    result = line([[3, 0], [6, 7]])
    assert shortages(result)["Why"][0].startswith("Production orders wait for up to 5 of it.")
    assert violation_sentence(result).startswith("Production orders lack 5 of B in W2.")
    assert on_time(result).value == "100%"


def test_the_workbook_shows_the_orders(line):
    book = load_workbook(io.BytesIO(workbook_bytes(Report(line(capacity=7, max_overtime=0)))))
    summary = " ".join(str(row[0]) for row in book["Summary"].values if row)
    assert "3 lots for 2 items beside 1 production order" in summary
    assert summary.index("alone need 1 h more of Line in W2") < summary.index("At a glance")
    assert [row[-1] for row in book["Work list"].values] == ["Production order", None, "P7"]
    assert [row[5] for row in book["Load"].values] == ["Production orders (h)", 0, 8]


def test_a_lot_for_a_higher_priority_is_on_time_while_older_demand_waits(planned):
    urgent = records(CUSTOMER_ORDER, period=1, quantity=4, priority=1)
    result = planned("A", [[0, 4, 5]], demand=[[5, 4, 0]], customer_orders=urgent)
    assert served_demands(result, 0, 1)[["Due", "Delivery"]].to_numpy().tolist() == [["W2", "On time"]]
    assert [reason.kind for reason in lot_reasons(result, 0, 1)] == ["in time"]
    assert lot_reasons(result, 0, 2)[0].text.startswith("5 of this lot is for demand that is already late")
    assert on_time(result).value == "50.0%"


def test_no_saving_is_claimed_at_the_expense_of_a_priority(planned):
    urgent = records(CUSTOMER_ORDER, item=1, quantity=4, priority=1)
    result = planned("AB", [[8], [0]], demand=[[8], [4]], customer_orders=urgent)
    assert "meets more demand of high priority" in saving(result, baseline_of(result.problem, "mlclsp")).note


@pytest.mark.parametrize("seed", range(12))
def test_the_reports_of_any_plan_add_up(seed):
    problem = with_production_orders(with_priorities(random_plant(seed), seed), seed, 3, 12)
    result = solve(problem, MODELS[seed % 4], time_limit=1e-6)
    jobs, load = sequence(result), np.zeros(problem.capacity.shape)
    np.add.at(load, (jobs.resource, jobs.period), jobs.setup_hours + jobs.run_hours)
    assert load == pytest.approx(result.evaluation.load)
    for item in range(len(problem.items)):
        record = item_record(result, item).T
        came = record.filter(regex="Opening|arriving").sum(axis=1) + np.diff(result.evaluation.late[item], prepend=0)
        assert came.tolist() == pytest.approx(record.filter(regex="Demand|Used|For|Closing").sum(axis=1).tolist())
    for item, period in np.argwhere(result.plan.lots):
        assert lot_reasons(result, item, period)
        if not problem.parents_of[item]:
            assert sum(peg.quantity for peg in pegs(result, item, period)) == pytest.approx(
                result.plan.lots[item, period]
            )
    assert workbook_bytes(Report(result))
