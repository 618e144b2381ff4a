import numpy as np
import pytest

from solver.formulation.prices import capacity_prices
from solver.mip.builder import SHORTAGE
from solver.model.problem import Problem
from solver.solve import solve

PLANT = Problem.build(
    ["A"], range(3), ["R"], demand=[[5, 5, 20]], setup_cost=1, holding_cost=3, unit_time=2, capacity=24, max_overtime=0
)


def test_an_hour_is_worth_the_holding_that_it_saves():
    # Half a unit need no longer be made in the first period, one or two periods early.
    prices = capacity_prices(PLANT, "mlclsp", solve(PLANT, time_limit=60).plan)
    assert prices == pytest.approx(np.array([[0, 1.5, 3]]))


def test_an_hour_is_worth_the_shortage_that_it_saves():
    problem = PLANT.replace(demand=[[5, 20, 0]])
    prices = capacity_prices(problem, "mlclsp", solve(problem, time_limit=60).plan, goal=SHORTAGE)
    assert prices == pytest.approx(np.array([[0.5, 0.5, 0]]))
