"""One annealing run on a cutout."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.model.plan import Plan
from solver.search.sizes import HOT_PER_LOT, QUENCH, QUENCH_FROM
from solver.search.vector.cutout import Cutout
from solver.search.vector.population import Population, mean_size
from solver.search.vector.records import Best, Decoded, Stages, new_scratch
from solver.search.vector.walk import walk

# A finding moved onto a newer plan is only mended, not searched anew.
SETTLING_TEMPERATURE, SETTLING_SEVERITY = 0.03, 1e3
SECONDS_PER_GLIMPSE, GLIMPSES_APART = 0.7, 25  # a long run shows its plan so often, but in at most 1/25 of its time
STAGES, LEAST_ROUNDS_PER_STAGE = 100, 30  # prices adapt once a stage
CELL_VISITS_PER_CALL = 2e6  # some 30 ms, after which the clock and the stop signal are read
COLD = 0.06  # the last temperature but for the quench
MELTING = 4.0  # in mean costs of holding a period's need: hot enough to change which lots are made early
COLD_PER_LOT = 0.03  # of a lot's whole cost, where stock costs far more than setups
CURVE = (0, 0.8, 0.97), (0, 0.55, 1)  # progress, and the share of the cooling done: the plan takes shape while warm
FIRST_SEVERITY = 6.0  # low enough to pass through plans that break a limit


@dataclass(frozen=True)
class Cooling:
    """It ends after `rounds`, or sooner if they would take more than `seconds`."""

    temperature: float  # the first temperature, in mean setup costs
    rounds: int
    seed: int
    seconds: float = math.inf
    periods: tuple[int, int] | None = None  # the first and the end of those in which moves start
    severity: float = FIRST_SEVERITY  # the first prices of overtime and missing stock, in multiples of their `worth`
    walkers: int = 1  # they share the rounds
    melt: bool = False  # whether to start hot enough to change which lots a full resource makes early


class Annealed(NamedTuple):
    """The free cells of the best plan that keeps the rules, or if there was none, of the last plan."""

    plan: Plan
    fits: bool
    rounds: int
    seconds: float


def anneal(
    cutout: Cutout,
    start: Plan,
    cooling: Cooling,
    over: Callable[[], bool],
    show: Callable[[Plan], object] | None = None,
) -> Annealed:
    """Every now and then, `show` gets the leading walker's plan, frozen on the side."""
    block, began = cutout.block, time.perf_counter()
    if not len(block.movable):
        return Annealed(start, False, 0, 0)
    population, work = Population(cutout, start, cooling.walkers, cooling.severity), new_scratch(block, cooling.seed)
    hot, cold = _temperatures(cutout, cooling)
    each = int(cooling.rounds / mean_size(cooling.walkers))
    count = min(STAGES, max(4, each // LEAST_ROUNDS_PER_STAGE))
    rounds, per_call = max(1, each // count), max(1, int(CELL_VISITS_PER_CALL / block.cells.size))
    first, end = cooling.periods or (0, len(block.cells))

    progress, step, done, due = 0.0, 1 / count, 0, began + SECONDS_PER_GLIMPSE
    while progress < 1 and not (done and over()):
        # A long stage takes several calls; short ones share a call.
        size = min(rounds, per_call)
        ahead = progress + step * size / rounds * np.arange(1, max(1, per_call // rounds // cooling.walkers) + 1)
        ahead = ahead[: np.searchsorted(ahead, 1) + 1]
        temperature = hot * (cold / hot) ** np.interp(ahead, *CURVE) * np.where(ahead > QUENCH_FROM, QUENCH, 1)
        for pattern, now, prices, best in population.walkers:
            if done and over():
                break
            walk(block, pattern, now, prices, work, best, Stages(temperature, ahead, size, first, end))
            done += size * len(ahead)
        progress = max(ahead[-1], min(1 - 1e-9, (time.perf_counter() - began) / cooling.seconds))
        population.select(progress)
        if show and progress < QUENCH_FROM and (now_at := time.perf_counter()) > due:
            brief = Cooling(SETTLING_TEMPERATURE, block.cells.size, cooling.seed, severity=SETTLING_SEVERITY)
            if (frozen := anneal(cutout, _plan_of(population.leader[1], len(block.cells)), brief, over)).fits:
                show(frozen.plan)
            due = now_at + max(SECONDS_PER_GLIMPSE, GLIMPSES_APART * (time.perf_counter() - now_at))
    _, now, _, best = population.leader
    fits = bool(np.isfinite(best.cost[0]))
    return Annealed(_plan_of(best if fits else now, len(block.cells)), fits, done, time.perf_counter() - began)


def _plan_of(found: Best | Decoded, horizon: int) -> Plan:
    lots, setup, carried = (grid[:horizon].T.copy() for grid in (found.lots, found.setup, found.carried))
    return Plan(lots, setup, carried)


def _temperatures(cutout: Cutout, cooling: Cooling) -> tuple[float, float]:
    """Setups set the scale, unless stock and backlog cost far more than they do."""
    movable = cutout.block.movable
    setup_cost, per_lot = cutout.block.items["setup_cost"][movable].mean(), cutout.cost_per_lot[movable].mean()
    melting = MELTING * cutout.cost_per_period[movable].mean() if cooling.melt else 0
    hot = cooling.temperature * max(setup_cost, HOT_PER_LOT * per_lot, melting, 1e-9)
    return hot, min(hot, COLD * max(setup_cost, COLD_PER_LOT * per_lot, 1e-9))
