"""What-ifs on a plant with orders, or with costs that are stand-ins."""

import io

import pytest
from openpyxl import load_workbook

from lotwise.cli.summary import plan_text
from lotwise.data.changes import AddShift, LockLot, ScaleCapacity, ScaleDemand, TakeDown, apply_changes
from lotwise.data.points import SweepPoint
from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.comparisons.curve import curve_sentence
from lotwise.reports.comparisons.verdict import verdict
from lotwise.reports.headline import headline
from lotwise.reports.report import Report
from lotwise.reports.rivals import baseline_of
from lotwise.whatif.overrides import freeze
from solver.model.records import CUSTOMER_ORDER, PRODUCTION_ORDER, records
from solver.solve import solve

CAVEAT = "Costs rest on stand-ins (setup cost 100): set your own on the Data page."


@pytest.fixture
def busy(press):
    return press.replace(production_orders=records(PRODUCTION_ORDER, period=1, quantity=10))


@pytest.fixture
def guessed(press):
    return press.replace(provenance={"stand_ins": ["setup cost 100"]})


@pytest.mark.parametrize(("percent", "scaled"), [(150, 6), (50, 2), (0, 0)])
def test_scaling_demand_scales_the_customer_orders_in_it(press, percent, scaled):
    base = press.replace(customer_orders=records(CUSTOMER_ORDER, period=[0, 1], quantity=4, priority=1))
    changed = apply_changes(base, "mlclsp", [ScaleDemand(percent, periods=("W2",))]).problem
    assert changed.customer_orders["quantity"].tolist() == [4, scaled]
    assert base.customer_orders["quantity"].tolist() == [4, 4]


def test_a_resource_that_is_down_under_an_order_is_trouble(planned, busy):
    base, down = planned([20, 0, 0], base=busy), planned([20, 0, 0], TakeDown("Press", ("W2",)), base=busy)
    assert verdict(base, down)[:2] == ("trouble", "Production orders would not fit.")
    assert "go from 0 to 10" in verdict(base, down).detail
    assert verdict(down, base)[:2] == ("better", "The production orders would fit.")
    points = [SweepPoint(0, down.result), SweepPoint(100, base.result)]
    assert curve_sentence("Press", points) == "At 0%, production orders do not fit."


def test_overrides_leave_an_order_as_it_is(planned, busy):
    for change in (freeze(planned([20, 0, 0], base=busy).result, 2), LockLot("Bracket", "W2", 0)):
        result = solve(apply_changes(busy, "mlclsp", [change]).problem, method="exact", time_limit=60)
        assert result.evaluation.load[0].tolist() == pytest.approx([20, 10, 0])
        assert not result.shortage


def test_less_shortage_is_no_good_news_if_a_priority_pays_for_it(planned, press):
    base = press.replace(customer_orders=records(CUSTOMER_ORDER, period=2, quantity=10, priority=1))
    before = planned([0, 0, 10], base=base)
    after = planned([0, 0, 8], ScaleDemand(10, periods=("W1", "W2")), base=base)
    assert after.result.shortage < before.result.shortage
    assert verdict(before, after)[:2] == (
        "trouble",
        "More demand of priority 1 would be late, and the plan costs the same.",
    )


def test_at_stand_in_costs_the_headline_counts_what_is_real(planned, guessed):
    result = planned([30, 0, 0], base=guessed).result
    total, against, *_ = headline(result, baseline_of(guessed, "mlclsp"))
    assert total.note.endswith(CAVEAT)
    facts = "1 setup against 2, 10 units of average stock against 3.33 and 10 h of overtime against 0."
    assert against == ("Against 2 periods of supply", "1 fewer setup", facts, None)
    summary = load_workbook(io.BytesIO(workbook_bytes(Report(result))))["Summary"]
    for text in (plan_text(result), str(list(summary.values))):
        assert facts in text and CAVEAT in text and "Saving" not in text


def test_at_stand_in_costs_no_answer_is_a_saving_in_money(planned, guessed):
    base, shift = planned([30, 0, 0], base=guessed), planned([30, 0, 0], AddShift("Press", 10), base=guessed)
    facts = "0 h of overtime against 10"
    assert verdict(base, shift) == (
        "better",
        f"The plan has {facts}. Every order is on time.",
        f"It costs less. {CAVEAT}",
    )
    points = [SweepPoint(100, base.result), SweepPoint(150, shift.result)]
    assert curve_sentence("Press", points) == f"Raising Press from 100% to 150% lowers the cost, with {facts}. {CAVEAT}"
    short = planned([10, 10, 5], ScaleCapacity("Press", 50), base=guessed)
    assert "on time, with 1 setup against 3" in verdict(short, base).headline
    assert "0 unit-periods late against 5" in verdict(short, base).headline
