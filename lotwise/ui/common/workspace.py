"""How pages get and save data, scenarios and plans, and start and watch runs.

Records are snapshots: get them anew on each redraw. What is loaded for them is cached and shared between tabs, so
nothing that is returned here may be altered in place.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from lotwise.data.changes import Change, Variant, apply_changes, changes_from_json
from lotwise.data.points import Case, Point, SweepPoint
from lotwise.data.tables import Tables
from lotwise.keeping import edits, releases
from lotwise.reading import build_problem
from lotwise.reports.report import Report
from lotwise.runs.service import database, runner
from lotwise.store import data_sets, packing, plans
from lotwise.store import scenarios as stored_scenarios
from lotwise.store.database import Conflict, Database, StoreError
from lotwise.store.records import DataSet, Purpose, Run, Scenario
from lotwise.ui.common.tab import this_tab
from lotwise.week.releasing import is_current_plan, unsteady
from lotwise.whatif.service import USUAL_RATES, service_sweep
from lotwise.whatif.sweep import sweep
from solver.model.current import has_current
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.run.offers import same_layout
from solver.run.options import DEFAULT_SECONDS
from solver.solve import solve
from solver.timetable.calendar import without_timetable

TIME_BUDGET = "time budget"


def current() -> Scenario | None:
    """The scenario that this tab shows, with its `data_set`. None until there is data."""
    return this_tab().current()


def select(scenario: Scenario) -> None:
    this_tab().select(scenario)


def scenarios(data_set: DataSet) -> list[Scenario]:
    """The base first."""
    return stored_scenarios.listed(database(), data_set.id)


def tables(data_set: DataSet) -> Tables:
    return _tables(database(), data_set.id, data_set.revision)


def base_problem(data_set: DataSet) -> Problem:
    return _base_problem(database(), data_set.id, data_set.revision)


def variant(scenario: Scenario) -> Variant:
    """The scenario's problem and model: the data set's, with the changes applied."""
    return _posed(scenario)[0]


def plan(scenario: Scenario) -> Result | None:
    """The scenario's plan as last saved, with the problem that it was made for."""
    if scenario.plan_id is None:
        return None
    return _results(database(), scenario.plan_id, scenario.plan_revision)[0].result


@lru_cache(4)
def report_of(result: Result) -> Report:
    """There is one object per saved plan, so its tables outlast a redraw."""
    return Report(result)


def out_of_date(scenario: Scenario, run: Run | None = None) -> bool:
    """Whether the scenario's plan, or else `run`, was made for other data, changes or model than the present ones.

    A plan does not go out of date by being released, although that changes the data set's current plan.
    """
    if run is None and scenario.plan_id:
        run = plans.get(database(), scenario.plan_id)
    posed, digest = _posed(scenario)
    if run is None or (run.digest, run.model) == (digest, posed.model):
        return False
    if run.model != posed.model or not run.revision or run.purpose != "plan" or not has_current(posed.problem):
        return True
    return not is_current_plan(_results(database(), run.id, run.revision)[0].result, posed.problem)


def draft(data_set: DataSet) -> edits.Draft | None:
    return _draft(database(), data_set.id, data_set.revision)


def save_tables(data_set: DataSet, content: Tables) -> bool:
    """False, with a notice on the next redraw, where another tab has edited the data since this one showed it."""
    return _save(data_set, edits.save_tables, content)


def save_edit(data_set: DataSet, edited: Tables) -> None:
    """For what is typed, which need not be fit to plan. `edited` was made from the draft, if there is one."""
    if (shown := current()) and shown.data_set.id == data_set.id:
        data_set = shown.data_set  # a quick typist's next edit comes before the page has shown the last revision
    _save(data_set, edits.save_edit, edited)


def release(scenario: Scenario, result: Result) -> None:
    if _save(scenario.data_set, lambda db, _, revision, plan: releases.release(db, scenario, revision, plan), result):
        this_tab().forget_revisions()


def save_changes(scenario: Scenario, changes: Sequence[Change]) -> Scenario | None:
    """The scenario as saved. None, with a notice on the next redraw, where another tab has edited it meanwhile."""
    saved = _save(scenario, stored_scenarios.save_changes, changes)
    return stored_scenarios.get(database(), scenario.id) if saved else None


def save_plan(scenario: Scenario, result: Result) -> None:
    """Makes `result` the scenario's plan. Earlier plans stay in the library."""
    plans.add(database(), scenario.id, result)


def use_plan(run: Run) -> None:
    """Makes an earlier plan its scenario's plan again."""
    plans.make_current(database(), run)


def set_model(scenario: Scenario, model: str) -> Scenario:
    """Sets the model for all scenarios of the data set, and returns this one as it is then."""
    data_sets.set_model(database(), scenario.data_set.id, model)
    return stored_scenarios.get(database(), scenario.id)


def recall(key: str) -> Any:
    """What `remember` has kept under this key, or None."""
    return database().recall(key)


def remember(key: str, value: Any) -> None:
    """Keeps a JSON value, such as a column mapping, for all data sets and later sessions."""
    database().remember(key, value)


def time_budget() -> float:
    """That of the last solve, in seconds."""
    return recall(TIME_BUDGET) or int(DEFAULT_SECONDS)


def plan_to_start_from(scenario: Scenario) -> Plan | None:
    """The scenario's or else the base's, if it is for the same items and periods."""
    last = plan(scenario) or plan(scenarios(scenario.data_set)[0])
    return last.plan if last and same_layout(last.problem, variant(scenario).problem) else None


def start_solve(scenario: Scenario, time_limit: float, method: str = "auto", **options: Any) -> Run:
    """Solves in the background. `options` are those of `solve`; without `threads` the run gets its share of the cores.

    Its best plan so far is the scenario's plan from the first report on. An earlier solve of the scenario is stopped.
    """
    for run in runs(scenario):
        if not run.active and not run.revision:
            plans.delete(database(), run)
    return _start(scenario, "plan", time_limit, method, partial(solve, **options))


def start_sweep(scenario: Scenario, resource: str, percents: Sequence[float], time_limit: float, **options: Any) -> Run:
    """Replaces the scenario's sweep. `options` are those of `sweep`."""
    discard_runs(scenario, "sweep")
    call = partial(sweep, resource=resource, percents=list(percents), **options)
    return _start(scenario, "sweep", time_limit, options.get("method", "auto"), call)


def start_service(scenario: Scenario, time_limit: float, **options: Any) -> Run:
    """Replaces the scenario's plans for several target fill rates. `options` are those of `sweep`."""
    discard_runs(scenario, "service")
    return _start(scenario, "service", time_limit, "auto", partial(service_sweep, percents=USUAL_RATES, **options))


def start_methods(scenario: Scenario, methods: Sequence[str], time_limit: float, **options: Any) -> list[Run]:
    """Replaces the scenario's comparison of methods: a run each, on one thread. Its plan stays as it is."""
    discard_runs(scenario, "methods")
    options.setdefault("threads", 1)
    return [_start(scenario, "methods", time_limit, method, partial(solve, **options)) for method in methods]


def start_free(scenario: Scenario, steady: Result, time_limit: float) -> None:
    """Searches on from a plan with no regard to the current one. The scenario's plan stays as it is."""
    discard_runs(scenario, "free")
    problem, digest = _freed(steady)
    run = plans.begin(database(), scenario.id, "free", digest, steady.model, "auto", time_limit)
    runner().submit(run, partial(solve, problem=problem, model=steady.model, time_limit=time_limit, start=steady.plan))


def free_run(scenario: Scenario, steady: Result) -> Run | None:
    run = latest_run(scenario, "free")
    return run if run and (run.digest, run.model) == (_freed(steady)[1], steady.model) else None


def start_reference(scenario: Scenario, time_limit: float, **options: Any) -> Run:
    """Searches the scenario so that others can be measured against it. Its plan stays as it is."""
    for run in runs(scenario, "reference"):
        if not run.active and (not run.revision or out_of_date(scenario, run)):
            plans.delete(database(), run)
    return _start(scenario, "reference", time_limit, "auto", partial(solve, **options))


def start_trials(
    scenario: Scenario, purpose: Purpose, search: Callable[..., list[Case]], each: float, searches: int, **options: Any
) -> Run:
    """Replaces the scenario's run of this purpose with `search`, which solves about so often for `each` seconds."""
    discard_runs(scenario, purpose)
    variant, digest = _posed(scenario)
    run = plans.begin(database(), scenario.id, purpose, digest, variant.model, "auto", each * searches)
    runner().submit(run, partial(search, time_limit=each, **options))
    return runner().live(run)


def discard_runs(scenario: Scenario, purpose: Purpose) -> None:
    for run in reversed(runs(scenario, purpose)):
        stop(run)
        plans.delete(database(), run)


def runs(scenario: Scenario, purpose: Purpose = "plan") -> list[Run]:
    """The oldest first, each with its present state."""
    return [runner().live(run) for run in plans.listed(database(), scenario.id, purpose)]


def latest_run(scenario: Scenario, purpose: Purpose = "plan") -> Run | None:
    return next(reversed(runs(scenario, purpose)), None)


def points(run: Run) -> list[SweepPoint]:
    return [point for point in found(run) if isinstance(point, SweepPoint)]


def trials(run: Run) -> list[Case]:
    return [point for point in found(run) if isinstance(point, Case)]


def found(run: Run) -> list[Point]:
    """The run's plans: live while it goes."""
    live = runner().progress(run)
    return _results(database(), run.id, plans.get(database(), run.id).revision) if live is None else live


def result(run: Run) -> Result | None:
    """A solve's best plan: live while it goes."""
    return next((point.result for point in found(run)), None)


def stop(run: Run) -> None:
    """Returns at once. The run ends within a second and keeps its best plan."""
    runner().stop(run)


def _save(record: DataSet | Scenario, save: Callable[[Database, int, int, Any], object], content: object) -> bool:
    tab = this_tab()
    try:
        save(database(), record.id, tab.edited_revision(record), content)
    except StoreError as error:
        advice = " Check what you now see, and enter the edit again." * isinstance(error, Conflict)
        tab.notices.append(f"Your edit was not saved. {error}{advice}")
        return False
    tab.saved(record)
    return True


def _start(scenario: Scenario, purpose: Purpose, time_limit: float, method: str, call: partial[Any]) -> Run:
    (problem, model, *_), digest = _posed(scenario)
    resource = call.keywords.get("resource", "")
    problem = without_timetable(problem) if purpose == "methods" else problem  # only one method gives a timetable
    run = plans.begin(database(), scenario.id, purpose, digest, model, method, time_limit, resource)
    runner().submit(run, partial(call, problem=problem, model=model, method=method, time_limit=time_limit))
    return runner().live(run)


def _posed(scenario: Scenario) -> tuple[Variant, str]:
    data_set = scenario.data_set
    return _variant(database(), data_set.id, data_set.revision, data_set.model, scenario.stored_changes)


@lru_cache(4)
def _freed(steady: Result) -> tuple[Problem, str]:
    problem = unsteady(steady.problem)
    return problem, packing.digest(problem)


@lru_cache(8)
def _tables(db: Database, data_set_id: int, revision: int) -> Tables:
    return data_sets.tables(db, data_set_id)


@lru_cache(2)
def _draft(db: Database, data_set_id: int, revision: int) -> edits.Draft | None:
    return edits.draft_of(db, data_set_id)


@lru_cache(8)
def _base_problem(db: Database, data_set_id: int, revision: int) -> Problem:
    return build_problem(_tables(db, data_set_id, revision))


@lru_cache(16)
def _variant(db: Database, data_set_id: int, revision: int, model: str, changes: str) -> tuple[Variant, str]:
    posed = apply_changes(_base_problem(db, data_set_id, revision), model, changes_from_json(changes))
    return posed, packing.digest(posed.problem)


@lru_cache(16)
def _results(db: Database, run_id: int, revision: int) -> list[Point]:
    return plans.results(db, run_id)
