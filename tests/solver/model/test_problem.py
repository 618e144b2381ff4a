import pickle

import numpy as np
import pytest

from solver.model.problem import Problem, ProblemError


def plant(**fields):
    return Problem.build(["Bike", "Wheel", "Spoke"], ["W1", "W2"], **fields)


def test_duplicate_bom_lines_add_up_and_levels_follow_the_longest_path():
    problem = plant(bom=[(0, 1, 1), (0, 2, 4), (1, 2, 32), (0, 1, 1)])
    assert problem.bom == ((0, 1, 2), (0, 2, 4), (1, 2, 32))
    assert problem.level.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"bom": [(0, 1, 1), (1, 2, 1), (2, 1, 1)]}, "loop: Wheel > Spoke > Wheel"),
        ({"demand": [[0, 0], [0, -3], [0, 0]]}, "demand of Wheel / W2 cannot be -3"),
        ({"lead_time": [0, 0.5, 0]}, "lead_time of Wheel"),
        ({"holding_cost": [1, np.nan, 1]}, "holding_cost of Wheel"),
        ({"setup_cost": [1, 2]}, "setup_cost needs the shape"),
    ],
)
def test_bad_data_is_refused_by_name(fields, words):
    with pytest.raises(ProblemError, match=words):
        plant(**fields)


def test_a_variant_leaves_the_original_alone():
    problem = plant(resources=["Line"], capacity=40)
    assert problem.replace(capacity=problem.capacity / 2).capacity.tolist() == [[20, 20]]
    assert problem == plant(resources=["Line"], capacity=40) != plant(resources=["Line"], capacity=20)
    with pytest.raises(ValueError, match="read-only"):
        problem.capacity[0, 0] = 1


def test_a_variant_with_more_items_and_resources_need_not_name_the_arrays_that_hold_nothing():
    problem = Problem.build(["A"], ["1", "2"], ["Saw"], demand=3, unit_time=1, capacity=9)
    wider = problem.replace(
        items=("A", "B"), resources=("Saw", "Drill"), demand=3, unit_time=1, capacity=9, descriptions=(), units=()
    )
    assert wider == Problem.build(["A", "B"], ["1", "2"], ["Saw", "Drill"], demand=3, unit_time=1, capacity=9)


def test_what_a_search_caches_on_a_problem_is_not_pickled():
    problem = plant(bom=[(0, 1, 1)])
    fresh = pickle.dumps(problem)
    assert not problem.may_lapse.any() and "may_lapse" in vars(problem)
    assert pickle.dumps(problem) == fresh
    assert pickle.loads(fresh) == problem
