"""The arrays that the kernels work on. Grids are period x item or period x resource, in start periods."""

from typing import Any, NamedTuple

import numpy as np

from solver.search.records import Array, record
from solver.search.vector.lanes import WIDTH

INDEX, LANE_SET = np.uint32, np.int32
signed: Any = np.int64  # indices are unsigned, which spares numba's check for negative ones but not arithmetic


ITEM = record(
    setup_cost=float,
    total=float,  # what the item makes over the horizon
    tiny=float,  # rounding noise at the item's scale
    min_lot=float,
    multiple=float,
    worth=float,  # a first guess at the penalty for a unit that is not there in time
    holding_cost=float,
    backlog_cost=float,
    lead_time=INDEX,
    components=INDEX,  # its lines in Block.components start here, and end where the next item's start
    parents=INDEX,
    routes=INDEX,
    ties=INDEX,  # its routes from here on are on shadow resources
    has_lot_rules=bool,
    may_lag=bool,  # may deliver late, at its backlog cost
)
LINE = record(quantity=float, item=INDEX, lead_time=INDEX)  # the lead time is the component's
ROUTE = record(unit_time=float, speed=float, setup_time=float, resource=INDEX)
CELL = record(
    due=float,  # what may be made from this period on, besides what the block's parents use
    most=float,  # a cap on that, which keeps production that receipts come too late to replace
    price=float,  # of a unit: its holding to the end, less that of its components
    allowed=bool,
    may_carry=bool,
)
CHANGE = record(above=float, charge=float)  # a lot above that size adds the charge, which is negative if it is kept
SLOT = record(
    room=float,  # the capacity that the rest of the plan leaves
    overtime=float,  # allowed beyond that, to a forced lot
    busy=LANE_SET,  # the rest of the plan sets up here
    taken=LANE_SET,  # the rest of the plan carries a setup in
)
# A stock level that can go negative: offset + parents' use from `period` on - `own` x the item's later lots.
CHECK = record(offset=float, own=float, price=float, item=INDEX, period=INDEX, is_rule=bool)
RESOURCE = record(overtime_cost=float, worth=float, tiny=float, items=INDEX)
CHOICE = record(
    on=LANE_SET,  # the item may run
    forced=LANE_SET,  # and may use overtime
    keeps=LANE_SET,  # and has first call on the carryover
)


class Block(NamedTuple):
    """The data. `items` and `resources` have one closing record, where the last one's lines end."""

    items: Array
    components: Array
    parents: Array
    routes: Array
    resources: Array
    on_resource: Array  # item indices, by resource
    cells: Array
    changes: Array
    slots: Array
    checks: Array
    first_check: Array  # by period
    delayed: Array  # the components with a lead time
    movable: Array  # the items that make anything
    longest_lead_time: int
    carryover: bool
    small_buckets: bool
    steady: bool  # whether changes are charged


class Pattern(NamedTuple):
    """The decisions. The lanes differ only while moves are being priced."""

    choices: Array
    order: Array  # period x position: who takes capacity first; parents always precede their components
    lag: Array  # period * items + item, lane: how much earlier demand the lot also serves, late


class Decoded(NamedTuple):
    """What the current pattern decodes to. The cumulative grids have a closing period of zeros."""

    lots: Array
    setup: Array
    carried: Array
    made: Array  # from this period on
    used: Array  # by the block's parents, from this period on
    overload: Array  # load above the room; negative where there is slack
    cost: Array  # per period, at the search's prices
    broken: Array  # per period: the worth of the stock that is missing
    margin: Array  # the estimated cost of one more unit of need
    urgency: Array  # and of making an hour's worth of the lot earlier
    hour_price: Array


class Prices(NamedTuple):
    """The search's prices for what it should avoid. They start low and adapt."""

    overtime: Array  # per resource
    excess: Array  # per resource, on top, beyond the overtime limit
    missing: Array  # one factor on the items' `worth`


class Best(NamedTuple):
    """The cheapest decoded plan so far that keeps the rules."""

    cost: Array  # one number, infinite until there is such a plan
    lots: Array
    setup: Array
    carried: Array


class Stages(NamedTuple):
    """A stretch of the cooling schedule. Moves start in the periods from `first` to before `end`."""

    temperature: Array
    progress: Array
    rounds: int  # per stage
    first: int
    end: int


class Scratch(NamedTuple):
    made: Array
    used: Array
    used_from: Array  # period * items + item, for the delayed items
    room: Array
    change: Array  # one row: each lane's change in cost
    limit: Array  # two rows: the change that each lane may be taken at, and the outlook at which it is given up
    running: Array
    carried_in: Array
    carried_out: Array
    resource_sets: Array  # 3 x resource lane sets
    touched: Array  # (period, item) of each changed choice, after a first row that holds their count
    saved: Array  # their choices before
    saved_lag: Array
    group: Array
    marks: Array  # a row of marks for walks over the BOM, then one row per period: whether a cell is touched
    saved_order: Array
    queue: Array
    random: Array


def lanes_array(rows: int) -> Array:
    """Zeros, each row on a cache line of its own."""
    buffer = np.zeros((rows + 1) * WIDTH)
    skip = -buffer.ctypes.data // 8 % WIDTH
    return buffer[skip : skip + rows * WIDTH].reshape(rows, WIDTH)


def new_decoded(block: Block) -> Decoded:
    horizon, items = block.cells.shape
    grid, closed = (horizon, items), (horizon + 1, items)
    return Decoded(
        lots=np.zeros(grid),
        setup=np.zeros(closed, bool),
        carried=np.zeros(closed, bool),
        made=np.zeros(closed),
        used=np.zeros(closed),
        overload=np.zeros(block.slots.shape),
        cost=np.zeros(horizon),
        broken=np.zeros(horizon),
        margin=np.zeros(grid),
        urgency=np.zeros(grid),
        hour_price=np.zeros(block.slots.shape),
    )


def new_best(block: Block) -> Best:
    return Best(np.array([np.inf]), np.zeros(block.cells.shape), *np.zeros((2, *block.cells.shape), bool))


def new_scratch(block: Block, seed: int) -> Scratch:
    (horizon, items), resources = block.cells.shape, block.slots.shape[1]
    return Scratch(
        made=lanes_array(items),
        used=lanes_array(items),
        used_from=lanes_array(horizon * items),
        room=lanes_array(resources),
        change=lanes_array(1),
        limit=lanes_array(2),
        running=np.zeros(items, INDEX),
        carried_in=np.zeros(items, LANE_SET),
        carried_out=np.zeros(items, LANE_SET),
        resource_sets=np.zeros((3, resources), LANE_SET),
        touched=np.zeros((horizon * items + 1, 2), INDEX),
        saved=np.zeros(horizon * items + 1, CHOICE),
        saved_lag=np.zeros(horizon * items + 1),
        group=np.zeros((items, 2), np.int64),
        marks=np.zeros((horizon + 1, items), np.int64),
        saved_order=np.zeros(items, INDEX),
        queue=np.zeros(items, INDEX),
        random=np.array([seed, 0], np.uint64),
    )
