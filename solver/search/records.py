"""What the walks' arrays of records have in common."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
NOWHERE = -1
NO_LIMIT = 1e100  # infinity would make nan of 0 times it


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)
