"""One run of a walk that prices hours: it cools, while the prices settle and the limits grow hard."""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from solver.model.problem import Bools, Floats
from solver.search.general.walker import Walker
from solver.search.sizes import QUENCH, QUENCH_FROM

MOVES_PER_CALL = 10_000  # after a call the clock and the stop signal are read
STAGES, STAGE_MOVES = 300, 0.5  # with fewer moves per cell between updates, the prices of hours oscillate
AMPLE_MOVES = 3_000  # per cell; giving moves up early doubles the speed but misses some, so such a run gives up none
LEAST_THOROUGH = 0.005  # a share of the moves, by which the walk still sees what components can save
TEMPERATURE, HARDEST = (0.7, 0.02), 600
WARM_UP, WARM_UP_STAGES, WARM_UP_PENALTY = (0.08, 0.3), 12, 20  # hard limits raise prices from 0 by leaps
PRICE_STEP, LARGEST_PRICE_STEP = 0.3, 4  # of the augmented Lagrangian's full step; beyond the latter, prices run away
DRIFT_PENALTY, DRIFT_SPREAD = 3, 0.25  # over this much of the horizon, prices move as if limits were so hard
PRICE_LEAK = 0.05  # per stage
WALL_FROM, WALL = 0.92, (0.3, 100)  # from here on prices rest, and an hour beyond a limit costs ever more
MENDING_STAGES, MENDING_SHARE = 10, 0.08

_HIGHEST_PRICE = 1e12  # in setups for a lot's hours: that of a limit which cannot be kept would grow without end


class Course(NamedTuple):
    """It takes `seconds`, or where that is infinite, `moves`."""

    moves: int
    seconds: float
    prices: Floats | None = None  # of hours, from an earlier run; without them the run begins by finding them
    scale: float = 1.0  # of the temperature
    softest: float = 0.1
    skipped: float = 0.0  # the share of the cooling that is left out, so that the plan keeps its shape


class Cooler:
    def __init__(self, walker: Walker, course: Course) -> None:
        self.walker, self.course, self._slots, self._penalty = walker, course, walker.state.slots, 1.0
        self._slots["soft"] = self._slots["overtime_cost"] * (self._slots["limit"] > self._slots["room"])
        if course.prices is not None:
            self._slots["price"] = course.prices

    @property
    def prices(self) -> Floats:
        return self._slots["price"].copy()

    def stages(self, over: Callable[[], bool]) -> Iterator[None]:
        """Yields after each stage."""
        course, began, share, done = self.course, time.perf_counter(), 0.0, 0
        least, is_timed = max(STAGE_MOVES * self.walker.cells, 200), math.isfinite(course.seconds)
        size = int(least if is_timed else max(least, course.moves / STAGES))
        warm_up = np.clip(WARM_UP_STAGES * size / max(1, course.moves), *WARM_UP) * (course.prices is None)
        while share < 1 and len(self.walker.state.starts) and not over():
            progress = course.skipped + (1 - course.skipped) * max(0.0, (share - warm_up) / (1 - warm_up))
            self._set_scales(progress, is_warming_up=share < warm_up)
            self._walk(size, over)
            done += size
            share = (
                (time.perf_counter() - began) / max(course.seconds, 1e-9) if is_timed else done / max(1, course.moves)
            )
            size = int(max(least, done / share / STAGES))
            if progress <= WALL_FROM:
                self._move_prices()
            self.walker.settle(min(progress, 0.999))
            yield
        self._mend(int(MENDING_SHARE * done / MENDING_STAGES), over)

    def _move_prices(self) -> None:
        """Whole lots can fill a period exactly over a wide range of prices. There the price sinks to the lowest."""
        slots = self._slots
        step = min(PRICE_STEP, LARGEST_PRICE_STEP / self._penalty) * slots["penalty"]
        edge = np.where(slots["price"] < slots["soft"], slots["room"], slots["limit"])
        is_filled = (abs(slots["load"] - edge) < 1e-9) & (slots["load"] > 1e-9)
        price = self._stepped(step) + self._drift() - PRICE_LEAK * is_filled * slots["price"]
        slots["price"] = price.clip(0, _HIGHEST_PRICE * self.walker.sizes.setup_cost / self.walker.sizes.lot_hours)

    def _stepped(self, step: Floats) -> Floats:
        """The price answers to the regular hours until it is that of overtime, and from there on to the limit."""
        price, load, soft = (self._slots[name] for name in ("price", "load", "soft"))
        regular = (price + step * (load - self._slots["room"])).clip(0, soft)
        return regular + (price - soft + step * (load - self._slots["limit"])).clip(0)

    def _drift(self) -> Floats:
        """Soft limits move prices too slowly to find their level before the plan has set. A step that many periods take
        together can be far longer, since lots do not swing between them in answer."""
        price, penalty = self._slots["price"], self._slots["penalty"]
        felt = gaussian_filter1d((self._stepped(penalty) - price) / penalty, DRIFT_SPREAD * price.shape[1])
        lacking = max(0.0, DRIFT_PENALTY / self._penalty - 1)
        return PRICE_STEP * lacking * penalty * felt * (price > 0)

    def _mend(self, size: int, over: Callable[[], bool]) -> None:
        """What is still beyond a limit gets the last moves to itself, since delaying it lot by lot would snowball."""
        for _ in range(MENDING_STAGES):
            self.walker.aim_at(self._beyond_limits())
            if over() or not len(self.walker.state.starts):
                return
            self._set_scales(1.0, is_warming_up=False)
            self._walk(size, over)

    def _walk(self, moves: int, over: Callable[[], bool]) -> None:
        thorough = min(1.0, max(LEAST_THOROUGH, (self.course.moves / max(1, self.walker.cells) / AMPLE_MOVES) ** 3))
        for done in range(0, moves, MOVES_PER_CALL):
            if not over():
                self.walker.walk(min(moves - done, MOVES_PER_CALL), thorough)

    def _beyond_limits(self) -> Bools:
        return self._slots["load"] > self._slots["limit"] + 1e-7

    def _set_scales(self, progress: float, is_warming_up: bool) -> None:
        """Temperature and penalty follow a setup's worth in each period: its cost, and its hours at their price."""
        slots, (lot_hours, setup_hours, shares, setup_cost) = self._slots, self.walker.sizes
        prices = np.column_stack([slots["price"][:, :1], slots["price"], slots["price"][:, -1:]])
        hours_worth = setup_hours * (prices[:, :-2] + 2 * prices[:, 1:-1] + prices[:, 2:]) / 4
        worth = setup_cost + shares @ hours_worth
        quench = QUENCH if progress > QUENCH_FROM else 1
        self.walker.state.temperature[:] = worth * _between(TEMPERATURE, progress) * quench * self.course.scale
        usual = _between((self.course.softest, HARDEST), progress) * math.sqrt(self.course.scale)
        self._penalty = WARM_UP_PENALTY if is_warming_up else usual
        slots["penalty"] = self._penalty * np.maximum(setup_cost + hours_worth, worth / 2) / lot_hours**2
        if progress > WALL_FROM:
            height = _between(WALL, (progress - WALL_FROM) / (1 - WALL_FROM))
            raised = height * (slots["price"] + worth / lot_hours)
            slots["wall"] = np.where(self._beyond_limits() | (progress >= 1), raised, slots["wall"])
            is_firm = (slots["load"] > slots["room"] + 1e-7) | (progress >= 1)
            slots["soft"] = np.where(is_firm, (slots["overtime_cost"] - raised).clip(0, slots["soft"]), slots["soft"])


def _between(ends: tuple[float, float], progress: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** progress
