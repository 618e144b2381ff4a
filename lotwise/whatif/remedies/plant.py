"""Remedies that change the plant: bigger stores, shorter changeovers and buying."""

import dataclasses
import math
from collections.abc import Iterator, Sequence

import numpy as np

from lotwise.data.changes import BuyIn, Change, ResizeStore, ShortenChangeovers
from lotwise.data.changes.plant import BOUGHT
from solver.model.batches import mean_unit_time
from solver.model.changeovers import changeovers_of
from solver.model.instance import instance_of
from solver.model.problem import Bools, Problem
from solver.model.result import Result
from solver.model.ways import plan_by_way, way_names
from solver.rules.shop.stores import excess_space

STORE_SHARE = 0.5  # of its capacity, on top of that or of what it has to hold
SHORTER_PERCENT = 25
BUYING_PERIODS = 1  # on top of the lead time of making


def bigger_stores(troubled: Result, needed: Bools) -> list[Change]:
    """Those that overflow, and those that keep the items from being made ahead."""
    problem, stored = troubled.problem, troubled.evaluation.stored
    tight = excess_space(problem, stored).any(1) | np.isin(np.arange(len(stored)), problem.store[needed])
    most = np.maximum(stored.max(1), problem.store_capacity) + STORE_SHARE * problem.store_capacity
    return [ResizeStore(problem.stores[store], math.ceil(most[store])) for store in np.flatnonzero(tight)]


def shorter_changeovers(problem: Problem, working: Bools) -> list[Change]:
    """Also on the lines that share a crew with those that are `working` on the late items."""
    rows = instance_of(problem)
    lines = (working | np.append(working, False)[problem.setup_crew]) & changeovers_of(rows).sequenced
    take_time = rows.setup_time[lines].any() or (problem.changeovers["time"] > 0).any()
    names = tuple(problem.resources[line] for line in np.flatnonzero(lines))
    return [ShortenChangeovers(names, SHORTER_PERCENT)] if names and take_time else []


def buying(problem: Problem, needed: Bools, before: int) -> list[Change]:
    """The items that every way makes with limited hours, if they would arrive `before` that period."""
    rows, limited = instance_of(problem), np.isfinite(problem.max_overtime).any(1)
    is_free = np.isin(np.arange(len(needed)), rows.product[~rows.uses[limited].any(0)])
    prices = np.where(problem.overtime_cost > 0, problem.overtime_cost, 1) @ mean_unit_time(rows)
    return [
        BuyIn((problem.items[item],), float(f"{prices[item]:.3g}"), problem.lead_time[item] + BUYING_PERIODS)
        for item in np.flatnonzero(needed & ~is_free & (problem.lead_time + BUYING_PERIODS < before))
    ]


def used_of_plant(pulled: Sequence[Change], problem: Problem, result: Result) -> Iterator[Change]:
    """These remedies, cut down to what a plan that has had them uses."""
    made = plan_by_way(result.problem, result.plan).lots.sum(1).tolist()
    bought = {
        problem.items[item]
        for (item, way), lots in zip(way_names(result.problem), made, strict=True)
        if lots and way == BOUGHT
    }
    for change in pulled:
        if isinstance(change, ResizeStore):
            store = problem.stores.index(change.store)
            if excess_space(problem, result.evaluation.stored)[store].any():
                yield ResizeStore(change.store, math.ceil(result.evaluation.stored[store].max() - 1e-6))
        elif isinstance(change, ShortenChangeovers):
            busy = [
                name for name in change.resources if result.evaluation.setup_time[problem.resources.index(name)].any()
            ]
            yield from [dataclasses.replace(change, resources=tuple(busy))] if busy else ()
        elif isinstance(change, BuyIn) and bought.issuperset(change.items):
            yield change
