"""Whatever the rules, the referee accepts the timetable: the first one, and that of a search."""

from dataclasses import replace

import pytest

import lotwise
from lotwise.data.samples import SAMPLES
from solver.solve import solve, unsearched
from tests.solver.timetable.dated_plants import dated_shop, line, timed
from tests.solver.timetable.referee import referee


@pytest.mark.parametrize("seed", range(12))
def test_seeded_shops_with_every_rule(seed, annealing_alone):
    problem, model = dated_shop(seed), ("mlclsp", "clspl")[seed // 2 % 2]
    first, found = unsearched(problem, model, "auto", None), solve(problem, model, iterations=20, threads=1)
    referee(first)
    referee(found)
    assert not first.evaluation.beats(found.evaluation)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_samples(sample):
    seen = []
    result = solve(lotwise.read(sample.path), time_limit=0.5, on_progress=seen.append)
    assert all(each.evaluation.timetable and each.evaluation.feasible for each in (*seen, result))
    referee(result)


def test_the_referee_refuses_a_component_that_comes_too_late():
    flowing = timed(line([(0, 4, 16)]), [[16, 0], [16, 0]])
    referee(flowing)
    with pytest.raises(AssertionError):
        referee(replace(flowing, problem=flowing.problem.replace(whole_lots=True)))
