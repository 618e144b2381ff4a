"""A press makes a bracket an hour, 20 hours a week. It is down in W2, when 24 are due. Setups are free."""

import numpy as np
import pytest

from lotwise.data.changes import TakeDown, apply_changes
from lotwise.reports.comparisons.verdict import certainty
from lotwise.reports.customers.delays import delays
from lotwise.reports.customers.remedies import effect_sentence, list_notes, needs_remedy, price_basis, ranked
from lotwise.whatif.remedies.search import find_remedies
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, PRODUCTION_ORDER, records
from solver.rules.evaluate import evaluate
from solver.solve import solve
from tests.solver.random_plants import random_plant, with_priorities

EXACT = {"method": "exact", "threads": 1}
PRESS = Problem.build(
    ["Bracket"], ["W1", "W2", "W3"], ["Press"], demand=[[0, 24, 0]], holding_cost=1, unit_time=1, capacity=20,
    overtime_cost=10, max_overtime=0,
)  # fmt: skip
DOWN = TakeDown("Press", ("W2",))


def searched(problem, down=DOWN, **options):
    before = solve(problem, **EXACT)
    start = solve(apply_changes(problem, "mlclsp", [down]).problem, **EXACT)
    unaided, *trials = find_remedies(before, start, **EXACT, **options)
    return before, unaided.result, trials


def listed(problem, down=DOWN):
    return [(each.title, each.saved, round(each.cost, 4)) for each in ranked(*searched(problem, down))]


def test_remedies_are_sized_to_the_need_and_ranked_by_cost():
    # Four more are made in W1 and held for a week. A shift is paid for in full.
    assert listed(PRESS) == [("Work 4 h of overtime on Press", 1, 44), ("Add 8 h of shifts on Press", 1, 84)]


def test_remedies_combine_where_none_is_enough_and_orders_count_before_cost():
    orders = records(CUSTOMER_ORDER, period=1, quantity=[24, 7], order=["S1", "S2"])
    assert listed(PRESS.replace(demand=[[0, 31, 0]], customer_orders=orders)) == [
        ("Work 3 h of overtime on Press and add 8 h of shifts on Press", 2, 30 + 80 + 11),
        ("Work 4 h of overtime on Press", 1, 44),
        ("Add 8 h of shifts on Press", 1, 88),
    ]


def test_a_remedy_that_saves_fewer_orders_for_more_money_is_not_listed():
    orders = records(CUSTOMER_ORDER, period=1, quantity=[24, 3], order=["S1", "S2"])
    cheap_shifts = {"resources.hourly_rate": {"Press": 1}}
    before, troubled, trials = searched(
        PRESS.replace(demand=[[0, 27, 0]], customer_orders=orders, details=cheap_shifts)
    )
    (remedy,) = ranked(before, troubled, trials)
    assert (remedy.title, remedy.saved, remedy.cost) == ("Add 8 h of shifts on Press", 2, pytest.approx(8 + 7))
    assert list_notes(troubled, trials, [remedy])[0] == "Left out, since another does better: overtime."


def test_subcontracting_is_the_last_resort_and_says_what_its_price_rests_on():
    problem = PRESS.replace(demand=[[15, 0, 0]], provenance={"unpriced_overtime": ["Press"]})
    before, troubled, trials = searched(problem, TakeDown("Press", ("W1",)))
    (remedy,) = ranked(before, troubled, trials)
    assert remedy.title == "Subcontract 15 h of Press in W1"
    assert effect_sentence(remedy) == "Saves 1 order and costs 150 more. None is later than before."
    assert price_basis(problem, remedy)[0] == "Subcontracted work on Press is priced at 10 an hour, a stand-in."
    assert not any(trial.name == "subcontracting" for trial in searched(PRESS)[2])


def test_production_orders_that_no_longer_fit_get_a_remedy():
    order = records(PRODUCTION_ORDER, period=1, quantity=6)
    assert [title for title, *_ in listed(PRESS.replace(demand=[[0, 6, 0]], production_orders=order))] == [
        "Subcontract 6 h of Press in W2"
    ]


def test_the_hours_that_production_orders_get_are_named_and_their_lack_is_not_a_note_on_the_search():
    problem = PRESS.replace(demand=[[0, 6, 0]], production_orders=records(PRODUCTION_ORDER, period=1, quantity=6))
    before, troubled, trials = searched(problem)
    (remedy,) = ranked(before, troubled, trials)
    assert effect_sentence(remedy).startswith("Gives production orders 6 h that they lack and costs")
    assert "Production orders alone" in " ".join(troubled.warnings)
    assert "Production orders" not in certainty([troubled, remedy.case.result])


def test_only_the_receipt_that_is_needed_is_expedited_and_no_further_than_needed():
    # With it 19 are held for a week. Without, 20 are, and one of the receipt is left over.
    problem = PRESS.replace(receipts=[[0, 0, 5]])
    assert listed(problem)[0] == ("Expedite the receipt of Bracket from W3 to W2", 1, 19 - 21)


@pytest.mark.parametrize(
    "fixed",
    [{"locked_lots": [[0, np.nan, np.nan]]}, {"current_lots": [[0, 20, 0]], "frozen_periods": 1, "change_cost": 0}],
)
def test_a_freeze_is_lifted_where_it_keeps_work_from_moving_up(fixed):
    assert listed(PRESS.replace(demand=[[0, 20, 0]], **fixed)) == [("Lift the freeze and the locks in W1", 1, 20)]


def test_planned_backlog_is_remedied_although_waiting_is_cheaper():
    found = listed(PRESS.replace(backlog_cost=2))
    assert found[0] == ("Work 4 h of overtime on Press and plan no backlog of Bracket", 1, 36)


def test_safety_stock_is_offered_where_it_spares_hours():
    # Restoring the safety stock of 4 takes as many hours again as the order lacks.
    problem = PRESS.replace(demand=[[0, 26, 0]], initial_stock=4, safety_stock=4)
    titles = [title for title, *_ in listed(problem)]
    assert titles[0] == "Work 2 h of overtime on Press and use the safety stock of Bracket"
    assert "Work 4 h of overtime on Press" in titles
    assert "Use the safety stock of Bracket" not in titles


def test_nothing_is_tried_where_nobody_is_later_or_after_stop():
    assert not searched(PRESS.replace(demand=[[0, 15, 0]]))[2]
    assert not searched(PRESS, stop=lambda: True)[2]


def test_what_was_tried_in_vain_is_named():
    before, troubled, trials = searched(PRESS.replace(demand=[[15, 0, 0]]), TakeDown("Press", ("W1",)))
    notes = list_notes(troubled, trials, ranked(before, troubled, trials))
    assert notes[0] == "Tried, with no use found: overtime and extra shifts."


@pytest.mark.parametrize("seed", [10, 22, 23])
def test_each_plan_keeps_the_rules_of_the_scenario_that_its_changes_make(seed):
    problem, down = with_priorities(random_plant(seed), seed), TakeDown("R0", ("P1", "P2"))
    before, troubled, trials = searched(problem, down)
    assert needs_remedy(before, troubled)
    remedies = ranked(before, troubled, trials)
    for remedy in remedies:
        chosen = apply_changes(problem, "mlclsp", [down, *remedy.case.changes])
        evaluation = evaluate(chosen.problem, "mlclsp", remedy.case.result.plan)
        assert evaluation.feasible
        assert evaluation.cost.total + chosen.extra_cost == pytest.approx(troubled.cost.total + remedy.cost)
    assert len(delays(before, remedies[0].case.result)) < len(delays(before, troubled))
