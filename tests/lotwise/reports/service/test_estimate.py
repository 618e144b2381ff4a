import numpy as np
import pytest

from lotwise.data.history import History
from lotwise.reports.service.estimate import BIAS, ERROR, OWN, POOLED, TOO_LITTLE, UNCHANGED, estimate
from lotwise.reports.week.past_plans import history_of
from solver.model.problem import Problem


def drawn(items, periods, error, bias=0.0):
    random = np.random.default_rng(1)
    forecast = random.uniform(50, 150, (items, periods))
    actual = forecast * random.normal(1 + bias, error, forecast.shape)
    return History(tuple(f"I{at}" for at in range(items)), forecast, actual)


def test_a_known_error_is_found_and_lies_in_the_likely_range_nine_times_in_ten():
    found = estimate(drawn(300, 52, 0.25))
    table = found.table
    assert table[ERROR].mean() == pytest.approx(25, abs=0.7)
    assert ((table["Likely from"] <= 25) & (table["Likely to"] >= 25)).mean() == pytest.approx(0.9, abs=0.05)
    assert (table["Remark"] != "").mean() < 0.02


@pytest.mark.parametrize(("bias", "words"), [(0.2, "above the forecast"), (-0.2, "below the forecast")])
def test_a_bias_is_named_and_is_part_of_the_error(bias, words):
    found = estimate(drawn(30, 52, 0.15, bias))
    assert found.table[[BIAS, ERROR]].mean().tolist() == pytest.approx([100 * bias, 25], abs=1)
    assert words in found.cautions[0] and (found.table["Remark"] != "").all()


def test_short_histories_are_pooled_or_too_little():
    pooled = estimate(drawn(100, 4, 0.3), ["I0", "new"])
    assert list(pooled.table["Based on"]) == [POOLED] * 2
    assert pooled.errors == pytest.approx({"I0": 30, "new": 30}, abs=3.5)
    few = estimate(drawn(2, 7, 0.3))
    assert not few.errors and set(few.table["Based on"]) == {TOO_LITTLE} and "Too little data" in few.summary
    assert not estimate(drawn(5, 20, 0.3), ["of another plant"]).errors


def test_lumpy_demand_is_named_and_a_copied_forecast_gives_no_error():
    forecast = np.full((2, 12), 10.0)
    found = estimate(History(("lumpy", "copy"), forecast, np.array([[0, 0, 30] * 4, [10] * 12])))
    assert list(found.table["Based on"]) == [OWN, UNCHANGED]
    assert found.errors == {"lumpy": 141.4} and found.cautions[0].startswith("Demand is lumpy for lumpy.")


def test_weeks_added_up_have_the_error_that_is_predicted_for_longer_periods():
    weeks = drawn(50, 200, 0.3)._replace(days=7)
    longer = History(weeks.items, *(each.reshape(50, 50, 4).sum(2) for each in (weeks.forecast, weeks.actual)))
    predicted, seen = (each.table[ERROR].mean() for each in (estimate(weeks, days=28), estimate(longer)))
    assert predicted == pytest.approx(seen, rel=0.06)


def test_successive_plans_pair_each_first_period_with_an_earlier_forecast():
    def plan(first, demand, overdue=0):
        periods = [f"W{first + at}" for at in range(3)]
        return Problem.build("A", periods, demand=[demand], provenance={"overdue": {"A": overdue}})

    plans = [plan(1, [9, 20, 30]), plan(2, [27, 31, 40], 5), plan(2, [1, 31, 40]), plan(3, [35, 41, 50])]
    history = history_of(plans)
    assert (history.forecast.tolist(), history.actual.tolist()) == ([[20, 30]], [[22, 35]])
    assert history_of([*plans[:3], plans[3].replace(reaction_time=1)]).forecast.tolist() == [[20, 31]]
    assert "Too little data" in estimate(history_of(plans[:1])).summary
