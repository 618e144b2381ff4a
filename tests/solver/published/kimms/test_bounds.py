import itertools
import math

import numpy as np
import pytest

from solver.mip.highs import Effort
from solver.model.instance import instance_of
from solver.model.problem import Problem, ProblemError
from solver.published.kimms.generate import Design, generate
from solver.published.kimms.linear import lp_bound, plant_location_bound
from solver.published.kimms.methods import lagrangean_bounds
from solver.published.kimms.uncapacitated import solve_uncapacitated
from solver.solve import solve

BOUNDS = ("lp-bound", "plant-location-bound", "uncapacitated-bound", "lagrangean-bound")


def small_shop(seed):
    """Demand for components, lead times of 0, initial setups and components that are dearer to hold than parents."""
    random = np.random.default_rng(seed)
    machine = random.integers(0, 1 + seed % 2, 3)
    return Problem.build(
        list("ABC"), list("12345"), ["M", "N"],
        [(a, b, 2) for a, b in [(0, 1), (0, 2), (1, 2)] if random.random() < 0.5],
        demand=random.integers(1, 9, (3, 5)) * (random.random((3, 5)) < [0.05, 0.1, 0.3, 0.5, 0.7]),
        setup_cost=random.integers(0, 40, 3), holding_cost=random.integers(0, 5, 3), lead_time=random.random(3) < 0.4,
        unit_time=machine == np.arange(2)[:, None], capacity=random.integers(15, 50, (2, 5)), max_overtime=0,
        initial_setup=random.integers(-1, 3, 2),
    )  # fmt: skip


def free_of_charge(problem, over=lambda: False):
    return solve_uncapacitated(instance_of(problem), np.zeros(problem.capacity.shape), over)


def two_items(**fields):
    """M makes 10 a period. A, then B, on time: 2 setups and 5 units held for a period, so 205."""
    usual = {"setup_cost": 100, "holding_cost": 1, "unit_time": 1, "capacity": 10, "max_overtime": 0}
    return Problem.build(["A", "B"], list("123"), ["M"], demand=[[0, 15, 0], [0, 0, 10]], **usual | fields)


@pytest.mark.parametrize("seed", range(16))
def test_the_branch_and_bound_equals_the_mip_without_capacity(seed):
    problem = small_shop(seed)
    relaxed = solve(problem.replace(capacity=1000), "plsp", "exact", 60)
    assert free_of_charge(problem).bound == pytest.approx(math.inf if relaxed.shortage else relaxed.cost.total)


def test_no_bound_exceeds_the_optimum():
    solved = [(problem, solve(problem, "plsp", "exact", 60)) for problem in map(small_shop, range(12))]
    on_time = [(problem, result.cost.total) for problem, result in solved if not result.shortage]
    assert len(on_time) >= 4
    for problem, optimum in on_time:
        steps = list(lagrangean_bounds(instance_of(problem), 2 * optimum, lambda: False))
        assert steps[0] == pytest.approx(free_of_charge(problem).bound)
        assert (
            max(
                *steps,
                lp_bound(instance_of(problem), Effort(60)),
                plant_location_bound(instance_of(problem), Effort(60)),
            )
            <= optimum + 1e-6
        )


def test_prices_recover_the_holding_cost_that_capacity_forces():
    assert free_of_charge(two_items()).bound == 200
    assert max(lagrangean_bounds(instance_of(two_items()), 205, lambda: False)) == pytest.approx(205, abs=0.1)


def test_a_search_that_is_cut_short_gives_a_lower_bound_still():
    problem = generate(Design(2, 0.8, (6, 8, 10), 150, 0.5), 0)
    bounds = []
    for checks in range(3):
        calls = itertools.count(1)
        bounds.append(free_of_charge(problem, lambda calls=calls, checks=checks: next(calls) > checks))
    assert all(cut.lots is None for cut in bounds)
    assert bounds[0].bound < bounds[1].bound <= bounds[2].bound <= free_of_charge(problem).bound


@pytest.mark.parametrize("method", BOUNDS)
def test_a_bound_comes_with_a_plan(method):
    result = solve(two_items(), "plsp", method, iterations=50)
    assert result.cost.total == pytest.approx(205)
    assert 0 < result.lower_bound <= 205


@pytest.mark.parametrize("method", ["lp-bound", "lagrangean-bound"])
def test_demand_that_cannot_be_met_gets_a_warning_and_no_bound(method):
    result = solve(two_items(capacity=5), "plsp", method, iterations=50)
    assert result.lower_bound is None
    assert "on time" in result.warnings[0]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"setup_time": [[0, 1]]}, r"setup times \(B\)"),
        ({"max_overtime": np.inf}, r"overtime.*\(M\)"),
        ({"unit_time": [[1, 0]]}, "no resource"),
        ({"initial_stock": 1, "min_lot": 2}, "opening stock.*minimum lots"),
        ({"backlog_cost": 1}, "backlog"),
    ],
)
def test_data_outside_the_assumptions_is_refused_by_name(fields, words):
    with pytest.raises(ProblemError, match=words):
        solve(two_items(**fields), "plsp", "uncapacitated-bound")


def test_other_models_are_refused():
    with pytest.raises(ProblemError, match="for the model plsp"):
        solve(two_items(), "clspl", "lp-bound")
