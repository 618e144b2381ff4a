"""Saving, listing, renaming, copying and deleting data sets."""

import time

from lotwise.data.tables import Tables
from lotwise.store import names, plans, releases, scenarios, sources
from lotwise.store.database import Conflict, Database
from lotwise.store.records import DataSet, Scenario


def listed(db: Database) -> list[DataSet]:
    """The newest first."""
    return [DataSet(**row) for row in db.rows("SELECT * FROM data_sets ORDER BY id DESC")]


def tables(db: Database, data_set_id: int) -> Tables:
    return Tables.from_bytes(_content(db, data_set_id))


def draft(db: Database, data_set_id: int) -> Tables | None:
    """The tables with the edits that cannot be planned yet, if there are any."""
    stored = db.one("SELECT draft FROM inputs WHERE data_set_id = ?", data_set_id)[0]
    return stored and Tables.from_bytes(stored)


def create(db: Database, name: str, content: Tables, model: str = "mlclsp") -> Scenario:
    """Returns the new data set's base scenario."""
    stored = content.to_bytes()
    with db.transaction():
        return scenarios.create(db, _insert(db, name, model, stored), "Base", (), is_base=True)


def save_tables(db: Database, data_set_id: int, revision: int, content: Tables, draft: Tables | None = None) -> None:
    """`revision` is the one that was edited."""
    stored = content.to_bytes(), draft and draft.to_bytes()
    with db.transaction():
        if db.one("SELECT revision FROM data_sets WHERE id = ?", data_set_id)[0] != revision:
            raise Conflict("This data set has been edited in another tab or window.")
        db.rows("UPDATE data_sets SET revision = revision + 1, saved = ? WHERE id = ?", time.time(), data_set_id)
        db.rows("UPDATE inputs SET content = ?, draft = ? WHERE data_set_id = ?", *stored, data_set_id)


def set_model(db: Database, data_set_id: int, model: str) -> None:
    db.rows("UPDATE data_sets SET model = ? WHERE id = ?", model, data_set_id)


def rename(db: Database, data_set: DataSet, name: str) -> None:
    with db.transaction():
        taken = {other.name for other in listed(db) if other.id != data_set.id}
        db.rows("UPDATE data_sets SET name = ? WHERE id = ?", names.checked(name, taken), data_set.id)


def copy(db: Database, data_set: DataSet) -> None:
    """The copy has all the scenarios, each with its current plan, the released plans and the files."""
    with db.transaction():
        twin = _insert(db, data_set.name, data_set.model, _content(db, data_set.id))
        for scenario in scenarios.listed(db, data_set.id):
            scenarios.copy(db, scenario, into=twin)
        releases.copy_all(db, data_set.id, twin)
        sources.copy(db, data_set.id, twin)


def delete(db: Database, data_set: DataSet) -> None:
    with db.transaction():
        db.rows("DELETE FROM data_sets WHERE id = ?", data_set.id)
        plans.drop_unused_problems(db)


def _content(db: Database, data_set_id: int) -> bytes:
    return db.one("SELECT content FROM inputs WHERE data_set_id = ?", data_set_id)[0]


def _insert(db: Database, wish: str, model: str, content: bytes) -> int:
    name = names.unused(wish, {other.name for other in listed(db)})
    new = db.insert("INSERT INTO data_sets (name, model, saved) VALUES (?, ?, ?)", name, model, time.time())
    db.rows("INSERT INTO inputs (data_set_id, content) VALUES (?, ?)", new, content)
    return new
