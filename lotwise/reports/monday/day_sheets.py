"""Each resource's work list: with a timetable day by day, in hours and minutes from the start of the day's work."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from lotwise.reports.lots import work_list
from lotwise.reports.report import Report
from solver.model.changeovers import changeover, changeovers_of
from solver.model.instance import instance_of
from solver.model.models import has_carryover
from solver.model.result import Result
from solver.timetable.calendar import readings_of

_KEPT = ("Order", "Item", "Description", "Quantity", "Unit", "Batch", "Changeover from")
STARTS, ENDS = "Starts after", "Ends after"  # so many hours and minutes of the day's work


def resource_sheets(report: Report, periods: int | None = None) -> dict[str, pd.DataFrame]:
    """By resource, its work in so many periods, or in all. Each job bears its number in the ERP."""
    result, jobs = report.result, report.jobs
    table = work_list(result, jobs[jobs.period < (periods or len(result.periods))])
    ids = {(action.way, action.period): action.id for action in report.actions if action.quantity}
    planned = [ids.get(cell, "") for cell in zip(jobs.way[table.index], jobs.period[table.index], strict=True)]
    decided = table.pop("Production order") if "Production order" in table else pd.Series("", table.index)
    table.insert(3, "Order", np.where(decided != "", decided, planned))
    if len(result.problem.changeovers):
        table = _with_orders_changeovers(result, table, jobs.loc[table.index])
    sheets = {}
    for name, rows in table.assign(Done=None).groupby("Resource", sort=False):
        is_timed = "Day" in rows and rows["Day"].notna().all()
        sheets[str(name)] = _day_sheet(result, result.problem.resources.index(str(name)), rows) if is_timed else rows
    return sheets


def _with_orders_changeovers(result: Result, table: pd.DataFrame, jobs: pd.DataFrame) -> pd.DataFrame:
    """A plan's changeovers are between its own lots. The shop also has them into and out of production orders."""
    rows, before, notes = instance_of(result.problem), table["Changeover from"].tolist(), [""] * len(table)
    steps = jobs.assign(hours=table["Setup hours"].to_numpy()).to_dict("records")
    for at, (last, job) in enumerate(pairwise(steps), 1):
        resource, is_beside_order = job["resource"], max(last["order"], job["order"]) >= 0
        is_next = last["resource"] == resource and (last["period"] == job["period"] or has_carryover(result.model))
        if is_beside_order and is_next and last["item"] != job["item"] and changeovers_of(rows).sequenced[resource]:
            before[at], hours = rows.items[last["item"]], float(changeover(rows, resource, last["item"], job["way"])[0])
            if hours > job["hours"] + 1e-3 and (job["setup"] or job["order"] < 0):  # a started order has had its own
                notes[at] = f"The changeover takes {_clock(hours)}, more than is planned"
    return table.assign(**{"Changeover from": before} | ({"Note": notes} if any(notes) else {}))


def _day_sheet(result: Result, resource: int, jobs: pd.DataFrame) -> pd.DataFrame:
    """`jobs` are its rows of the work list. One that takes several days has a row in each, and its quantity once."""
    problem = result.problem
    hours = np.repeat((problem.capacity + result.evaluation.overtime)[resource], problem.period_days)
    lengths = dict(
        zip(map(date.fromisoformat, problem.days), np.diff(readings_of(problem))[resource] * hours, strict=True)
    )
    return pd.DataFrame(row for job in jobs.to_dict("records") for row in _rows(job, lengths))


def _rows(job: dict[Any, Any], lengths: dict[date, float]) -> Iterator[dict[str, Any]]:
    first, last = job["Day"], max(job["Day"], job["Until"])
    days = [day for day, hours in lengths.items() if first <= day <= last and hours] or [first]
    setup, is_made = job["Setup hours"], not job["Quantity"]
    for place, day in enumerate(days, 1):
        start = job["From hour"] if day == first else 0
        end = job["To hour"] if day == job["Until"] else lengths[day] if day < last else start
        today = min(setup, end - start)
        is_making = bool(job["Quantity"]) and (end - start > setup + 1e-3 or day == days[-1])
        part = f"Day {place} of {len(days)}" * (len(days) > 1) if is_making else "Setup only"
        yield {
            "Day": day,
            STARTS: _clock(start),
            ENDS: _clock(end),
            **{name: job[name] for name in _KEPT if name in job},
            "Quantity": job["Quantity"] if is_making and not is_made else np.nan,
            "Setup": _clock(today) * (today > 1e-3),
            "Note": ". ".join(filter(None, (part, job.get("Note", "") * (place == 1)))),
            "Done": None,
        }
        setup, is_made = setup - today, is_made or is_making


def _clock(hours: float) -> str:
    return "{}:{:02}".format(*divmod(round(hours * 60), 60))
