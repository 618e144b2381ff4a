"""A plan: the decisions alone. The evaluator derives everything else."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.model.problem import Bools, Floats


@dataclass(frozen=True, eq=False)
class Plan:
    """Three item x start period arrays."""

    lots: Floats
    setup: Bools  # a setup is made and paid for
    carried: Bools  # the setup comes from the period before

    @classmethod
    def from_lots(cls, lots: Floats) -> Plan:
        """Every lot gets a setup of its own."""
        return cls(lots, lots > 0, np.zeros(lots.shape, bool))

    def trimmed(self) -> Plan:
        """The same lots without the setups and carryovers that lead to no lot."""
        needed = self.lots > 0
        for period in range(needed.shape[1] - 2, -1, -1):
            needed[:, period] |= needed[:, period + 1] & self.carried[:, period + 1]
        return Plan(self.lots, self.setup & needed, self.carried & needed)
