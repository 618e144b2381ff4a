"""Each resource's work list: with a timetable day by day, in hours and minutes from the start of the day's work."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from lotwise.reports.lots import work_list
from lotwise.reports.report import Report
from solver.model.result import Result
from solver.timetable.calendar import readings_of

_KEPT = ("Order", "Item", "Description", "Quantity", "Unit", "Batch", "Changeover from")


def resource_sheets(report: Report, periods: int | None = None) -> dict[str, pd.DataFrame]:
    """By resource, its work in so many periods, or in all. Each job bears its number in the ERP."""
    result, jobs = report.result, report.jobs
    table = work_list(result, jobs[jobs.period < (periods or len(result.periods))])
    ids = {(action.way, action.period): action.id for action in report.actions if action.quantity}
    planned = [ids.get(cell, "") for cell in zip(jobs.way[table.index], jobs.period[table.index], strict=True)]
    decided = table.pop("Production order") if "Production order" in table else pd.Series("", table.index)
    table.insert(3, "Order", np.where(decided != "", decided, planned))
    sheets = {}
    for name, rows in table.assign(Done=None).groupby("Resource", sort=False):
        is_timed = "Day" in rows and rows["Day"].notna().all()
        sheets[str(name)] = _day_sheet(result, result.problem.resources.index(str(name)), rows) if is_timed else rows
    return sheets


def _day_sheet(result: Result, resource: int, jobs: pd.DataFrame) -> pd.DataFrame:
    """`jobs` are its rows of the work list. One that takes several days has a row in each, with its whole quantity."""
    problem = result.problem
    hours = np.repeat((problem.capacity + result.evaluation.overtime)[resource], problem.period_days)
    lengths = dict(
        zip(map(date.fromisoformat, problem.days), np.diff(readings_of(problem))[resource] * hours, strict=True)
    )
    return pd.DataFrame(row for job in jobs.to_dict("records") for row in _rows(job, lengths))


def _rows(job: dict[Any, Any], lengths: dict[date, float]) -> Iterator[dict[str, Any]]:
    first, last = job["Day"], max(job["Day"], job["Until"])
    days = [day for day, hours in lengths.items() if first <= day <= last and hours] or [first]
    for place, day in enumerate(days, 1):
        yield {
            "Day": day,
            "From": _clock(job["From hour"] if day == first else 0),
            "To": _clock(job["To hour"] if day == job["Until"] else lengths[day] if day < last else job["From hour"]),
            **{name: job[name] for name in _KEPT if name in job},
            "Setup": _clock(job["Setup hours"]) if place == 1 and job["Setup hours"] else "",
            "Part": f"Day {place} of {len(days)}" * (len(days) > 1),
            "Done": None,
        }


def _clock(hours: float) -> str:
    return "{}:{:02}".format(*divmod(round(hours * 60), 60))
