"""Uploaded files on their way into a data set. They are stored at once, and loaded when they read without error."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import asdict, replace
from pathlib import PurePath

from lotwise.data.samples import Sample
from lotwise.data.settings import Settings
from lotwise.data.tables import Table, Tables
from lotwise.keeping.edits import save_tables
from lotwise.keeping.preview import MAPPINGS, Preview, preview
from lotwise.keeping.reading import Reading, forget_files, reading_of
from lotwise.reading import build_problem
from lotwise.reading.current_plan import exported_model
from lotwise.reading.editing import replaced
from lotwise.store import data_sets, releases, scenarios, sources
from lotwise.store.database import Database, StoreError
from lotwise.store.records import Scenario
from lotwise.week.news import News
from lotwise.week.rolling import still_applying
from solver.model.models import usual_model

_MOST_MAPPINGS = 200

_FEW_FILES = 5


def take(db: Database, files: Mapping[str, bytes], shown: int | None, is_into: bool) -> tuple[int, bool]:
    """Stores the files for the data set that they belong to, and says whether they may be loaded unasked.

    After a release, `is_into` is the default, so it does not hold for another plant's files. Files with no demand
    belong to the data set that is shown if they are about its items, but replace none of its tables unasked.
    """
    upload_id = begin(db, files, shown if is_into else None)
    if not shown:
        return upload_id, True
    new, old = preview(db, upload_id).alone, data_sets.tables(db, shown)
    if is_into:
        has_release = bool(releases.listed(db, shown))
        moves = has_release and _is_foreign(new.tables.of("demand"), old.parts)
    else:
        is_known = all(each.usable or each.lent or each.sheet.unread for each in new.verdicts)
        moves = is_known and bool(new.tables.parts) and not new.tables.of("demand")
        moves = moves and not _is_foreign(new.tables.parts, old.parts)
    if not moves:
        return upload_id, True
    sources.delete(db, upload_id)
    is_sure = is_into or not any(table.rows for table in replaced(old, new.tables.parts))
    return begin(db, files, None if is_into else shown), is_sure


def begin(db: Database, files: Mapping[str, bytes], into: int | None) -> int:
    """Stores the files for review. With none, it is the data set's own files that are to be read anew."""
    return sources.add(db, into, Reading().to_json(), files)


def add_files(db: Database, upload_id: int, files: Mapping[str, bytes]) -> None:
    """A file takes the place of one with its name, and of that one's corrections."""
    with db.transaction():
        old = sources.files(db, upload_id)
        reading = reading_of(db, upload_id).without_cells(name for name in files if old.get(name) != files[name])
        sources.save(db, upload_id, reading.to_json(), {**old, **files})


def remove_file(db: Database, upload_id: int, name: str) -> None:
    with db.transaction():
        files = {each: content for each, content in sources.files(db, upload_id).items() if each != name}
        sources.save(db, upload_id, reading_of(db, upload_id).without_cells([name]).to_json(), files)


def load(db: Database, upload_id: int) -> tuple[Scenario, list[int]]:
    """Returns the base scenario, and the others of whose changes nothing still applies."""
    with db.transaction():
        found, into = preview(db, upload_id), sources.get(db, upload_id).data_set_id
        if found.errors:
            raise StoreError("The data has changed, and these files no longer fit it. Review them again.")
        spent = _update(db, into, found.tables) if into else []
        into = (
            into
            or data_sets.create(db, _name(found), found.tables, usual_model(build_problem(found.tables))).data_set.id
        )
        for model in filter(None, (exported_model(*file) for file in sources.files(db, upload_id).items())):
            data_sets.set_model(db, into, model)
        sources.delete(db, upload_id)
        sources.add(db, into, replace(found.reading, planning={}).to_json(), found.files, found.read)
        db.remember(MAPPINGS, [asdict(choice) for choice in found.reading.choices[-_MOST_MAPPINGS:]])
        forget_files()
        return scenarios.listed(db, into)[0], spent


def load_sample(db: Database, sample: Sample) -> Scenario:
    """It is read with nothing that the planner has said of other files."""
    files = {sample.path.name: sample.path.read_bytes()}
    tables = Reading().read(files, Settings()).tables
    with db.transaction():
        base = data_sets.create(db, sample.name, tables, usual_model(build_problem(tables)))
        sources.add(db, base.data_set.id, Reading().to_json(), files, tables)
        return base


def _is_foreign(new: Collection[Table], old: Collection[Table]) -> bool:
    mine, theirs = (
        {
            name
            for table in tables
            for column in ("item", "parent", "component")
            for name in table.column(column)
            if name
        }
        for tables in (new, old)
    )
    return bool(mine) and mine.isdisjoint(theirs)


def _update(db: Database, data_set_id: int, tables: Tables) -> list[int]:
    """Each scenario keeps what still applies of its changes. One of which nothing does is left as it is."""
    base, *others = scenarios.listed(db, data_set_id)
    news, spent = News(data_sets.tables(db, data_set_id), tables, is_upload=True), []
    save_tables(db, data_set_id, base.data_set.revision, tables, is_upload=True)
    for scenario in (*others, *scenarios.drafts(db, data_set_id)):
        if not (changes := still_applying(scenario.changes, news)):
            spent.append(scenario.id)
        elif changes != scenario.changes:
            scenarios.save_changes(db, scenario.id, scenario.revision, changes)
    return spent


def _name(found: Preview) -> str:
    """After the file with the demand, unless that is one export among many."""
    if len(found.files) > _FEW_FILES:
        return "My plant"
    demand = [each.sheet.file for each in found.verdicts if each.layout and each.layout.kind == "demand"]
    return PurePath([*demand, *found.files][0]).stem
