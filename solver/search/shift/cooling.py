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
  K=30,per=.5,pres=12,w0=.3,w1=300,t0=1,t1=.02,k0=.15,k1=50,alpha=.3,stages=300,wall=.92,smin=.05,pre=.08,kp=20,long=.65,warm=.5,rules=0,quick=.06,warms=.3) | json.loads(os.environ.get("X", "{}"))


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
        course, began, share = self.course, time.perf_counter(), 0.0
        size = int(max(X["per"] * self.state.made.size, course.moves / X["stages"] * math.isinf(course.seconds), 200))
        warm_up = 0.0 if course.prices is not None else min(0.3, max(X["pre"], X["pres"] * size / course.moves))
        while share < 1:
            progress = course.progress + (1 - course.progress) * max(0.0, (share - warm_up) / (1 - warm_up))
            self._set_scales(progress, is_warming_up=share < warm_up)
            for part in range(0, size, tuning.MOVES_PER_CALL):
                if over():
                    return
                walk(self.layout.plant, self.state, self.work, min(size - part, tuning.MOVES_PER_CALL))
            self.moves += size
            share = self.moves / course.moves
            if math.isfinite(course.seconds):
                share = (time.perf_counter() - began) / course.seconds
                size = int(max(X["per"] * self.state.made.size, self.moves / share / X["stages"], 200))
            if progress <= X["wall"]:
                slots = self.state.slots
                excess = slots["load"] - slots["limit"]
                slots["price"] = (slots["price"] + X["alpha"] * slots["stiffness"] * excess).clip(0)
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
            height = X["w0"] * X["w1"] ** ((progress - X["wall"]) / (1 - X["wall"]))
            raised = height * (slots["price"] + worth / self._lot_hours)
            slots["wall"] = np.where(slots["load"] > slots["limit"] + 1e-7, raised, slots["wall"])
