"""Writes seeded plants as workbooks, with a reference file, so that the benchmarks run with no outside data.

python -m benchmarks.plants FOLDER [--seeds 1]
"""

import argparse
import csv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from lotwise.exports.cells import new_workbook
from lotwise.exports.inputs import add_input_sheets
from solver.model.problem import Floats, Problem

Random = np.random.Generator


def levels(random: Random, items: int, periods: int = 20, load: float = 0.9, overtime: float = np.inf) -> Problem:
    """Four BOM levels, each on resources of its own. `load` is that of lots which last two periods."""
    level, lines = np.arange(items) * 4 // items, max(1, items // 40)
    bom = [
        (int(parent), part, float(random.integers(1, 3)))
        for part in np.flatnonzero(level).tolist()
        for parent in random.choice(np.flatnonzero(level == level[part] - 1), random.integers(1, 3), replace=False)
    ]
    season = 1 + 0.3 * np.sin(np.arange(periods) * 2 * np.pi / periods - 1.5)
    demand = (random.uniform(20, 200, (items, 1)) * season * random.uniform(0.4, 1.6, (items, periods))).round()
    demand[level > 0] = 0
    need, value = demand.mean(1), random.uniform(0.2, 1, items)
    for parent, part, quantity in bom:
        need[part] += quantity * need[parent]
    for parent, part, quantity in reversed(bom):
        value[parent] += quantity * value[part]
    uses = np.arange(4 * lines)[:, None] == level * lines + np.arange(items) % lines
    unit_time, setup_time = uses * random.uniform(2, 6, items) / need, uses * random.uniform(1, 4, items)
    return _plant(
        demand, uses, bom=bom, holding_cost=value / 10, setup_cost=need * value * random.uniform(0.1, 0.8, items),
        unit_time=unit_time, setup_time=setup_time, max_overtime=overtime, overtime_cost=400,
        capacity=np.outer(unit_time @ need + setup_time.sum(1) / 2, np.ones(periods)) / load,
    )  # fmt: skip


def in_batches(random: Random) -> Problem:
    """Few items over a long horizon, with minimum lots, multiples, planned backlog and no overtime."""
    plant = levels(random, 16, 40, 0.85, 0)
    need = plant.demand.mean(1)
    for parent in plant.parents_first:
        for part, quantity in plant.components_of[parent]:
            need[part] += quantity * need[parent]
    batch = (need * random.uniform(0.4, 1.2, len(need))).round()
    backlog = np.where(plant.demand.any(1), 8 * plant.holding_cost, np.inf)
    return plant.replace(lot_multiple=batch, min_lot=batch, backlog_cost=backlog)


def one_level(random: Random, items: int = 20, periods: int = 20, load: float = 0.97) -> Problem:
    """One tight machine with setup times, after the design of Trigeiro, Thomas and McClain (1989)."""
    demand = random.uniform(0, 180, (items, periods)).round()
    demand[:, :4] *= random.random((items, 4)) > 0.25
    setup_time = random.integers(1, 6, items) * 10.0
    hours = (demand.sum() / periods + setup_time.sum() / 2) / load
    return _plant(
        demand, np.ones((1, items)), holding_cost=random.integers(1, 6, items), unit_time=1,
        setup_cost=random.integers(1, 6, items) * 200, setup_time=[setup_time], capacity=hours, overtime_cost=1000,
    )  # fmt: skip


PLANTS: dict[str, tuple[Callable[[Random], Problem], str]] = {
    "levels-40": (partial(levels, items=40), "mlclsp"),
    "carryover-20": (partial(levels, items=20), "clspl"),
    "levels-500": (partial(levels, items=500), "mlclsp"),
    "overloaded-60": (partial(levels, items=60, load=1.05, overtime=0), "mlclsp"),
    "batches-16": (in_batches, "clspl"),
    "one-level-20": (one_level, "mlclsp"),
}


def _plant(demand: Floats, uses: np.ndarray, **fields: Any) -> Problem:
    items, periods, resources = (
        [f"{letter}{at + 1}" for at in range(size)]
        for letter, size in zip("PWR", (*demand.shape, len(uses)), strict=True)
    )
    return Problem.build(items, periods, resources, demand=demand, **fields)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--seeds", type=int, default=1, help="so many plants of each kind")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    rows = [("file", "model", "class")]
    for kind, (generate, model) in PLANTS.items():
        for seed in range(options.seeds):
            add_input_sheets(workbook := new_workbook(write_only=True), generate(np.random.default_rng(seed)))
            workbook.save(options.folder / f"{kind}-{seed}.xlsx")
            rows.append((f"{kind}-{seed}.xlsx", model, kind))
    with (options.folder / "reference.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


if __name__ == "__main__":
    main()
