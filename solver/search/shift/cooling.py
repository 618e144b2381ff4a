"""One run of the walk: it cools, while the prices of hours settle and the limits grow stiff."""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Bools, Floats
from solver.search import tuning
from solver.search.shift.layout import Layout
from solver.search.shift.records import new_scratch
from solver.search.shift.walk import walk


class Course(NamedTuple):
    """It takes `seconds`, or where that is infinite, `moves`."""

    moves: int
    seconds: float
    seed: int
    prices: Floats | None = None  # of hours, from an earlier run; without them the run begins by finding them
    scale: float = 1.0  # of the heat


class Cooler:
    def __init__(self, layout: Layout, start: Plan, course: Course) -> None:
        self.layout, self.course, problem = layout, course, layout.problem
        self.state, self.work = layout.state(start), new_scratch(layout.plant, course.seed)
        if course.prices is not None:
            self.state.slots["price"] = course.prices
        users = layout.uses & (layout.usual > 0)
        count = users.sum(1).clip(1)
        lot_hours = ((2 * problem.unit_time * layout.usual + problem.setup_time) * users).sum(1) / count
        setup_hours = np.maximum((problem.setup_time * users).sum(1) / count, tuning.LEAST_SETUP * lot_hours)
        self._lot_hours, self._setup_hours = lot_hours[:, None] + 1e-9, setup_hours[:, None]
        per_lot = np.maximum(problem.setup_cost, tuning.HOT_PER_LOT * problem.holding_cost * layout.usual)
        self._setup_cost = max(1e-9, float(per_lot[layout.usual > 0].sum() / max(1, (layout.usual > 0).sum())))
        self._stiffness = 1.0
        self._shares = count / max(1, count.sum())

    @property
    def prices(self) -> Floats:
        return self.state.slots["price"].copy()

    def plan(self) -> Plan:
        """It may exceed the limits, above all before the end."""
        return self.layout.plan(self.state)

    def stages(self, over: Callable[[], bool]) -> Iterator[None]:
        """Yields after each stage."""
        course, began, share, done = self.course, time.perf_counter(), 0.0, 0
        least, is_timed = max(tuning.STAGE_MOVES * self.state.made.size, 200), math.isfinite(course.seconds)
        size = int(least if is_timed else max(least, course.moves / tuning.SHIFT_STAGES))
        warm_up = np.clip(tuning.WARM_UP_STAGES * size / max(1, course.moves), *tuning.WARM_UP) * (
            course.prices is None
        )
        while share < 1 and len(self.state.starts) and not over():
            progress = max(0.0, (share - warm_up) / (1 - warm_up))
            self._set_scales(progress, is_warming_up=share < warm_up)
            self._walk(size, over)
            done += size
            share = (
                (time.perf_counter() - began) / max(course.seconds, 1e-9) if is_timed else done / max(1, course.moves)
            )
            size = int(max(least, done / share / tuning.SHIFT_STAGES))
            if progress <= tuning.WALL_FROM:
                slots = self.state.slots
                step = min(tuning.PRICE_STEP, tuning.LARGEST_PRICE_STEP / self._stiffness) * slots["stiffness"]
                slots["price"] = (slots["price"] + step * (slots["load"] - slots["limit"])).clip(0)
            yield
        self._mend(int(tuning.MENDING_SHARE * done / tuning.MENDING_STAGES), over)

    def _mend(self, size: int, over: Callable[[], bool]) -> None:
        """What is still beyond a limit gets the last moves to itself, since delaying it lot by lot would snowball."""
        for _ in range(tuning.MENDING_STAGES):
            beyond = self._beyond_limits()
            if over() or not beyond.any() or not len(starts := self.layout.cells_behind(beyond)):
                return
            self._set_scales(1.0, is_warming_up=False)
            self.state = self.state._replace(starts=starts)
            self._walk(size, over)

    def _walk(self, moves: int, over: Callable[[], bool]) -> None:
        for done in range(0, moves, tuning.MOVES_PER_CALL):
            if not over():
                walk(self.layout.plant, self.state, self.work, min(moves - done, tuning.MOVES_PER_CALL))

    def _beyond_limits(self) -> Bools:
        return self.state.slots["load"] > self.state.slots["limit"] + 1e-7

    def _set_scales(self, progress: float, is_warming_up: bool) -> None:
        """Heat and stiffness follow what a setup is worth in each period: its cost, and its hours at their price."""
        slots = self.state.slots
        prices = np.column_stack([slots["price"][:, :1], slots["price"], slots["price"][:, -1:]])
        hours_worth = self._setup_hours * (prices[:, :-2] + 2 * prices[:, 1:-1] + prices[:, 2:]) / 4
        worth = self._setup_cost + self._shares @ hours_worth
        quench = tuning.QUENCH if progress > tuning.QUENCH_FROM else 1
        self.state.heat[:] = worth * _between(tuning.SHIFT_HEAT, progress) * quench * self.course.scale
        usual = _between(tuning.STIFFNESS, progress) * math.sqrt(self.course.scale)
        self._stiffness = tuning.WARM_UP_STIFFNESS if is_warming_up else usual
        slots["stiffness"] = (
            self._stiffness * np.maximum(self._setup_cost + hours_worth, worth / 2) / self._lot_hours**2
        )
        if progress > tuning.WALL_FROM:
            height = _between(tuning.WALL, (progress - tuning.WALL_FROM) / (1 - tuning.WALL_FROM))
            raised = height * (slots["price"] + worth / self._lot_hours)
            slots["wall"] = np.where(self._beyond_limits() | (progress >= 1), raised, slots["wall"])


def _between(ends: tuple[float, float], progress: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** progress
