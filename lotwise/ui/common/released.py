"""How pages get released plans."""

from functools import lru_cache

import pandas as pd

from lotwise.reports.monday.agenda import due_orders
from lotwise.reports.report import Report
from lotwise.runs.service import database
from lotwise.store import releases
from lotwise.store.database import Database
from lotwise.store.records import DataSet, Scenario
from lotwise.store.releases import Release
from lotwise.ui.common import workspace
from lotwise.week.releasing import has_as_current, is_same_plan, unsteady
from solver.model.result import Result

_AHEAD = "periods ahead"


def history(data_set: DataSet) -> list[Release]:
    """The newest first."""
    return releases.listed(database(), data_set.id)


def periods_ahead(data_set: DataSet, result: Result) -> int:
    """Until the next planning run."""
    return min(workspace.recall(f"{_AHEAD} {data_set.id}") or 1, len(result.periods))


def set_periods_ahead(data_set: DataSet, periods: int) -> None:
    workspace.remember(f"{_AHEAD} {data_set.id}", periods)


def due(data_set: DataSet, report: Report, release: Release | None) -> pd.DataFrame:
    """The plan's `due_orders`, after the releases that start in the same period and came before its own."""
    same = [each for each in history(data_set) if each.first_period == report.result.periods[0]]
    earlier = [workspace.report_of(plan_of(each)) for each in same if release is None or each.id < release.id]
    return due_orders(report, periods_ahead(data_set, report.result), earlier)


def plan_of(release: Release) -> Result:
    return _plan(database(), release.id)


def release_of(scenario: Scenario, result: Result) -> Release | None:
    """The latest release, if it is this very plan."""
    latest = next(iter(history(scenario.data_set)), None)
    if latest is None or not is_same_plan(plan_of(latest), result):
        return None
    return latest if unsteady(plan_of(latest).problem) == unsteady(result.problem) else None


def overtaken_by(scenario: Scenario, result: Result) -> Release | None:
    """The latest release, if it is another plan and all that has changed since this one was made."""
    latest, posed = next(iter(history(scenario.data_set)), None), workspace.variant(scenario).problem
    if latest is None or unsteady(posed) != unsteady(result.problem):
        return None
    now, then = (has_as_current(problem, plan_of(latest)) for problem in (posed, result.problem))
    return latest if now and not then and not is_same_plan(result, plan_of(latest)) else None


@lru_cache(4)
def _plan(db: Database, release_id: int) -> Result:
    return releases.result(db, release_id)
