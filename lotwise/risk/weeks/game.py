"""One run: both policies on one draw of demand, a period at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lotwise.risk.draws import drawn_demand
from lotwise.risk.weeks.policies import ErpRule, Searching, erp_rule
from lotwise.risk.weeks.shop import Shop, Worked, workable
from lotwise.risk.weeks.terms import Terms
from solver.first_plans.running_order import usual_setup_costs
from solver.model.current import changes_from_current
from solver.model.evaluation import Cost
from solver.model.flows import per_item
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, Problem
from solver.model.ways import plan_by_way


class Played(NamedTuple):
    """What one policy came to in one run."""

    cost: Cost
    stock_left: float  # the worth of stock and lots under way at the end
    still_to_make: float  # and of the demand that is open then
    demand: Floats  # by item
    on_time: Floats
    still_open: float
    overtime: float
    overflow: float
    changes: int

    @property
    def settled(self) -> float:
        """The cost that policies are compared on, which no end of the horizon flatters."""
        return self.cost.total - self.stock_left + self.still_to_make


@dataclass(frozen=True, eq=False)
class _Side:
    policy: Searching | ErpRule
    shop: Shop
    first: Plan
    past: tuple[Worked, ...] = ()
    changes: int = 0

    def advanced(self, terms: Terms, surprise: Floats, stop: Callable[[], bool]) -> _Side:
        shop, plan, changes = self.shop, self.first, self.changes
        seen = shop.to_plan(terms.frozen, terms.change_cost)
        if shop.period:
            plan = self.policy.plan(seen, shop.model, shop.plan, stop)
            changes += int(changes_from_current(seen, plan.lots).sum())
        shop, worked = shop.work(seen, plan, surprise)
        return replace(self, shop=shop, past=(*self.past, worked), changes=changes)

    def played(self, worth: Floats, items: int) -> Played:
        shop, (costs, demand, on_time, overtime, overflow) = self.shop, zip(*self.past, strict=True)
        cost = Cost(**{name: sum(getattr(each, name) for each in costs) for name in costs[0]._asdict()})
        left, waiting = shop.stock + shop.under_way(), shop.waiting.sum(0)
        return Played(
            cost, float(worth @ left), float(worth @ (waiting * ~shop.lapsed())), np.sum(demand, 0)[:items],
            np.sum(on_time, 0)[:items], float(waiting.sum()), sum(overtime), sum(overflow), self.changes,
        )  # fmt: skip


@dataclass(frozen=True, eq=False)
class Game:
    terms: Terms
    rule: ErpRule
    sides: tuple[_Side, ...]  # Lotwise's first
    worth: Floats  # of a unit of each item
    surprises: Floats  # item x period: demand as a multiple of the forecast

    @classmethod
    def prepared(cls, problem: Problem, model: str, plan: Plan, terms: Terms, stop: Callable[[], bool]) -> Game:
        """Before the first period, with demand as forecast. Lotwise begins with `plan`."""
        shop = Shop.opened(problem, model)
        rule = erp_rule(shop.problem, model, terms.rule)
        search = Searching(terms.method, terms.iterations_for(problem))
        firsts = [workable(shop.problem, model, plan_by_way(problem, plan)), rule.plan(shop.problem, model)]
        sides = _Side(search, shop, firsts[0]), _Side(rule, shop, firsts[1])
        return cls(terms, rule, sides, _worth(shop.problem, firsts), np.ones(problem.shape))

    def drawn(self, problem: Problem, number: int) -> Game:
        """With the demand that the stress test draws under this number."""
        demand = drawn_demand(problem, self.terms.variation, number)
        return replace(
            self, surprises=np.divide(demand, problem.demand, np.ones(problem.shape), where=problem.demand > 0)
        )

    @property
    def period(self) -> int:
        return self.sides[0].shop.period

    def advanced(self, stop: Callable[[], bool]) -> Game:
        """A period later. After `stop` it is of no use, since a search was cut short."""
        surprise = np.pad(self.surprises[:, self.period], (0, len(self.worth) - len(self.surprises)))
        return replace(self, sides=tuple(side.advanced(self.terms, surprise, stop) for side in self.sides))

    def played(self) -> tuple[Played, ...]:
        return tuple(side.played(self.worth, len(self.surprises)) for side in self.sides)


def _worth(problem: Instance, plans: list[Plan]) -> Floats:
    """What the plans together spend on setups and extra costs for a unit of each item, its components included."""
    made, setups = (np.sum([getattr(plan, name) for plan in plans], (0, 2), float) for name in ("lots", "setup"))
    spent, made = per_item(
        problem, np.column_stack([usual_setup_costs(problem) * setups + problem.extra_cost * made, made])
    ).T
    worth = np.divide(spent, made, np.zeros(len(made)), where=made > 0)
    for item in reversed(problem.parents_first):
        worth[item] += sum(quantity * worth[component] for component, quantity in problem.components_of[item])
    return worth
