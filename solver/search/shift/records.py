"""The arrays that the kernels work on. Items stand parents first, and a lot stands in the period of its arrival."""

from typing import NamedTuple

import numpy as np

from solver.search.records import Array, record

ITEM = record(
    setup_cost=float,
    holding_cost=float,
    safety_stock=float,
    min_lot=float,
    multiple=float,
    usual=float,  # a period's need
    tiny=float,  # rounding noise at the item's scale
    lead_time=np.int64,
    components=np.int64,  # its lines start here, and end where the next item's start
    routes=np.int64,
    is_contested=bool,  # parents or several priorities compete for its stock
    starts_set_up=bool,
)
LINE = record(quantity=float, item=np.int64)
ROUTE = record(unit_time=float, setup_time=float, resource=np.int64)
CELL = record(
    given=float,  # cumulative: opening stock, receipts and locked lots, less what locked lots use
    due=float,  # cumulative demand
    late_price=float,
    charge=float,  # for having a lot
    needs_setup=bool,
    allowed=bool,
)
SLOT = record(
    room=float,  # regular hours that locked lots and kept setups leave
    limit=float,  # and with the overtime that is allowed
    overtime_cost=float,
    soft=float,  # the part of that which the price stands in for, so that the walk can pass through overtime
    load=float,
    price=float,  # of an hour at the limit: a Lagrange multiplier
    stiffness=float,  # what each hour beyond the limit adds to that price
    wall=float,  # a price on top, from the first hour beyond the limit
    lots=np.int64,  # how many it has, production orders' setups included
    holder=np.int64,  # the item whose setup it carries in, or NOWHERE
)
SAVED = record(
    item=np.int64,
    first=np.int64,  # the periods in which its rows have changed since
    end=np.int64,
    moved_from=np.int64,  # where a lot of it, or at first of its parent, was dropped and added
    moved_to=np.int64,
)
BOOKING = record(resource=np.int64, period=np.int64, load=float, lots=np.int64, holder=np.int64)

HOPE = record(own=float, with_components=float)  # what an item may save by following its parents


class Plant(NamedTuple):
    """`items` has one closing record, where the last one's lines end."""

    items: Array
    components: Array
    routes: Array
    cells: Array  # item x period
    tiers: Array  # item x period x priority
    on_resource: Array  # item indices, by resource
    first_on: Array
    shortfall_price: float
    moves_carryovers: bool


class State(NamedTuple):
    made: Array  # item x period, cumulative
    used: Array  # by parents, cumulative
    slots: Array  # resource x period
    heat: Array  # by period
    starts: Array  # the items and periods from which moves start, each as often as it deserves


class Scratch(NamedTuple):
    when: Array  # the lots of the item at hand: their periods,
    upto: Array  # and what is to have been made with each
    saved: Array  # the rows that a move has changed, as they were
    saved_made: Array
    saved_used: Array
    bookings: Array  # and the loads
    queue: Array  # places in `saved` of the components that are still to follow, parents first
    counts: Array
    running: Array  # by priority
    hopes: Array  # by item
    random: Array


LOTS, ROWS, BOOKINGS, QUEUED = range(4)  # in `Scratch.counts`
MOST_TURNS = 3  # in a move: its first item, and the rivals that give way


def new_scratch(plant: Plant, seed: int) -> Scratch:
    items, horizon = plant.cells.shape
    rows, most_routes = MOST_TURNS * items, int(np.diff(plant.items["routes"]).max())
    each = 1 + 4 * most_routes * plant.moves_carryovers  # a lot's two slots may each lose a carryover and get another
    return Scratch(
        when=np.zeros(2 * horizon + 2, np.int64),
        upto=np.zeros(2 * horizon + 2),
        saved=np.zeros(rows, SAVED),
        saved_made=np.zeros((rows, horizon)),
        saved_used=np.zeros((rows, horizon)),
        bookings=np.zeros(MOST_TURNS * (len(plant.routes) + 1) * horizon * each, BOOKING),
        queue=np.zeros(items + 1, np.int64),
        counts=np.zeros(4, np.int64),
        running=np.zeros(plant.tiers.shape[2] + 1),
        hopes=np.zeros(items, HOPE),
        random=np.array([seed], np.uint64),
    )
