"""Scenarios side by side: the tables that the page and the workbook show."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lotwise.data.points import SHIFTS, Case
from lotwise.reports.service.fill_rates import overall_rate
from lotwise.reports.shop.ways import setup_count
from lotwise.text.formatting import COST_LABELS, shortage_unit
from solver.model.uncertainty import is_uncertain

OVERFLOW = "Overflow (space × periods)"
_RATE, _MISSED = "Fill rate (%)", "Target fill rates missed"
_DISPOSED = "Disposed of (units)"
TOTAL, BOUND = "Total cost", "No plan can cost less than"


def figures(cases: Sequence[Case]) -> pd.DataFrame:
    """A row per figure and a column per scenario. Rows that concern no scenario are left out."""
    table = pd.DataFrame({case.name: _figures(case) for case in cases})
    costs = [label for kind, label in COST_LABELS.items() if kind not in ("setup", "holding", "overtime")]
    optional = [*costs, SHIFTS, OVERFLOW, "Below safety stock (units × periods)", _RATE, _MISSED, _DISPOSED, BOUND]
    return table.drop([row for row in optional if not table.loc[row].fillna(0).any()])


def by_resource(cases: Sequence[Case]) -> pd.DataFrame:
    """Utilisation and overtime over the whole horizon, a row per resource and scenario."""
    rows = []
    for resource in dict.fromkeys(name for case in cases for name in case.result.problem.resources):
        for case in (case for case in cases if resource in case.result.problem.resources):
            position = case.result.problem.resources.index(resource)
            capacity, evaluation = case.result.problem.capacity[position].sum(), case.result.evaluation
            load, overtime = evaluation.load[position].sum(), evaluation.overtime[position].sum()
            rows.append((resource, case.name, capacity, load, _utilisation(load, capacity), overtime))
    columns = ["Resource", "Scenario", "Capacity (h)", "Load (h)", "Utilisation (%)", "Overtime (h)"]
    return pd.DataFrame(rows, columns=columns)


def _figures(case: Case) -> dict[str, float]:
    result, evaluation = case.result, case.result.evaluation
    return {
        TOTAL: case.total,
        **case.costs,
        OVERFLOW: evaluation.overflow,
        f"Shortage ({shortage_unit(result.problem)})": result.shortage,
        "Below safety stock (units × periods)": evaluation.below_safety.sum(),
        _RATE: overall_rate(result.problem, evaluation) if is_uncertain(result.problem).any() else np.nan,
        _MISSED: np.count_nonzero(evaluation.beyond_target),
        "Overtime (h)": evaluation.overtime.sum(),
        "Utilisation (%)": _utilisation(evaluation.load.sum(), result.problem.capacity.sum()),
        "Average stock (units)": evaluation.stock.sum(0).mean(),
        _DISPOSED: evaluation.disposed.sum(),
        "Number of setups": setup_count(result),
        BOUND: np.nan if result.lower_bound is None else result.lower_bound + case.extra_cost,
    }


def _utilisation(load: float, capacity: float) -> float:
    return 100 * load / capacity if capacity else np.nan
