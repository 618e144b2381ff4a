"""All planning rules."""

from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.rules.backlog import Backlog
from solver.rules.capacity import Capacity
from solver.rules.carryover import Carryover
from solver.rules.changes import Changes
from solver.rules.fill_rates import FillRates
from solver.rules.locks import Locks
from solver.rules.lot_sizes import LotSizes
from solver.rules.priorities import Priorities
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

# A rule may use the figures of those before it, and a lock has the last word on a lot's range.
RULES = (
    Stock(),
    SpecialLines(),
    ShelfLife(),
    Stores(),
    Backlog(),
    Importance(),
    Priorities(),
    Setups(),
    Alternatives(),
    Changeovers(),
    Crews(),
    Batches(),
    LotSizes(),
    SafetyStock(),
    FillRates(),
    Capacity(),
    Carryover(),
    SmallBuckets(),
    Changes(),
    Locks(),
)
SHOP_RULES = (Alternatives, Batches, Changeovers, Crews, Importance, ShelfLife, SpecialLines, Stores)


def has_shop_rules(problem: Problem) -> bool:
    return any(rule().user(instance_of(problem), "mlclsp") is not None for rule in SHOP_RULES)
