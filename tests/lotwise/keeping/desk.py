"""What a planner does on the pages, done straight on the store."""

from dataclasses import replace
from datetime import date

from lotwise.data.changes import apply_changes
from lotwise.keeping import edits, releases, uploads
from lotwise.keeping.preview import preview
from lotwise.keeping.reading import reading_of
from lotwise.reading import build_problem
from lotwise.reading.editing import editable, edited
from lotwise.store import data_sets, scenarios, sources
from lotwise.store.database import Database
from solver.solve import solve

PLANT = {
    "items.csv": "item,setup_cost,holding_cost,safety_stock\nA,50,1,4\nB,50,1,0",
    "routing.csv": "item,resource,unit_time\nA,Saw,1\nB,Saw,1",
    "resources.csv": "resource,capacity,overtime_cost\nSaw,400,9",
}


def week(number):
    return f"2027-W{number:02}"


def sales(orders):
    """`orders` has the item, week and quantity by number."""
    rows = (f"{name},{item},{date.fromisocalendar(2027, at, 3)},{size}" for name, (item, at, size) in orders.items())
    return {"sales orders.csv": "\n".join(["Order,Item,Due date,Qty", *rows])}


class Desk:
    def __init__(self, folder):
        self.folder, self.db, self.id = folder, Database(folder), None

    def restart(self):
        self.db.close()
        self.db = Database(self.folder)

    @property
    def base(self):
        return scenarios.listed(self.db, self.id)[0]

    @property
    def tables(self):
        return data_sets.tables(self.db, self.id)

    @property
    def problem(self):
        return build_problem(self.tables)

    @property
    def draft(self):
        return edits.draft_of(self.db, self.id)

    def offer(self, files, is_into=True):
        return uploads.take(self.db, _encoded(files), self.id, is_into)[0]

    def add(self, upload, files):
        uploads.add_files(self.db, upload, _encoded(files))

    def say(self, upload, change):
        sources.save(self.db, upload, change(reading_of(self.db, upload)).to_json())

    def errors(self, upload):
        return [str(error) for error in preview(self.db, upload).errors]

    def load(self, upload):
        assert not self.errors(upload)
        self.id = uploads.load(self.db, upload)[0].data_set.id

    def upload(self, files, is_into=True):
        self.load(self.offer(files, is_into))

    def read_anew(self):
        return uploads.begin(self.db, {}, self.id)

    def change(self, edit):
        edits.save_edit(self.db, self.id, self.base.data_set.revision, edit((self.draft or [self.tables])[0]))

    def set(self, **settings):
        self.change(lambda tables: replace(tables, **settings))

    def type(self, kind, name, column, text):
        """Into the first row that holds `name`."""

        def edit(tables):
            stored, table = editable(tables, kind, self.problem)[0]
            row = next(at for at, cells in enumerate(table.rows) if name in cells)
            return tables.with_table(stored, edited(table, {row: {table.columns.index(column): text}}, [], []))

        self.change(edit)

    def release(self, *changes):
        """The answer to a question, as a draft."""
        scenario = scenarios.draft(self.db, self.base, changes) if changes else self.base
        posed = apply_changes(self.problem, "mlclsp", changes)
        assert not posed.misfits
        releases.release(self.db, scenario, scenario.data_set.revision, solve(posed.problem, method="lot-for-lot"))
        return scenario


def _encoded(files):
    return {name: text if isinstance(text, bytes) else text.encode() for name, text in files.items()}
