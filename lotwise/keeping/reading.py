"""How a data set's files are read: all that the planner has said about them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from typing import Any

from lotwise.data.findings import Finding, Findings
from lotwise.data.settings import Planning, Settings
from lotwise.reading.formats.grid import Grid
from lotwise.reading.layouts.choices import Choice
from lotwise.reading.layouts.sheets import Correction, Sheet, corrected_tabs, open_sheets
from lotwise.reading.upload import Upload, interpret
from lotwise.store import sources
from lotwise.store.database import Database

Corrections = dict[str, dict[str, dict[str, str]]]  # the text typed, by file, sheet and cell


@dataclass(frozen=True)
class Reading:
    """Plain data, stored as JSON. An upload's holds only what was said in its review."""

    spelling: dict[str, Any] = field(default_factory=dict)  # date order, decimal mark and the like
    planning: dict[str, Any] = field(default_factory=dict)  # the settings that were changed in the review
    choices: list[Choice] = field(default_factory=list)
    forgotten: list[Choice] = field(default_factory=list)
    corrections: Corrections = field(default_factory=dict)
    retired: list[str] = field(default_factory=list)  # the places of the sheets that later files have replaced

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Reading:
        return cls(
            **{**stored, **{name: [Choice(**each) for each in stored[name]] for name in ("choices", "forgotten")}}
        )

    def after(self, earlier: Reading) -> Reading:
        """All that was said `earlier`, and then this."""
        choices = [each for each in earlier.choices if each not in (*self.forgotten, *self.choices)] + self.choices
        said = replace(earlier, spelling=earlier.spelling | self.spelling, planning=self.planning, choices=choices)
        for file, sheets in self.corrections.items():
            for sheet, cells in sheets.items():
                said = said.with_cells(file, sheet, cells)
        return said

    def with_choice(self, choice: Choice | None, instead_of: Choice | None) -> Reading:
        """Without a choice, the sheet is recognised automatically again."""
        stale = [instead_of] if instead_of and (choice is None or instead_of.name == choice.name) else []
        choices = [each for each in self.choices if each not in stale] + ([choice] if choice else [])
        return replace(self, choices=choices, forgotten=self.forgotten + stale)

    def with_settings(self, changed: Mapping[str, Any]) -> Reading:
        planning = {name: value for name, value in changed.items() if name in Planning().planning()}
        spelling = {name: value for name, value in changed.items() if name not in planning}
        return replace(self, planning=self.planning | planning, spelling=self.spelling | spelling)

    def with_cells(self, file: str, sheet: str, cells: Mapping[str, str]) -> Reading:
        sheets = self.corrections.get(file, {})
        return replace(
            self, corrections=self.corrections | {file: sheets | {sheet: {**sheets.get(sheet, {}), **cells}}}
        )

    def without_cells(self, files: Iterable[str]) -> Reading:
        gone = set(files)
        return replace(self, corrections={file: each for file, each in self.corrections.items() if file not in gone})

    def read(self, files: Mapping[str, bytes], settings: Settings) -> Upload:
        findings, sheets = Findings(), list[Sheet]()
        for name, content in files.items():
            opened, errors = _opened(name, content, settings.encoding, self._cells(name))
            sheets += [sheet for sheet in opened if sheet.place not in self.retired]
            findings.errors += errors
        return interpret(sheets, settings, findings, self.choices)

    def grid(self, file: str, content: bytes, sheet: str, encoding: str | None) -> Grid:
        """The sheet as it stands in the file, with the corrections."""
        return _grid(file, content, sheet, encoding, self._cells(file))

    def _cells(self, file: str) -> tuple[Correction, ...]:
        return tuple((sheet, *pair) for sheet, own in self.corrections.get(file, {}).items() for pair in own.items())


def reading_of(db: Database, source_id: int) -> Reading:
    return Reading.from_json(sources.reading(db, source_id))


@lru_cache(2)
def _grid(file: str, content: bytes, sheet: str, encoding: str | None, cells: tuple[Correction, ...]) -> Grid:
    return next(tab for tab in corrected_tabs(file, content, encoding, cells) if tab.name == sheet).load()


@lru_cache(32)
def _opened(
    name: str, content: bytes, encoding: str | None, cells: tuple[Correction, ...]
) -> tuple[list[Sheet], list[Finding]]:
    findings = Findings()
    return open_sheets([(name, content)], encoding, findings, cells), findings.errors


forget_files = _opened.cache_clear
