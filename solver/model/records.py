"""Lists of orders, ways and changeovers, as arrays with fields. Items and periods are positions in the problem."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Records = NDArray[np.void]
Fields = Mapping[str, tuple[type, Any]]  # each field's type, and its value where none is given

# Demand at these priorities comes before all other, and is never planned backlog.
FOR_PRODUCTION, PROTECTED = -1.0, 0.0

_LOT: Fields = {"item": (np.int64, 0), "period": (np.int64, 0), "quantity": (float, 0), "order": (str, "")}
# With a timetable, a `day` counts from the start of its period. An order is due as its day ends.
LAST_DAY = -1
CUSTOMER_ORDER: Fields = {**_LOT, "customer": (str, ""), "priority": (float, np.inf), "day": (np.int64, LAST_DAY)}
# It is finished in `period`, which like `start` may lie beyond the horizon. A problem fills in a start that is
# `UNSTATED`, one lead time before, and keeps every start between the first period and the finish.
UNSTATED = int(np.iinfo(np.int32).min)
PRODUCTION_ORDER: Fields = {
    **_LOT,
    "start": (np.int64, UNSTATED),
    "started": (bool, False),
    "unissued": (float, 0),  # of an order that has started: the units whose components it still takes
    "start_day": (np.int64, 0),
    "day": (float, 0),  # before which it does not arrive, its hold included
}

ORDER_RUN: Fields = {
    "order": (np.int64, 0),
    "resource": (np.int64, 0),
    "period": (np.int64, 0),
    "run": (float, 0),
    "setup": (float, 0),
}
# It names a part of the receipts of its period, which may lie beyond the horizon.
PURCHASE_ORDER: Fields = {**_LOT, "supplier": (str, ""), "day": (float, 0)}
EVER = int(np.iinfo(np.int32).max)
# A BOM line that holds only for lots that start from `first` to `last`, or is used once a batch, or comes out.
SPECIAL_LINE: Fields = {
    "parent": (np.int64, 0),
    "component": (np.int64, 0),
    "quantity": (float, 0),
    "first": (np.int64, 0),
    "last": (np.int64, EVER),
    "fixed": (bool, False),
    "by_product": (bool, False),
}

# An item's first way is its usual one, whose routing is the item's. A figure of -1 is the item's, or no price.
# A route belongs to a further way, by its position in the list.
WAY: Fields = {
    "item": (np.int64, 0),
    "alternative": (str, ""),
    "extra_cost": (float, 0),
    "setup_cost": (float, -1),
    "lead_time": (np.int64, -1),
    "min_after_setup": (float, 0),
    "min_lot": (float, -1),
    "lot_multiple": (float, -1),
    "max_lot": (float, -1),
    "is_supplier": (bool, False),
    "price": (float, -1),
    "lead_days": (float, 0),  # counts only beside a lead time of its own
}
ROUTING = ("unit_time", "setup_time", "batch_time", "batch_size")
ROUTE = (*ROUTING, "step")
WAY_ROUTE: Fields = {"way": (np.int64, 0), "resource": (np.int64, 0), **dict.fromkeys(ROUTE, (float, 0))}
WAY_LOT: Fields = {"item": (np.int64, 0), "period": (np.int64, 0), "quantity": (float, 0), "alternative": (str, "")}
LOCKED_START: Fields = {"item": (np.int64, 0), "period": (np.int64, 0), "day": (np.int64, 0), "alternative": (str, "")}
# By name, with "" for any. `before` and `after` are an item or a family. A `time` of -1 is the routing's.
CHANGEOVER: Fields = {
    "resource": (str, ""),
    "before": (str, ""),
    "after": (str, ""),
    "time": (float, -1),
    "cost": (float, 0),
}
# A lot in its place on a resource with changeovers. `before` is the item that it follows, or -1.
STEP: Fields = {
    "resource": (np.int64, 0),
    "period": (np.int64, 0),
    "way": (np.int64, 0),
    "before": (np.int64, -1),
    "hours": (float, 0),
    "cost": (float, 0),
}
# Times count in days from the start of the first period. A resource or an order of -1 is none.
_TIMED: Fields = {"way": (np.int64, 0), "period": (np.int64, 0), "order": (np.int64, -1), "quantity": (float, 0)}
# A batch on one resource: its setup from `start`, then its making.
RUN: Fields = {
    **_TIMED,
    "resource": (np.int64, 0),
    "batch": (np.int64, 0),
    **dict.fromkeys(("start", "making", "end"), (float, 0)),
}
# What a batch, an order or a receipt brings of an item, or below 0 takes of it: at one time, or else evenly by the
# hours of a resource. A receipt has the way -1, and for its order its place among the receipts' lines.
MOVEMENT: Fields = {
    **_TIMED,
    "item": (np.int64, 0),
    "resource": (np.int64, -1),
    "begins": (float, 0),
    "ends": (float, 0),
    "ends_run": (bool, False),
}


def records(fields: Fields, **columns: ArrayLike) -> Records:
    """One value stands for all rows, and no columns make no rows."""
    size = np.broadcast_shapes((1,), *map(np.shape, columns.values())) if columns else (0,)
    arrays: dict[str, np.ndarray] = {
        name: np.asarray(columns.get(name, usual), kind) for name, (kind, usual) in fields.items()
    }
    table = np.zeros(size, [(name, array.dtype) for name, array in arrays.items()])
    for name, array in arrays.items():
        table[name] = array
    return table


def completed(fields: Fields, given: Records) -> Records:
    """A copy with every field, also of a list that was stored with fewer."""
    return records(fields, **{name: given[name] for name in given.dtype.names or ()})


def listed(fields: Fields, rows: Sequence[Sequence[Any]]) -> Records:
    """From rows with a value for each field."""
    return records(fields, **dict(zip(fields, zip(*rows, strict=True), strict=False)))


def unissued(orders: Records) -> np.ndarray:
    """The units of each production order whose components it takes when it starts."""
    return np.where(orders["started"], orders["unissued"], orders["quantity"])
