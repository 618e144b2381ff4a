import numpy as np
import pytest

from solver.methods import METHODS
from solver.model.problem import Problem, ProblemError
from solver.model.records import CHANGEOVER, SPECIAL_LINE, WAY
from solver.rules.rulebook import RULES, SHOP_RULES
from solver.solve import solve
from tests.solver.shop_plants import listed

PLAIN = Problem.build(["A"], ["1", "2"], ["M"], demand=5, unit_time=1, capacity=9, max_overtime=0)


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_general_methods_honour_every_rule(method):
    assert set(METHODS[method].honours) == set(map(type, RULES))


def test_a_method_refuses_just_the_rules_in_use_that_it_does_not_list():
    bound = METHODS["lp-bound"]
    assert not bound.refusal(PLAIN, "plsp")
    refusal = bound.refusal(PLAIN.replace(safety_stock=1, locked_lots=[[np.nan, 0]]), "plsp")
    assert "does not cover safety stock (A); locked or forbidden lots (A)." in refusal


SHOP = Problem.build(
    ["A", "B"], range(3), ["M", "Crew"], demand=[[5, 0, 5], [4, 4, 0]], setup_cost=9, holding_cost=1,
    unit_time=[[1, 1], [0, 0]], capacity=30, max_overtime=0,
)  # fmt: skip
WITH_RULE = {
    "alternatives": {"ways": listed(WAY, (0, "Line", 1, 9, 0, 6), (0, "Buy", 2, 0, 0, 0))},
    "batches": {"max_lot": 4},
    "dated, fixed or by-product lines in the BOM": {
        "special_lines": listed(SPECIAL_LINE, (0, 1, 2, 1, 9, True, False))
    },
    "changeovers": {"changeovers": listed(CHANGEOVER, ("", "A", "B", 1, 20))},
    "crews": {"setup_crew": [1, -1], "setup_time": [[1, 1], [0, 0]]},
    "importance or unmet costs": {"backlog_cost": 0.5, "unmet_cost": 0},
    "shelf life": {"shelf_life": 1, "initial_stock": 10},
    "stores": {"stores": ["S"], "store": 0, "store_capacity": 3},
}


@pytest.mark.parametrize("rule", SHOP_RULES)
def test_each_method_refuses_a_shop_rule_by_name_or_gives_a_valid_plan(rule):
    problem = SHOP.replace(**WITH_RULE[rule.name])
    best = solve(problem, "clspl", "exact", 60)
    for name, method in METHODS.items():
        model = "clspl" if "clspl" in method.only_for else "plsp"
        if rule not in (*method.honours, *method.ignores):
            with pytest.raises(ProblemError, match=f"does not cover .*{rule.name}"):
                solve(problem, model, name)
        elif name not in ("auto", "exact"):
            result = solve(problem, model, name, iterations=2, threads=1)
            assert not result.evaluation.violations
            assert (rule.name in method.ignored(problem, model)) == (rule in method.ignores)
            assert method.kind == "rule" or result.evaluation.rank == pytest.approx(best.evaluation.rank)


def test_only_methods_that_are_blind_to_capacity_ignore_a_shop_rule():
    assert all(method.kind == "rule" for method in METHODS.values() if set(method.ignores) & set(SHOP_RULES))
