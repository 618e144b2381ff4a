"""Advice on open orders. What it says it saves is what the evaluator finds once it is followed."""

import numpy as np
import pytest

from lotwise.data.changes import apply_changes
from lotwise.reports.late_orders import late_orders
from lotwise.reports.open_orders import advice_sentence, advice_table, order_advice
from lotwise.reports.reasons.lack import late_cause
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, PURCHASE_ORDER, records
from solver.rules.evaluate import evaluate
from solver.solve import solve
from tests.solver.random_plants import random_plant

WEEKS = ["W1", "W2", "W3", "W4"]


def with_orders(problem, item, period, quantity):
    receipts = np.zeros(problem.shape)
    np.add.at(receipts, (item, period), quantity)
    names = [f"P{at + 1}" for at in range(len(period))]
    orders = records(PURCHASE_ORDER, item=item, period=period, quantity=quantity, order=names, supplier="Acme")
    return problem.replace(receipts=receipts, purchase_orders=orders)


def best(problem):
    return solve(problem, "mlclsp", "exact", threads=1)


def followed(result, advice):
    variant = apply_changes(result.problem, result.model, [advice.change(result.problem)])
    assert not variant.misfits
    return variant.problem


def test_what_is_needed_later_is_deferred_and_what_is_never_needed_is_cancelled():
    problem = Problem.build("A", WEEKS, demand=[[5, 0, 0, 10]], holding_cost=2)
    result = best(with_orders(problem, [0, 0, 0], [0, 1, 2], [5, 10, 7]))
    found = [(each.order, each.action, each.needed, each.saving) for each in order_advice(result)]
    assert found == [("P2", "defer", 3, 2 * 10 * 2), ("P3", "cancel", None, 2 * 7 * 2)]
    assert advice_sentence(result) == "Of the open orders, defer 1 and cancel 1."
    assert advice_table(result)["Needed"].tolist() == ["W4", ""]


def test_a_late_order_names_the_purchase_to_chase_and_is_on_time_once_that_comes_sooner():
    wanted = records(CUSTOMER_ORDER, period=1, quantity=10, order="S1")
    problem = Problem.build(
        "AB", WEEKS, bom=[(0, 1, 2)], demand=[[0, 10, 0, 0], [0] * 4], lead_time=[0, 4], customer_orders=wanted
    )
    result = best(with_orders(problem, [1], [3], [20]))
    (advice,) = order_advice(result)
    assert (advice.action, advice.needed, advice.waiting) == ("expedite", 1, ("S1",))
    assert late_cause(result, 0, 1, 1).text.endswith("Chase P1 from Acme.")
    assert late_orders(result) and not late_orders(best(followed(result, advice)))


def test_an_order_that_could_replace_a_new_lot_is_expedited():
    result = best(with_orders(Problem.build("A", WEEKS, demand=[[0, 10, 0, 0]], holding_cost=1), [0], [3], [10]))
    (advice,) = order_advice(result)
    assert (advice.action, advice.needed) == ("expedite", 1)
    assert result.plan.lots.any() and not best(followed(result, advice)).plan.lots.any()


@pytest.mark.parametrize("seed", range(12))
def test_deferring_or_cancelling_harms_no_service_and_saves_what_it_says(seed):
    random, problem = np.random.default_rng(seed), random_plant(seed, 4, 5)
    problem = with_orders(problem, random.integers(4, size=5), random.integers(5, size=5), random.integers(1, 60, 5))
    result = solve(problem, "mlclsp", "lot-for-lot")
    for advice in (each for each in order_advice(result) if each.action != "expedite"):
        after = evaluate(followed(result, advice), "mlclsp", result.plan)
        assert after.feasible == result.evaluation.feasible and after.service == pytest.approx(
            result.evaluation.service
        )
        assert result.cost.total - after.cost.total == pytest.approx(advice.saving, abs=1e-6)
