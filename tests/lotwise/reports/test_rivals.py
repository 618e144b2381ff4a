import io
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

from lotwise.charts.cost_curve import cost_curve
from lotwise.cli.summary import plan_text
from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.headline import saving
from lotwise.reports.report import Report
from lotwise.reports.rivals import overload_sentence
from solver.model.records import PRODUCTION_ORDER, WAY, WAY_ROUTE, records
from solver.model.result import Improvement

# Lot for lot costs 300. Two lots cost 210 at best. One lot costs 130, and needs 10 h more than the press has.
PRESS = {"resources": ["Press"], "unit_time": 1, "capacity": 20, "demand": [[10, 10, 10]]}


def told(result):
    return saving(result, Report(result).baseline)


def test_the_rival_is_the_cheapest_rule_with_its_overtime_paid(planned):
    report = Report(planned("A", [[20, 0, 10]], overtime_cost=9, **PRESS))
    costs = dict(report.plans_compared[["Plan", "Total cost"]].to_numpy())
    assert (costs["Lot for lot"], costs["Wagner-Whitin"], costs["2 periods of supply"]) == (300, 220, 210)
    assert told(report.result)[:3] == (
        "Saving against 2 periods of supply",
        "None",
        "2 periods of supply, the best ERP rule, costs the same.",
    )


def test_a_rule_that_breaks_a_limit_is_not_passed_over_for_a_dearer_one(planned):
    report = Report(planned("A", [[20, 0, 10]], overtime_cost=1, max_overtime=4, **PRESS))
    assert told(report.result).value == "Not comparable"
    assert report.costs.columns[-1] == "3 periods of supply (does not fit)"
    assert report.rival_overloads.to_numpy().tolist() == [["Press", "W1", 20, 30, 10, 6]]
    sentence = "3 periods of supply needs 6 h beyond capacity and overtime limit, on Press in W1."
    assert overload_sentence(report.result.problem, report.rival) == sentence
    book = load_workbook(io.BytesIO(workbook_bytes(report)))
    assert sentence in plan_text(report.result) and sentence in str(list(book["Summary"].values))
    assert list(book["Overloads compared"].values)[1] == ("3 periods of supply", "Press", "W1", 20, 30, 10, 6)


def test_the_saving_says_how_much_of_the_rivals_cost_is_overtime(planned):
    result = planned("A", [[20, 20]], overtime_cost=9, **PRESS | {"demand": [[10, 30]]})
    figure = told(result)
    assert figure.amount == 80
    assert figure.note == "27.6% less than lot for lot, the best ERP rule, at 290, which includes 90 for overtime."


def test_no_saving_rests_on_the_price_of_hours_that_cannot_be_worked(planned):
    figure = told(planned("A", [[20, 20]], overtime_cost=9, max_overtime=0, **PRESS | {"demand": [[10, 30]]}))
    assert figure.value == "Not comparable" and "290 on paper, 90 of it for hours that the plant lacks" in figure.note


def test_hours_that_production_orders_force_on_every_plan_leave_the_saving_whole(planned):
    data = {"production_orders": records(PRODUCTION_ORDER, quantity=50), "current_lots": [[0, 10, 10]]}
    data |= PRESS | {"demand": [[50, 10, 10]], "overtime_cost": 9, "max_overtime": 0}
    assert told(planned("A", [[0, 20, 0]], **data)).amount == 90


def test_a_rule_carries_its_setups_as_the_plan_does(planned):
    data = PRESS | {"demand": [[10, 0, 10]]}
    assert told(planned("A", [[10, 0, 10]], "clspl", carried=[(0, 1), (0, 2)], **data)).note.endswith("the same.")


def test_a_freeze_binds_the_rules_too(planned):
    result = planned("A", [[10, 20, 0]], demand=10, current_lots=[[10, np.nan, np.nan]], frozen_periods=1)
    assert Report(result).rival.plan.lots.tolist() == [[10, 20, 0]]


def test_a_plan_that_does_not_fit_claims_no_saving(planned):
    data = PRESS | {"current_lots": 10, "max_overtime": 0}
    assert told(planned("A", [[30, 0, 0]], status="over-capacity", **data)).value == "Not comparable"


@pytest.mark.parametrize("current", [[10, 10, 10], [10, 20, np.nan]])
def test_the_planners_own_plan_is_the_rival_if_it_delivers_as_well(planned, current):
    report = Report(planned("A", [[30, 0, 0]], demand=10, current_lots=[current]))
    cost = 300 if current[1] == 10 else 210
    figure = told(report.result)
    assert (figure.label, figure.amount) == ("Saving against your current plan", cost - 130)
    assert report.costs["Your current plan"].sum() == cost
    live = replace(report.result, history=(Improvement(0, 130, 0),))
    assert {line.name: line.y[0] for line in cost_curve(live, report.rival, 1).data}["Your current plan"] == cost


@pytest.mark.parametrize(
    ("current", "why"),
    [
        ([[10, np.nan, np.nan], [10, np.nan, np.nan]], "it ends with W1 and meets less demand."),
        ([[10, 10, 5], [10, 10, 5]], "it meets less demand."),
        ([[30, 0, 0], [0, 0, 30]], "it uses components before they exist."),
    ],
)
def test_a_current_plan_that_does_less_is_no_measure(planned, current, why):
    data = {"bom": [(0, 1, 1)], "demand": [[10] * 3, [0] * 3], "current_lots": current}
    figure = told(planned("AB", [[30, 0, 0], [30, 0, 0]], **data))
    assert figure.label == "Saving against 3 periods of supply" and why in figure.note


def test_a_rule_is_not_passed_over_for_overflowing_a_store(planned):
    # One lot of 30 costs 130 and overflows. Lot for lot fits, at 300, and would flatter the saving.
    report = Report(planned("A", [[20, 0, 10]], demand=10, stores=["Cold"], store=0, store_capacity=10))
    assert report.rival.evaluation.cost.total == 130
    assert told(report.result).value == "Not comparable" and "stores" in told(report.result).note


def test_the_saving_does_not_rest_on_a_dear_line_being_listed_first(planned):
    ways = records(WAY, alternative=["Old", "New", "Slow"], extra_cost=[50, 1, 0], lead_time=[0, 0, 1])
    routes = records(WAY_ROUTE, way=1, resource=0, unit_time=0.5)
    rival = Report(planned("A", [[10, 10, 10]], ways=ways, way_routes=routes, **PRESS)).rival
    assert rival.name == "3 periods of supply (cheapest lines)" and rival.evaluation.cost.total == 100 + 30 + 30
    assert rival.plan.by_way.lots.tolist() == [[0, 0, 0], [30, 0, 0], [0, 0, 0]]
