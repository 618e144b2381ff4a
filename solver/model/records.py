"""Lists of orders, as arrays with named fields. Items and periods are positions in the problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Records = NDArray[np.void]
Fields = Mapping[str, tuple[type, Any]]  # each field's type, and its value where none is given

# Demand at these priorities comes before all other, and is never planned backlog.
FOR_PRODUCTION, PROTECTED = -1.0, 0.0

_LOT: Fields = {"item": (np.int64, 0), "period": (np.int64, 0), "quantity": (float, 0), "order": (str, "")}
CUSTOMER_ORDER: Fields = {**_LOT, "customer": (str, ""), "priority": (float, np.inf)}
# It is finished in `period`, which like `start` may lie beyond the horizon. A problem fills in a start that is
# `UNSTATED`, one lead time before, and keeps every start between the first period and the finish.
UNSTATED = int(np.iinfo(np.int32).min)
PRODUCTION_ORDER: Fields = {**_LOT, "start": (np.int64, UNSTATED), "started": (bool, False)}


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
