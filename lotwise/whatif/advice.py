"""Where one more hour of capacity is worth most."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.reports.without_money import stand_in_sentence
from lotwise.text.formatting import money, number, when
from solver.formulation.prices import capacity_prices
from solver.mip.builder import SHORTAGE
from solver.model.result import Result

SAVING, RELIEF = "Saving per hour", "Less shortage per hour"


class Advice(NamedTuple):
    headline: str
    periods: pd.DataFrame  # the resources and periods in which an hour is worth something, best first
    resources: pd.DataFrame  # the worth of one more hour in every period, best first


def advise(result: Result, time_limit: float = 10) -> Advice:
    """Ranks by the dual prices for the plan's setups: by shortage first, as plans rank, and then by cost."""
    problem = result.problem
    cells = pd.MultiIndex.from_product([problem.resources, problem.periods], names=["Resource", "Period"])
    prices = {SAVING: capacity_prices(problem, result.model, result.plan, time_limit)}
    if result.shortage:
        prices = {RELIEF: capacity_prices(problem, result.model, result.plan, time_limit, SHORTAGE)} | prices
    table = pd.DataFrame({name: np.round(price.ravel(), 6) for name, price in prices.items()}, cells)
    table["Overtime now (h)"] = result.evaluation.overtime.ravel()
    periods = _ranked(table[(table[list(prices)] > 0).any(axis=1)])
    return Advice(
        _headline(periods, stand_in_sentence(problem)), periods, _ranked(table.groupby("Resource", sort=False).sum())
    )


def _ranked(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values(list(table.columns), ascending=False, kind="stable").reset_index()


def _headline(periods: pd.DataFrame, caveat: str) -> str:
    if periods.empty:
        return "One more hour saves nothing anywhere with the current setups."
    best = periods.iloc[0]
    place = f"One more hour is worth most on {best['Resource']} in {when(best['Period'])}"
    if best.get(RELIEF, 0):
        return f"{place}: it cuts the shortage by about {number(best[RELIEF])} (units × periods late)."
    return f"{place}. {caveat}" if caveat else f"{place}: it saves about {money(best[SAVING])}."
