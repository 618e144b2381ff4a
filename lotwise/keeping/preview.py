"""What loading an upload would give.

All of a data set's files are read together, and the planner's edits are then carried over to what comes of that.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from lotwise.data.findings import Finding
from lotwise.data.settings import ANY_UNIT, Settings
from lotwise.data.tables import Table, Tables
from lotwise.keeping.reading import Reading, reading_of
from lotwise.reading.editing import replaced
from lotwise.reading.layouts.choices import Choice
from lotwise.reading.layouts.verdicts import GUESSED, Verdict
from lotwise.reading.merging import carried_over, merged
from lotwise.reading.upload import Upload
from lotwise.store import data_sets, sources
from lotwise.store.database import Database
from lotwise.store.records import DataSet
from lotwise.text.formatting import count
from lotwise.week.news import bare_problem
from lotwise.week.rolling import rolled

MAPPINGS = "sheet_mappings_v1"
ANSWERS = {"statuses": "status_answers_v1", "unit_factors": "unit_factors_v1"}  # remembered for all data sets


class Preview(NamedTuple):
    tables: Tables
    errors: list[Finding]
    verdicts: list[Verdict]
    settings: Settings
    reading: Reading
    files: dict[str, bytes]  # all that are still in use
    read: Tables  # from them, before any edit
    alone: Upload  # from the uploaded files by themselves


def preview(db: Database, upload_id: int) -> Preview:
    upload = sources.get(db, upload_id)
    return _preview(db, upload, next((each for each in data_sets.listed(db) if each.id == upload.data_set_id), None))


@lru_cache(2)
def _preview(db: Database, upload: sources.Upload, into: DataSet | None) -> Preview:
    files, source = sources.files(db, upload.id), sources.loaded(db, into.id) if into else None
    old_files, base = (sources.files(db, source), sources.tables_as_read(db, source)) if source else ({}, Tables())
    earlier, mine = reading_of(db, source) if source else Reading(), data_sets.tables(db, into.id) if into else Tables()
    known = earlier.after(Reading(choices=[Choice(**each) for each in db.recall(MAPPINGS) or []]))
    reading = reading_of(db, upload.id).after(
        known.without_cells(name for name in files if old_files.get(name) != files[name])
    )
    settings = _settings(db, mine, reading)
    alone = reading.read(files, settings)
    if not into:
        return Preview(alone.tables, alone.all_errors(), alone.verdicts, settings, reading, files, alone.tables, alone)
    retired = [place for place in (*earlier.retired, *_replaced_sheets(base, alone)) if not _is_in(place, files)]
    in_use = {place for table in base.parts for place in (table.place, *(join.place for join in table.joins))}
    kept = {
        name: each for name, each in old_files.items() if not (name in files or _all_retired(name, in_use, retired))
    }
    reading = replace(
        reading.without_cells(old_files.keys() - {*kept, *files}),
        retired=[place for place in retired if _is_in(place, kept)],
    )
    whole = reading.read(kept | files, settings) if kept else alone
    fresh = [name for name in files if old_files.get(name) != files[name] or _was_retired(name, earlier)]
    seen, gone = {*retired, *(each.sheet.place for each in whole.verdicts)}, replaced(base, alone.tables.parts)
    left = [
        table for table in base.parts if table.place not in seen and table not in gone
    ]  # by a workbook of the same name
    staying = (table for table in left if not _is_in(table.place, fresh))
    tables = _updated(mine, base, replace(whole.tables, parts=(*whole.tables.parts, *staying)), fresh, retired)
    errors = Upload(tables, whole.verdicts, whole.errors).all_errors()
    is_used = any(each.lent or each.usable for each in whole.verdicts if each.sheet.file in fresh)
    if fresh and not (errors or is_used):
        errors = [Finding("", 'These files hold no planning table. Map one under "Tables and columns".', "table")]
    read = replace(whole.tables, parts=(*whole.tables.parts, *left))
    return Preview(tables, errors, whole.verdicts, settings, reading, kept | files, read, alone)


def _settings(db: Database, mine: Tables, reading: Reading) -> Settings:
    planning: dict[str, Any] = mine.planning() | reading.planning
    for name, key in ANSWERS.items():
        planning[name] = {**(db.recall(key) or {}), **getattr(mine, name), **reading.planning.get(name, {})}
    planning["unit_factors"].pop(ANY_UNIT, None)
    return Settings(**planning, **reading.spelling)


def _is_in(place: str, files: Collection[str]) -> bool:
    return any(place == name or place.startswith(f"{name}, ") for name in files)


def _all_retired(name: str, in_use: Collection[str], retired: Collection[str]) -> bool:
    places = [place for place in in_use if _is_in(place, [name])]
    return bool(places) and all(place in retired for place in places)


def _was_retired(name: str, earlier: Reading) -> bool:
    return any(_is_in(place, [name]) for place in earlier.retired)


def _replaced_sheets(base: Tables, new: Upload) -> list[str]:
    """A header goes with its lines, unless the new lines come without one."""
    lacking = [
        Table(each.layout.kind, [], [[]])
        for each in new.verdicts
        if each.layout and each.layout.missing and not each.skipped and each.basis != GUESSED
    ]
    gone = replaced(base, new.tables.parts)
    headers = [join.place for table in gone for join in table.joins if join.columns]
    return [*(table.place for table in (*gone, *replaced(base, lacking))), *headers]


def _updated(mine: Tables, base: Tables, read: Tables, fresh: Collection[str], retired: Collection[str]) -> Tables:
    """First the files that stay are read anew, and then the fresh ones take the place of the tables of their kinds."""
    again = [table for table in read.parts if not _is_in(table.place, fresh)]
    staying = [table for table in base.parts if not _is_in(table.place, fresh) and table.place not in retired]
    own = replace(mine, notes=_without(mine.notes, base.notes), assumed=_without(mine.assumed, base.assumed))
    tables = replace(merged(Tables(tuple(staying)), own, Tables(tuple(again))), **read.planning())
    if not fresh:
        return replace(tables, notes=read.notes + own.notes, assumed=read.assumed + own.assumed, skipped=read.skipped)
    tables, incoming, notes = replace(tables, read_on=read.read_on), [], list(read.notes)
    for table in (table for table in read.parts if _is_in(table.place, fresh)):
        table, overtaken = _with_edits(table, base, mine)
        incoming.append(table)
        if overtaken:
            notes.append(
                f"The new {table.place} replaces {count(overtaken, 'edit')} that you had made to {table.title}."
            )
    new = replace(tables, parts=tuple(incoming), notes=tuple(notes), assumed=read.assumed, skipped=read.skipped)
    return rolled(replace(tables, horizon_start=mine.horizon_start), bare_problem(mine), new)


def _with_edits(new: Table, base: Tables, mine: Tables) -> tuple[Table, int]:
    """With the edits to the table that it replaces, which may have been typed in whole. Counts those that are lost."""
    as_read = {(table.kind, table.place): table for table in base.parts}
    pairs = [(as_read.get((own.kind, own.place), Table(own.kind, [], [])), own) for own in replaced(mine, [new])]
    pairs = [(old, own) for old, own in pairs if old.rows != own.rows and (old.rows or (base.parts and not own.place))]
    pairs = [pair for pair in pairs if pair[1].place == new.place] or pairs
    if len(pairs) == 1 and pairs[0][1].wide == new.wide:
        return carried_over(*pairs[0], new)
    return new, sum(row not in old.rows for old, own in pairs for row in own.rows)


def _without(texts: tuple[str, ...], others: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(text for text in texts if text not in others)
