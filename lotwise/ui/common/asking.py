"""Makes drafts of a planner's questions, solves them, and finds the plans that they are fairly measured against.

No search started here replaces the plan of any scenario but the one that the planner has named as its `own`.
"""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce

from lotwise.data.changes import Change
from lotwise.data.points import Case
from lotwise.runs.service import database, runner
from lotwise.store import names
from lotwise.store import scenarios as stored
from lotwise.store.database import Database
from lotwise.store.records import DataSet, Purpose, Run, Scenario
from lotwise.ui.common import workspace
from lotwise.whatif.by_hand import with_locks
from lotwise.whatif.overrides import with_change, without_overrides
from lotwise.whatif.quick import LONGER, quick_seconds
from solver.model.result import Result
from solver.rules.evaluate import evaluate
from solver.run.offers import best_start, exchange, offer

_SEARCHES: tuple[Purpose, ...] = ("plan", "reference")

_exchange = lru_cache(4)(exchange)
_offer = lru_cache(64)(offer)


def ask(scenario: Scenario, changes: Sequence[Change]) -> None:
    """Makes, selects and solves a draft: this scenario's changes, and then these."""
    _stop(workspace.current(), ("remedies", "promise"))
    draft = stored.draft(database(), scenario, _combined(scenario, changes))
    workspace.select(draft)
    answer(draft)


def adopt(scenario: Scenario, case: Case, name: str) -> None:
    """Makes a trial in this scenario a kept scenario, with the trial's plan, and selects it."""
    _stop(scenario, ("remedies", "promise"))
    with database().transaction():
        chosen = stored.keep(database(), stored.draft(database(), scenario, _combined(scenario, case.changes)), name)
        workspace.save_plan(chosen, dataclasses.replace(case.result, problem=workspace.variant(chosen).problem))
    workspace.select(chosen)


def show_trial(scenario: Scenario, case: Case) -> None:
    """Makes and selects a draft with the plan that a trial in this scenario has found."""
    draft = stored.draft(database(), scenario, _combined(scenario, case.changes))
    workspace.save_plan(draft, dataclasses.replace(case.result, problem=workspace.variant(draft).problem))
    workspace.select(draft)


def change_by_hand(scenario: Scenario, before: Result, locks: Sequence[Change]) -> None:
    """Makes and selects a draft with the scenario's plan, in which only these lots are changed."""
    with database().transaction():
        draft = stored.draft(database(), scenario, _combined(scenario, locks))
        workspace.save_plan(draft, with_locks(before, workspace.variant(draft).problem))
    workspace.select(draft)


def keep(draft: Scenario) -> None:
    stored.keep(database(), draft)


def discard(draft: Scenario) -> None:
    """Goes back to the scenario that it was asked in."""
    _stop(draft, (*_SEARCHES, "remedies", "promise"))
    workspace.select(asked_in(draft))
    stored.discard(database(), draft)


def undo(scenario: Scenario, place: int) -> None:
    """Takes a change out and solves again. A name that the planner has not chosen follows the changes."""
    changes = scenario.changes[:place] + scenario.changes[place + 1 :]
    simpler = next(other for other in _ancestors(scenario) if set(other.changes) <= set(changes))
    if not scenario.kept and simpler.changes == changes:
        discard(scenario)
        workspace.select(simpler)
    elif saved := workspace.save_changes(scenario, changes):
        stored.set_asked_in(database(), saved, simpler)
        if saved.kept and saved.name.startswith(stored.usual_name(scenario.changes)[: names.LONGEST - 7].rstrip()):
            taken = {other.name for other in workspace.scenarios(saved.data_set) if other.id != saved.id}
            stored.rename(database(), saved, names.unused(stored.usual_name(changes), taken))
        answer(stored.get(database(), saved.id))


def asked_in(scenario: Scenario) -> Scenario:
    """Where that is not known, the kept scenario with most of its first changes."""
    if known := stored.find(database(), scenario.asked_in):
        return known
    own, older = scenario.changes, [each for each in workspace.scenarios(scenario.data_set) if each.id < scenario.id]
    starts = [other for other in older if other.changes == own[:-1][: len(other.changes)]]
    return max(starts, key=lambda other: len(other.changes))


def new_changes(scenario: Scenario) -> list[Change]:
    """The question that the scenario answers."""
    earlier = list(asked_in(scenario).changes)
    new = []
    for change in scenario.changes:
        if change in earlier:
            earlier.remove(change)
        else:
            new.append(change)
    return new


def references(scenario: Scenario) -> list[Scenario]:
    """What a scenario is measured against: the one that it was asked in, itself without overrides, and the base."""
    base, *others = workspace.scenarios(scenario.data_set)
    nearest = next(other for other in _ancestors(scenario) if other.is_base or not _has_failed(other))
    free, known = without_overrides(scenario.changes), [*stored.drafts(database(), base.data_set.id), *others]
    twins = [other for other in (nearest, base, *known[::-1]) if other.changes == free != scenario.changes]
    return list(dict.fromkeys([nearest, *twins[:1], base]))


def price_overrides(scenario: Scenario) -> None:
    """Solves the scenario without its overrides, which makes that one of its references."""
    stored.draft(database(), workspace.scenarios(scenario.data_set)[0], without_overrides(scenario.changes))
    search([*references(scenario), scenario])


def answer(scenario: Scenario) -> None:
    search([*references(scenario), scenario], own=[scenario])


def search_references(scenario: Scenario) -> None:
    """For those that have had no search for the present data, as when the scenario alone was solved again."""
    untried = [each for each in references(scenario) if not any(latest_run(each, purpose) for purpose in _SEARCHES)]
    if lacking := [each for each in untried if best_plan(each) is None]:
        search(lacking)


def search(scenarios: Sequence[Scenario], longer: bool = False, own: Sequence[Scenario] = ()) -> None:
    """Searches the scenarios, each from the best of their plans.

    One with a plan that is up to date is searched on as well, unless it has already had a long search: else the others
    would seem cheaper only for having had more time. What is found becomes the plan of those in `own`, and of one that
    has never had any.
    """
    seconds = quick_seconds(workspace.variant(scenarios[0]).problem)
    enough = float("inf") if longer else 0.95 * LONGER * seconds
    wanting = [scenario for scenario in reversed(scenarios) if _wants_search(scenario, enough, scenario in own)]
    donors = [plan for each in scenarios if (plan := best_plan(each) or workspace.plan(each))]
    for scenario in wanting:
        problem, model, *_ = workspace.variant(scenario)
        start = workspace.start_solve if scenario in own or scenario.plan_id is None else workspace.start_reference
        start(
            scenario,
            seconds * LONGER if longer else seconds,
            start=best_start(problem, model, donors),
            threads=max(1, runner().cores // len(wanting)),
            seed=len(_searches(scenario)),
        )


def active_runs(scenarios: Sequence[Scenario]) -> list[Run]:
    return [run for scenario in scenarios for run in _searches(scenario) if run.active]


def latest_run(scenario: Scenario, purpose: Purpose) -> Run | None:
    """None where it was made for other data."""
    run = workspace.latest_run(scenario, purpose)
    return None if run is None or workspace.out_of_date(scenario, run) else run


def is_planned(scenario: Scenario) -> bool:
    return scenario.plan_id is not None and not workspace.out_of_date(scenario)


def own_plan(scenario: Scenario) -> Result | None:
    """The plan if it is up to date, with the present problem: a plan's own may be from before it was released."""
    plan = workspace.plan(scenario) if is_planned(scenario) else None
    return plan and _posed(plan, scenario)


def best_plan(scenario: Scenario) -> Result | None:
    """The best that is known for the present data: its own plan, or one that was found on the side."""
    best = own_plan(scenario)
    for run in (latest_run(scenario, "reference"), latest_run(scenario, "remedies"), latest_run(scenario, "hours")):
        if run and not run.active and (found := workspace.result(run)):
            found = _posed(found, scenario)
            has_the_proof = best is not None and found.status == "optimal" != best.status
            best = found if best is None or has_the_proof else _offer(best, found)
    return best


def fair_cases(scenarios: Sequence[Scenario]) -> tuple[Case, ...]:
    """Each scenario with the best of all their plans. All need a `best_plan`. Only the draft on screen takes it."""
    plans, shown = _exchange(tuple(filter(None, map(best_plan, scenarios)))), workspace.current()
    run = latest_run(scenarios[-1], "remedies")
    trials = [point.result for point in workspace.found(run)] if run and not run.active else []
    cases = []
    for scenario, best in zip(scenarios, plans, strict=True):
        best = reduce(_offer, trials, best)
        if scenario == shown and not scenario.kept and best is not own_plan(scenario):
            workspace.save_plan(scenario, best)
        cases.append(Case(scenario.name, scenario.changes, workspace.variant(scenario).extra_cost, best))
    return tuple(cases)


def _ancestors(scenario: Scenario) -> Iterator[Scenario]:
    """The nearest first, and the base last."""
    while not scenario.is_base:
        yield (scenario := asked_in(scenario))


def _has_failed(scenario: Scenario) -> bool:
    run = latest_run(scenario, "plan")
    return run is not None and run.state == "failed" and not is_planned(scenario)


def _searches(scenario: Scenario) -> list[Run]:
    return [run for purpose in _SEARCHES for run in workspace.runs(scenario, purpose)]


def _wants_search(scenario: Scenario, enough: float, is_own: bool) -> bool:
    runs = [run for run in _searches(scenario) if not workspace.out_of_date(scenario, run)]
    if any(run.active and (run.purpose == "plan" or not is_own) for run in runs):
        return False
    if (plan := own_plan(scenario) if is_own else best_plan(scenario)) is None:
        return True
    spent = sum(run.time_limit for run in runs if run.state == "done" and run.method == "auto")
    return plan.status != "optimal" and (spent < enough or not plan.evaluation.feasible)


def _stop(scenario: Scenario | None, purposes: Sequence[Purpose]) -> None:
    for purpose in purposes:
        if scenario and (run := workspace.latest_run(scenario, purpose)):
            workspace.stop(run)


def _combined(scenario: Scenario, changes: Sequence[Change]) -> tuple[Change, ...]:
    combined = scenario.changes
    for change in changes:
        combined = with_change(combined, change)
    return combined


def _posed(result: Result, scenario: Scenario) -> Result:
    return _for_data(result, database(), scenario.data_set, scenario.id, scenario.revision)


@lru_cache(32)
def _for_data(result: Result, db: Database, data_set: DataSet, scenario_id: int, revision: int) -> Result:
    problem = workspace.variant(stored.get(db, scenario_id)).problem
    warnings = (*problem.warnings, *(note for note in result.warnings if note not in result.problem.warnings))
    evaluation = evaluate(problem, result.model, result.plan)
    return dataclasses.replace(result, problem=problem, evaluation=evaluation, warnings=warnings)
