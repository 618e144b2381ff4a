"""The one evaluator: it hands a plan to every rule in turn."""

from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.ledger import Ledger
from solver.rules.rulebook import RULES


def evaluate(problem: Problem, model: str, plan: Plan) -> Evaluation:
    ledger = Ledger(problem, model, plan)
    for rule in RULES:
        rule.judge(ledger)
    return ledger.closed()
