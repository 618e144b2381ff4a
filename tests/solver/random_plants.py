"""Small random problems in which every planning rule turns up now and then."""

import numpy as np

from solver.model.problem import Problem
from solver.model.records import (
    CHANGEOVER,
    CUSTOMER_ORDER,
    PRODUCTION_ORDER,
    SPECIAL_LINE,
    UNSTATED,
    WAY,
    WAY_ROUTE,
    records,
)

SHOP_RULES = ("importance", "alternatives", "changeovers", "crews", "shelf life", "stores")


def random_plant(seed, items=4, periods=5, locks=True):
    random = np.random.default_rng(seed)

    def sometimes(chance, values, otherwise=0):
        return np.where(random.random(np.shape(values)) < chance, values, otherwise)

    def whole(low, high, *shape):
        return random.integers(low, high + 1, shape)

    routed = random.random((2, items)) < 0.55
    demand = sometimes(0.7, whole(1, 9, items, periods)) * (np.arange(items) < 2)[:, None]
    return Problem.build(
        [f"I{item}" for item in range(items)], [f"P{period}" for period in range(periods)], ["R0", "R1"],
        [(a, b, random.choice([0.5, 1, 2])) for b in range(items) for a in range(b) if random.random() < 0.45],
        demand=demand, receipts=sometimes(0.05, whole(1, 15, items, periods)),
        setup_cost=whole(0, 40, items), holding_cost=whole(0, 4, items), lead_time=sometimes(0.3, whole(1, 2, items)),
        initial_stock=sometimes(0.5, whole(1, 25, items)), safety_stock=sometimes(0.2, whole(1, 4, items)),
        min_lot=sometimes(0.2, whole(2, 12, items)), lot_multiple=sometimes(0.2, whole(2, 5, items)),
        backlog_cost=sometimes(0.25, whole(1, 6, items), np.inf),
        unit_time=routed * 1.0, setup_time=routed * sometimes(0.5, whole(1, 3, 2, items)),
        capacity=whole(10, 40, 2, periods), overtime_cost=whole(1, 9, 2),
        max_overtime=sometimes(0.5, whole(0, 3, 2), np.inf), initial_setup=whole(-1, items - 1, 2),
        locked_lots=sometimes(0.06 * locks, np.zeros((items, periods)), np.nan),
    )  # fmt: skip


def with_priorities(problem, seed):
    """Splits most of the demand into whole orders of priority 1 to 3."""
    random, rows = np.random.default_rng([seed, 1]), []
    for item, period in np.argwhere(problem.demand):
        first = random.integers(problem.demand[item, period] + 1)
        parts = [part for part in (first, problem.demand[item, period] - first) if part and random.random() < 0.8]
        rows += [(item, period, part, random.integers(1, 4), f"S{len(rows) + at}") for at, part in enumerate(parts)]
    columns = zip(("item", "period", "quantity", "priority", "order"), zip(*rows, strict=True), strict=False)
    return problem.replace(customer_orders=records(CUSTOMER_ORDER, **dict(columns)))


def with_production_orders(problem, seed, count=2, largest=2):
    """Some have started, some name their start, and some end after the last period."""
    random, (items, periods) = np.random.default_rng([seed, 2]), problem.shape
    finish = random.integers(0, periods + 1, count)
    orders = records(
        PRODUCTION_ORDER, item=random.integers(0, items, count), period=finish,
        quantity=random.integers(1, largest + 1, count), started=random.random(count) < 0.3,
        start=np.where(random.random(count) < 0.5, finish - random.integers(0, 3, count), UNSTATED),
    )  # fmt: skip
    return problem.replace(production_orders=orders)


def some_shop_rules(seed):
    """One rule for each of the first seeds, and then mixes."""
    if seed < 4 * len(SHOP_RULES):
        return SHOP_RULES[seed // 4 :][:1]
    chosen = np.random.default_rng([seed, 6]).random(len(SHOP_RULES)) < [0.5, 0.6, 0.8, 0.5, 0.5, 0.4]
    return tuple(rule for rule, taken in zip(SHOP_RULES, chosen, strict=True) if taken)


def with_shop_rules(problem, seed, rules=SHOP_RULES, further_ways=2):
    """For a plant with two resources. All figures are whole, and small."""
    random, items = np.random.default_rng([seed, 4]), len(problem.items)

    space = random.integers(1, 3)  # the same for all, or the best disposals would be fractions

    def any_of(*values):
        return random.choice(values, items)

    fields = {
        "importance": {
            "importance": any_of(0, 1, 2, 5), "unmet_cost": any_of(0, 6, np.inf),
            "backlog_cost": np.minimum(problem.backlog_cost, any_of(3, np.inf, np.inf)),
        },
        "alternatives": _alternatives(problem, random, further_ways),
        "changeovers": _changeovers(problem, random),
        "crews": {"setup_crew": [1, random.choice([-1, -1, 0])], "holds_setup": [1, random.integers(2)]},
        "shelf life": {"shelf_life": any_of(0, 1, 1, 2, np.inf), "disposal_cost": any_of(0, 1, 9)},
        "stores": {
            "stores": ["Store"], "store_capacity": space * random.integers(1 + 1.5 * problem.demand.max()),
            "store": any_of(-1, 0, 0), "space": space,
        },
    }  # fmt: skip
    return problem.replace(**{name: value for rule in rules for name, value in fields[rule].items()})


def with_batch_rules(problem, seed):
    """Batches, special lines, dated stock, and lot rules by way. Parents come before their components."""
    random, (items, periods) = np.random.default_rng([seed, 7]), problem.shape

    def sometimes(chance, values, shape):
        return np.where(random.random(shape) < chance, random.choice(values, shape), 0)

    least = np.maximum(problem.min_lot, problem.lot_multiple)
    step = problem.lot_multiple.clip(1)
    least = np.ceil(least / step) * step

    def sizes(chance):
        return (least.clip(1) + random.integers(0, 2, items)) * (random.random(items) < chance)

    timed = problem.uses * (random.random(items) < 0.4)
    lines = [
        (parent, part, random.integers(1, 3), *random.choice([(0, 99), (0, 99), (0, 0), (1, 99)]), *flags)
        for parent in range(items)
        for part in range(parent + 1, items)
        if random.random() < 0.4
        for flags in [random.random(2) < 0.35]
    ]
    expiring = np.zeros(problem.shape)
    expiring[np.arange(items), random.integers(periods, size=items)] = sometimes(0.35, [1, 2, 3], items)
    ways = problem.ways.copy()
    is_further = ~np.isin(np.arange(len(ways)), np.unique(ways["item"], True)[1])
    ways["min_lot"] = np.where(is_further, random.choice([-1, 0, 2], len(ways)), -1)
    ways["max_lot"] = np.where(is_further, random.integers(2, size=len(ways)) * least.clip(4)[ways["item"]], -1)
    return problem.replace(
        max_lot=sizes(0.3), batch_size=timed * sizes(0.8), batch_time=timed * random.integers(1, 4, items),
        unit_time=problem.unit_time * (~timed | (random.random(items) < 0.3)),
        special_lines=_table(SPECIAL_LINE, lines), expiring=expiring,
        initial_stock=problem.initial_stock + expiring.sum(1), ways=ways,
    )  # fmt: skip


def _table(fields, rows):
    return records(fields, **dict(zip(fields, zip(*rows, strict=True), strict=False)))


def _alternatives(problem, random, further):
    items = [*range(len(problem.items)), *random.integers(len(problem.items), size=further)]
    ways = [
        (item, f"W{place}", *map(random.choice, ([0, 0, 1, 3], [-1, 0, 5], [-1, -1, 0, 0, 1], [0, 0, 2, 3])))
        for place, item in enumerate(items)
    ]
    routes = [
        (way, resource, 1, random.integers(3))
        for way in range(len(problem.items), len(ways))
        for resource in range(2)
        if random.random() < 0.5
    ]
    return {"ways": _table(WAY, ways), "way_routes": _table(WAY_ROUTE, routes)}


def _changeovers(problem, random):
    """A matrix of items or of families, setups that a family shares, or rows of every sort."""
    style, families = random.integers(4), random.choice(["F", "F", "G"], len(problem.items)).tolist()
    names = [problem.items, "FG", "FG", [*problem.items, "F", "G", ""]][style]
    rows = [
        (
            random.choice(["", problem.resources[0]]),
            before,
            after,
            random.choice([-1, 0, 1, 4]),
            random.choice([0, 2, 15]),
        )
        for before in names
        for after in names
        if style < 2 or random.random() < 0.3
    ]
    if style == 2 or not rows:
        rows = [("", family, family, 0, 0) for family in "FG"] + [("", "", "G", 2, 3)] * random.integers(2)
    return {"families": families, "changeovers": _table(CHANGEOVER, rows)}
