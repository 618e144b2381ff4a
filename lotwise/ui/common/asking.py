"""Makes scenarios of a planner's questions, solves them, and keeps their plans fair to each other."""

from collections.abc import Sequence
from functools import lru_cache

import streamlit as st

from lotwise.data.changes import Change
from lotwise.reports.comparisons.comparison import Case
from lotwise.runs.service import database, runner
from lotwise.store import names
from lotwise.store import scenarios as stored_scenarios
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import escape_markdown, shorten
from lotwise.ui.common import workspace
from lotwise.whatif.overrides import with_change, without_overrides
from solver.model.problem import Problem
from solver.run.offers import best_start, exchange

LONGER = 4  # times the quick search

_exchange = lru_cache(4)(exchange)


def quick_seconds(problem: Problem) -> float:
    """2.5 s up to 1,000 items x periods, and growing with the root of the size to 30 s."""
    return min(30, max(2.5, round(5 * (problem.demand.size / 1000) ** 0.5) / 2))


def ask(scenario: Scenario, changes: Sequence[Change]) -> None:
    """Makes and solves a new scenario: this one's changes, and then these."""
    combined = _combined(scenario, changes)
    answer(workspace.create_scenario(scenario.data_set, _name(combined), combined))


def extend(scenario: Scenario, changes: Sequence[Change]) -> None:
    """Adds to the scenario and solves it. The base takes no changes, so it gets a new scenario."""
    if scenario.is_base:
        ask(scenario, changes)
    else:
        revise(scenario, _combined(scenario, changes))


def revise(scenario: Scenario, changes: Sequence[Change]) -> None:
    """Saves and solves the scenario's new changes. A name that the planner has not chosen follows them."""
    if saved := workspace.save_changes(scenario, changes):
        if scenario.name.startswith(names.tidy(_name(scenario.changes))[: names.LONGEST - 7].rstrip()):
            taken = {other.name for other in workspace.scenarios(saved.data_set) if other.id != saved.id}
            stored_scenarios.rename(database(), saved, names.unused(_name(changes), taken))
        answer(saved)


def references(scenario: Scenario) -> list[Scenario]:
    """What a scenario is measured against: itself without its overrides or its last changes, if kept, and the base."""
    base, *others = workspace.scenarios(scenario.data_set)
    own, free = scenario.changes, without_overrides(scenario.changes)
    simpler = [other for other in others if other.changes and other.changes != own]
    twins = [other for other in simpler if other.changes == free]
    parents = [other for other in simpler if own[: len(other.changes)] == other.changes] if free == own else []
    return [*sorted(twins or parents, key=lambda other: len(other.changes))[-1:], base]


def answer(scenario: Scenario) -> None:
    search([*references(scenario), scenario])


def search(scenarios: Sequence[Scenario], longer: bool = False) -> None:
    """Solves the scenarios, each from the best of their plans.

    A plan that is up to date is searched on as well, unless it has already had a long search: else the others
    would seem cheaper only for having had more time.
    """
    seconds = quick_seconds(workspace.variant(scenarios[0]).problem)
    enough = float("inf") if longer else 0.95 * LONGER * seconds
    wanting = [scenario for scenario in reversed(scenarios) if _wants_search(scenario, enough)]
    donors = [plan for plan in map(workspace.plan, scenarios) if plan]
    for scenario in wanting:
        problem, model, *_ = workspace.variant(scenario)
        workspace.start_solve(
            scenario,
            seconds * LONGER if longer else seconds,
            start=best_start(problem, model, donors),
            threads=max(1, runner().cores // len(wanting)),
            seed=len(workspace.runs(scenario)),
        )


def active_runs(scenarios: Sequence[Scenario]) -> list[Run]:
    return [run for run in map(workspace.latest_run, scenarios) if run and run.active]


def is_planned(scenario: Scenario) -> bool:
    return scenario.plan_id is not None and not workspace.out_of_date(scenario)


def fair_cases(scenarios: Sequence[Scenario]) -> tuple[Case, ...]:
    """Offers each scenario's plan to the others, and saves those that are taken. All must be planned."""
    plans = tuple(plan for plan in map(workspace.plan, scenarios) if plan)
    cases = []
    for scenario, own, best in zip(scenarios, plans, _exchange(plans), strict=True):
        if best is not own:
            workspace.save_plan(scenario, best)
            note = f"“{shorten(scenario.name, 24)}” took over a better plan from another scenario."
            st.toast(escape_markdown(note), icon=":material/swap_horiz:")
        cases.append(Case(scenario.name, scenario.changes, workspace.variant(scenario).extra_cost, best))
    return tuple(cases)


def _wants_search(scenario: Scenario, enough: float) -> bool:
    plan, runs = workspace.plan(scenario), workspace.runs(scenario)
    if runs and runs[-1].active and not workspace.out_of_date(scenario, runs[-1]):
        return False
    if plan is None or workspace.out_of_date(scenario):
        return True
    searches = [run for run in runs if run.state == "done" and run.method == "auto"]
    spent = sum(run.time_limit for run in searches if not workspace.out_of_date(scenario, run))
    return plan.status != "optimal" and (spent < enough or not plan.evaluation.feasible)


def _combined(scenario: Scenario, changes: Sequence[Change]) -> tuple[Change, ...]:
    combined = scenario.changes
    for change in changes:
        combined = with_change(combined, change)
    return combined


def _name(changes: Sequence[Change]) -> str:
    if len(changes) > 1:
        return f"{changes[0].describe()[: names.LONGEST - 20]} + {len(changes) - 1} more"
    return changes[0].describe() if changes else "No changes"
