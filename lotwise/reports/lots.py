"""Tables of what to make: the order list, the work list and one item's MRP record."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lotwise.reports.days.dates import arrival_periods, date_at, hours_into_day
from lotwise.reports.sequence import OWN, PLANNED, sequence
from lotwise.reports.shop.expiry import about_to_expire
from lotwise.reports.shop.running_order import running_ranks
from lotwise.reports.shop.ways import alternatives, in_rows, way_title, ways_of
from lotwise.text.formatting import count, listing, number, quantity, when
from solver.model.batches import batch_sizes, repeats_of
from solver.model.instance import instance_of, order_flows
from solver.model.problem import Bools, Instance, Ints, Problem
from solver.model.result import Result
from solver.model.ways import has_ways

_MOST_BATCHES = 50  # of one lot that get a row each


def named(names: Sequence[str], positions: ArrayLike) -> NDArray[np.object_]:
    return np.array(names, object)[np.asarray(positions, int)]


def filled(table: pd.DataFrame) -> pd.DataFrame:
    """The table without a description or unit column that the data leaves empty."""
    return table.drop(columns=[name for name in ("Description", "Unit") if not table[name].astype(bool).any()])


def order_list(result: Result, resources: Sequence[int] = ()) -> pd.DataFrame:
    """A row per lot or setup with no lot, by period and in running order, indexed by the positions of item and period.

    With `resources`, it has the rows that take hours of them, and only those hours.
    """
    jobs, plan = _planned(result, resources), in_rows(result).plan
    if len(resources) == 1:
        way, period = jobs[["way", "period"]].drop_duplicates().to_numpy(int).T
    else:
        listed = np.zeros(plan.lots.shape, bool) if resources else (plan.lots > 0) | plan.setup
        listed[jobs.way, jobs.period] = True
        way, period = np.nonzero(listed)
        order = np.lexsort((running_ranks(result)[way, period], period))
        way, period = way[order], period[order]
    return lot_table(result, way, period, resources)


def lot_table(result: Result, way: Ints, period: Ints, resources: Sequence[int] = ()) -> pd.DataFrame:
    """The same for any ways and periods."""
    rows, jobs = in_rows(result), _planned(result, resources)
    problem, plan, item = rows.problem, rows.plan, rows.problem.product[way]
    hours = jobs.groupby(["way", "period"])[["setup_hours", "run_hours"]].sum()
    hours = hours.reindex(pd.MultiIndex.from_arrays([way, period]), fill_value=0.0)
    setup = np.where(plan.carried & (plan.lots > 0), "Carried over", np.where(plan.setup, "New", ""))
    routes = [", ".join(problem.resources[at] for at in route) or "Bought in" for route in problem.resources_of]
    columns = {
        **_item_columns(result.problem, item, way),
        "Quantity": plan.lots[way, period],
        "Unit": named(problem.units, item),
        "Start": named(problem.periods, period),
        "Due": named([*problem.periods, "Later"], arrival_periods(result, way, period).clip(0, len(problem.periods))),
        "Resources": named(routes, way),
        "Setup": setup[way, period],
        "Setup hours": hours.setup_hours.to_numpy(float),
        "Run hours": hours.run_hours.to_numpy(float),
    }
    if np.isfinite(problem.largest_batch).any():
        columns["Batches"] = [
            _batches_text(problem, *lot) for lot in zip(way.tolist(), plan.lots[way, period].tolist(), strict=True)
        ]
    return filled(pd.DataFrame(columns, pd.MultiIndex.from_arrays([item, period], names=["item", "period"])))


def _batches_text(problem: Instance, way: int, lot: float) -> str:
    sizes = Counter(batch_sizes(problem, way, lot) if lot and np.isfinite(problem.largest_batch[way]) else ())
    return " + ".join(f"{times:,} × {number(size)}" for size, times in sizes.items())


def _by_batch(problem: Instance, jobs: pd.DataFrame) -> pd.DataFrame:
    """A row for each batch, under its lot's index. Only a lot's first batch has its changeover."""
    counts = np.where(jobs.batches.between(2, _MOST_BATCHES), jobs.batches, 1).astype(int)
    lots = zip(jobs.way.tolist(), jobs.quantity.tolist(), counts.tolist(), strict=True)
    sizes = np.array(
        [size for way, lot, count in lots for size in (batch_sizes(problem, way, lot) if count > 1 else [lot])]
    )
    rows, of = jobs.loc[jobs.index.repeat(counts)], counts.repeat(counts)
    place, repeat = rows.groupby(level=0).cumcount().to_numpy(), repeats_of(problem).own_hours[rows.resource, rows.way]
    is_first, unit = place == 0, problem.unit_time[rows.resource, rows.way]
    run = np.where(of > 1, unit * sizes + problem.batch_time[rows.resource, rows.way], rows.run_hours)
    setup = np.where(is_first, rows.setup_hours - repeat * (of - 1), repeat)
    hours = pd.Series(run + setup, rows.index)
    return rows.assign(
        quantity=sizes, run_hours=run, setup_hours=setup, start=rows.start + hours.groupby(level=0).cumsum() - hours,
        changeover_cost=rows.changeover_cost * is_first, before=np.where(is_first, rows.before, -1),
        carried_out=rows.carried_out & (place == of - 1), is_first=is_first, place=np.where(of > 1, place, -1),
        batch=[f"{at + 1} of {count}" if count > 1 else f"{total:,.0f} batches" * (total > 1)
               for at, count, total in zip(place, of, rows.batches, strict=True)],
    )  # fmt: skip


def _planned(result: Result, resources: Sequence[int]) -> pd.DataFrame:
    """A setup that a crew attends counts once."""
    jobs = sequence(result)
    is_chosen = jobs.resource.isin(resources) & ~jobs.serves.isin(resources) if resources else jobs.serves == OWN
    return jobs[is_chosen & (jobs.order == PLANNED) & (jobs.setup | (jobs.quantity > 0))]


def _item_columns(problem: Problem, item: ArrayLike, way: ArrayLike) -> dict[str, NDArray[np.object_]]:
    columns = {"Item": named(problem.items, item), "Description": named(problem.descriptions, item)}
    if problem.families:
        columns["Family"] = named(problem.families, item)
    if has_ways(problem):
        columns["Alternative"] = named(alternatives(problem), way)
    return columns


def work_list(result: Result, jobs: pd.DataFrame) -> pd.DataFrame:
    """The `sequence` in words, for the people at each resource."""
    problem = result.problem
    jobs = _by_batch(instance_of(problem), jobs[jobs.setup | (jobs.quantity > 0)])
    setup = np.where(jobs.carried_in, "Carried over", np.where(jobs.setup, "New", "Already started")).astype(object)
    setup = np.where(jobs.is_first, setup, np.where(jobs.setup_hours > 0, "Again", "Stays"))
    columns = {
        "Resource": named(problem.resources, jobs.resource),
        "Period": named(problem.periods, jobs.period),
        "Step": jobs.groupby(["resource", "period"]).cumcount() + 1,
        **_item_columns(problem, jobs["item"], jobs.way),
        "Quantity": jobs.quantity,
        "Unit": named(problem.units, jobs["item"]),
        "Setup": np.where(jobs.carried_out, setup + ", keep for next period", setup),
        "Setup hours": jobs.setup_hours,
        "Run hours": jobs.run_hours,
    }
    if jobs.batch.any():
        columns["Batch"] = jobs.batch
    if len(problem.changeovers):
        columns["Changeover from"] = named([*problem.items, ""], np.where(jobs.setup, jobs.before, -1))
        columns["Changeover cost"] = jobs.changeover_cost
        columns["From hour"], columns["To hour"] = jobs.start, jobs.start + jobs.setup_hours + jobs.run_hours
    if result.evaluation.timetable:
        columns = dict(list(columns.items())[:3]) | (days := _days(result, jobs)) | columns | days
    if (jobs.serves != OWN).any():
        columns["Sets up"] = named([*problem.resources, ""], jobs.serves)
    if (jobs.order != PLANNED).any():
        numbers = [name or "No number" for name in problem.production_orders["order"].tolist()]
        columns["Production order"] = named([*numbers, ""], jobs.order)
    return filled(pd.DataFrame(columns))


def _days(result: Result, jobs: pd.DataFrame) -> dict[str, Any]:
    """When each row starts and ends, in hours from the start of that day's work. Pools and crews have no times."""
    assert result.evaluation.timetable
    cell, runs = ["resource", "period", "way", "order"], pd.DataFrame(result.evaluation.timetable.runs)
    both = pd.concat([runs.assign(place=runs.batch), runs.assign(place=-1)])
    spans = both.groupby([*cell, "place"]).agg(start=("start", "min"), end=("end", "max"))
    own = jobs.assign(
        place=np.where(jobs.order == PLANNED, jobs.place, -1), way=np.where(jobs.serves == OWN, jobs.way, -1)
    )
    spans, columns = spans.reindex(pd.MultiIndex.from_frame(own[[*cell, "place"]])), {}
    for name, day, hour in (("start", "Day", "From hour"), ("end", "Until", "To hour")):
        times = spans[name].to_numpy(float)
        columns[day] = [None if np.isnan(time) else date_at(result.problem, time, name == "end") for time in times]
        hours = hours_into_day(
            result, jobs.resource.to_numpy(int), jobs.period.to_numpy(int), np.nan_to_num(times), name == "end"
        )
        columns[hour] = list(hours + 0 * times)
    return columns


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
        "Disposed of": evaluation.disposed[item],
        "Closing stock": stock,
        "About to expire": about_to_expire(result)[item],
        "Late": evaluation.late[item],
        "Below safety stock": evaluation.below_safety[item],
        "Lots to start": result.plan.lots[item],
    }
    if len(ways := ways_of(problem)[item]) > 1:
        rows |= {f"by {way_title(problem, way)}": in_rows(result).plan.lots[way] for way in ways}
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
    """The items whose name, description or family holds every word of `search`, in any case."""
    words = search.casefold().split()
    texts = (
        " ".join(each).casefold()
        for each in zip_longest(problem.items, problem.descriptions, problem.families, fillvalue="")
    )
    return np.array([all(word in text for word in words) for text in texts])
