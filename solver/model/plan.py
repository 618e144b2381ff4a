"""A plan: the decisions alone. The evaluator derives everything else."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.problem import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Plan:
    """Item x start period arrays. With alternatives they are the totals of `by_way`, which alone counts."""

    lots: Floats
    setup: Bools  # a setup is made and paid for
    carried: Bools  # the setup comes from the period before
    order: Ints | None = None  # rows of resource, period and item in running order; lots that it omits go last
    disposals: Floats | None = None  # item x period; whatever else expires is added
    by_way: Plan | None = None
    ways: tuple[tuple[int, str], ...] = ()  # the item and alternative of each row of `by_way`
    # Rows of resource, period, item and the time before which the lot does not start there; with no run, the resource
    # is -1. The evaluator finds times for the lots that it omits. A plan with None is judged by periods alone.
    starts: Floats | None = None
    overtime: Floats | None = None  # resource x period: what is paid for at least, even if the load needs less

    @classmethod
    def from_lots(cls, lots: Floats) -> Plan:
        """Every lot gets a setup of its own."""
        return cls(lots, lots > 0, np.zeros(lots.shape, bool))

    def trimmed(self, rows: Bools | None = None) -> Plan:
        """The same lots without the setups and carryovers that lead to no lot, in these `rows` or in all."""
        needed = self.lots > 0
        for period in range(needed.shape[1] - 2, -1, -1):
            needed[:, period] |= needed[:, period + 1] & self.carried[:, period + 1]
        if rows is not None:
            needed[~rows] = True
        return replace(self, setup=self.setup & needed, carried=self.carried & needed)
