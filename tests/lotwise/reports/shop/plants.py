"""A filling shop small enough to check by hand, and seeded ones with every shop rule."""

import numpy as np

from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, WAY, WAY_ROUTE, records
from solver.model.result import Result
from solver.model.ways import plan_by_item
from solver.rules.evaluate import evaluate
from tests.solver.random_plants import random_plant

MILK, BERRY, NUT, MILK_ON_2, MILK_BOUGHT = range(5)
LOTS = [[4, 0], [3, 0], [2, 0], [0, 5], [0, 0]]


def shop(**changes):
    """A unit takes 1 h on Line 1 and 2 h on Line 2. After Nut, a wash takes 3 h and costs 30, and any other 0.5 h."""
    data = {
        "demand": [[4, 5], [3, 0], [2, 0]], "setup_cost": 10, "holding_cost": 1, "overtime_cost": 5, "max_overtime": 0,
        "unit_time": [[1, 1, 1], [0, 0, 0], [0, 0, 0]], "setup_time": [[1, 1, 1], [0, 0, 0], [0, 0, 0]], "capacity": 20,
        "setup_crew": [2, 2, -1], "holds_setup": [1, 1, 0], "families": ["Plain", "Fruit", "Allergen"],
        "changeovers": records(CHANGEOVER, resource="Line 1", before=["Allergen", ""], time=[3, 0.5], cost=[30, 0]),
        "ways": records(WAY, alternative=["Line 1", "Line 2", "Buy"], extra_cost=[0, 2, 4], lead_time=[0, 0, 1]),
        "way_routes": records(WAY_ROUTE, way=1, resource=1, unit_time=2, setup_time=1.5),
    }  # fmt: skip
    return Problem.build(["Milk", "Berry", "Nut"], ["D1", "D2"], ["Line 1", "Line 2", "Fitters"], **data | changes)


def shop_plan(lots=LOTS, order=(BERRY, MILK, NUT), **changes):
    """`lots` are by way, and `order` is that of Line 1 in D1."""
    problem, lots = shop(**changes), np.array(lots, float)
    rows = Plan(lots, lots > 0, np.zeros(lots.shape, bool), np.array([(0, 0, way) for way in order]))
    plan = plan_by_item(problem, rows)
    evaluation = evaluate(problem, "mlclsp", plan)
    assert evaluation.feasible and lots.shape == instance_of(problem).shape, evaluation.violations
    return Result(problem, "mlclsp", "auto", "feasible", 1.0, plan, evaluation)


def random_shop(seed, periods=3):
    plain, random = random_plant(seed, periods=periods, locks=False), np.random.default_rng([seed, 7])

    def with_crew(rows, own):
        return np.vstack([rows, np.broadcast_to(own, rows.shape[1:])])

    before, after = np.array([(a, b) for a in "FG" for b in "FG"]).T
    hours, cost = random.integers(0, 4, 4), random.integers(0, 9, 4)
    return plain.replace(
        resources=("R0", "R1", "Crew"), unit_time=with_crew(np.array([[1, 1, 1, 0], [0, 0, seed % 2, 1]]), 0),
        setup_time=with_crew(np.array([[1, 2, 1, 0], [0, 0, 0, 1]]), 0), max_overtime=seed % 3,
        capacity=with_crew(plain.capacity // 2, random.integers(1, 6, periods)), overtime_cost=3,
        initial_setup=[*plain.initial_setup, -1], setup_crew=[2, 2, -1], holds_setup=[1, 1, 0], families=list("FGGF"),
        changeovers=records(CHANGEOVER, before=before, after=after, time=hours, cost=cost),
        ways=records(WAY, item=[0, 0, 1, 1], alternative=["A", "B", "A", "Buy"], extra_cost=[0, 1, 0, 3],
                     lead_time=[-1, 0, -1, 2], min_after_setup=[0, 3 * (seed % 2), 0, 0]),
        way_routes=records(WAY_ROUTE, way=1, resource=1, unit_time=2, setup_time=1),
        shelf_life=random.choice([1, 2, np.inf], 4), disposal_cost=1, importance=random.integers(1, 3, 4),
        stores=["Store"], store=[0, 0, -1, -1], store_capacity=random.integers(2, 20),
    )  # fmt: skip
