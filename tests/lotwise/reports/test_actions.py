"""Actions, their IDs and their reasons."""

import re

import numpy as np
import pytest

from lotwise.reports.report import Report
from lotwise.reports.week.actions import actions, change_sentence, steadiness_sentence
from lotwise.reports.week.reasons import Reasons
from solver.first_plans.construct import first_plan
from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.result import Result
from solver.rules.evaluate import evaluate
from tests.solver.random_plants import random_plant


def test_each_kind_of_action_and_the_id_that_goes_with_the_lot(planned):
    before = [[5, 0, 7, 0, 0, 3], [4, 0, 0, 6, 0, 0], [0, 2, 0, 0, 0, 0]]
    ids = {"lot_ids": [(0, 2, "P7"), (1, 3, "P6")]}
    after = [[5, 7, 0, 0, 0, 0], [9, 0, 0, 0, 6, 0], [0, 2, 0, 1, 0, 0]]
    result = planned("ABC", after, current_lots=before, provenance=ids)
    table = Report(result).to_release
    assert table[["Item", "Start", "Quantity", "Action", "Was in"]].to_numpy().tolist() == [
        ["A", "W1", 5, "Keep", "W1"],
        ["B", "W1", 9, "Resize", "W1"],
        ["A", "W2", 7, "Pull in", "W3"],
        ["C", "W2", 2, "Keep", "W2"],
        ["C", "W4", 1, "New", ""],
        ["B", "W5", 6, "Push out", "W4"],
        ["A", "W6", 0, "Cancel", "W6"],
    ]
    assert table["ID"].is_unique and table["ID"].iloc[[2, 5]].tolist() == ["P7", "P6"]
    sentence = change_sentence(result, actions(result))
    assert sentence.endswith("1 new, 1 pulled in, 1 pushed out, 1 resized, 1 cancelled and 2 kept.")


def test_a_new_lot_never_gets_the_id_of_one_that_has_moved_away(planned):
    (first,) = actions(planned("A", [[5, 0, 0]]))
    later = actions(planned("A", [[5, 5, 0]], current_lots=[[0, 5, 0]], provenance={"lot_ids": [(0, 1, first.id)]}))
    assert [action.id == first.id for action in later] == [False, True]


def test_the_price_of_steadiness(planned):
    data = {"demand": [[5, 5]], "current_lots": [[5, 5]]}
    steady, free = planned("A", [[5, 5]], **data), planned("A", [[10, 0]], **data)
    assert steadiness_sentence(steady, free).startswith("Steadiness costs 47.5% (95)")
    assert "makes 1 change against this plan's 0" in steadiness_sentence(steady, free)
    assert "costs nothing" in steadiness_sentence(free, steady)


def test_every_reason_holds_when_its_action_is_undone():
    seen = set()
    for seed in range(150):
        old = random_plant(seed, locks=False)
        demand = np.round(old.demand * np.random.default_rng(seed).uniform(0.3, 1.8, old.shape))
        current = first_plan(instance_of(old), "mlclsp", None).lots
        problem = old.replace(demand=demand, capacity=old.capacity[:, ::-1])
        plan = first_plan(instance_of(problem), "mlclsp", None)
        problem = problem.replace(current_lots=current)
        result = Result(problem, "mlclsp", "auto", "feasible", 0, plan, evaluate(problem, "mlclsp", plan))
        for action in (each for each in actions(result) if each.kind != "Keep"):
            seen.add(check(result, action, Reasons(result).of(action)))
    assert seen >= {"missing", "lack", "overtime", "left", "cover"}


def check(result, action, reason):
    problem, now, item = result.problem, result.evaluation, action.item
    lots = result.plan.lots.copy()
    lots[item, action.period] -= action.quantity
    lots[item, action.was_in or 0] += action.was
    then = evaluate(problem, "mlclsp", Plan(lots, (lots > 0) | result.plan.setup, result.plan.carried))
    kind = next((word for word in ("missing", "lack", "overtime", "left", "cover") if word in reason), None)
    period = int(found[1]) if (found := re.search(r" in P(\d)", reason)) else None
    supply = problem.initial_stock[:, None] + (problem.receipts + then.arrivals - then.usage).cumsum(1)
    if kind == "missing":
        floor = problem.safety_stock[item] * ("safety" in reason)
        assert supply[item, period] - problem.demand[item, : period + 1].sum() < floor - 1e-7
    elif kind == "lack":
        resource, hours = re.search(r"R(\d) would lack (\S+) h", reason).groups()
        cell = int(resource), period
        over = then.load[cell] - problem.capacity[cell] - problem.max_overtime[cell]
        assert over == pytest.approx(float(hours), abs=0.01)
    elif kind == "overtime":
        assert then.overtime[:, action.was_in].sum() > now.overtime[:, action.was_in].sum()
    elif kind == "left":
        part = int(re.search(r"more I(\d)", reason)[1])
        assert supply[part, period] < (problem.demand[part].cumsum() - now.late[part])[period] - 1e-7
    elif kind == "cover" and not action.quantity:
        assert not now.late[item, action.period :].any()
    return kind
