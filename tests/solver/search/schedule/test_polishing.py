import math

import numpy as np

from solver.first_plans.construct import first_plan
from solver.model.problem import Problem
from solver.run.options import Options
from solver.run.search import Search
from solver.search.schedule.jobs import Budget
from solver.search.schedule.polishing import Polisher

# Wagner-Whitin does not see that only 10 pumps a period can be assembled, and starts them too late.
PLANT = Problem.build(
    ["Pump", "Rotor"], range(4), ["Assembly", "Lathe"], [(0, 1, 1)], demand=[[0, 0, 10, 20], [0] * 4],
    setup_cost=[1, 100], holding_cost=[2, 1], unit_time=[[1, 0], [0, 1]], capacity=[10, 40], max_overtime=0,
)  # fmt: skip


def level_by_level(give_up):
    options = Options("mlclsp", math.inf, 100, 0, 1, None, 4, "standard", "highs")
    search = Search(PLANT, "auto", options, first_plan(PLANT, "mlclsp", None), 0)
    polisher, offered = Polisher(Budget(search), np.random.default_rng(0)), []
    search.offer = lambda plan: offered.append(search.assess(plan).evaluation)
    polisher.level_by_level(give_up).work()(0)
    return offered[0]


def test_economic_lots_that_deliver_late_are_mended_until_they_are_on_time():
    assert level_by_level(give_up=lambda: True).shortage > 0
    mended = level_by_level(give_up=lambda: False)
    assert mended.feasible and mended.rank == (0, 0, 3 + 100 + 2 * 20 + 30)  # three lots of pumps, one of rotors
