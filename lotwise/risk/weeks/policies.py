"""The two ways to plan: Lotwise's search, and an ERP's lot-sizing rule with a constant safety stock."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lotwise.risk.weeks.shop import workable
from solver.first_plans.carrying import with_carryovers
from solver.first_plans.erp_rules import erp_plan, rule_names
from solver.formulation.freeze import effective_locks
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem, ProblemError
from solver.model.uncertainty import has_target
from solver.rules.evaluate import evaluate
from solver.solve import solve

_AS_GOOD = 0.005  # a rule whose shortage is within this share of the demand of the best rule's may win on cost


class Searching(NamedTuple):
    method: str
    iterations: int

    def plan(self, problem: Problem, model: str, last: Plan | None, stop: Callable[[], bool]) -> Plan:
        def searched(problem: Problem) -> Plan:
            return solve(problem, model, self.method, iterations=self.iterations, threads=1, start=last, stop=stop).plan

        try:
            return searched(problem)
        except ProblemError:  # customers have taken what a locked lot was to be made of
            return searched(problem.replace(locked_lots=np.where(problem.locked_lots == 0, 0, np.nan)))


class ErpRule(NamedTuple):
    name: str
    safety_stock: Floats

    def plan(self, problem: Problem, model: str, *_: object) -> Plan:
        """Locks and the freeze bind it as they bind the search. It knows no capacity and no cost of a change."""
        locked = problem.replace(
            locked_lots=effective_locks(problem, model), current_lots=np.nan, current_ways=problem.current_ways[:0],
            safety_stock=self.safety_stock, fill_rate=0,
        )  # fmt: skip
        return with_carryovers(locked, model, erp_plan(locked, self.name).lots)


def erp_rule(problem: Problem, model: str, name: str | None) -> ErpRule:
    """With no name, the cheapest of the rules that deliver best on the forecast, once the shop has fitted them."""
    rules = [_tuned(problem, model, each) for each in ([name] if name else rule_names(problem))]
    found = [evaluate(problem, model, workable(problem, model, rule.plan(problem, model))) for rule in rules]
    most = min(each.shortage for each in found) + _AS_GOOD * problem.importance @ problem.demand.sum(1)
    return rules[int(np.argmin([each.cost.total if each.shortage <= most else np.inf for each in found]))]


def _tuned(problem: Problem, model: str, name: str) -> ErpRule:
    """With the least constant stocks that reach the target fill rates beside this rule's lots."""
    rule = ErpRule(name, problem.safety_stock)
    if not has_target(problem).any():
        return rule
    found = evaluate(problem, "mlls", Plan.from_lots(rule.plan(problem, model).lots))
    return rule._replace(safety_stock=constant(problem, found))


def constant(problem, found):
    from solver.model.uncertainty import surprises_of, expected_misses, allowed_misses
    S=surprises_of(problem); lo=np.zeros(len(problem.items)); hi=8*S.spread.max(1); lv=found.stock-found.late
    for _ in range(30):
        m=(lo+hi)/2; ok=expected_misses(S,lv+m[:,None]).sum(1)<=allowed_misses(problem); hi=np.where(ok,m,hi); lo=np.where(ok,lo,m)
    return problem.safety_stock+hi*has_target(problem)
