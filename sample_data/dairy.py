"""A small dairy with every shop rule. Products are counted in trays, and bases in hundreds of litres."""

from datetime import date, timedelta
from itertools import product

import numpy as np

from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, WAY, WAY_ROUTE, Records, records

DAYS = [date(2027, 5, 3) + timedelta(day) for day in range(14)]
RESOURCES = ["Cup filler 1", "Cup filler 2", "Bottle filler", "Pasteuriser", "Wash crew"]
CUP_1, CUP_2, BOTTLES, PASTEURISER, CREW = range(5)
TRAYS_AN_HOUR = {CUP_1: 125, CUP_2: 80, BOTTLES: 160}
# Description, family, base, its hundreds of litres a tray, trays a day, shelf life, fillers with the usual one first
PRODUCTS = {
    "YOG-NAT-150": ("Natural yoghurt, 150 g", "Plain", "BASE-YOG", 0.03, 260, 5, [CUP_1, CUP_2]),
    "YOG-NAT-500": ("Natural yoghurt, 500 g", "Plain", "BASE-YOG", 0.06, 150, 5, [CUP_2]),
    "YOG-GREEK": ("Greek-style yoghurt, 150 g", "Plain", "BASE-YOG", 0.05, 170, 6, [CUP_1, CUP_2]),
    "YOG-STRAW": ("Strawberry yoghurt, 150 g", "Fruit", "BASE-YOG", 0.03, 280, 5, [CUP_1, CUP_2]),
    "YOG-PEACH": ("Peach yoghurt, 150 g", "Fruit", "BASE-YOG", 0.03, 140, 5, [CUP_1, CUP_2]),
    "YOG-BLUE": ("Blueberry yoghurt, 150 g", "Fruit", "BASE-YOG", 0.03, 110, 5, [CUP_2, CUP_1]),
    "YOG-HAZEL": ("Hazelnut yoghurt, 150 g", "Nut", "BASE-YOG", 0.03, 70, 6, [CUP_2]),
    "PUD-CHOC": ("Chocolate pudding, 125 g", "Cocoa", "BASE-PUD", 0.025, 170, 7, [CUP_1, CUP_2]),
    "PUD-VAN": ("Vanilla pudding, 125 g", "Plain", "BASE-PUD", 0.025, 110, 7, [CUP_2, CUP_1]),
    "PUD-ALMOND": ("Almond pudding, 125 g", "Nut", "BASE-PUD", 0.025, 45, 7, [CUP_2]),
    "MILK-WHOLE": ("Whole milk, 1 l", "Plain", "BASE-MILK", 0.06, 620, 2, [BOTTLES]),
    "MILK-HALF": ("Whole milk, 500 ml", "Plain", "BASE-MILK", 0.06, 240, 2, [BOTTLES]),
    "MILK-CHOC": ("Chocolate milk, 500 ml", "Cocoa", "BASE-MILK", 0.06, 170, 4, [BOTTLES]),
    "DRINK-STRAW": ("Strawberry yoghurt drink, 330 ml", "Fruit", "BASE-YOG", 0.04, 160, 5, [BOTTLES]),
    "DRINK-MANGO": ("Mango lassi, 330 ml", "Fruit", "BASE-YOG", 0.04, 90, 5, [BOTTLES]),
}
BASES = {"BASE-MILK": "Pasteurised milk", "BASE-YOG": "Cultured yoghurt base", "BASE-PUD": "Pudding base"}
BOUGHT_IN = {"PUD-ALMOND": 0.9, "MILK-CHOC": 0.7}  # what a co-packer charges on top, a tray
FAMILIES = ["Plain", "Fruit", "Cocoa", "Nut"]
WASH_HOURS = [  # a rinse from light to dark, a caustic wash back, and an allergen wash after nuts
    [0.25, 0.5, 0.5, 0.5],
    [1.5, 0.5, 1.0, 1.0],
    [2.0, 2.0, 0.25, 1.0],
    [3.0, 3.0, 3.0, 0.5],
]
WASH_COST = 60  # of water, chemicals and lost product, an hour
SHOPPING = [0.9, 0.85, 0.95, 1.2, 1.35, 1.05, 0]  # Monday to Sunday


def dairy() -> Problem:
    items, made, extra = [*PRODUCTS, *BASES], len(PRODUCTS), len(BASES)
    descriptions, families, bases, litres, daily, lives, fillers = zip(*PRODUCTS.values(), strict=True)
    demand = np.outer(daily, SHOPPING * 2) * np.random.default_rng(5).uniform(0.85, 1.15, (made, len(DAYS)))
    demand[items.index("YOG-STRAW"), 9:12] *= 2  # a promotion
    demand = np.pad(10 * np.round(demand / 10), ((0, extra), (0, 0)))
    unit_time, setup_time = np.zeros((2, len(RESOURCES), len(items)))
    for item, (usual, *_) in enumerate(fillers):
        unit_time[usual, item], setup_time[usual, item] = 1 / TRAYS_AN_HOUR[usual], 1
    unit_time[PASTEURISER, made:], setup_time[PASTEURISER, made:] = [0.04, 0.1, 0.2], 1
    weekdays = np.outer([12, 10, 12, 16, 8], np.sign(SHOPPING))
    ways, routes = _ways(items)
    return Problem.build(
        items,
        [str(day) for day in DAYS],
        RESOURCES,
        [(item, items.index(base), amount) for item, (base, amount) in enumerate(zip(bases, litres, strict=True))],
        [*descriptions, *BASES.values()],
        ["tray"] * made + ["hl"] * extra,
        demand=demand,
        initial_stock=demand[:, 0] + demand[:, 1] * (np.arange(len(items)) % 2),
        setup_cost=[35] * made + [80] * extra,
        holding_cost=[0.08] * made + [0.6] * extra,
        lot_multiple=[10] * made + [0] * extra,
        shelf_life=[*lives, 1, 2, 1],
        disposal_cost=[4] * made + [45] * extra,
        importance=[3 if name.startswith("MILK") else 1 for name in items],
        families=[*families, *["Base"] * extra],
        stores=["Cold store"],
        store_capacity=40,  # pallets
        store=[0] * made + [-1] * extra,
        space=[0.0125 if on == [BOTTLES] else 0.01 for on in fillers] + [1] * extra,
        unit_time=unit_time,
        setup_time=setup_time,
        capacity=np.tile(weekdays, 2),
        overtime_cost=[90, 75, 85, 70, 55],
        max_overtime=np.tile(4 * (weekdays > 0), 2),
        holds_setup=[1, 1, 1, 1, 0],
        setup_crew=[CREW, CREW, CREW, -1, -1],
        initial_setup=[*map(items.index, ("YOG-NAT-150", "YOG-NAT-500", "MILK-WHOLE", "BASE-MILK")), -1],
        ways=ways,
        way_routes=routes,
        changeovers=_washes(),
    )


def _ways(items: list[str]) -> tuple[Records, Records]:
    """The old filler spills more."""
    ways: list[tuple[int, str, float, float, int, float]] = []
    routes = []
    for item, (name, (*_, fillers)) in enumerate(PRODUCTS.items()):
        for filler in fillers if len(fillers) > 1 or name in BOUGHT_IN else ():
            routes += [(len(ways), filler, 1 / TRAYS_AN_HOUR[filler], 1)] * (filler != fillers[0])
            ways.append((item, RESOURCES[filler], 0.05 * (filler == CUP_2), -1, -1, 0))
    ways += [(items.index(name), "Co-packer", cost, 60, 2, 100) for name, cost in BOUGHT_IN.items()]
    return (
        records(WAY, **dict(zip(WAY, zip(*ways, strict=True), strict=False))),
        records(WAY_ROUTE, **dict(zip(WAY_ROUTE, zip(*routes, strict=True), strict=False))),
    )


def _washes() -> Records:
    on, before, after = zip(*product(RESOURCES[:PASTEURISER], FAMILIES, FAMILIES), strict=True)
    hours = np.tile(np.ravel(WASH_HOURS), PASTEURISER)
    return records(CHANGEOVER, resource=on, before=before, after=after, time=hours, cost=WASH_COST * hours)
