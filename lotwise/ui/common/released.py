"""How pages release a plan, get released ones, and roll a data set forward."""

from functools import lru_cache

from lotwise.data.tables import Tables
from lotwise.runs.service import database
from lotwise.store import releases
from lotwise.store import scenarios as stored_scenarios
from lotwise.store.database import Database
from lotwise.store.records import DataSet, Scenario
from lotwise.store.releases import Release
from lotwise.ui.common import workspace
from lotwise.ui.common.tab import this_tab
from lotwise.week.releasing import has_as_current, is_same_plan, unsteady, with_released
from lotwise.week.rolling import still_applying
from solver.model.result import Result


def history(data_set: DataSet) -> list[Release]:
    """The newest first."""
    return releases.listed(database(), data_set.id)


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


def release(scenario: Scenario, result: Result) -> None:
    with database().transaction():
        if workspace.save_tables(scenario.data_set, with_released(workspace.tables(scenario.data_set), result)):
            releases.add(database(), scenario.data_set.id, scenario.name, result)


def roll_forward(data_set: DataSet, tables: Tables) -> bool:
    """Saves the tables, and keeps of each scenario what still applies. One of which nothing does is left as it is."""
    db, before, shown = database(), workspace.base_problem(data_set), workspace.current()
    with db.transaction():
        if not workspace.save_tables(data_set, tables):
            return False
        base, *others = workspace.scenarios(data_set)
        for scenario in [*others, *stored_scenarios.drafts(db, data_set.id)]:
            changes = still_applying(scenario.changes, before, workspace.base_problem(base.data_set))
            if changes and changes != scenario.changes:
                stored_scenarios.save_changes(db, scenario.id, scenario.revision, changes)
                this_tab().saved(scenario)
            elif not changes and shown and shown.id == scenario.id:
                workspace.select(base)
    return True


@lru_cache(4)
def _plan(db: Database, release_id: int) -> Result:
    return releases.result(db, release_id)
