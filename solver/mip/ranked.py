"""Solves for each goal of service and then for cost, each with the earlier ones held: no penalty weights."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.mip.builder import COST
from solver.mip.highs import Effort, Engine, run_highs
from solver.mip.program import Program
from solver.model.problem import Floats


class Proof(NamedTuple):
    """No solution within `service` costs less than `cost`. If `least`, none serves better."""

    cost: float
    service: tuple[float, ...]
    least: bool


def solve_ranked(
    program: Program,
    start: Floats | None,
    effort: Effort,
    engine: Engine = run_highs,
    on_proof: Callable[[Proof], object] | None = None,
) -> Floats | None:
    """The best solution found. `start`, if given, is feasible, and is what comes back if nothing else does."""
    deadline, values = time.perf_counter() + effort.seconds, start
    levels, least = program.offsets[:COST].tolist(), True
    for goal in range(len(levels)):
        if not program.goals[goal].any():
            continue
        if values is None or program.score(values)[goal] > levels[goal] + 1e-9:
            outcome = engine(program, goal, values, replace(effort, seconds=0.6 * (deadline - time.perf_counter())))
            values = values if outcome.values is None else outcome.values
            if values is None:
                return None
            levels[goal] = max(levels[goal], float(program.score(values)[goal]))
            # An infinite bound beside a solution is a solver's slip, and proves nothing.
            least &= levels[goal] * (1 - 1e-6) - 1e-6 <= outcome.bound < np.inf
        program = held_at(program, goal, levels[goal])

    proven = -np.inf

    def prove(cost: float) -> None:
        nonlocal proven
        if on_proof and proven < cost < np.inf:
            proven = cost
            on_proof(Proof(cost, tuple(levels), least))

    outcome = engine(program, COST, values, replace(effort, seconds=deadline - time.perf_counter(), on_bound=prove))
    prove(outcome.bound)
    return values if outcome.values is None else outcome.values


def held_at(program: Program, goal: int, level: float) -> Program:
    """The program with a service goal no worse than `level`."""
    slack = level - program.offsets[goal]
    if slack <= 1e-9:
        return replace(program, upper=np.where(program.goals[goal] > 0, 0, program.upper))
    return program.with_rows(sparse.csr_array(program.goals[None, goal]), -np.inf, slack * (1 + 1e-10))
