"""The methods: what each is called, where it lives, and which planning rules it honours."""

import importlib
from collections.abc import Callable, Iterable
from functools import partial
from typing import Literal, NamedTuple

from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.published.kimms.assumptions import beyond_assumptions
from solver.rules.backlog import Backlog
from solver.rules.capacity import Capacity
from solver.rules.carryover import Carryover
from solver.rules.changes import Changes
from solver.rules.fill_rates import FillRates
from solver.rules.frame.rule import Rule
from solver.rules.locks import Locks
from solver.rules.lot_sizes import LotSizes
from solver.rules.priorities import Priorities
from solver.rules.rulebook import RULES
from solver.rules.safety_stock import SafetyStock
from solver.rules.setups import Setups, SmallBuckets
from solver.rules.shop.alternatives import Alternatives
from solver.rules.shop.batches import Batches
from solver.rules.shop.changeovers import Changeovers
from solver.rules.shop.crews import Crews
from solver.rules.shop.importance import Importance
from solver.rules.shop.shelf_life import ShelfLife
from solver.rules.shop.special_lines import SpecialLines
from solver.rules.shop.stores import Stores
from solver.rules.stock import Stock
from solver.run.search import Search

Rules = tuple[type[Rule], ...]
_ALL: Rules = tuple(map(type, RULES))
_OF_ITEMS: Rules = (Stock, Setups, LotSizes, SafetyStock, Locks)
_BEYOND_MRP: Rules = (Backlog, Priorities, Capacity, Carryover, SmallBuckets, Crews, Importance, FillRates)


class Method(NamedTuple):
    """It refuses a problem that calls for a rule which it neither honours nor ignores.

    The change cost is only a preference, so no method refuses it.
    """

    title: str
    description: str
    home: str  # "module:function" under `solver`, imported only once a first plan is out
    honours: Rules
    ignores: Rules = ()  # it plans as if they were not there; the evaluator still judges its plan by them
    kind: Literal["search", "rule", "bound"] = "search"  # a rule is blind to capacity; a bound says what no plan beats
    only_for: tuple[str, ...] = MODELS
    outside: Callable[[Problem], Iterable[str]] = lambda _: ()  # what else in the data it does not cover

    def load(self) -> Callable[[Search], None]:
        module, function = self.home.split(":")
        return getattr(importlib.import_module(f"solver.{module}"), function)

    def refusal(self, problem: Problem, model: str) -> str:
        """Why it cannot plan this problem, or nothing if it can."""
        if model not in self.only_for:
            reason = f"is for the model {' or '.join(self.only_for)}, not {model}"
        elif named := self.uncovered(problem, model):
            reason = f"does not cover {'; '.join(named)}"
        else:
            return ""
        return f"The method '{self.title}' {reason}. The methods auto and exact take any model and data."

    def uncovered(self, problem: Problem, model: str) -> list[str]:
        """What it refuses in the data, each with the first item or resource that has it."""
        problem = instance_of(problem)
        unknown = [rule for rule in RULES if type(rule) not in (*self.honours, *self.ignores, Changes)]
        named = [f"{rule.name} ({user})" for rule in unknown if (user := rule.user(problem, model)) is not None]
        return [*self.outside(problem), *named]

    def ignored(self, problem: Problem, model: str) -> list[str]:
        """The names of the rules in use that it plans without."""
        problem = instance_of(problem)
        return [rule.name for rule in RULES if type(rule) in self.ignores and rule.user(problem, model) is not None]


def _rule(title: str, description: str, function: str) -> Method:
    return Method(title, description, f"published.pitakaso.simple_rules:{function}", _OF_ITEMS, _BEYOND_MRP, "rule")


def _bound(title: str, description: str, function: str, opening_stock: bool = False) -> Method:
    honours, outside = (Stock, Setups, Capacity, Carryover, SmallBuckets), partial(beyond_assumptions, opening_stock)
    return Method(title, description, f"published.kimms.methods:{function}", honours, (), "bound", ("plsp",), outside)


METHODS = {
    "auto": Method(
        "Automatic",
        "The recommended search: a plan at once, improved for as long as you allow.",
        "search.schedule.auto:run",
        _ALL,
    ),
    "fix-and-optimize": Method(
        "Fix and optimize",
        "Re-plans one item, resource or BOM line at a time while the rest stays put.",
        "published.helber_sahling:run",
        _ALL,
    ),
    "relax-and-fix": Method(
        "Relax and fix",
        "Settles the setups a few periods at a time, with a rough view of the later ones.",
        "published.relax_and_fix:run",
        _ALL,
    ),
    "ant-system": Method(
        "Ant system",
        "Plans the items one after another, and learns which order gives the cheapest plan.",
        "published.ant_system:run",
        (*_OF_ITEMS, Backlog, Capacity, Carryover),
        (Priorities,),
    ),
    "exact": Method(
        "Exact", "Looks for the proven best plan; it finishes only on small plants.", "formulation.exact:run", _ALL
    ),
    "lot-for-lot": Method(
        "Lot for lot, no carryovers",
        "Makes each period's need in that period with a setup of its own, as plain MRP does.",
        "run.lot_for_lot:run",
        (*_OF_ITEMS, Alternatives, Batches, Changeovers, ShelfLife, SpecialLines),
        (*_BEYOND_MRP, Stores),
        "rule",
    ),
    "best-period-order": _rule(
        "Best period order",
        "Every lot covers the same number of periods; the cheapest number wins.",
        "best_period_order",
    ),
    "silver-meal": _rule("Silver-Meal", "Lets a lot grow for as long as its cost per period falls.", "silver_meal"),
    "wagner-whitin": _rule(
        "Wagner-Whitin", "The cheapest lots for each item on its own, level by level down the BOM.", "sequential"
    ),
    "cumulative-wagner-whitin": _rule(
        "Cumulative Wagner-Whitin",
        "Wagner-Whitin, with each lot also charged for its components' setups.",
        "cumulative",
    ),
    "partly-cumulative-wagner-whitin": _rule(
        "Partly cumulative Wagner-Whitin",
        "Wagner-Whitin, with each lot also charged for the setups of components not needed then anyway.",
        "partly_cumulative",
    ),
    "randomised-wagner-whitin": _rule(
        "Randomised Wagner-Whitin",
        "Partly cumulative Wagner-Whitin, tried again and again with a random share of the components' setups.",
        "randomised",
    ),
    "sequenced-wagner-whitin": _rule(
        "Sequenced Wagner-Whitin",
        "Randomised Wagner-Whitin, with a share that rises or falls from the first item planned to the last.",
        "sequenced",
    ),
    "lp-bound": _bound(
        "LP bound", "The least cost if a machine could be partly set up for several items.", "lp", opening_stock=True
    ),
    "plant-location-bound": _bound(
        "Plant location bound", "The LP bound, sharpened by tracing each lot to a demand.", "plant_location"
    ),
    "uncapacitated-bound": _bound(
        "Uncapacitated bound", "The least cost if the machines had unlimited hours.", "uncapacitated"
    ),
    "lagrangean-bound": _bound(
        "Lagrangean bound", "The uncapacitated bound, sharpened by pricing machine hours.", "lagrangean"
    ),
}
