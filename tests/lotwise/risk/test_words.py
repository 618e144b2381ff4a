"""What the stress test says is true, on plans whose chances the normal distribution gives."""

import re

import pytest

from lotwise.risk import tables, words
from lotwise.risk.simulation import simulate
from lotwise.risk.tables import CHANCE_LATE, Contender
from lotwise.risk.variation import Variation
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER
from tests.lotwise.risk.plans import planned
from tests.solver.shop_plants import listed


def draws_in(sentence):
    return int(re.search(r"(\d+) of 100 draws", sentence)[1])


def test_a_target_is_called_missed_only_beyond_sampling_error():
    # With no buffer, 0.399 standard deviations are missed: 92.02 of 100 ship.
    problem = Problem.build(list("ABCDEFG"), ["W1"], demand=100, forecast_error=20, fill_rate=[95, *[92] * 6])
    stress = simulate(planned(problem, [[100]] * 7), Variation())
    targets, deliveries = words.findings(stress)
    assert (stress.item_fill_rates[1:] < 0.92).any()
    rate = re.fullmatch(
        r"In the draws, 1 item misses its target fill rate: A \((.*) of 100 instead of 95\)\.", targets
    )[1]
    assert float(rate) == pytest.approx(92, abs=1)
    assert deliveries.startswith("7 deliveries that are on time by plan") and 48 <= draws_in(deliveries) <= 55


def test_an_order_keeps_its_place_and_one_that_is_late_by_plan_is_no_news():
    orders = listed(CUSTOMER_ORDER, (0, 1, 80, "First"), (0, 1, 20, "Second"), (1, 0, 5, "Hopeless"))
    problem = Problem.build(["A", "B"], ["W1", "W2"], demand=[[100, 100], [5, 0]], customer_orders=orders)
    stress = simulate(planned(problem, [[200, 0], [0, 0]]), Variation(forecast_error=20))
    table = tables.order_table(stress)
    assert table[["Order", "By plan"]].values.tolist()[::2] == [["Second", "On time"], ["Hopeless", "Late"]]
    # W1's surprise must exceed 0 for the second and 20 for the first, unless W2's demand falls by as much.
    assert table[CHANCE_LATE].tolist() == pytest.approx([37.5, 14.5, 100], abs=3)
    assert words.findings(stress)[0].startswith("1 order line that is on time by plan is late")
    assert "Second, for A in W2" in words.findings(stress)[0]


def test_overtime_and_waiting_are_told_apart_and_a_safe_plan_gets_the_all_clear():
    problem = Problem.build(
        ["A", "B"], ["W1"], ["Soft", "Hard"], unit_time=[[1, 0], [0, 1]], capacity=10, max_overtime=[99, 0]
    )
    waiting, overtime = words.findings(simulate(planned(problem, [[10], [10]]), Variation(breakdowns=40)))
    assert "wait for lack of hours on Hard." in waiting and "overtime may be needed on Soft." in overtime
    assert [draws_in(waiting), draws_in(overtime)] == pytest.approx([40, 40], abs=4)
    assert not words.findings(simulate(planned(problem, [[4], [4]]), Variation(breakdowns=40)))


def test_scenarios_meet_the_same_draws():
    problem = Problem.build(["A"], ["W1"], demand=100, holding_cost=1, forecast_error=20)
    lean, ample = (simulate(planned(problem, [[lot]]), Variation()) for lot in (100, 101))
    table = tables.scenario_table([Contender("Lean", lean), Contender("Ample", ample, 7)])
    assert (ample.fill_rates >= lean.fill_rates).all()
    assert table.iloc[1, -2:].tolist() == [round(100 * (lean.fill_rates < 1).mean()), 0]
    assert table["Cost"][1] - table["Cost"][0] == pytest.approx(7.5, abs=0.05)


def test_100_of_100_means_that_nothing_is_missed():
    assert [words.of_100(share) for share in (1, 0.99999, 0.972)] == ["100", "99.9", "97.2"]
