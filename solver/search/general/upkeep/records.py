"""The arrays that the kernels work on. Items stand parents first, their ways side by side, and lots at their start."""

from typing import NamedTuple

import numpy as np

from solver.search.general.upkeep.timed_records import GAP, PLACE, RUN, SPAN, Days, Times
from solver.search.records import Array, record

ITEM = record(
    holding_cost=float,
    safety_stock=float,
    disposal_cost=float,
    space=float,
    usual=float,  # a period's need
    tiny=float,  # rounding noise at the item's scale
    life=np.int64,  # the horizon, if it keeps
    store=np.int64,  # its row among the slots
    target=np.int64,  # and that of its fill rate, whose first slot has the expected misses for its load
    components=np.int64,  # its lines start here, and end where the next item's start
    users=np.int64,
    ways=np.int64,
    keeps_buffer=bool,
    keeps=bool,  # nothing of it expires
    is_plain=bool,  # it keeps, and neither parents nor priorities compete for its stock
)
WAY = record(
    setup_cost=float,
    extra_cost=float,
    min_after_setup=float,
    min_lot=float,  # in whole multiples
    multiple=float,
    batch=float,  # the largest
    repeat_cost=float,  # of each batch after the first
    item=np.int64,
    lead_time=np.int64,
    routes=np.int64,
    groups=np.int64,
)
LINE = record(quantity=float, item=np.int64, first=np.int64, last=np.int64, is_fixed=bool, is_by_product=bool)
ROUTE = record(
    unit_time=float,
    batch_time=float,
    repeat_time=float,  # the setup of each batch after the first
    mean_time=float,  # of a unit in a full batch
    setup_time=float,
    setup_cost=float,
    resource=np.int64,
    way=np.int64,
    kind=np.int64,
)
RESOURCE = record(
    tidiness=float,  # a token price of a changeover's hour, so that none is wasted where it is free
    crew=np.int64,
    queue=np.int64,  # where its part of a period's queue starts
    matrix=np.int64,
    kinds=np.int64,
    initial=np.int64,  # the route that it starts set up for
    holds=bool,
    is_sequenced=bool,
    is_ordered=bool,  # its order matters, if only for what is carried
)
CHANGEOVER = record(time=float, cost=float)
CELL = record(
    receipt=float,  # with the opening stock
    demand=float,
    spoiled=float,  # the opening stock that is past its date by the period's end
    late_price=float,  # below 0 if the item has no demand
    counts_from=float,  # the quantity started above which the item has a lot, for the charge on changes
    charge=float,
    forecast=float,
    spread=float,
    spread_before=float,
)

# What a move changes. Each is saved when it is first touched, which `stamp` tells.
LOT = record(**PLACE, quantity=float, is_free=bool, is_on=bool, is_set_up=bool)  # on but not set up: carried
STOCK = record(**PLACE, arrives=float, used=float, level=float, held=float, missed=float, cost=float, is_overdrawn=bool)
SLOT = record(
    **PLACE,
    load=float,
    changeover_hours=float,
    changeover_cost=float,
    room=float,  # regular hours, or a store's space
    limit=float,  # and with the overtime that is allowed
    overtime_cost=float,
    soft=float,  # the part of that which the price stands in for, so that the walk can pass through overtime
    price=float,  # of an hour at the limit: a Lagrange multiplier
    penalty=float,  # what each hour beyond the limit adds to that price
    wall=float,  # a price on top, from the first hour beyond the limit
    dearest=float,  # the most that an hour can come to cost
    lots=np.int32,
    too_many=np.int32,  # setups, in a small bucket
    is_disturbed=bool,  # by the setup of a production order
    is_booked=bool,  # with a timetable: by any run of one, so that no setup is carried in or out
    is_listed=bool,  # its queue is saved
    is_stale=bool,  # its setups have yet to be worked out
)

MOVE = record(
    stamp=np.int64,
    change=float,  # in cost, without that of hours
    timing=float,  # and in what the times cost
    faults=np.int64,  # how many more rules are broken
    in_step=float,  # the odds that a component gets a lot where its parent does
    mode=float,
    lots=np.int64,  # how many of each list in `Scratch` are filled
    stocks=np.int64,
    slots=np.int64,
    stale=np.int64,
    edits=np.int64,
    queued=np.int64,
    runs=np.int64,
    gaps=np.int64,
    spans=np.int64,
    events=np.int64,
    keeps_end=bool,  # a run that grows or shrinks does so at its start
)
EDIT = record(quantity=float, way=np.int64, period=np.int64, goes_last=bool)
MARK = record(
    first=np.int64,  # the periods in which its flows have changed
    last=np.int64,
    wish=np.int64,  # where a lot is to arrive,
    way=np.int64,  # made how,
    leave=np.int64,  # and where one is not
    is_queued=bool,
    is_resized=bool,  # its lots are to be laid out anew
)
HOPE = record(own=float, with_components=float)  # of what an item saves by following its parents
PIECE = record(amount=float, route=np.int64, period=np.int64)  # of a lot, or with no route, of idle hours


class Plant(NamedTuple):
    """`items` and `ways` have one closing record, where the last one's lines end."""

    items: Array
    ways: Array
    components: Array
    users: Array  # the same lines by component, each with its parent
    routes: Array
    resources: Array
    changeovers: Array
    cells: Array  # item x period
    tiers: Array  # item x period x priority
    groups: Array  # by way: where in `members` each group of it starts and ends
    members: Array
    days: Days
    shortfall_price: float
    has_carryover: bool
    has_small_buckets: bool


class State(NamedTuple):
    lots: Array  # way x period
    stocks: Array  # item x period. A `level` is the stock, or minus what is late.
    slots: Array  # resources, stores and then targets x period
    queues: Array  # period x the routes of each resource's lots in running order
    temperature: Array  # by period
    starts: Array  # the ways and periods from which moves start, each as often as it deserves
    kinds: Array  # of moves, likewise
    times: Times


class Scratch(NamedTuple):
    move: Array
    lots: Array  # as they were before the move
    stocks: Array
    slots: Array
    queues: Array
    stale: Array  # resources and periods
    edits: Array
    marks: Array  # by item
    queued: Array  # the items that are still to be priced, the next one last
    hopes: Array  # by item
    pieces: Array
    rows: Array  # figures by period, or by priority, of the item at hand
    tally: Array  # by kind of move: how many were tried, and what they changed
    random: Array
    runs: Array  # as they were before the move
    gaps: Array
    spans: Array
    packed: Array  # figures by place in the queue at hand
    events: Array  # in the stock at hand


MOST_BATCHES = 8  # of a lot in time; more are taken in groups
KINDS = TRANSFER, RESHAPE, GROUP, REORDER, BRIDGE, RERUN, RETIME = range(7)


def new_scratch(plant: Plant, state: State, seed: int) -> Scratch:
    items, horizon = state.stocks.shape
    pieces = state.queues.size + horizon
    ways, users = (int(np.diff(plant.items[name]).max()) for name in ("ways", "users"))
    events = 4 * MOST_BATCHES * ways * (users + 2) + len(plant.days.receipts) + 2 * len(plant.days.axis)
    return Scratch(
        move=np.zeros(1, MOVE),
        lots=np.zeros(state.lots.size, LOT),
        stocks=np.zeros(state.stocks.size, STOCK),
        slots=np.zeros(state.slots.size, SLOT),
        queues=state.queues.copy(),
        stale=np.zeros((state.slots.size + 1, 2), np.int64),
        edits=np.zeros(3 * pieces + 8, EDIT),
        marks=np.zeros(items, MARK),
        queued=np.zeros(items + 1, np.int64),
        hopes=np.zeros(items, HOPE),
        pieces=np.zeros((2, pieces), PIECE),
        rows=np.zeros((4, max(horizon, plant.tiers.shape[2]) + 1)),
        tally=np.zeros((len(KINDS), 2)),
        random=np.array([seed], np.uint64),
        runs=np.zeros(state.times.runs.size, RUN),
        gaps=np.zeros(state.times.gaps.size, GAP),
        spans=np.zeros(state.times.spans.size, SPAN),
        packed=np.zeros((3, state.queues.shape[1])),
        events=np.zeros((events, 4)),
    )
