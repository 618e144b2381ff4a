"""Small random problems in which every planning rule turns up now and then."""

import numpy as np

from solver.model.problem import Problem


def random_plant(seed, items=4, periods=5, locks=True):
    random = np.random.default_rng(seed)

    def sometimes(chance, values, otherwise=0):
        return np.where(random.random(np.shape(values)) < chance, values, otherwise)

    def whole(low, high, *shape):
        return random.integers(low, high + 1, shape)

    routed = random.random((2, items)) < 0.55
    demand = sometimes(0.7, whole(1, 9, items, periods)) * (np.arange(items) < 2)[:, None]
    return Problem.build(
        [f"I{item}" for item in range(items)], [f"P{period}" for period in range(periods)], ["R0", "R1"],
        [(a, b, random.choice([0.5, 1, 2])) for b in range(items) for a in range(b) if random.random() < 0.45],
        demand=demand, receipts=sometimes(0.05, whole(1, 15, items, periods)),
        setup_cost=whole(0, 40, items), holding_cost=whole(0, 4, items), lead_time=sometimes(0.3, whole(1, 2, items)),
        initial_stock=sometimes(0.5, whole(1, 25, items)), safety_stock=sometimes(0.2, whole(1, 4, items)),
        min_lot=sometimes(0.2, whole(2, 12, items)), lot_multiple=sometimes(0.2, whole(2, 5, items)),
        backlog_cost=sometimes(0.25, whole(1, 6, items), np.inf),
        unit_time=routed * 1.0, setup_time=routed * sometimes(0.5, whole(1, 3, 2, items)),
        capacity=whole(10, 40, 2, periods), overtime_cost=whole(1, 9, 2),
        max_overtime=sometimes(0.5, whole(0, 3, 2), np.inf), initial_setup=whole(-1, items - 1, 2),
        locked_lots=sometimes(0.06 * locks, np.zeros((items, periods)), np.nan),
    )  # fmt: skip
