"""Wagner and Whitin's dynamic program for the cheapest lots of single items, with any cost of a lot."""

from collections.abc import Callable

import numpy as np

from solver.model.problem import Floats, Ints


def last_periods(cost_from: Callable[[int], Floats], items: int, horizon: int) -> Ints:
    """Item x start: the last period that a lot should serve.

    `cost_from(start)` is item x periods from `start` on: what a lot costs that serves all up to that one.
    """
    last, cheapest = np.indices((items, horizon))[1], np.zeros((items, horizon + 1))
    for start in reversed(range(horizon)):
        cost = cost_from(start) + cheapest[:, start + 1 :]
        cheapest[:, start] = cost.min(1)
        last[:, start] += cost.argmin(1)
    return last
