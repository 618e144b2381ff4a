"""Saves a data set's tables. Edits that leave them unfit to plan wait in a draft, and hold up no others."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lotwise.data.findings import Finding
from lotwise.data.tables import Tables
from lotwise.reading import InputError, build_problem
from lotwise.reading.merging import merged
from lotwise.store import data_sets
from lotwise.store.database import Database
from lotwise.week.entries import still_open
from lotwise.week.news import News


class Draft(NamedTuple):
    tables: Tables
    errors: tuple[Finding, ...]


def draft_of(db: Database, data_set_id: int) -> Draft | None:
    return Draft(tables, _errors(tables)) if (tables := data_sets.draft(db, data_set_id)) else None


def save_edit(db: Database, data_set_id: int, revision: int, edited: Tables) -> None:
    """`edited` was made from the draft if there is one, and else from the tables."""
    with db.transaction():
        saved, draft = data_sets.tables(db, data_set_id), data_sets.draft(db, data_set_id)
        if not _errors(edited):
            data_sets.save_tables(db, data_set_id, revision, _settled(saved, edited))
        elif draft and not _errors(partly := merged(draft, edited, saved)):
            partly = _settled(saved, partly)
            data_sets.save_tables(db, data_set_id, revision, partly, replace(edited, entries=partly.entries))
        else:
            data_sets.save_tables(db, data_set_id, revision, saved, edited)


def save_tables(db: Database, data_set_id: int, revision: int, tables: Tables, is_upload: bool = False) -> None:
    """`tables` can be planned, and were made from the saved ones. A draft is carried along, and saved once it fits."""
    with db.transaction():
        saved, draft = data_sets.tables(db, data_set_id), data_sets.draft(db, data_set_id)
        tables = _settled(saved, tables, is_upload)
        draft = draft and merged(saved, draft, tables, are_same_files=not is_upload)
        if draft and not _errors(draft):
            tables, draft = draft, None
        data_sets.save_tables(db, data_set_id, revision, tables, draft)


def _settled(old: Tables, new: Tables, is_upload: bool = False) -> Tables:
    return replace(new, entries=still_open(new.entries, old.entries, News(old, new, is_upload))) if new.entries else new


def _errors(tables: Tables) -> tuple[Finding, ...]:
    try:
        build_problem(tables)
    except InputError as error:
        return error.findings
    return ()
