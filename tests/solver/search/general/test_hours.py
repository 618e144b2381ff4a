"""The price of a load, against a hand calculation and its own slope."""

import numba
import numpy as np
import pytest

from solver.search.general.upkeep.prices import hour_cost, marginal_cost
from solver.search.general.upkeep.records import SLOT


@numba.njit
def cost_and_slope(slots):
    return hour_cost(slots[0], slots[0].load), marginal_cost(slots[0])


def priced(load, **fields):
    slots = np.zeros(1, SLOT)
    for name, value in ({"load": load, "room": 40, "limit": 48, "overtime_cost": 30, "penalty": 2} | fields).items():
        slots[name] = value
    return cost_and_slope(slots)


@pytest.mark.parametrize(("load", "cost"), [(39, 0), (43, 3 * 30), (50, 10 * 30 + 2 * 2**2 / 2 + 2 * 100)])
def test_firm_overtime_costs_its_rate_and_hours_beyond_the_limit_more(load, cost):
    assert priced(load, wall=100)[0] == pytest.approx(cost)


@pytest.mark.parametrize(("load", "slope"), [(30, 0), (38, 6), (43, 16), (47.9, 25.8)])
def test_soft_overtime_starts_at_the_price_of_an_hour(load, slope):
    assert priced(load, soft=30, price=10)[1] == pytest.approx(slope)


@pytest.mark.parametrize("soft", [0, 12, 30])
@pytest.mark.parametrize("price", [0, 10, 45])
def test_the_marginal_cost_is_the_slope_of_the_cost(soft, price):
    for load in np.arange(20.25, 60):
        (cost, slope), (further, _) = (priced(at, soft=soft, price=price, wall=7) for at in (load, load + 1e-6))
        assert (further - cost) / 1e-6 == pytest.approx(slope, abs=1e-3), load
