"""Sums and minima over groups of rows, for arrays with a column per draw. NumPy's `at` is many times slower."""

import numpy as np
from scipy.sparse import csr_array

from solver.model.problem import Floats, Ints


def summed(groups: Ints, values: Floats) -> tuple[Ints, Floats]:
    """The groups that occur, and the sum of each."""
    rows = np.argsort(groups, kind="stable")
    ordered = groups[rows]
    firsts = np.flatnonzero(np.searchsorted(ordered, ordered) == np.arange(len(rows)))
    if len(firsts) == len(rows):
        return ordered, values[rows]
    members = csr_array((np.ones(len(rows)), rows, np.append(firsts, len(rows))), (len(firsts), len(rows)))
    return ordered[firsts], members @ values


def least_shares(groups: Ints, shares: Floats, count: int) -> Floats:
    """The lowest share in each of `count` groups, and 1 where it has none."""
    least, rows = np.ones((count, shares.shape[1])), np.flatnonzero(shares.min(1) < 1)
    while len(rows):
        found, first = np.unique(groups[rows], return_index=True)
        least[found] = np.minimum(least[found], shares[rows[first]])
        rows = np.delete(rows, first)
    return least


class Calendar:
    """Amounts by item and draw that fall due in later periods. Only the periods with entries take memory."""

    def __init__(self, horizon: int, shape: tuple[int, int]) -> None:
        self._horizon, self._shape = horizon, shape
        self._due: dict[int, Floats] = {}

    def add(self, periods: Ints, items: Ints, amounts: Floats) -> None:
        for period in np.unique(periods[periods < self._horizon]).tolist():
            if period not in self._due:
                self._due[period] = np.zeros(self._shape)
            found, sums = summed(items[periods == period], amounts[periods == period])
            self._due[period][found] += sums

    def pop(self, period: int) -> Floats | float:
        return self._due.pop(period, 0.0)
