"""Plans and proofs for target fill rates, against every pattern of setups with quantities from SciPy's SLSQP."""

import itertools

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from solver.model.problem import Problem
from solver.solve import solve
from tests.solver.random_plants import random_plant, some_shop_rules, with_shop_rules


def two_on_a_line(seed):
    random = np.random.default_rng(seed)
    return Problem.build(
        "AB", "123", ["Line"], demand=random.integers(20, 60, (2, 3)), setup_cost=random.integers(20, 120, 2),
        holding_cost=random.integers(1, 4, 2), unit_time=1, setup_time=5, capacity=random.integers(170, 230),
        max_overtime=0, forecast_error=random.integers(10, 40, 2), fill_rate=random.choice([92, 95, 98], 2),
        reaction_time=int(random.integers(1, 4)),
    )  # fmt: skip


def fill_rates(problem, lots):
    own, level = (problem.demand * problem.forecast_error[:, None] / 100) ** 2, (lots - problem.demand).cumsum(1)
    age = np.subtract.outer(*[np.arange(own.shape[1])] * 2)
    variance = own @ ((age >= 0) & (age < problem.reaction_time)).T

    def lack(level, variance):
        spread = np.sqrt(variance.clip(1e-12))
        return spread * norm._pdf(level / spread) - level * norm._sf(level / spread)

    missed = lack(level, variance) - lack(level + problem.demand, variance - own)
    return 100 * (1 - missed.sum(1) / problem.demand.sum(1))


def least_cost(problem):
    def cost_with(setups):
        def stock(flat):
            return (flat.reshape(2, 3) - problem.demand).cumsum(1)

        def slack(flat):
            lots = flat.reshape(2, 3)
            hours = problem.capacity[0] - (lots + 5 * setups).sum(0)
            return np.hstack([stock(flat).ravel(), hours, fill_rates(problem, lots) - problem.fill_rate])

        found = minimize(
            lambda flat: problem.holding_cost @ stock(flat).sum(1), 80.0 * setups.ravel(), method="SLSQP",
            bounds=[(0, 400 * on) for on in setups.ravel()], constraints={"type": "ineq", "fun": slack},
        )  # fmt: skip
        return found.fun + problem.setup_cost @ setups.sum(1) if slack(found.x).min() > -1e-5 else np.inf

    later = itertools.product([0, 1], repeat=4)
    return min(cost_with(np.column_stack([[1, 1], np.reshape(each, (2, 2))])) for each in later)


@pytest.mark.parametrize("seed", range(3))
def test_exact_proves_the_least_cost_that_reaches_the_targets(seed):
    problem = two_on_a_line(seed)
    result, truth = solve(problem, method="exact", time_limit=60), least_cost(problem)
    assert (fill_rates(problem, result.plan.lots) >= problem.fill_rate - 1e-6).all()
    assert [result.lower_bound, result.cost.total] == pytest.approx([truth, truth], rel=1e-5)


def test_annealing_alone_reaches_the_targets_and_mostly_at_that_cost(annealing_alone):
    ratios = []
    for problem in map(two_on_a_line, range(3)):
        result = solve(problem, iterations=20, threads=1)
        assert (fill_rates(problem, result.plan.lots) >= problem.fill_rate - 1e-6).all()
        ratios.append(result.cost.total / solve(problem, method="exact").cost.total)
    assert np.median(ratios) == pytest.approx(1, abs=1e-3) and max(ratios) < 1.05


@pytest.mark.parametrize("seed", range(24, 32))
def test_under_all_rules_no_annealed_plan_beats_exact(seed, annealing_alone):
    problem = with_shop_rules(random_plant(seed, items=3, periods=3), seed, some_shop_rules(seed))
    problem, model = problem.replace(forecast_error=25, fill_rate=90), ("mlclsp", "clspl")[seed % 2]
    best, found = solve(problem, model, "exact", 60), solve(problem, model, iterations=10, threads=1)
    assert best.evaluation.feasible and found.evaluation.feasible
    if found.evaluation.beats(best.evaluation):
        assert found.evaluation.rank == pytest.approx(best.evaluation.rank, rel=1e-4, abs=1e-3)
