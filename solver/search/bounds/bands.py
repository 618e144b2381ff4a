"""A parent covers the need of a coming period only as far as its component does.

In a mixture of paths, a component that is far ahead in some would otherwise make up for being just in time in others.
"""

import numpy as np

from solver.model.problem import Floats, Instance

BANDED_USERS = 2  # a component with more users always has an excuse


class Bands:
    """A band is the stretch of cumulative production between two marks. Its arrays are BOM line x band x period.

    A line's marks are the arrivals with which the component just serves this parent at its marks, and any other at its
    first. So what the others lack of theirs is an excuse.
    """

    def __init__(self, problem: Instance, marks: Floats, taken: Floats) -> None:
        """`taken` is the component's need with all parents at their first mark."""
        parent, component, quantity = problem.bom_arrays
        kept = np.flatnonzero(np.bincount(component)[component] <= BANDED_USERS * (marks.shape[1] > 1))
        self._parent, self.component, self._quantity = parent[kept], component[kept], quantity[kept, None, None]
        self._marks = taken[self.component, None] + self._quantity * (marks - marks[:, :1])[self._parent]
        self._place = np.tril(self.component[:, None] == self.component, -1).sum(1)
        self._shape = len(marks), self._place.max(initial=-1) + 1, *marks.shape[1:]
        self.kinks = self._by_component(self._marks)

    def broken(self, arrived: Floats, behind: Floats, excused: Floats) -> Floats:
        """`behind` is item x mark x period. `excused` is by component, and holds what all its parents lack."""
        own, parents = (self._marks - arrived[self.component, None]).clip(0), self._quantity * behind[self._parent]
        return np.diff(own - parents, axis=1) + parents[:, :1] - excused[self.component, None]

    def costs(self, price: Floats) -> tuple[Floats, Floats]:
        """Of each unit by which an item's arrivals are below its `kinks`, and its starts below its marks."""
        by_mark = -np.diff(price, axis=1, prepend=0, append=0)
        of_parents, own = np.zeros(self._shape[:1] + self._shape[2:]), self._by_component(by_mark)
        by_mark[:, 0] -= price.sum(1)
        np.subtract.at(of_parents, self._parent, self._quantity * by_mark)
        return own, of_parents

    def relief(self, price: Floats) -> Floats:
        """Item x period: what a unit of excuse earns."""
        return self._by_component(np.pad(price, ((0, 0), (1, 0), (0, 0)))).sum(1)

    def _by_component(self, amounts: Floats) -> Floats:
        spread = np.zeros(self._shape)
        spread[self.component, self._place] = amounts
        return spread.reshape(len(spread), -1, spread.shape[-1])
