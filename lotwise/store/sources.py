"""The files behind a data set's tables, and the uploads that wait for review, each with how it is read."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from lotwise.data.tables import Tables
from lotwise.store.database import Database


class Upload(NamedTuple):
    """Files that wait for review. `revision` counts the answers given."""

    id: int
    data_set_id: int | None  # None: they become a new one
    revision: int
    names: tuple[str, ...]


def waiting(db: Database) -> list[Upload]:
    return [get(db, row[0]) for row in db.rows("SELECT id FROM sources WHERE tables IS NULL ORDER BY id")]


def get(db: Database, upload_id: int) -> Upload:
    into, revision = db.one("SELECT data_set_id, revision FROM sources WHERE id = ?", upload_id)
    return Upload(upload_id, into, revision, file_names(db, upload_id))


def loaded(db: Database, data_set_id: int) -> int | None:
    """The source of a data set's tables. One that was typed in, or saved without its files, has none."""
    found = db.rows("SELECT id FROM sources WHERE data_set_id = ? AND tables IS NOT NULL", data_set_id)
    return found[0][0] if found else None


def file_names(db: Database, source_id: int) -> tuple[str, ...]:
    return tuple(
        json.loads(row[0]) for row in db.rows("SELECT name FROM files WHERE source_id = ? ORDER BY rowid", source_id)
    )


def files(db: Database, source_id: int) -> dict[str, bytes]:
    found = db.rows("SELECT name, content FROM files WHERE source_id = ? ORDER BY rowid", source_id)
    return {json.loads(name): content for name, content in found}


def reading(db: Database, source_id: int) -> dict[str, Any]:
    return dict(json.loads(db.one("SELECT reading FROM sources WHERE id = ?", source_id)[0]))


def tables_as_read(db: Database, source_id: int) -> Tables:
    """Before any edit."""
    return Tables.from_bytes(db.one("SELECT tables FROM sources WHERE id = ?", source_id)[0])


def add(
    db: Database,
    data_set_id: int | None,
    how: Mapping[str, Any],
    content: Mapping[str, bytes],
    read: Tables | None = None,
) -> int:
    """With the tables that were `read` from them, the files replace the data set's source. Otherwise they wait."""
    with db.transaction():
        if read and data_set_id and (old := loaded(db, data_set_id)):
            delete(db, old)
        statement = "INSERT INTO sources (data_set_id, reading, tables) VALUES (?, ?, ?)"
        new = db.insert(statement, data_set_id, json.dumps(how), read and read.to_bytes())
        save(db, new, how, content)
        return new


def save(db: Database, source_id: int, how: Mapping[str, Any], content: Mapping[str, bytes] | None = None) -> None:
    with db.transaction():
        db.one("SELECT id FROM sources WHERE id = ?", source_id)
        db.rows("UPDATE sources SET reading = ?, revision = revision + 1 WHERE id = ?", json.dumps(how), source_id)
        if content is not None:
            db.rows("DELETE FROM files WHERE source_id = ?", source_id)
            for name, each in content.items():
                db.rows("INSERT INTO files VALUES (?, ?, ?)", source_id, json.dumps(name), each)


def delete(db: Database, source_id: int) -> None:
    db.rows("DELETE FROM sources WHERE id = ?", source_id)


def copy(db: Database, data_set_id: int, into: int) -> None:
    if source := loaded(db, data_set_id):
        add(db, into, reading(db, source), files(db, source), tables_as_read(db, source))
