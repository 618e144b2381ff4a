"""Uploaded files on their way to a data set. Nothing is saved until they read without error."""

from __future__ import annotations

import dataclasses
import uuid
from dataclasses import dataclass, field
from pathlib import PurePath

import streamlit as st

from lotwise.data.findings import Finding, Findings
from lotwise.data.settings import ANY_UNIT, Settings
from lotwise.data.tables import Tables
from lotwise.reading.layouts.choices import Choice
from lotwise.reading.layouts.sheets import Sheet, open_sheets
from lotwise.reading.upload import Upload, interpret
from lotwise.store.records import DataSet
from lotwise.ui.common import released, workspace
from lotwise.ui.data.questions import remembered_answers
from lotwise.ui.data.units import remembered_factors
from lotwise.week.rolling import rolled

_MAPPINGS, _MOST_MAPPINGS = "sheet_mappings_v1", 200


@dataclass
class Intake:
    files: dict[str, bytes]
    settings: Settings
    into: int | None = None  # the data set whose tables these files replace, kind by kind
    choices: list[Choice] = field(
        default_factory=lambda: [Choice(**each) for each in workspace.recall(_MAPPINGS) or []]
    )
    is_open: bool = True  # shown for review
    scope: str = field(default_factory=lambda: uuid.uuid4().hex)
    sheets: list[Sheet] = field(init=False)
    unreadable: list[Finding] = field(init=False)
    upload: Upload = field(init=False)
    errors: list[Finding] = field(init=False)

    def __post_init__(self) -> None:
        self._open()
        self._read()

    @property
    def name(self) -> str:
        """After the file with the demand."""
        demand = [each.sheet.file for each in self.upload.verdicts if each.layout and each.layout.kind == "demand"]
        return PurePath([*demand, *self.files][0]).stem

    def set(self, settings: Settings) -> None:
        before, self.settings = self.settings, settings
        if settings.encoding != before.encoding:
            self._open()
        if settings != before:
            self._read()

    def choose(self, choice: Choice | None, instead_of: Choice | None) -> None:
        """Without a choice, the sheet is recognised automatically again."""
        stale = [instead_of] if instead_of and (choice is None or instead_of.name == choice.name) else []
        self.choices = [each for each in self.choices if each not in stale] + ([choice] if choice else [])
        self._read()

    def correct(self, tables: Tables) -> None:
        self.upload = dataclasses.replace(self.upload, tables=tables)
        self.errors = self.upload.all_errors()

    def answer(self, tables: Tables) -> None:
        self.settings = dataclasses.replace(self.settings, unit_factors=tables.unit_factors)
        self.correct(tables)

    def load(self) -> None:
        if data_set := self._target():
            if not released.roll_forward(data_set, self.upload.tables):
                self._read()
                return
        else:
            self.into = workspace.create_data_set(self.name, self.upload.tables).data_set.id
        workspace.remember(_MAPPINGS, [dataclasses.asdict(choice) for choice in self.choices[-_MOST_MAPPINGS:]])
        self.is_open = False

    def reopen(self) -> None:
        self.is_open = True

    def _target(self) -> DataSet | None:
        scenario = workspace.current()
        return scenario.data_set if scenario and scenario.data_set.id == self.into else None

    def _open(self) -> None:
        findings = Findings()
        self.sheets = open_sheets(list(self.files.items()), self.settings.encoding, findings)
        self.unreadable = findings.errors

    def _read(self) -> None:
        findings = Findings()
        findings.errors += self.unreadable
        self.upload = interpret(self.sheets, self.settings, findings, self.choices)
        tables = self.upload.tables
        if data_set := self._target():
            is_empty = not any(table.rows for table in tables.parts)
            tables = rolled(workspace.tables(data_set), workspace.base_problem(data_set), tables)
            if is_empty and not self.upload.errors:
                self.upload.errors.append(
                    Finding("", 'These files hold no planning table. Map one under "Tables and columns".', "table")
                )
        self.correct(tables)


def pending() -> Intake | None:
    return st.session_state.get("data_intake")


def discard() -> None:
    st.session_state.pop("data_intake", None)


def take(files: dict[str, bytes], into: DataSet | None) -> None:
    """Loads the files if they can be. Corrected or missing files join an upload that is under review."""
    earlier = pending()
    if earlier and earlier.is_open and (files.keys() & earlier.files.keys() or _only_lacks_demand(earlier)):
        intake = Intake(earlier.files | files, earlier.settings, earlier.into, earlier.choices)
    elif into:
        old = workspace.tables(into)
        kept = old.planning()
        kept["statuses"] = remembered_answers() | kept["statuses"]
        kept["unit_factors"] = remembered_factors() | {
            unit: size for unit, size in old.unit_factors.items() if unit != ANY_UNIT
        }
        intake = Intake(files, Settings(**kept), into.id)
        if released.history(into) and _is_another_plant(intake.upload.tables, old):
            intake = Intake(files, Settings(statuses=remembered_answers(), unit_factors=remembered_factors()))
    else:
        intake = Intake(files, Settings(statuses=remembered_answers(), unit_factors=remembered_factors()))
    st.session_state["data_intake"] = intake
    if not intake.errors:
        intake.load()


def _is_another_plant(new: Tables, old: Tables) -> bool:
    """Uploads go into a data set with a released plan unasked, so files that share no item with it must not."""
    mine, theirs = ({name for table in each.of("demand") for name in table.column("item")} for each in (new, old))
    return bool(mine) and mine.isdisjoint(theirs)


def _only_lacks_demand(intake: Intake) -> bool:
    tables = intake.upload.tables
    return bool(tables.parts) and not tables.of("demand") and len(intake.errors) == 1
