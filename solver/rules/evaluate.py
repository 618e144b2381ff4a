"""The one evaluator: it hands a plan to every rule in turn."""

from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.frame.ledger import Ledger
from solver.rules.production_orders import net_of_orders, with_orders
from solver.rules.rulebook import RULES


def evaluate(problem: Problem, model: str, plan: Plan) -> Evaluation:
    ledger = Ledger(net_of_orders(problem), model, plan)
    for rule in RULES:
        rule.judge(ledger)
    return ledger.closed() if ledger.problem is problem else with_orders(problem, model, ledger.closed())
