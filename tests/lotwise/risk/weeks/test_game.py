from dataclasses import replace

import numpy as np
import pytest

from lotwise.risk.weeks import report
from lotwise.risk.weeks.game import Game, Played
from lotwise.risk.weeks.outcome import Outcome
from lotwise.risk.weeks.policies import ErpRule, erp_rule
from lotwise.risk.weeks.terms import Terms
from solver.model.evaluation import Cost
from solver.model.instance import instance_of
from solver.model.problem import Problem, ProblemError
from solver.rules.evaluate import evaluate
from solver.solve import solve
from tests.solver.shop_plants import mixed_shop

PRESS = Problem.build(
    ["Bracket"], ["W1", "W2", "W3", "W4"], ["Press"], demand=10, setup_cost=100, holding_cost=1,
    unit_time=1, capacity=20, overtime_cost=9, max_overtime=10,
)  # fmt: skip


def played(problem, demand=None, model="mlclsp", **terms):
    terms = Terms(**{"method": "exact", "rule": "2 periods of supply", "change_cost": 0} | terms)
    game = Game.prepared(problem, model, solve(problem, model, "exact", threads=1).plan, terms, bool)
    game = replace(game, surprises=np.array(demand) / 10) if demand else game
    for _ in range(terms.periods_in(problem)):
        game = game.advanced(bool)
    return game.played()


def figures(run):
    return run.cost.setup, run.cost.holding, run.cost.overtime, run.stock_left, run.on_time.sum(), run.changes


def test_a_case_worked_by_hand():
    """Both begin with 20, 0, 20, 0, so a unit is worth 5. After W1 the search makes 25 at once, the rule 15 and 5."""
    ours, theirs = played(PRESS, [[15, 10, 5, 10]])
    assert figures(ours) == pytest.approx((200, 5 + 20 + 15 + 5, 45, 25, 40, 2))
    assert figures(theirs) == pytest.approx((300, 5 + 10 + 5, 0, 0, 40, 3))
    assert (ours.settled, theirs.settled) == pytest.approx((265, 320))


def test_the_freeze_binds_both():
    """W2 gets no lot, so 5 wait for the 25 of W3."""
    for run in played(PRESS, [[15, 10, 5, 10]], frozen=1):
        assert figures(run) == pytest.approx((200, 5 + 15 + 5, 45, 25, 35, 0))


def test_the_change_cost_steadies_the_search():
    """Adding 5 in W2 is one change. Moving the lot of W3 there would save 35 and be two."""
    ours, _ = played(PRESS, [[15, 10, 10, 10]], change_cost=50)
    assert (ours.changes, ours.cost.total) == pytest.approx((1, 315))


def test_hours_beyond_the_limit_do_not_exist_and_open_demand_is_charged():
    """Of the 100 that are ordered, W1 makes 20, and W3 and W4 can make only 30 each."""
    for run in played(PRESS, [[10, 70, 10, 10]]):
        assert (run.overtime, run.still_open, run.still_to_make) == pytest.approx((20, 20, 100))


def test_stopping_early_credits_what_was_made_ahead():
    for run in played(PRESS, periods=1):
        assert (run.cost.total, run.settled) == pytest.approx((110, 60))


def test_a_locked_lot_whose_components_were_sold_is_planned_anew():
    locks = [[np.nan, 10, np.nan], [np.nan] * 3]
    problem = Problem.build(
        ["A", "B"], "123", bom=[(0, 1, 1)], demand=[[0, 10, 0], [10, 0, 0]], initial_stock=[0, 20],
        lead_time=[0, 1], setup_cost=5, locked_lots=locks, receipts=0,
    )  # fmt: skip
    for run in played(problem, [[10, 10, 10], [20, 10, 10]]):
        assert (run.on_time.tolist(), run.still_open) == ([10, 10], 0)


@pytest.mark.parametrize("seed", range(2))
def test_with_no_error_planning_anew_costs_what_the_best_plan_does(seed):
    problem, model = mixed_shop(seed, 3, 3).replace(locked_lots=np.nan), ("mlclsp", "clspl")[seed % 2]
    ours, _ = played(problem, model=model, frozen=1, change_cost=None)
    assert ours.cost.total == pytest.approx(solve(problem, model, "exact", threads=1).cost.total, abs=1e-4)


def test_the_erp_gets_its_best_rule_and_a_stock_that_just_reaches_the_target():
    assert erp_rule(instance_of(PRESS), "mlclsp", None).name == "2 periods of supply"
    problem = PRESS.replace(forecast_error=30, fill_rate=97, reaction_time=2)
    plan = erp_rule(problem, "mlclsp", "2 periods of supply").plan(problem, "mlclsp")
    assert evaluate(problem, "mlclsp", plan).fill_rates == pytest.approx([97], abs=0.2)


def outcome(costs, on_time):
    def run(cost, units):
        return Played(Cost(cost, cost, 0, 0, 0), 0, 0, np.array([100.0]), np.array([units]), 0, 0, 0, 0)

    runs = {at: tuple(map(run, *pair)) for at, pair in enumerate(zip(costs, on_time, strict=True))}
    return Outcome(PRESS, "mlclsp", Terms(runs=4), ErpRule("lot for lot", np.zeros(1)), runs)


def test_a_difference_is_judged_run_by_run():
    """The costs differ by 10 give or take 4.303 / sqrt(3), however far the runs lie apart."""
    found = outcome([(91, 100), (490, 500), (389, 400)], [(95, 97), (98, 97), (96, 96)])
    assert (found.figures["cost"].difference, found.figures["cost"].margin) == pytest.approx((-10, 2.484), abs=1e-3)
    assert report.verdict(found) == (
        "Lotwise costs 3.0% less than the ERP rule: 323.33 against 333.33. "
        "It ships 96.3 of 100 units on time and the rule 96.7, a difference within the noise."
    )
    assert report.method(found).startswith("3 of 4 runs of 4 periods")
    assert report.summary_in_words(found).iloc[0, 1] == "323.3 (91.0 to 490.0)"


def test_a_saving_that_is_bought_with_lateness_is_called_so():
    assert "neither wins" in report.verdict(outcome([(90, 100)] * 2, [(90, 97)] * 2))
    assert "neither wins" not in report.verdict(outcome([(90, 100)] * 2, [(99, 97)] * 2))
    assert "One run cannot tell" in report.verdict(outcome([(90, 100)], [(99, 97)]))


def test_a_reaction_time_that_the_freeze_does_not_allow_is_named():
    problem = PRESS.replace(forecast_error=30, fill_rate=97, reaction_time=2, lead_time=1)
    assert not [*report.cautions(problem, Terms())]
    assert "take up to 3" in next(report.cautions(problem, Terms(frozen=1)))


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"runs": 0}, "runs must"),
        ({"periods": 5}, "from 1 to 4"),
        ({"frozen": -1}, "0 or more"),
        ({"rule": "x"}, "Silver"),
    ],
)
def test_bad_terms_are_explained(terms, message):
    with pytest.raises(ProblemError, match=message):
        Terms(**terms).checked(PRESS)
