import itertools
import math

import numpy as np
import pytest

from solver.first_plans.construct import first_plan
from solver.mip.trials import Trials
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, records
from solver.rules.evaluate import evaluate
from solver.run.options import Options
from solver.run.search import Search
from solver.search.flags.program import FlagProgram, flag_of_ways
from solver.search.schedule.flagging import flag_jobs, has_few_flags
from solver.search.schedule.jobs import Budget
from solver.search.schedule.polishing import Polisher
from solver.solve import solve
from tests.solver.random_plants import random_plant, with_shop_rules


def family_plant(seed):
    """Four products in two families are packed, and made before that. Each has two parts that need no setup."""
    random, level = np.random.default_rng(seed), np.arange(16) // 4
    return Problem.build(
        [f"I{item}" for item in range(16)], range(4), ["Pack", "Make"],
        [(item, item + 4, 1) for item in range(12)],
        demand=random.integers(2, 9, (16, 4)) * (level == 0)[:, None], holding_cost=4 - level,
        backlog_cost=np.where(level == 0, 9, np.inf), unmet_cost=0, unit_time=[level == 0, level == 1],
        setup_time=[6 * (level == 0), 9 * (level == 1)], capacity=30, max_overtime=0, families=list("FFGG" * 4),
        changeovers=records(CHANGEOVER, before=["F", "G"], after=["F", "G"], time=0),
    )  # fmt: skip


def annealed(problem, threads):
    options = Options("mlclsp", math.inf, 500, 0, threads, None, 4, "standard", "highs")
    problem = instance_of(problem)
    search = Search(problem, "auto", options, first_plan(problem, "mlclsp", None), 0)
    budget, random = Budget(search), np.random.default_rng(0)
    budget.run(flag_jobs(budget, random, Polisher(budget, random).finisher(), budget.left))
    return search.best.evaluation


def test_it_applies_only_where_flags_decide_everything():
    problem = instance_of(family_plant(0))
    assert has_few_flags(problem, "mlclsp")
    assert not has_few_flags(problem, "clspl")
    for change in ({"setup_cost": 1}, {"min_lot": 3}, {"families": ()}):
        assert not has_few_flags(problem.replace(**change), "mlclsp")


@pytest.mark.parametrize(("seed", "changes", "threads"), [(0, {}, 1), (1, {"backlog_cost": np.inf}, 2)])
def test_it_finds_the_proven_best_plan(seed, changes, threads):
    problem = family_plant(seed).replace(**changes)
    best, found = solve(problem, "mlclsp", "exact", time_limit=60), annealed(problem, threads)
    assert best.status == "optimal" and found.feasible
    assert found.rank == pytest.approx(best.evaluation.rank)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_at_any_prices_is_below_the_cost_of_any_flags(seed):
    plant = with_shop_rules(random_plant(seed), seed, ("importance", "alternatives", "crews", "shelf life"))
    problem = instance_of(plant).replace(min_lot=0, lot_multiple=0, min_after_setup=0)
    known = evaluate(problem, "mlclsp", first_plan(problem, "mlclsp", None))
    flagged = FlagProgram(problem, "mlclsp", flag_of_ways(problem, "mlclsp"), known)
    patterns = flagged.allowed(np.random.default_rng(seed).random((6, *flagged.locked.shape)) < 0.8)
    trials, costs, prices = Trials(flagged.program), [], []
    for flags in patterns:
        trial = trials.solved(*flagged.bounds(flags), None, np.inf, 60)
        costs.append(trial.cost if trial else np.inf)
        prices += [flagged.prices_in(trial.duals)] if trial else []
    assert min(costs) < np.inf
    for (flags, cost), each in itertools.product(zip(patterns, costs, strict=True), prices):
        assert flagged.relaxed.least(flags, each, min(2 * cost, 1e9), 50)[0] <= cost * (1 + 1e-6) + 1e-3


@pytest.mark.parametrize("changes", [{}, {"max_overtime": 4, "overtime_cost": 3}, {"max_overtime": np.inf}])
def test_from_no_prices_the_bound_rises_to_the_cost_of_the_flags(changes):
    problem = instance_of(family_plant(0).replace(**{"overtime_cost": 5} | changes))
    known = evaluate(problem, "mlclsp", first_plan(problem, "mlclsp", None))
    flagged = FlagProgram(problem, "mlclsp", flag_of_ways(problem, "mlclsp"), known)
    flags = flagged.allowed(~flagged.locked)
    cost, free = Trials(flagged.program).solved(*flagged.bounds(flags), None, np.inf, 60).cost, 0 * problem.capacity
    assert flagged.relaxed.least(flags, free, cost, 1)[0] < 0.9 * cost
    assert 0.995 * cost <= flagged.relaxed.least(flags, free, 0.995 * cost, 200)[0] <= cost * (1 + 1e-9)
