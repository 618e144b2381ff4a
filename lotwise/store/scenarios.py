"""Saving, listing, renaming, copying and deleting scenarios."""

import uuid
from collections.abc import Sequence
from typing import Any

from lotwise.data.changes import Change, LockLot, changes_from_json, changes_to_json
from lotwise.store import names, plans
from lotwise.store.database import Conflict, Database, StoreError
from lotwise.store.records import DataSet, Scenario

_SELECT = """
    SELECT d.id, d.name, d.model, d.revision, d.saved,
           s.id, s.name, s.is_base, s.revision, s.plan_id, r.revision, s.changes, s.kept, s.asked_in
    FROM scenarios s JOIN data_sets d ON d.id = s.data_set_id LEFT JOIN runs r ON r.id = s.plan_id
"""
MOST_DRAFTS = 10  # of a data set, besides those that other scenarios were asked in


def listed(db: Database, data_set_id: int) -> list[Scenario]:
    """The kept ones: the base first, then in the order in which they were made."""
    return [_scenario(*row) for row in db.rows(f"{_SELECT} WHERE d.id = ? AND s.kept ORDER BY s.id", data_set_id)]


def drafts(db: Database, data_set_id: int) -> list[Scenario]:
    """The oldest first."""
    return [_scenario(*row) for row in db.rows(f"{_SELECT} WHERE d.id = ? AND NOT s.kept ORDER BY s.id", data_set_id)]


def find(db: Database, scenario_id: int | None) -> Scenario | None:
    return next((_scenario(*row) for row in db.rows(f"{_SELECT} WHERE s.id = ?", scenario_id)), None)


def get(db: Database, scenario_id: int) -> Scenario:
    return _scenario(*db.one(f"{_SELECT} WHERE s.id = ?", scenario_id))


def create(db: Database, data_set_id: int, name: str, changes: Sequence[Change], is_base: bool = False) -> Scenario:
    with db.transaction():
        db.one("SELECT id FROM data_sets WHERE id = ?", data_set_id)
        name = names.unused(name, {other.name for other in listed(db, data_set_id)})
        statement = "INSERT INTO scenarios (data_set_id, name, is_base, changes) VALUES (?, ?, ?, ?)"
        return get(db, db.insert(statement, data_set_id, name, is_base, changes_to_json(changes)))


def draft(db: Database, asked_in: Scenario, changes: Sequence[Change]) -> Scenario:
    """A scenario that is named after its changes and takes no name from the kept ones. The oldest drafts make room."""
    data_set_id = asked_in.data_set.id
    with db.transaction():
        statement = (
            "INSERT INTO scenarios (data_set_id, name, is_base, changes, kept, asked_in) VALUES (?, ?, 0, ?, 0, ?)"
        )
        new = db.insert(statement, data_set_id, uuid.uuid4().hex, changes_to_json(changes), get(db, asked_in.id).id)
        for old in reversed(drafts(db, data_set_id)[:-MOST_DRAFTS]):
            discard(db, old)
        return get(db, new)


def keep(db: Database, scenario: Scenario, name: str = "") -> Scenario:
    with db.transaction():
        name = names.unused(name or scenario.name, {other.name for other in listed(db, scenario.data_set.id)})
        db.rows("UPDATE scenarios SET kept = 1, name = ? WHERE id = ? AND NOT kept", name, scenario.id)
        return get(db, scenario.id)


def discard(db: Database, scenario: Scenario) -> None:
    """Deletes a draft, unless another scenario is measured against it."""
    with db.transaction():
        if not db.rows("SELECT 1 FROM scenarios WHERE asked_in = ? OR (id = ? AND kept)", scenario.id, scenario.id):
            delete(db, scenario)


def set_asked_in(db: Database, scenario: Scenario, asked_in: Scenario) -> None:
    db.rows("UPDATE scenarios SET asked_in = ? WHERE id = ?", asked_in.id, scenario.id)


def usual_name(changes: Sequence[Change]) -> str:
    """A short one. The locks on one item count as one change."""
    titles: dict[int | str, str] = {}
    for place, change in enumerate(changes):
        titles.setdefault(change.item if isinstance(change, LockLot) else place, change.title())
    first, *others = titles.values() or ["No changes"]
    return names.tidy(first[: names.LONGEST - 20] + f" + {len(others)} more" * bool(others))


def save_changes(db: Database, scenario_id: int, revision: int, changes: Sequence[Change]) -> Scenario:
    """`revision` is the one that was edited."""
    with db.transaction():
        stored = get(db, scenario_id)
        if stored.is_base:
            raise StoreError("The base scenario takes no changes. Make a new scenario for them.")
        if stored.revision != revision:
            raise Conflict("This scenario has been edited in another tab or window.")
        statement = "UPDATE scenarios SET changes = ?, revision = revision + 1 WHERE id = ?"
        db.rows(statement, changes_to_json(changes), scenario_id)
        return get(db, scenario_id)


def rename(db: Database, scenario: Scenario, name: str) -> None:
    with db.transaction():
        taken = {other.name for other in listed(db, scenario.data_set.id) if other.id != scenario.id}
        db.rows("UPDATE scenarios SET name = ? WHERE id = ?", names.checked(name, taken), scenario.id)


def copy(db: Database, scenario: Scenario, into: int | None = None) -> None:
    """Copies the changes and the current plan, beside the original or `into` a copy of its data set."""
    with db.transaction():
        source = get(db, scenario.id)
        is_base = source.is_base and into is not None
        twin = create(db, into or source.data_set.id, source.name, source.changes, is_base)
        if into is None and source.asked_in:
            set_asked_in(db, twin, get(db, source.asked_in))
        if source.plan_id:
            plans.make_current(db, plans.copy(db, plans.get(db, source.plan_id), into=twin.id))


def delete(db: Database, scenario: Scenario) -> None:
    if scenario.is_base:
        raise StoreError("The base scenario goes only with its data set.")
    with db.transaction():
        db.rows("DELETE FROM scenarios WHERE id = ?", scenario.id)
        plans.drop_unused_problems(db)


def _scenario(*row: Any) -> Scenario:
    scenario_id, name, is_base, revision, plan_id, plan_revision, changes, kept, asked_in = row[5:]
    name = name if kept else usual_name(changes_from_json(changes))
    plan = plan_id, plan_revision
    return Scenario(scenario_id, DataSet(*row[:5]), name, bool(is_base), revision, *plan, changes, bool(kept), asked_in)
