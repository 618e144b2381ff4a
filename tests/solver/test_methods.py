import numpy as np
import pytest

from solver.methods import METHODS
from solver.model.problem import Problem
from solver.rules.rulebook import RULES

PLAIN = Problem.build(["A"], ["1", "2"], ["M"], demand=5, unit_time=1, capacity=9, max_overtime=0)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_general_methods_honour_every_rule(method):
    assert set(METHODS[method].honours) == set(map(type, RULES))


def test_a_method_refuses_just_the_rules_in_use_that_it_does_not_list():
    bound = METHODS["lp-bound"]
    assert not bound.refusal(PLAIN, "plsp")
    refusal = bound.refusal(PLAIN.replace(safety_stock=1, locked_lots=[[np.nan, 0]]), "plsp")
    assert "does not cover safety stock (A); locked or forbidden lots (A)." in refusal
