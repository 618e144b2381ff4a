"""The one evaluator: it hands a plan to every rule in turn."""

from solver.model.evaluation import Evaluation
from solver.model.instance import evaluation_by_item, instance_of
from solver.model.plan import Plan
from solver.model.problem import Instance, Problem
from solver.model.ways import plan_by_way
from solver.rules.frame.ledger import Ledger
from solver.rules.rulebook import RULES


def evaluate(problem: Problem, model: str, plan: Plan) -> Evaluation:
    if not isinstance(problem, Instance):
        return evaluation_by_item(problem, model, evaluate(instance_of(problem), model, plan_by_way(problem, plan)))
    ledger = Ledger(problem, model, plan)
    for rule in RULES:
        rule.judge(ledger)
    return ledger.closed()
