"""Changes that fix lots, or free them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lotwise.data.changes.change import Change, during
from lotwise.data.changes.draft import Draft
from lotwise.text.dates import on_or_in
from lotwise.text.formatting import number, when


@dataclass(frozen=True)
class LockLot(Change, title="{item} by hand"):
    """The item starts exactly this quantity in the period. 0 forbids a lot. With an `alternative`, of that alone.

    With a timetable and a `day`, it starts on that.
    """

    item: str
    period: str
    quantity: float
    alternative: str | None = None
    day: str = ""

    def describe(self) -> str:
        lot = self.item if self.alternative is None else f"{self.item} ({self.alternative or 'the usual way'})"
        if not self.quantity:
            return f"No lot of {lot} in {when(self.period)}"
        return f"Lot of {lot} {on_or_in(self.period, self.day)} locked at {number(self.quantity)}"

    def apply(self, draft: Draft) -> None:
        cell = draft.one("item", self.item), draft.one("period", self.period)
        way = draft.way(cell[0], self.alternative)
        draft.locked_starts.pop((*cell, way or ""), None)
        if (day := draft.day_in(cell[1], self.day, -1)) >= 0:
            draft.locked_starts[*cell, way or ""] = day
        if way is None:
            draft.locked_lots[cell] = self.quantity
            draft.way_locks.pop(cell, None)
            return
        ways = draft.way_locks.setdefault(cell, {})
        # Where the item is locked as a whole and its ways are known, the others stay locked.
        stays_whole = draft.locked_lots[cell] == 0 or (draft.locked_lots[cell] > 0 and bool(ways))
        ways[way] = self.quantity
        draft.locked_lots[cell] = sum(ways.values()) if stays_whole else np.nan


@dataclass(frozen=True)
class Freeze(Change, title="Freeze"):
    """These lots, and no others, start in these periods."""

    periods: tuple[str, ...]
    lots: tuple[tuple[str, str, float] | tuple[str, str, float, str], ...]  # item, period, quantity, alternative

    def describe(self) -> str:
        return f"Lots frozen {during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        periods = draft.find("period", self.periods)
        cells = [(draft.one("item", lot[0]), draft.one("period", lot[1])) for lot in self.lots]
        ways = [draft.way(cell[0], *lot[3:]) for cell, lot in zip(cells, self.lots, strict=True)]
        draft.lock_all(periods, 0)
        for cell, way, lot in zip(cells, ways, self.lots, strict=True):
            draft.locked_lots[cell] += lot[2]
            if way is not None:
                draft.way_locks.setdefault(cell, {})[way] = lot[2]


@dataclass(frozen=True)
class LiftFreeze(Change, title="No freeze"):
    """No lot is frozen, locked or forbidden in these periods."""

    periods: tuple[str, ...]

    def describe(self) -> str:
        return f"Lift the freeze and the locks {during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        periods = draft.find("period", self.periods)
        draft.lock_all(periods, np.nan)
        draft.frozen_periods = min(draft.frozen_periods, *periods)
