"""Random problems after the factorial design of Kimms's test bed: 5 items and 10 periods.

The paper gives the factors and their levels. The ranges of demand and cost and the capacity rule are ours.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.first_plans.netting import net_lots
from solver.model.flows import time_of
from solver.model.problem import Instance

_ITEMS, _PERIODS = 5, 10
_LEVELS = (0, 1, 1, 2, 2)


class Design(NamedTuple):
    machines: int
    complexity: float  # the share of the possible further BOM lines, beyond one parent for each component
    demand_periods: tuple[int, ...]  # counted from 1
    cost_ratio: float  # setup cost to holding cost
    utilisation: float


def designs() -> Iterator[Design]:
    patterns = (6, 7, 8, 9, 10), (6, 8, 10), (10,)
    return itertools.starmap(Design, itertools.product((1, 2), (0.2, 0.8), patterns, (5, 150, 900), (0.3, 0.5, 0.7)))


def generate(design: Design, seed: int) -> Instance:
    """One end item, and components with a lead time of one period. Now and then the demand cannot be met."""
    random = np.random.default_rng(seed)
    demand = np.zeros((_ITEMS, _PERIODS))
    demand[0, np.array(design.demand_periods) - 1] = random.integers(10, 101, len(design.demand_periods))
    holding_cost = random.integers(1, 11, _ITEMS)
    machine = random.permutation(_ITEMS) % design.machines
    problem = Instance.build(
        [f"Item {item + 1}" for item in range(_ITEMS)], [str(period + 1) for period in range(_PERIODS)],
        [f"Machine {number + 1}" for number in range(design.machines)], _bom(design.complexity, random),
        demand=demand, holding_cost=holding_cost, lead_time=np.array(_LEVELS) > 0, max_overtime=0,
        setup_cost=(design.cost_ratio * holding_cost * random.uniform(0.8, 1.2, _ITEMS)).round(),
        unit_time=machine == np.arange(design.machines)[:, None],
    )  # fmt: skip
    busiest = (time_of(problem.unit_time, net_lots(problem)).cumsum(1) / np.arange(1, _PERIODS + 1)).max(1)
    return problem.replace(capacity=np.ceil(busiest / design.utilisation))


def _bom(complexity: float, random: np.random.Generator) -> list[tuple[int, int, float]]:
    pairs = [(a, b) for a, b in itertools.combinations(range(_ITEMS), 2) if _LEVELS[a] < _LEVELS[b]]
    tree = [(0, 1), (0, 2), (int(random.integers(1, 3)), 3), (int(random.integers(1, 3)), 4)]
    others = [pair for pair in pairs if pair not in tree]
    further = random.permutation(len(others))[: round(complexity * len(others))]
    return [(parent, component, 1.0) for parent, component in tree + [others[index] for index in further]]
