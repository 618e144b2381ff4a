"""A locked lot is exactly its quantity. Locked at 0, it is forbidden.

With a locked day too it starts no sooner, and a plan in which it starts on that day ranks above any other.
"""

from collections.abc import Iterator

import numpy as np

from solver.model.evaluation import Timetable
from solver.model.problem import Floats, Instance
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Rule, first_of
from solver.rules.lot_sizes import lot_size
from solver.timetable.calendar import INSTANT, locked_days

Cell = tuple[int, int]
DIFFERS = "differs from its lock."


class Locks(Rule):
    name = "locked or forbidden lots"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, ~np.isnan(problem.locked_lots).all(1))

    def faults(self, problem: Instance) -> Iterator[str]:
        for cell in locked_cells(problem):
            quantity = float(problem.locked_lots[cell])
            if quantity and not problem.arrives_in_time[cell]:
                yield f"{describe_lock(problem, cell)} would arrive after the last period: lock an earlier lot."
            elif abs((allowed := lot_size(problem, cell[0], quantity, up=True)) - quantity) > 1e-7 * (1 + quantity):
                lock = describe_lock(problem, cell)
                yield f"{lock} breaks the item's minimum lot or multiple: {allowed:,.10g} would keep it."

    def judge(self, ledger: Ledger) -> None:
        lots, locks = ledger.plan.lots, ledger.problem.locked_lots
        ledger.forbid("The lot of {} in {} " + DIFFERS, abs(lots - locks) > 1e-6 + 1e-9 * lots)
        if ledger.timetable and len(ledger.problem.locked_starts):
            ledger.off_day = len(off_day_lots(ledger.problem, ledger.timetable))

    def bound_lots(self, problem: Instance, model: str, least: Floats, most: Floats) -> None:
        locked = ~np.isnan(problem.locked_lots)
        least[locked] = most[locked] = problem.locked_lots[locked]


def locked_cells(problem: Instance) -> list[Cell]:
    """The earliest first."""
    return [(int(item), int(period)) for period, item in np.argwhere(~np.isnan(problem.locked_lots.T))]


def off_day_lots(problem: Instance, timetable: Timetable) -> list[Cell]:
    """The locked lots that start after their day."""
    runs, days = timetable.runs[timetable.runs["order"] < 0], locked_days(problem)
    starts = np.full(problem.shape, np.inf)
    np.minimum.at(starts, (runs["way"], runs["period"]), runs["start"])
    is_off = (days >= 0) & np.isfinite(starts) & (starts > days + 1 - INSTANT)
    return [(way, period) for way, period in np.argwhere(is_off).tolist()]


def describe_lock(problem: Instance, cell: Cell) -> str:
    item, period, quantity = problem.items[cell[0]], problem.periods[cell[1]], problem.locked_lots[cell]
    return f"{item} locked at {quantity:,.10g} in {period}" if quantity else f"no lot of {item} in {period}"
