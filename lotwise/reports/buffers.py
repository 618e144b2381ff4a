"""The buffers that a plan keeps against the forecast error."""

from functools import lru_cache

import numpy as np
import pandas as pd

from lotwise.reports.lots import filled, named
from solver.first_plans.erp.constant_stocks import constant_for_timing, lowest_until_next
from solver.model.instance import net_of_orders
from solver.model.problem import Floats
from solver.model.result import Result
from solver.model.uncertainty import expected_misses, is_uncertain, surprises_of

FORECAST, STOCK, BUFFER, MISSED = "Forecast", "Closing stock", "Buffer", "Expected to be late"
CONSTANT = "Safety stock for an ERP"


@lru_cache(4)
def buffers(result: Result) -> Floats:
    """Item x period: the closing stock that the forecast leaves untouched until the next supply arrives."""
    evaluation = result.evaluation
    arrives = evaluation.arrivals + net_of_orders(result.problem).receipts > 0
    return lowest_until_next(evaluation.stock, arrives) * is_uncertain(result.problem)[:, None]


def service_table(result: Result) -> pd.DataFrame:
    """A row per item with a forecast error, indexed by its position. Missed targets come first."""
    problem, evaluation = result.problem, result.evaluation
    targets, missed = np.where(problem.fill_rate > 0, problem.fill_rate, np.nan), evaluation.beyond_target > 0
    items = np.flatnonzero(is_uncertain(problem))
    items = items[np.argsort(((evaluation.fill_rates - problem.fill_rate) * missed)[items], kind="stable")]
    steps = np.where(problem.lot_multiple >= 1, 1, 100)  # of a unit, to which a stock is rounded up
    columns = {
        "Forecast error (%)": problem.forecast_error,
        "Fill rate (%)": evaluation.fill_rates,
        "Target (%)": targets,
        "Reached": np.select([missed, targets > 0], ["No", "Yes"], ""),
        "Least buffer": buffers(result).min(1),
        "Largest buffer": buffers(result).max(1),
        CONSTANT: np.ceil(constant_for_timing(problem, evaluation) * steps) / steps,
    }
    if not problem.fill_rate.any():
        columns = {name: values for name, values in columns.items() if name not in ("Target (%)", "Reached", CONSTANT)}
    table = {"Item": named(problem.items, items), "Description": named(problem.descriptions, items)}
    table |= {name: values[items] for name, values in columns.items()} | {"Unit": named(problem.units, items)}
    return filled(pd.DataFrame(table, items))


def buffer_table(result: Result, item: int) -> pd.DataFrame:
    """A row per period."""
    evaluation, surprises = result.evaluation, surprises_of(result.problem)
    columns = {
        FORECAST: surprises.forecast,
        STOCK: evaluation.stock,
        BUFFER: buffers(result),
        MISSED: expected_misses(surprises, evaluation.stock - evaluation.late),
    }
    return pd.DataFrame({"Period": result.periods} | {name: rows[item].round(2) for name, rows in columns.items()})
