"""A plant cut down to its bottleneck, against the MIP of the whole."""

import numpy as np
import pytest

from solver.model.instance import instance_of
from solver.model.problem import Problem, ProblemError
from solver.search.bounds.bottleneck import core_of
from solver.solve import solve
from tests.solver.random_plants import random_plant, with_production_orders


def test_the_core_has_the_bottleneck_all_above_it_and_its_scarce_components():
    problem = instance_of(Problem.build(
        ["Pump", "Rotor", "Blank", "Screw", "Sign"], range(3), ["Lathe", "Saw"], [(0, 1, 1), (1, 2, 1), (0, 3, 4)],
        demand=[10, 0, 0, 0, 2], lead_time=[0, 0, 1, 0, 1], initial_stock=[0, 0, 4, 0, 0],
        unit_time=[[0, 1, 0, 0, 0], [0, 0, 1, 0, 1]], capacity=[8, 100], max_overtime=0,
    ))  # fmt: skip
    core = core_of(problem, np.array([True, False]))
    assert (core.problem.items, core.problem.resources, core.elsewhere) == (("Pump", "Rotor", "Blank"), ("Lathe",), 2)
    assert solve(core.problem, method="exact").shortage == pytest.approx((10 - 4) + (20 - 12) + (30 - 20))


@pytest.mark.parametrize("model", ["mlclsp", "clspl"])
def test_no_plan_of_the_whole_plant_delivers_more_than_the_core_allows(model):
    cut = 0
    for seed in range(20):
        problem = random_plant(seed, items=5, periods=4)
        on = np.array([[1], [0]]) == (np.arange(5) <= seed % 3) & (np.arange(5) != seed % 5)
        problem = problem.replace(
            unit_time=on, setup_time=problem.setup_time * on, capacity=problem.capacity // [[3], [1]], max_overtime=0
        )
        problem = with_production_orders(problem, seed) if seed % 4 == 0 else problem
        try:
            whole = solve(problem, model, "exact", threads=1)
        except ProblemError:  # the production orders do not fit
            continue
        if on[0].any():
            core = core_of(instance_of(problem), np.array([True, False]))
            least = core.elsewhere + solve(core.problem, model, "exact", threads=1).shortage
            assert least <= whole.shortage + 1e-5, seed
            cut += least > 0 and len(core.problem.resources) == 1
    assert cut > 5
