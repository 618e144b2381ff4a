"""The file with the planner's current plan: an exported plan, or a list of lots."""

import dataclasses
import re
from pathlib import Path

from openpyxl.utils import get_column_letter

from lotwise.data.findings import Findings, InputError, refusal
from lotwise.data.settings import Settings
from lotwise.data.tables import Cell, Table, Tables
from lotwise.data.vocabulary import key
from lotwise.reading.formats.files import blaming, open_tabs
from lotwise.reading.formats.grid import Grid, Raw
from lotwise.reading.layouts.sheets import is_exported_plan, open_sheets
from lotwise.reading.upload import interpret
from lotwise.reading.values.names import protected, text_of
from solver.model.models import MODELS

_EXPORTED = {
    "item": "Item",
    "period": "Start",
    "quantity": "Quantity",
    "order": "ID",
    "already_ordered": "Already ordered",
    "alternative": "Alternative",
}


def with_current_file(tables: Tables, name: str, content: bytes, settings: Settings) -> Tables:
    """The file's lots take the place of any current plan among the tables."""
    with blaming(name):
        tabs = open_tabs(name, content, settings.encoding)
        orders = next((tab.load() for tab in tabs if tab.name == "Orders"), None) if is_exported_plan(tabs) else None
    found = Tables((_exported(orders, name),)) if orders else _listed(name, content, settings)
    others = (table for table in tables.parts if table.kind != "current")
    said = {"notes": (*tables.notes, *found.notes), "assumed": (*tables.assumed, *found.assumed)}
    return dataclasses.replace(tables, parts=(*others, *found.parts), notes=said["notes"], assumed=said["assumed"])


def is_export(path: Path) -> bool:
    with blaming(path.name):
        return is_exported_plan(open_tabs(path.name, path.read_bytes(), None))


def exported_model(name: str, content: bytes) -> str | None:
    """The model that an exported plan was made under."""
    with blaming(name):
        tabs = open_tabs(name, content, None) if content.startswith(b"PK") else []
        rows = next(tab.load().rows for tab in tabs if tab.name == "Summary") if is_exported_plan(tabs) else []
    said = (re.match(r"(\w+) \(.*\), method: ", cell) for row in rows for cell in row if isinstance(cell, str))
    return next((found[1].lower() for found in said if found and found[1].lower() in MODELS), None)


def _exported(grid: Grid, name: str) -> Table:
    """A report's names stand as they are, so none is taken for a total or a date."""
    headings, place = grid.rows[0], f"{name}, sheet Orders"
    columns = {column: headings.index(heading) for column, heading in _EXPORTED.items() if heading in headings}
    if not columns.keys() >= {"item", "period", "quantity"}:
        raise refusal(place, "The columns Item, Start and Quantity are needed. Export the plan again.")

    def cell(column: str, row: list[Raw]) -> Cell:
        value = row[columns[column]] if columns[column] < len(row) else None
        if column in ("quantity", "already_ordered") and isinstance(value, float | None):
            return float(value or 0)
        text = value if isinstance(value, str) else text_of(value)
        return (protected(text) if text else None) if column != "period" else text or None

    rows = [[cell(column, row) for column in columns] for row in grid.rows[1:]]
    marks = [get_column_letter(at + 1) for at in columns.values()]
    return Table("current", list(columns), rows, False, place, [str(line) for line in grid.lines[1:]], marks)


def _listed(name: str, content: bytes, settings: Settings) -> Tables:
    findings = Findings()
    sheets = [sheet for sheet in open_sheets([(name, content)], settings.encoding, findings) if not sheet.unread]
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if key(sheet.name) in ("currentplan", "orders", "lots", "plan")][:1]
    if not sheets:
        findings.raise_errors()
        raise refusal(name, "No list of lots was found. Give an exported plan, or name the sheet Current plan.")
    headings = {key(heading) for heading in sheets[0].header.headings}
    mapped = {heading: column for heading, column in settings.columns.items() if key(heading) in headings}
    if key("already_ordered") in headings:  # our own order list, whose other columns are for people and for the ERP
        mapped |= {text: "ignore" for text in sheets[0].header.headings if text and text not in (*_EXPORTED, "id")}
    told = {sheets[0].name or name: "current"}
    upload = interpret(sheets, dataclasses.replace(settings, tables=told, columns=mapped, horizon_start=None), findings)
    if upload.errors:
        raise InputError(upload.errors)
    return upload.tables
