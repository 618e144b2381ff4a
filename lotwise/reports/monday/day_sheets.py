"""A resource's work list day by day, in hours and minutes from the start of the day's work."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from solver.model.result import Result
from solver.timetable.calendar import readings_of

_KEPT = ("Order", "Item", "Description", "Quantity", "Unit", "Batch", "Changeover from")


def day_sheet(result: Result, resource: int, jobs: pd.DataFrame) -> pd.DataFrame:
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
