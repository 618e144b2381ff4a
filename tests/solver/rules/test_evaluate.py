import numpy as np
import pytest

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate

PLANT = Problem.build(
    ["Table", "Leg"], ["W1", "W2", "W3"], ["Saw"], [(0, 1, 4)],
    demand=[[0, 5, 10], [2, 0, 0]], setup_cost=[100, 30], holding_cost=[3, 1], lead_time=[1, 0], initial_stock=[0, 2],
    unit_time=[[1, 0.5]], setup_time=[[2, 1]], capacity=40, overtime_cost=7,
)  # fmt: skip
LOTS = [[15, 0, 0], [60, 0, 0]]


def plan(lots, *states):
    """States are a string per item: S for a setup, c for a carried one."""
    if not states:
        return Plan.from_lots(np.array(lots, float))
    letters = np.array([list(row) for row in states])
    return Plan(np.array(lots, float), letters == "S", letters == "c")


def test_cost_by_hand():
    result = evaluate(PLANT, "mlclsp", plan(LOTS))
    # 15 + 2 + 30 + 1 = 48 hours in W1; ten tables wait for a week.
    assert result.cost == (216, 130, 30, 56, 0)
    assert result.feasible
    assert result.shortage == 0
    assert evaluate(PLANT, "mlls", plan(LOTS)).cost.total == 160


def test_demand_waits_for_stock_that_a_parent_needs_later():
    result = evaluate(PLANT, "mlclsp", plan([[0, 1, 0], [2, 0, 0]]))
    assert result.stock[1].tolist() == [4, 0, 0]
    assert result.late.tolist() == [[0, 5, 14], [2, 2, 2]]
    assert result.shortage == 25


def test_backlog_is_a_cost_until_the_last_period_and_safety_stock_a_shortfall():
    problem = PLANT.replace(backlog_cost=[2, np.inf], safety_stock=[0, 3])
    result = evaluate(problem, "mlls", plan([[0, 14, 0], [0, 56, 0]]))
    assert result.cost.backlog == 2 * (5 + 1)
    assert (result.shortage, result.shortfall) == (1, 9)


@pytest.mark.parametrize(
    ("changes", "model", "broken", "words"),
    [
        ({}, "mlclsp", plan([[15, 0, 0], [0, 60, 0]]), "Leg is used in W1 before it exists"),
        ({}, "mlclsp", plan(LOTS, "S..", "..."), "Leg is made in W1 without a setup"),
        ({}, "mlclsp", plan([[0, 0, 1], [4, 0, 0]]), "arrives after the last period"),
        ({"min_lot": [20, 0]}, "mlclsp", plan(LOTS), "below its minimum"),
        ({"lot_multiple": [0, 25]}, "mlclsp", plan(LOTS), "not a whole multiple"),
        ({"max_overtime": 7}, "mlclsp", plan(LOTS), "Saw needs more overtime in W1"),
        ({"locked_lots": [[np.nan] * 3, [61, 0, 0]]}, "mlclsp", plan(LOTS), "differs from its lock"),
        ({}, "mlclsp", plan(LOTS, "Sc.", "S.."), "Table has no setup to carry into W2"),
        ({}, "clspl", plan(LOTS, "c..", "S.."), "Table has no setup to carry into W1"),
        ({}, "clspl", plan(LOTS, "Sc.", "Sc."), "Saw carries two setups into W2"),
        ({}, "clspl", plan(LOTS, "Scc", "SS."), "Saw carries a setup through W2"),
        ({}, "plsp", plan(LOTS), "Saw changes over more than once in W1"),
    ],
)
def test_each_broken_rule_is_named(changes, model, broken, words):
    (violation,) = evaluate(PLANT.replace(**changes), model, broken).violations
    assert words in violation.message


def test_an_initial_setup_saves_cost_and_time():
    result = evaluate(PLANT.replace(initial_setup=[1]), "clspl", plan(LOTS, "S..", "c.."))
    assert result.feasible
    assert result.cost.total == 216 - 30 - 7


@pytest.mark.parametrize(("excess", "fits"), [(1e-6, True), (1e-3, False)])
def test_a_solvers_tolerance_is_not_shown_as_forbidden_overtime(excess, fits):
    result = evaluate(PLANT.replace(capacity=48 - excess, max_overtime=0), "mlclsp", plan(LOTS))
    assert (result.feasible, result.overtime.any()) == (fits, not fits)
