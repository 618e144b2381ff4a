"""The one evaluator: it hands a plan to every rule in turn."""

import dataclasses

from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.ways import by_way, has_ways, plan_by_way
from solver.rules.frame.ledger import Ledger
from solver.rules.production_orders import net_of_orders, with_orders
from solver.rules.rulebook import RULES

_BY_ITEM = (
    "arrivals",
    "usage",
    "delivered",
    "stock",
    "late",
    "short",
    "below_safety",
    "disposed",
    "fill_rates",
    "beyond_target",
)


def evaluate(problem: Problem, model: str, plan: Plan) -> Evaluation:
    if has_ways(problem):
        found = evaluate(by_way(problem), model, plan_by_way(problem, plan))
        return dataclasses.replace(found, **{name: getattr(found, name)[: len(problem.items)] for name in _BY_ITEM})
    ledger = Ledger(net_of_orders(problem), model, plan if plan.by_way is None else plan_by_way(problem, plan))
    for rule in RULES:
        rule.judge(ledger)
    return ledger.closed() if ledger.problem is problem else with_orders(problem, model, ledger.closed())
