"""What the walks' arrays of records have in common."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
NOWHERE = -1
NO_LIMIT = 1e100  # infinity would make nan of 0 times it


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def table(kind: np.dtype[Any], /, **fields: Any) -> Array:
    rows = np.zeros(len(next(iter(fields.values()))), kind)
    for name, values in fields.items():
        rows[name] = values
    return rows


def grid(kind: np.dtype[Any], rows: int, horizon: int) -> Array:
    """Records that know their row and period."""
    cells = np.zeros((rows, horizon), kind)
    cells["row"], cells["period"] = np.indices(cells.shape)
    return cells


def starts(owners: Array, count: int) -> Array:
    """Where each owner's lines start once they are sorted by owner, and where the last one's end."""
    return np.append(0, np.bincount(owners, minlength=count).cumsum()).astype(np.uint32)
