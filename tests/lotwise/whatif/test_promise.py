"""A press makes 10 brackets a week. Acme's 10 are due in W1, and Bolt's 15 in W2: five of those come in W3."""

import numpy as np
import pytest
from openpyxl import load_workbook

import lotwise
from lotwise.data.changes import PromiseOrder, Protect, RushOrder, apply_changes
from lotwise.reports.customers.delays import delay_words, delays
from lotwise.reports.customers.order_book import late_summary
from lotwise.reports.customers.promises import promise_of, protection_verdict, safe_sentence, wished_sentence
from lotwise.whatif.promise import find_promise
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, PROTECTED, records
from solver.solve import solve

EXACT = {"method": "exact", "threads": 1}
ORDERS = records(CUSTOMER_ORDER, period=[0, 1], quantity=[10, 15], order=["S1", "S2"], customer=["Acme", "Bolt"])
PRESS = Problem.build(
    ["Bracket"], ["W1", "W2", "W3", "W4"], ["Press"], demand=[[10, 15, 0, 0]], holding_cost=1, unit_time=1,
    capacity=10, max_overtime=0, customer_orders=ORDERS,
)  # fmt: skip


def promised(wish, problem=PRESS):
    return promise_of(find_promise(solve(problem, **EXACT), wish, **EXACT))


def enquiry(quantity, period):
    return RushOrder("Bracket", period, quantity, "New", PROTECTED)


@pytest.mark.parametrize(
    ("wish", "safe", "wished"),
    [
        (enquiry(5, "W3"), "Promise W3, as wished: that delays nobody.", ""),
        (enquiry(6, "W3"), "Promise W4: that delays nobody.", "Delivering in W3 would delay 1 order (S2 of Bolt)."),
        (
            enquiry(16, "W1"),
            "No date in the horizon was found that delays nobody.",
            "No way was found to deliver it all in W1. Ahead of other orders, it is complete in W2, which would delay "
            "2 orders (S1 of Acme and S2 of Bolt).",
        ),
        (
            PromiseOrder("S2", "Bracket", "W2", "W2"),
            "Promise W3: that delays nobody.",
            "Delivering in W2 would delay 1 order (S1 of Acme).",
        ),
    ],
)
def test_the_date_that_delays_nobody_and_what_the_wished_one_displaces(wish, safe, wished):
    promise = promised(wish)
    assert (safe_sentence(promise), wished_sentence(promise)) == (safe, wished)


@pytest.mark.parametrize("seed", range(6))
def test_the_date_is_the_first_in_which_spare_hours_add_up_to_the_quantity(seed):
    random = np.random.default_rng(seed)
    hours, demand, size = random.integers(4, 12, (1, 4)), random.integers(0, 9, (1, 4)), int(random.integers(2, 9))
    problem = PRESS.replace(capacity=hours, demand=demand, customer_orders=ORDERS[:0], setup_cost=3)
    made, due = hours[0].cumsum(), demand[0].cumsum()
    spare = [(made - due)[period:].min() for period in range(4)]
    expected = next((f"W{period + 1}" for period in range(4) if spare[period] >= size), None)
    safe = promised(enquiry(size, "W1"), problem).safe
    assert (safe and safe.wish.period) == expected


def test_a_promise_names_the_overtime_that_it_takes():
    promise = promised(enquiry(4, "W1"), PRESS.replace(demand=[[10, 10, 0, 0]], max_overtime=5, overtime_cost=9))
    assert safe_sentence(promise) == "Promise W1, as wished: that delays nobody. The plan takes 4 h more overtime."


def test_protecting_says_who_pays_for_it():
    before, protect = solve(PRESS, **EXACT), [Protect(customer="Bolt")]
    after = solve(apply_changes(PRESS, "mlclsp", protect).problem, **EXACT)
    answer = protection_verdict(before, after, protect).headline
    assert answer == "Every order of Bolt is on time. That delays 1 order (S1 of Acme)."
    assert protection_verdict(before, after, [*protect, enquiry(1, "W4")]) is None


def test_demand_with_no_number_can_be_delayed_too():
    plain = PRESS.replace(customer_orders=ORDERS[:0])
    before, after = solve(plain, **EXACT), solve(plain.replace(capacity=9), **EXACT)
    assert delay_words(plain, delays(before, after)) == "2 orders (Bracket due in W1 and Bracket due in W2)"
    assert not delays(after, before)


def test_planned_backlog_is_among_the_late_orders_in_the_summary_and_the_export(tmp_path):
    result = solve(PRESS.replace(backlog_cost=1, capacity=30, setup_cost=100, holding_cost=5), **EXACT)
    lead, line = late_summary(result)
    assert lead == "1 of 2 orders is late, for Acme."
    assert line.startswith("  S1 · Acme: 10 of Bracket, due in W1: complete in W2, 1 period late. ")
    lotwise.export(result, tmp_path / "plan.xlsx")
    _, row = load_workbook(tmp_path / "plan.xlsx")["Late orders"].values
    assert row[:7] == ("S1", "Acme", "Bracket", 10, "W1", "W2", 1) and "backlog" in row[7].lower()
    assert lotwise.read(tmp_path / "plan.xlsx").demand.sum() == 25


def test_an_order_is_promised_from_stock_that_only_the_forecast_wants():
    problem = PRESS.replace(demand=[[40, 40, 10, 10]], has_forecast=True, initial_stock=30)
    assert safe_sentence(promised(enquiry(20, "W1"), problem)).startswith("Promise W1, as wished")
    assert not safe_sentence(promised(enquiry(31, "W1"), problem)).startswith("Promise W1")
