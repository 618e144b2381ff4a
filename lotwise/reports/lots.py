"""Tables of what to make: the order list, the work list and one item's MRP record."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lotwise.reports.sequence import PLANNED
from lotwise.text.formatting import count, listing, quantity, when
from solver.model.problem import Bools, Ints, Problem
from solver.model.result import Result
from solver.rules.production_orders import order_flows


def named(names: Sequence[str], positions: ArrayLike) -> NDArray[np.object_]:
    return np.array(names, object)[np.asarray(positions, int)]


def filled(table: pd.DataFrame) -> pd.DataFrame:
    """The table without a description or unit column that the data leaves empty."""
    return table.drop(columns=[name for name in ("Description", "Unit") if not table[name].astype(bool).any()])


def order_list(result: Result) -> pd.DataFrame:
    """One row per lot, by start period and components first, indexed by the positions of item and period."""
    item, period = np.nonzero(result.plan.lots > 0)
    order = np.lexsort((item, -result.problem.level[item], period))
    return lot_table(result, item[order], period[order])


def lot_table(result: Result, item: Ints, period: Ints) -> pd.DataFrame:
    """The same for any items and periods, with or without a lot."""
    problem, plan = result.problem, result.plan
    is_lot = plan.lots[item, period] > 0
    routes = [", ".join(problem.resources[at] for at in route) or "Bought in" for route in problem.resources_of]
    columns = {
        "Item": named(problem.items, item),
        "Description": named(problem.descriptions, item),
        "Quantity": plan.lots[item, period],
        "Unit": named(problem.units, item),
        "Start": named(problem.periods, period),
        "Due": named([*problem.periods, "Later"], (period + problem.lead_time[item]).clip(0, len(problem.periods))),
        "Resources": named(routes, item),
        "Setup": np.where(is_lot, np.where(plan.carried[item, period], "Carried over", "New"), ""),
        "Setup hours": problem.setup_time.sum(0)[item] * plan.setup[item, period] * is_lot,
        "Run hours": problem.unit_time.sum(0)[item] * plan.lots[item, period],
    }
    return filled(pd.DataFrame(columns, pd.MultiIndex.from_arrays([item, period], names=["item", "period"])))


def work_list(problem: Problem, jobs: pd.DataFrame) -> pd.DataFrame:
    """The `sequence` in words, for the people at each resource."""
    jobs = jobs[jobs.setup | (jobs.quantity > 0)]
    setup = np.where(jobs.carried_in, "Carried over", np.where(jobs.setup, "New", "Already started")).astype(object)
    columns = {
        "Resource": named(problem.resources, jobs.resource),
        "Period": named(problem.periods, jobs.period),
        "Step": jobs.groupby(["resource", "period"]).cumcount() + 1,
        "Item": named(problem.items, jobs["item"]),
        "Description": named(problem.descriptions, jobs["item"]),
        "Quantity": jobs.quantity,
        "Unit": named(problem.units, jobs["item"]),
        "Setup": np.where(jobs.carried_out, setup + ", keep for next period", setup),
        "Setup hours": jobs.setup_hours,
        "Run hours": jobs.run_hours,
    }
    if (jobs.order != PLANNED).any():
        numbers = [name or "No number" for name in problem.production_orders["order"].tolist()]
        columns["Production order"] = named([*numbers, ""], jobs.order)
    return filled(pd.DataFrame(columns))


def item_record(result: Result, item: int) -> pd.DataFrame:
    """The MRP record, a column per period. Rows that the item never uses are left out."""
    problem, evaluation = result.problem, result.evaluation
    stock, orders = evaluation.stock[item], order_flows(problem)
    rows = {
        "Opening stock": np.append(problem.initial_stock[item], stock[:-1]),
        "Demand": problem.demand[item],
        "Used by parents": evaluation.usage[item],
        "For production orders": orders.needs[item],
        "Open orders arriving": problem.receipts[item] + orders.arrivals[item],
        "Lots arriving": evaluation.arrivals[item],
        "Closing stock": stock,
        "Late": evaluation.late[item],
        "Below safety stock": evaluation.below_safety[item],
        "Lots to start": result.plan.lots[item],
    }
    always = ("Opening stock", "Lots arriving", "Closing stock", "Lots to start")
    kept = {label: row for label, row in rows.items() if label in always or row.any()}
    return pd.DataFrame.from_dict(kept, orient="index", columns=list(problem.periods))


def decided_sentence(problem: Problem, item: int, period: int) -> str:
    """The item's production orders that take their hours in the period, or nothing where there are none."""
    orders = problem.production_orders
    orders = orders[(orders["item"] == item) & (orders["start"] == period) & (orders["quantity"] > 0)]
    if not len(orders):
        return ""
    numbers = [name for name in orders["order"].tolist() if name]
    which = count(len(orders), "production order") + (f" ({listing(numbers)})" if numbers else "")
    size = quantity(orders["quantity"].sum(), problem.units[item])
    return f"Already decided for {when(problem.periods[period])}: {size} in {which}, which the plan does not change."


def matching_items(problem: Problem, search: str) -> Bools:
    """The items whose name or description holds every word of `search`, in any case."""
    words = search.casefold().split()
    texts = (f"{name} {about}".casefold() for name, about in zip(problem.items, problem.descriptions, strict=True))
    return np.array([all(word in text for word in words) for text in texts])
