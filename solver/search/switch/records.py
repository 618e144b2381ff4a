"""The arrays that the kernels work on. Grids are by start period, and amounts in the linear program's units."""

from typing import NamedTuple

import numpy as np

from solver.search.records import Array, record
from solver.search.switch import odds

OFF, SET_UP, CARRIED = range(3)
ITEM = record(
    setup_cost=float,
    batch=float,  # if it has one, moves size its lots, and not the program
    multiple=float,  # a small one, which the program ignores until its lots are pinned
    components=np.int64,  # its lines start here, and end where the next item's start
    parents=np.int64,
    routes=np.int64,
    starts_set_up=bool,
)
LINE = record(item=np.int64, later=np.int64)  # a lot of that item goes with this one's so many periods later
ROUTE = record(setup_time=float, resource=np.int64)
CELL = record(
    least=float,  # of a lot
    most=float,
    charge=float,  # for having one
    column=np.int64,  # or NOWHERE
    is_free=bool,
    ready=np.int64,  # OFF, SET_UP or CARRIED
    batches=np.int64,  # for an item without any, 1 if the program may give it a lot
)
SLOT = record(
    column=np.int64,  # of its slack
    hour=float,  # in that column's unit
    room=float,  # that the setups leave
    ready=np.int64,  # for how many items, production orders included
    holder=np.int64,  # the item whose setup it carries in, or NOWHERE
)
ENTRY = record(item=np.int64, period=np.int64, ready=np.int64, batches=np.int64)


class Plant(NamedTuple):
    """`items` has one closing record, where the last one's lines end."""

    items: Array
    components: Array
    parents: Array
    routes: Array
    on_resource: Array  # item indices, by resource
    first_on: Array
    has_carryover: bool


class State(NamedTuple):
    cells: Array  # item x period
    slots: Array  # resource x period
    temperature: Array  # by period
    starts: Array  # the cells from which moves start
    totals: Array
    best_ready: Array  # in the cheapest plan so far
    best_lots: Array


SETUPS, CHANGE, BEST = range(3)  # in `totals`: what setups and charges cost, what the move adds, the best plan's cost


class Scratch(NamedTuple):
    journal: Array  # the cells that the move has changed, as they were
    group: Array  # items and periods
    marks: Array  # by item
    counts: Array
    random: Array


ENTRIES, MARK = range(2)  # in `Scratch.counts`


def new_scratch(plant: Plant, seed: int) -> Scratch:
    items, most_routes = len(plant.items), int(np.diff(plant.items["routes"]).max())
    each = 1 + 4 * most_routes * plant.has_carryover  # a lot's two slots may each lose a carryover and get another
    return Scratch(
        journal=np.zeros(2 * odds.MOST_STEPS * items * each, ENTRY),
        group=np.zeros((items, 2), np.int64),
        marks=np.zeros(items, np.int64),
        counts=np.zeros(2, np.int64),
        random=np.array([seed], np.uint64),
    )
