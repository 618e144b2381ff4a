"""The compiled depth-first search over the lots of the uncapacitated PLSP, from the last period to the first.

Periods are start periods. In each, an item either waits, or makes all that is pending as its machine's LAST lot of
the period or as its FIRST one, ahead of a changeover. Setup states follow from the lots, so they need no branches.
"""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Bools, Floats, Ints
from solver.run.compiled import kernel

UNTRIED, LAST, FIRST, WAIT = range(4)
NOTHING = -1


class Shop(NamedTuple):
    """Items are numbered parents first. A regret is a unit's cost above its cheapest way, with setups left aside."""

    demand: Floats
    first_demand: Ints  # the period
    make_regret: Floats
    wait_regret: Floats  # of being made before this period
    setup_cost: Floats
    lead_time: Ints
    machine: Ints
    initial: Ints  # by machine
    usage: Floats  # component x parent
    floors: Floats  # [t]: the optimum of the first t periods alone


class Tree(NamedTuple):
    """The path to the current node, so that the search can pause. Arrays by period have one more for the start."""

    choice: Ints  # item x period
    pending: Floats  # item x period
    lots: Floats  # item x period
    cost: Floats  # by depth
    next_item: Ints  # machine x t: what it makes first from period t on, whose setup is not yet paid for
    pinned: Bools  # machine x t: whether that item's setup must be in place before period t
    to_make: Bools  # by item; scratch
    best_lots: Floats


def new_tree(items: int, machines: int, horizon: int) -> Tree:
    grid, states = (items, horizon + 1), (machines, horizon + 1)
    return Tree(
        np.zeros(grid, np.int64), np.zeros(grid), np.zeros(grid), np.zeros(items * horizon + 1),
        np.full(states, NOTHING, np.int64), np.zeros(states, bool), np.zeros(items, bool), np.zeros(grid),
    )  # fmt: skip


@kernel
def explore(shop: Shop, tree: Tree, depth: int, best: float, nodes: int) -> tuple[int, float]:
    """Goes on from `depth` for so many nodes. Returns the depth reached, -1 when done, and the best cost so far."""
    items, horizon = len(shop.machine), tree.lots.shape[1] - 1
    while depth >= 0 and nodes > 0:
        nodes -= 1
        item, period = depth % items, horizon - 1 - depth // items
        if tree.choice[item, period] == WAIT:
            tree.choice[item, period] = UNTRIED
            depth -= 1
            continue
        cost = tree.cost[depth] + _next_choice(shop, tree, item, period)
        ahead = shop.floors[period]
        if item == items - 1 and cost + ahead < best:
            cost += _changeovers(shop, tree, period)
            ahead = max(ahead, _setups_to_come(shop, tree, period))
        if cost + ahead >= best:
            continue
        if depth + 1 < items * horizon:
            depth += 1
            tree.cost[depth] = cost
        else:
            best = cost + ahead
            for row in range(items):
                for column in range(horizon):
                    tree.best_lots[row, column] = tree.lots[row, column]
    return depth, best


@kernel
def _next_choice(shop: Shop, tree: Tree, item: int, period: int) -> float:
    """Moves the item on to its next possible choice, and returns that choice's regret."""
    choice = tree.choice[item, period]
    if choice == UNTRIED:
        pending = shop.demand[item, period] + tree.pending[item, period + 1] - tree.lots[item, period + 1]
        arrival = period + shop.lead_time[item]
        if arrival < tree.lots.shape[1]:
            for parent in range(item):
                pending += shop.usage[item, parent] * tree.lots[parent, arrival]
        tree.pending[item, period] = pending
    pending, machine = tree.pending[item, period], shop.machine[item]
    may_end = not tree.pinned[machine, period + 1] or tree.next_item[machine, period + 1] == item
    choice = choice + 1 if pending > 0 else WAIT
    if choice == LAST and not (may_end and _holder(shop, tree, machine, period, LAST, item) == NOTHING):
        choice = FIRST
    if choice == FIRST and _holder(shop, tree, machine, period, FIRST, item) != NOTHING:
        choice = WAIT
    tree.choice[item, period], tree.lots[item, period] = choice, pending * (choice != WAIT)
    regret = shop.wait_regret[item, period] if choice == WAIT else shop.make_regret[item, period]
    return regret * pending if pending > 0 else 0.0


@kernel
def _holder(shop: Shop, tree: Tree, machine: int, period: int, choice: int, end: int) -> int:
    """The item, among those before `end`, that has this place on the machine."""
    for item in range(end):
        if tree.choice[item, period] == choice and shop.machine[item] == machine:
            return item
    return NOTHING


@kernel
def _changeovers(shop: Shop, tree: Tree, period: int) -> float:
    """Passes each machine's state back through the period, and returns the cost of the setups that this settles."""
    cost, items = 0.0, len(shop.machine)
    for machine in range(len(shop.initial)):
        first, last = (
            _holder(shop, tree, machine, period, FIRST, items),
            _holder(shop, tree, machine, period, LAST, items),
        )
        state = tree.next_item[machine, period + 1]
        if first != NOTHING and last == NOTHING and (first == state or not tree.pinned[machine, period + 1]):
            return np.inf  # the same lot as LAST leaves more freedom
        for item in (last, first):
            if item != NOTHING:
                cost += shop.setup_cost[state] if state != NOTHING and state != item else 0.0
                state = item
        tree.next_item[machine, period], tree.pinned[machine, period] = state, first != NOTHING
    return cost


@kernel
def _setups_to_come(shop: Shop, tree: Tree, period: int) -> float:
    """The cost of one setup for each item that still needs one; infinite where a machine has too few periods left."""
    items, cost = len(shop.machine), 0.0
    for item in range(items):
        needed = shop.first_demand[item] < period or tree.pending[item, period] > tree.lots[item, period]
        for parent in range(item):
            if not needed and shop.usage[item, parent]:
                needed = tree.to_make[parent]
                for start in range(period, min(period + shop.lead_time[item], tree.lots.shape[1])):
                    needed |= tree.lots[parent, start] > 0
        tree.to_make[item] = needed
    for machine in range(len(shop.initial)):
        state, setups = tree.next_item[machine, period], 0
        for item in range(items):
            if (
                shop.machine[item] == machine
                and item != shop.initial[machine]
                and (tree.to_make[item] or item == state)
            ):
                cost += shop.setup_cost[item]
                setups += 1
        if setups > period + (state != NOTHING and not tree.pinned[machine, period] and state != shop.initial[machine]):
            return np.inf
    return cost
