import pytest

from solver.formulation.cuts import tighten
from solver.formulation.standard import Formulation
from solver.mip.highs import Effort
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.search.bounds.lagrangean import lagrangean_bounds
from solver.solve import solve
from tests.solver.brute_force import tiny_plant
from tests.solver.random_plants import random_plant


def both_bounds(problem, model):
    best = solve(problem, model, "exact", 60).evaluation
    inequalities, _ = tighten(Formulation(problem, model, best.shortage), best.shortage, best.shortfall, Effort(60))
    return max(lagrangean_bounds(problem, model, best)), inequalities, best.cost.total


@pytest.mark.parametrize("seed", range(32))
def test_no_bound_exceeds_the_optimum(seed):
    problem = tiny_plant(seed) if seed % 8 < 4 else random_plant(seed, 3, 4)
    lagrangean, inequalities, optimum = both_bounds(problem, MODELS[seed % 4])
    assert max(lagrangean, inequalities) <= optimum + 1e-4


def test_both_are_exact_for_one_item_without_capacity():
    problem = Problem.build(["A"], range(4), demand=[[40, 20, 60, 10]], setup_cost=50, holding_cost=1)
    assert both_bounds(problem, "mlls") == pytest.approx((130, 130, 130))
