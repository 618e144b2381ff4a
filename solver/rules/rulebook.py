"""All planning rules."""

from solver.rules.backlog import Backlog
from solver.rules.capacity import Capacity
from solver.rules.carryover import Carryover
from solver.rules.changes import Changes
from solver.rules.locks import Locks
from solver.rules.lot_sizes import LotSizes
from solver.rules.priorities import Priorities
from solver.rules.safety_stock import SafetyStock
from solver.rules.setups import Setups
from solver.rules.small_buckets import SmallBuckets
from solver.rules.stock import Stock

# A rule may use the figures of those before it, and a lock has the last word on a lot's range.
RULES = (
    Stock(),
    Backlog(),
    Priorities(),
    Setups(),
    LotSizes(),
    SafetyStock(),
    Capacity(),
    Carryover(),
    SmallBuckets(),
    Changes(),
    Locks(),
)
