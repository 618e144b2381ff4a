import dataclasses

import pytest

from lotwise.reports.headline import bound_sentence, on_time, saving, shortage_sentence, violation_sentence
from lotwise.reports.rivals import baseline_of

PRESS = {"resources": ["Press"], "unit_time": 1, "max_overtime": 0}


def saving_of(result):
    return saving(result, baseline_of(result.problem, result.model))


def test_a_cheaper_rule_that_does_not_fit_is_no_negative_saving(planned):
    figure = saving_of(planned("A", [[20, 20]], demand=[[10, 30]], capacity=20, **PRESS))
    assert (figure.value, figure.amount) == ("Not comparable", None)
    assert figure.note == "2 periods of supply, the best ERP rule, costs 130 on paper, but does not fit the capacity."


def test_a_plan_that_is_cheaper_by_delivering_less_claims_no_saving(planned):
    figure = saving_of(planned("A", [[10, 0]], demand=[[10, 30]], capacity=[[10, 0]], **PRESS))
    assert (figure.value, figure.amount) == ("Not comparable", None)


def test_a_plan_that_is_simply_dearer_says_so(planned):
    figure = saving_of(planned("A", [[310, 0]], demand=[[10, 300]]))
    assert figure.amount is None and "Lot for lot, the best ERP rule, is cheaper, at 200" in figure.note


def test_the_gap_is_rounded_up(planned):
    result = planned("A", [[1]], demand=1, setup_cost=2000, bound=1899.9)
    assert bound_sentence(result) == "No plan can be more than 5.1% cheaper."


def test_the_bound_of_a_short_plan_speaks_only_of_plans_that_deliver_as_well(planned):
    assert "No plan that delivers as well can" in bound_sentence(planned("A", [[1]], demand=2, bound=90))


def test_only_a_proven_plan_is_called_best(planned):
    assert bound_sentence(planned("A", [[1]], demand=1, status="optimal", bound=100)).startswith("Proven best")
    assert bound_sentence(planned("A", [[1]], demand=1)) == bound_sentence(planned("A", [[1]], demand=1, bound=9)) == ""


def test_one_late_demand_in_thousands_is_not_rounded_to_all_on_time(planned):
    assert on_time(planned("A", [[1] * 2999 + [0]], demand=1)).value == "99.9%"


def test_shortage_names_the_items_worst_first(planned):
    result = planned("ABC", [[1, 0], [1, 1], [0, 0]], demand=1)
    assert shortage_sentence(result) == "2 items are short, first in W1: C and A."


@pytest.mark.parametrize(
    ("least", "words"),
    [
        (0.01, "A."),
        (2, "A. At least 66% of the shortage cannot be avoided."),
        (3, "A. No plan can have less shortage."),
    ],
)
def test_shortage_says_how_much_of_it_is_unavoidable(planned, least, words):
    result = dataclasses.replace(planned("A", [[0, 0]], demand=1), least_shortage=least)
    assert shortage_sentence(result).endswith(words)


def test_a_plan_over_capacity_says_where(planned):
    result = planned("A", [[10, 30]], demand=[[10, 30]], capacity=20, status="over-capacity", **PRESS)
    assert "Press needs more overtime in W2" in violation_sentence(result)
    assert "does not fit" in bound_sentence(result)
