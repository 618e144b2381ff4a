"""One run of a walk that prices hours: it cools, while the prices settle and the limits grow stiff."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.ndimage import gaussian_filter1d

from solver.model.plan import Plan
from solver.model.problem import Bools, Floats
from solver.search import tuning

_HIGHEST_PRICE = 1e12  # in setups for a lot's hours: that of a limit which cannot be kept would grow without end


class Course(NamedTuple):
    """It takes `seconds`, or where that is infinite, `moves`."""

    moves: int
    seconds: float
    prices: Floats | None = None  # of hours, from an earlier run; without them the run begins by finding them
    scale: float = 1.0  # of the heat
    softest: float = tuning.STIFFNESS[0]
    skipped: float = 0.0  # the share of the cooling that is left out, so that the plan keeps its shape


class Sizes(NamedTuple):
    """What is usual in a plant. The hours are by resource."""

    lot_hours: Floats
    setup_hours: Floats
    shares: Floats  # of the lots
    setup_cost: float


def sizes_of(run_hours: Floats, setup_hours: Floats, setup_cost: Floats, holding_cost: Floats, active: Bools) -> Sizes:
    """From resource x item hours and costs by item. Runs and holding are those of a period's need."""
    users = (run_hours + setup_hours > 0) & active
    count = users.sum(1).clip(1)
    per_lot = ((2 * run_hours + setup_hours) * users).sum(1) / count
    per_setup = np.maximum((setup_hours * users).sum(1) / count, tuning.LEAST_SETUP * per_lot)
    worth = np.maximum(setup_cost, tuning.HOT_PER_LOT * holding_cost)[active].sum() / max(1, active.sum())
    return Sizes(per_lot[:, None] + 1e-9, per_setup[:, None], count / max(1, count.sum()), max(1e-9, float(worth)))


class Walker(Protocol):
    sizes: Sizes
    state: Any  # with `slots`, `heat` and `starts`
    cells: int  # from how many moves start

    def walk(self, moves: int) -> None: ...

    def aim_at(self, slots: Bools) -> None:
        """Lets moves start only where they bear on these resources and periods."""

    def plan(self) -> Plan:
        """It may exceed the limits, above all before the end."""


class Cooler:
    def __init__(self, walker: Walker, course: Course) -> None:
        self.walker, self.course, self._slots, self._stiffness = walker, course, walker.state.slots, 1.0
        self._slots["soft"] = self._slots["overtime_cost"] * (self._slots["limit"] > self._slots["room"])
        if course.prices is not None:
            self._slots["price"] = course.prices

    @property
    def prices(self) -> Floats:
        return self._slots["price"].copy()

    def stages(self, over: Callable[[], bool]) -> Iterator[None]:
        """Yields after each stage."""
        course, began, share, done = self.course, time.perf_counter(), 0.0, 0
        least, is_timed = max(tuning.STAGE_MOVES * self.walker.cells, 200), math.isfinite(course.seconds)
        size = int(least if is_timed else max(least, course.moves / tuning.SHIFT_STAGES))
        warm_up = np.clip(tuning.WARM_UP_STAGES * size / max(1, course.moves), *tuning.WARM_UP) * (
            course.prices is None
        )
        while share < 1 and len(self.walker.state.starts) and not over():
            progress = course.skipped + (1 - course.skipped) * max(0.0, (share - warm_up) / (1 - warm_up))
            self._set_scales(progress, is_warming_up=share < warm_up)
            self._walk(size, over)
            done += size
            share = (
                (time.perf_counter() - began) / max(course.seconds, 1e-9) if is_timed else done / max(1, course.moves)
            )
            size = int(max(least, done / share / tuning.SHIFT_STAGES))
            if progress <= tuning.WALL_FROM:
                self._move_prices()
            yield
        self._mend(int(tuning.MENDING_SHARE * done / tuning.MENDING_STAGES), over)

    def _move_prices(self) -> None:
        """Whole lots can fill a period exactly over a wide range of prices. There the price sinks to the lowest."""
        slots = self._slots
        step = min(tuning.PRICE_STEP, tuning.LARGEST_PRICE_STEP / self._stiffness) * slots["stiffness"]
        edge = np.where(slots["price"] < slots["soft"], slots["room"], slots["limit"])
        is_filled = (abs(slots["load"] - edge) < 1e-9) & (slots["load"] > 1e-9)
        price = self._stepped(step) + self._drift() - tuning.PRICE_LEAK * is_filled * slots["price"]
        slots["price"] = price.clip(0, _HIGHEST_PRICE * self.walker.sizes.setup_cost / self.walker.sizes.lot_hours)

    def _stepped(self, step: Floats) -> Floats:
        """The price answers to the regular hours until it is that of overtime, and from there on to the limit."""
        price, load, soft = (self._slots[name] for name in ("price", "load", "soft"))
        regular = (price + step * (load - self._slots["room"])).clip(0, soft)
        return regular + (price - soft + step * (load - self._slots["limit"])).clip(0)

    def _drift(self) -> Floats:
        """Soft limits move prices too slowly to find their level before the plan has set. A step that many periods take
        together can be far longer, since lots do not swing between them in answer."""
        price, stiffness = self._slots["price"], self._slots["stiffness"]
        felt = gaussian_filter1d((self._stepped(stiffness) - price) / stiffness, tuning.DRIFT_SPREAD * price.shape[1])
        lacking = max(0.0, tuning.DRIFT_STIFFNESS / self._stiffness - 1)
        return tuning.PRICE_STEP * lacking * stiffness * felt * (price > 0)

    def _mend(self, size: int, over: Callable[[], bool]) -> None:
        """What is still beyond a limit gets the last moves to itself, since delaying it lot by lot would snowball."""
        for _ in range(tuning.MENDING_STAGES):
            self.walker.aim_at(self._beyond_limits())
            if over() or not len(self.walker.state.starts):
                return
            self._set_scales(1.0, is_warming_up=False)
            self._walk(size, over)

    def _walk(self, moves: int, over: Callable[[], bool]) -> None:
        for done in range(0, moves, tuning.MOVES_PER_CALL):
            if not over():
                self.walker.walk(min(moves - done, tuning.MOVES_PER_CALL))

    def _beyond_limits(self) -> Bools:
        return self._slots["load"] > self._slots["limit"] + 1e-7

    def _set_scales(self, progress: float, is_warming_up: bool) -> None:
        """Heat and stiffness follow what a setup is worth in each period: its cost, and its hours at their price."""
        slots, (lot_hours, setup_hours, shares, setup_cost) = self._slots, self.walker.sizes
        prices = np.column_stack([slots["price"][:, :1], slots["price"], slots["price"][:, -1:]])
        hours_worth = setup_hours * (prices[:, :-2] + 2 * prices[:, 1:-1] + prices[:, 2:]) / 4
        worth = setup_cost + shares @ hours_worth
        quench = tuning.QUENCH if progress > tuning.QUENCH_FROM else 1
        self.walker.state.heat[:] = worth * _between(tuning.SHIFT_HEAT, progress) * quench * self.course.scale
        usual = _between((self.course.softest, tuning.STIFFNESS[1]), progress) * math.sqrt(self.course.scale)
        self._stiffness = tuning.WARM_UP_STIFFNESS if is_warming_up else usual
        slots["stiffness"] = self._stiffness * np.maximum(setup_cost + hours_worth, worth / 2) / lot_hours**2
        if progress > tuning.WALL_FROM:
            height = _between(tuning.WALL, (progress - tuning.WALL_FROM) / (1 - tuning.WALL_FROM))
            raised = height * (slots["price"] + worth / lot_hours)
            slots["wall"] = np.where(self._beyond_limits() | (progress >= 1), raised, slots["wall"])
            is_firm = (slots["load"] > slots["room"] + 1e-7) | (progress >= 1)
            slots["soft"] = np.where(is_firm, (slots["overtime_cost"] - raised).clip(0, slots["soft"]), slots["soft"])


def _between(ends: tuple[float, float], progress: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** progress
