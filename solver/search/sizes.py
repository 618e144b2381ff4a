"""The usual hours and cost of a plant's lots, which scale temperatures and penalties."""

from typing import NamedTuple

import numpy as np

from solver.model.problem import Bools, Floats

LEAST_SETUP = 0.05  # of a lot's hours: gives the scale where setups take no time
HOT_PER_LOT = 0.25  # a lot's whole cost sets the scale where stock costs far more than setups
QUENCH_FROM, QUENCH = 0.97, 0.1


class Sizes(NamedTuple):
    """What is usual in a plant. The hours are by resource."""

    lot_hours: Floats
    setup_hours: Floats
    shares: Floats  # of the lots
    setup_cost: float


def sizes_of(run_hours: Floats, setup_hours: Floats, setup_cost: Floats, holding_cost: Floats, active: Bools) -> Sizes:
    """From resource x item hours and costs by item. Runs and holding are those of a period's need."""
    users = (run_hours + setup_hours > 0) & active
    count = users.sum(1).clip(1)
    per_lot = ((2 * run_hours + setup_hours) * users).sum(1) / count
    per_setup = np.maximum((setup_hours * users).sum(1) / count, LEAST_SETUP * per_lot)
    worth = np.maximum(setup_cost, HOT_PER_LOT * holding_cost)[active].sum() / max(1, active.sum())
    return Sizes(per_lot[:, None] + 1e-9, per_setup[:, None], count / max(1, count.sum()), max(1e-9, float(worth)))
