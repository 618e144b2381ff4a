"""The walk on setups against the evaluator and the MIP, and its simplex against HiGHS."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.first_plans.construct import first_plan
from solver.formulation.standard import Formulation
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate
from solver.run.search import Candidate
from solver.search.objective import weights_for
from solver.search.switch.layout import Layout
from solver.search.switch.program import QuantityProgram
from solver.search.switch.records import new_scratch
from solver.search.switch.simplex.pivoting import SOLVED, UNFINISHED
from solver.search.switch.walk import walk
from solver.search.switch.walker import Walker
from solver.solve import solve
from tests.solver.random_plants import random_plant, with_priorities, with_production_orders


def walker_for(problem, model, seed, batch=0):
    """With the evaluation of its start. None if that breaks a rule."""
    plan = first_plan(instance_of(problem), model, None)
    known = evaluate(problem, model, plan)
    mip = Formulation(instance_of(problem), model, known.shortage_limit)
    return Walker(mip, Candidate(plan, known), batch, seed) if known.feasible else None, known


def cooled(walker, first_temperature):
    for temperature in np.geomspace(first_temperature, 0.1, 10):
        walker.walk(100_000, temperature)
    return walker.plan()


@pytest.mark.parametrize("model", ["mlclsp", "clspl"])
def test_its_plans_keep_every_rule_and_are_no_worse_than_its_start(model):
    improved = 0
    for seed in range(60):
        problem = random_plant(seed, items=5, periods=7)
        problem = with_priorities(problem, seed) if seed % 3 == 0 else problem
        problem = instance_of(with_production_orders(problem, seed)) if seed % 4 == 0 else problem
        current = np.where(np.random.default_rng(seed).random(problem.shape) < 0.4, 5, 0)
        problem = problem.replace(current_lots=current, change_cost=3) if seed % 2 else problem
        walker, before = walker_for(problem, model, seed)
        if walker:
            after = evaluate(problem, model, cooled(walker, 30))
            assert after.feasible, (seed, after.violations)
            assert not before.beats(after), seed
            improved += after.beats(before)
    assert improved > 40


@pytest.mark.parametrize("model", ["mlclsp", "clspl"])
def test_after_thousands_of_trials_its_program_is_at_the_optimum(model):
    checked = 0
    for seed in range(25):
        problem = instance_of(random_plant(seed, items=8, periods=12))
        plan = first_plan(problem, model, None)
        known, mip = evaluate(problem, model, plan), Formulation(problem, model)
        program = QuantityProgram(mip, known, weights_for(problem, known), seed)
        layout, lp, standing = Layout(mip, program, 0), program.simplex, UNFINISHED
        state, work = layout.state(plan), new_scratch(layout.plant, seed)
        state.temperature[:], matrix = 20 / program.money, sparse.csc_array(tuple(lp.matrix[::-1]))
        for _ in range(3 * known.feasible):
            standing = walk(layout.plant, state, work, lp, 300_000, standing)
            truth = milp(lp.cost, constraints=LinearConstraint(matrix, 0, 0), bounds=Bounds(lp.now.lower, lp.now.upper))
            assert standing == SOLVED and abs(matrix @ lp.now.value).max() < 1e-6, seed
            assert [lp.now.total[0], lp.cost @ lp.now.value] == pytest.approx([truth.fun] * 2, rel=1e-6), seed
            checked += 1
    assert checked > 50


def tight(seed, **rules):
    """Four products and a shared part on one resource, whose setups take much of its hours."""
    random = np.random.default_rng(seed)
    demand = np.vstack([random.integers(0, 30, (4, 6)), np.zeros(6)])
    return Problem.build(
        "ABCDX", "123456", ["Press"], [(0, 4, 1), (1, 4, 1)], demand=demand, setup_cost=random.integers(20, 120, 5),
        holding_cost=[3, 4, 2, 1, 1], unit_time=1, setup_time=[random.integers(3, 12, 5)], capacity=125,
        overtime_cost=8, **rules,
    )  # fmt: skip


@pytest.mark.parametrize("model", ["mlclsp", "clspl"])
@pytest.mark.parametrize("seed", range(3))
def test_it_comes_within_a_percent_of_the_proven_optimum_of_a_tight_plant(model, seed):
    problem = tight(seed)
    best = solve(problem, model, "exact", threads=1)
    found = min(evaluate(problem, model, cooled(walker_for(problem, model, run)[0], 60)).objective for run in range(3))
    assert best.status == "optimal" and found == pytest.approx(best.cost.total, rel=0.01)


def test_small_multiples_are_rounded_to_afterwards_at_little_cost():
    problem = tight(1, lot_multiple=[2, 3, 0, 4, 3])
    walker, _ = walker_for(problem, "mlclsp", 0, batch=0.5)
    loose = cooled(walker, 60)
    rounded = evaluate(problem, "mlclsp", walker.rounded(loose, np.zeros(problem.shape) - np.arange(6)))
    assert walker.must_round and not evaluate(problem, "mlclsp", loose).feasible
    assert rounded.feasible and rounded.objective < 1.05 * solve(problem, method="exact", threads=1).cost.total
