"""One run of the walk: it cools, while the prices of hours settle and the limits grow stiff."""

import json
import math
import os
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Floats
from solver.search import tuning
from solver.search.shift.layout import Layout
from solver.search.shift.records import new_scratch
from solver.search.shift.walk import walk

X = dict(mix=.3,lean=.3,absorb=.2,step=.6,add=.15,drop=.15,shift=.25,near=.7,want=.2,fit=.2,big=2,span=5,gshift=.25,second=.6,
  K=30,t0=1,t1=.02,k0=.15,k1=50,alpha=.3,stages=300,wall=.92,smin=.05,pre=.08,kp=20,long=.65,warm=.5,rules=0,quick=.06,warms=.3) | json.loads(os.environ.get("X", "{}"))


class Course(NamedTuple):
    """It takes `seconds`, or where that is infinite, `moves`."""

    moves: int
    seconds: float
    seed: int
    prices: Floats | None = None  # of hours, from an earlier run; without them the run begins by finding them
    progress: float = 0.0  # where in the cooling it starts


class Cooler:
    def __init__(self, layout: Layout, start: Plan, course: Course) -> None:
        self.layout, self.course, problem = layout, course, layout.problem
        self.state, self.work = layout.state(start), new_scratch(layout.plant, course.seed)
        self.work.params[:14] = [X[k] for k in "mix lean absorb step add drop shift near want fit big span gshift second".split()]
        if course.prices is not None:
            self.state.slots["price"] = course.prices
        users = layout.uses & (layout.usual > 0)
        count = users.sum(1).clip(1)
        lot_hours = ((2 * problem.unit_time * layout.usual + problem.setup_time) * users).sum(1) / count
        self._lot_hours = lot_hours[:, None] + 1e-9
        self._setup_hours = np.maximum((problem.setup_time * users).sum(1) / count, X["smin"] * lot_hours)[:, None]
        per_lot = np.maximum(problem.setup_cost, tuning.HOT_PER_LOT * problem.holding_cost * layout.usual)
        self._setup_cost = max(1e-9, float(per_lot[layout.usual > 0].mean()))
        self._shares = count / count.sum()
        self.moves = 0

    @property
    def prices(self) -> Floats:
        return self.state.slots["price"].copy()

    def plan(self) -> Plan:
        """Before the end it may exceed the limits."""
        return self.layout.plan(self.state.made)

    def stages(self, over: Callable[[], bool]) -> Iterator[float]:
        """Yields the progress after each stage."""
        course, began, count = self.course, time.perf_counter(), int(X["stages"])
        warm_up = X["pre"] * (course.prices is None)
        for stage in range(count):
            share = (stage / (count - 1) - warm_up) / (1 - warm_up)
            progress = course.progress + (1 - course.progress) * max(0.0, share)
            self._set_scales(progress, is_warming_up=share < 0)
            moves = course.moves // count
            if math.isfinite(course.seconds) and self.moves:
                spent = time.perf_counter() - began
                moves = int((course.seconds - spent) / (count - stage) * self.moves / spent)
            for part in range(0, max(1, moves), tuning.MOVES_PER_CALL):
                if over():
                    return
                size = min(max(1, moves) - part, tuning.MOVES_PER_CALL)
                walk(self.layout.plant, self.state, self.work, size)
                self.moves += size
            if progress <= X["wall"]:
                slots = self.state.slots
                slots["price"] = (slots["price"] + X["alpha"] * slots["stiffness"] * (slots["load"] - slots["limit"])).clip(0)
            yield progress

    def _set_scales(self, progress: float, is_warming_up: bool) -> None:
        """Heat and stiffness follow what a setup is worth in each period: its cost, and its hours at their price."""
        slots, padded = self.state.slots, np.pad(self.state.slots["price"], ((0, 0), (1, 1)), "edge")
        hours_worth = self._setup_hours * (padded[:, :-2] + 2 * padded[:, 1:-1] + padded[:, 2:]) / 4
        worth = self._setup_cost + self._shares @ hours_worth
        heat = X["t0"] * (X["t1"] / X["t0"]) ** progress
        self.state.heat[:] = worth * heat * (tuning.QUENCH if progress > tuning.QUENCH_FROM else 1)
        stiffness = X["kp"] if is_warming_up else X["k0"] * (X["k1"] / X["k0"]) ** progress
        slots["stiffness"] = stiffness * np.maximum(self._setup_cost + hours_worth, worth / 2) / self._lot_hours**2
        if progress > X["wall"]:
            raised = np.maximum(1.6 * slots["wall"], 0.3 * (slots["price"] + worth / self._lot_hours))
            slots["wall"] = np.where(slots["load"] > slots["limit"] + 1e-7, raised, slots["wall"])
