"""Releases a plan: it becomes the current plan, and what its scenario assumed becomes part of the data."""

from __future__ import annotations

from dataclasses import replace

from lotwise.data.changes import apply_changes
from lotwise.keeping.edits import save_tables
from lotwise.reading import build_problem
from lotwise.store import data_sets, plans, releases, scenarios
from lotwise.store.database import Database
from lotwise.store.records import Scenario
from lotwise.week.entries import with_changes
from lotwise.week.releasing import with_released
from solver.model.result import Result


def release(db: Database, scenario: Scenario, revision: int, result: Result) -> None:
    """`revision` is the data set's. No scenario keeps a change that is now in the data, where it would count twice."""
    data_set = scenario.data_set
    with db.transaction():
        tables = data_sets.tables(db, data_set.id)
        problem = build_problem(tables)
        misfits = apply_changes(problem, data_set.model, scenario.changes).misfits
        facts = [change for at, change in enumerate(scenario.changes) if at not in misfits]
        entries = with_changes(tables.entries, facts, problem)
        save_tables(db, data_set.id, revision, replace(with_released(tables, result), entries=entries))
        releases.add(db, data_set.id, scenario.name, result)
        if scenario.is_base:
            return
        data_sets.set_model(db, data_set.id, result.model)
        scenarios.keep(db, scenario)
        base, *others = scenarios.listed(db, data_set.id)
        plans.add(db, base.id, result)
        for other in (*others, *scenarios.drafts(db, data_set.id)):
            if (rest := tuple(change for change in other.changes if change not in facts)) != other.changes:
                scenarios.save_changes(db, other.id, other.revision, rest)
