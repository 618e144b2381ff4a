"""The two ways to plan: Lotwise's search, and an ERP's lot-sizing rule with a constant safety stock."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lotwise.risk.weeks.shop import workable
from solver.first_plans.carrying import with_carryovers
from solver.first_plans.erp.constant_stocks import with_constant_stocks
from solver.first_plans.erp.rules import erp_plan, rule_names
from solver.formulation.freeze import effective_locks
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, ProblemError
from solver.rules.evaluate import evaluate
from solver.solve import solve

_AS_GOOD = 0.005  # a rule whose shortage is within this share of the demand of the best rule's may win on cost
_FINALISTS = 4  # only so many rules get safety stocks, which take several plans each


class Searching(NamedTuple):
    method: str
    iterations: int

    def plan(self, problem: Instance, model: str, last: Plan | None, stop: Callable[[], bool]) -> Plan:
        def searched(problem: Instance) -> Plan:
            found = solve(problem, model, self.method, iterations=self.iterations, threads=1, start=last, stop=stop)
            return workable(problem, model, found.plan)

        try:
            return searched(problem)
        except ProblemError:  # customers have taken what a locked lot was to be made of
            return searched(problem.replace(locked_lots=np.where(problem.locked_lots == 0, 0, np.nan)))


class ErpRule(NamedTuple):
    name: str
    safety_stock: Floats

    def plan(self, problem: Instance, model: str, *_: object) -> Plan:
        """The rule knows no capacity and no cost of a change. The shop makes its plan fit."""
        locked = _locked(problem, model).replace(safety_stock=self.safety_stock, fill_rate=0)
        return workable(locked, model, with_carryovers(locked, model, erp_plan(locked, self.name).lots))


def erp_rule(problem: Instance, model: str, name: str | None) -> ErpRule:
    """With the least constant stocks that reach the target fill rates beside its lots. With no name, the best rule."""
    locked = _locked(problem, model)
    plain = [ErpRule(each, problem.safety_stock) for each in ([name] if name else rule_names(problem))]
    finalists = [
        ErpRule(rule.name, with_constant_stocks(locked, partial(erp_plan, name=rule.name)).safety_stock)
        for rule in _ranked(locked, model, plain)[:_FINALISTS]
    ]
    return _ranked(locked, model, finalists)[0]


def _ranked(problem: Instance, model: str, rules: list[ErpRule]) -> list[ErpRule]:
    """On the forecast, as the shop works them off: first those that deliver best, from the cheapest on."""
    found = [evaluate(problem, model, rule.plan(problem, model)) for rule in rules]
    fine = min(each.shortage for each in found) + _AS_GOOD * problem.importance @ problem.demand.sum(1)
    return [
        rules[at] for at in np.lexsort(np.transpose([(each.cost.total, max(each.shortage, fine)) for each in found]))
    ]


def _locked(problem: Instance, model: str) -> Instance:
    """Locks and the freeze bind a rule as they bind the search."""
    locks = effective_locks(problem, model)
    return problem.replace(locked_lots=locks, current_lots=np.nan, current_ways=problem.current_ways[:0])
