"""Small random problems with seeded mixes of the shop rules on top of all others."""

import numpy as np

from solver.model.instance import instance_of
from solver.model.records import CHANGEOVER, WAY, WAY_ROUTE, records
from tests.solver.random_plants import random_plant, with_batch_rules, with_priorities, with_production_orders


def listed(fields, *rows):
    return records(fields, **dict(zip(fields, zip(*rows, strict=True), strict=False)))


def mixed_shop(seed, items=4, periods=5):
    """By way and net of its production orders, as methods see it."""
    return instance_of(mixed_shop_as_given(seed, items, periods))


def batch_shop(seed, items=4, periods=5):
    return instance_of(with_batch_rules(mixed_shop_as_given(seed, items, periods).replace(locked_lots=np.nan), seed))


def mixed_shop_as_given(seed, items=4, periods=5, orders=0.25):
    random = np.random.default_rng([seed, 9])
    problem = _with_crew(random_plant(seed, items, periods), random)
    for fields in (_importance, _shelf_life, _store, _changeovers, _ways):
        if random.random() < 0.6:
            problem = problem.replace(**fields(random, items))
    for extended in (with_priorities, with_production_orders):
        if random.random() < orders:
            problem = extended(problem, seed)
    return problem


def _sometimes(random, chance, values, otherwise):
    return np.where(random.random(len(values)) < chance, values, otherwise)


def _with_crew(problem, random):
    crew = {"unit_time": 0, "setup_time": 0, "capacity": random.integers(2, 8), "overtime_cost": 3}
    crew |= {"max_overtime": random.choice([0, np.inf]), "initial_setup": -1}
    return problem.replace(
        **{name: np.insert(getattr(problem, name), 2, value, 0) for name, value in crew.items()},
        resources=(*problem.resources, "Crew"),
        holds_setup=[1, random.random() < 0.8, 0],
        setup_crew=_sometimes(random, 0.4, [2, 2, -1], -1),
    )


def _importance(random, items):
    unmet = _sometimes(random, 0.5, random.integers(0, 20, items), np.inf)
    return {"importance": random.choice([0.5, 1, 3], items), "unmet_cost": unmet}


def _shelf_life(random, items):
    life = _sometimes(random, 0.6, random.integers(0, 4, items), np.inf)
    return {"shelf_life": life, "disposal_cost": random.integers(0, 3, items)}


def _store(random, items):
    kept = {"store": _sometimes(random, 0.7, [0] * items, -1), "space": random.choice([0.5, 1, 2], items)}
    return kept | {"stores": ["S"], "store_capacity": random.integers(30)}


def _changeovers(random, items):
    names = ["", "F", "G", *(f"I{item}" for item in range(items))]
    rows = [
        (random.choice(["", "R0"]), *random.choice(names, 2), random.integers(-1, 5), random.integers(30))
        for _ in range(random.integers(2, 10))
    ]
    return {"families": list(random.choice(["F", "G"], items)), "changeovers": listed(CHANGEOVER, *rows)}


def _ways(random, items):
    ways, routes, pick = [], [], random.choice
    for item in range(items):
        for way in range(random.integers(4)):
            on = [resource for resource in (0, 1) if way and random.random() < 0.5]
            routes += [(len(ways), resource, pick([0.5, 1]), pick(3)) for resource in on]
            ways.append((item, f"W{way}", pick(3), pick([-1, 5, 20]), pick([-1, -1, 0, 1]), pick([0, 0, 3, 8])))
    return {"ways": listed(WAY, *ways), "way_routes": listed(WAY_ROUTE, *routes)}
