"""The arrays that the kernels need for a timetable. Without one they are empty.

A run is a row for each route, and then one for each way, which holds the start of a lot that has no other run.
"""

from typing import NamedTuple

import numpy as np

from solver.search.records import Array, record

PLACE = {"stamp": np.int64, "row": np.int32, "period": np.int32}
TIMED_ITEM = record(opening=float, due=np.int64)  # the latter is its row of daily demand
TIMED_WAY = record(
    lead_days=float,
    hold_days=float,
    lead_periods=np.int64,
    first=np.int64,  # the runs of its first and last step
    last=np.int64,
    flows=bool,
    is_bought=bool,
)
PURCHASE = record(punctual=float, may_slip=bool)  # by way and period: when to order, and whether in the period before
RECEIPT = record(time=float, quantity=float)
BLOCK = record(start=float, hours=float)  # of a production order

# What a move changes. Shares count a resource's hours in the period, and times are days.
RUN = record(
    **PLACE,
    start=float,  # shares
    making=float,
    end=float,
    begins=float,  # the times of its making
    ends=float,
    deadline=float,  # by which a new lot is to arrive,
    asked=np.int64,  # if this is the move's stamp
    moved=np.int64,  # likewise: the others make room for it
    batches=np.int64,
)
GAP = record(
    **PLACE,
    lacking=float,  # how much parents take too early, and for how long
    late=float,  # the price of the days late
    weight=float,
    late_weight=float,
)
SPAN = record(
    **PLACE,
    hours=float,
    wanted=float,  # the load up to which overtime is paid for, used or not
    overrun=float,  # the share by which production orders push the runs beyond the period
    cost=float,
    weight=float,
)


class Days(NamedTuple):
    items: Array
    ways: Array
    next_steps: Array  # by run
    ranks: Array  # run x period: its place in the frozen running order, or -1
    locked_days: Array  # run x period: the day on which it is to start, or -1
    purchases: Array
    openings: Array  # by period, and the end of the last
    readings: Array  # resource x day, as in `Clock`
    axis: Array  # by day: the plant's working time so far, along which a flow is even
    due: Array  # row x day x priority: the demand so far
    prices: Array  # row x priority: of a unit and day
    receipts: Array
    first_receipts: Array  # by item and period
    blocks: Array
    first_blocks: Array  # by resource and period
    outside_hours: Array
    has_runs: Array  # by resource
    disorder_price: float
    is_timed: bool


class Times(NamedTuple):
    runs: Array  # run x period
    gaps: Array  # item x period
    spans: Array  # resource x period
