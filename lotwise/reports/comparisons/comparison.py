"""Scenarios side by side: the tables that the page and the workbook show."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotwise.data.changes import Change
from lotwise.text.formatting import COST_LABELS, count
from solver.model.problem import Floats
from solver.model.result import Result

TOTAL, SHIFTS, BOUND = "Total cost", "Added hours", "No plan can cost less than"


class Case(NamedTuple):
    """A scenario with a plan that is up to date."""

    name: str
    changes: tuple[Change, ...]
    extra_cost: float
    result: Result

    @property
    def total(self) -> float:
        return self.result.cost.total + self.extra_cost

    @property
    def costs(self) -> dict[str, float]:
        cost = self.result.cost
        return {label: getattr(cost, kind) for kind, label in COST_LABELS.items()} | {SHIFTS: self.extra_cost}


def figures(cases: Sequence[Case]) -> pd.DataFrame:
    """A row per figure and a column per scenario. Rows that concern no scenario are left out."""
    table = pd.DataFrame({case.name: _figures(case) for case in cases})
    optional = [COST_LABELS["backlog"], SHIFTS, "Below safety stock (units × periods)", BOUND]
    return table.drop([row for row in optional if not table.loc[row].fillna(0).any()])


def by_resource(cases: Sequence[Case]) -> pd.DataFrame:
    """Utilisation and overtime over the whole horizon, a row per resource and scenario."""
    rows = []
    for position, resource in enumerate(cases[0].result.problem.resources):
        for case in cases:
            capacity, evaluation = case.result.problem.capacity[position].sum(), case.result.evaluation
            load, overtime = evaluation.load[position].sum(), evaluation.overtime[position].sum()
            rows.append((resource, case.name, capacity, load, _utilisation(load, capacity), overtime))
    columns = ["Resource", "Scenario", "Capacity (h)", "Load (h)", "Utilisation (%)", "Overtime (h)"]
    return pd.DataFrame(rows, columns=columns)


def moved_lots(before: Result, after: Result) -> pd.DataFrame:
    """What an item starts less of in one period is paired, in time order, with what it starts more of in another."""
    problem, difference = after.problem, after.plan.lots - before.plan.lots
    noise = 1e-6 + 1e-7 * (before.plan.lots + after.plan.lots).sum(1)
    labels: dict[Any, str] = {None: "", **dict(enumerate(problem.periods))}
    rows = [
        (problem.items[item], problem.descriptions[item], size, labels[source], labels[target], _move(source, target))
        for item in np.flatnonzero((abs(difference) > noise[:, None]).any(1))
        for size, source, target in _pairs(difference[item], noise[item])
    ]
    table = pd.DataFrame(rows, columns=["Item", "Description", "Quantity", "From", "To", "Move"])
    return table if any(problem.descriptions) else table.drop(columns="Description")


def _figures(case: Case) -> dict[str, float]:
    result, evaluation = case.result, case.result.evaluation
    return {
        TOTAL: case.total,
        **case.costs,
        "Shortage (units × periods)": result.shortage,
        "Below safety stock (units × periods)": evaluation.shortfall,
        "Overtime (h)": evaluation.overtime.sum(),
        "Utilisation (%)": _utilisation(evaluation.load.sum(), result.problem.capacity.sum()),
        "Average stock (units)": evaluation.stock.sum(0).mean(),
        "Number of setups": int(result.plan.setup.sum()),
        BOUND: np.nan if result.lower_bound is None else result.lower_bound + case.extra_cost,
    }


def _utilisation(load: float, capacity: float) -> float:
    return 100 * load / capacity if capacity else np.nan


def _pairs(difference: Floats, noise: float) -> Iterator[tuple[float, int | None, int | None]]:
    left = abs(difference).tolist()
    sources, targets = (np.flatnonzero(sign * difference > noise).tolist()[::-1] for sign in (-1, 1))
    while sources or targets:
        ends = [periods for periods in (sources, targets) if periods]
        size = min(left[periods[-1]] for periods in ends)
        yield size, sources[-1] if sources else None, targets[-1] if targets else None
        for periods in ends:
            left[periods[-1]] -= size
            if left[periods[-1]] <= noise:
                periods.pop()


def _move(source: int | None, target: int | None) -> str:
    if source is None or target is None:
        return "Added" if source is None else "Dropped"
    return f"{count(abs(target - source), 'period')} {'earlier' if target < source else 'later'}"
