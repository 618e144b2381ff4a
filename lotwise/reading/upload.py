"""From opened sheets to tables: the whole of reading, short of building the problem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from lotwise.data.clock import today
from lotwise.data.declarations import TITLES
from lotwise.data.findings import Finding, Findings, InputError, control, quoted, some
from lotwise.data.settings import Settings
from lotwise.data.tables import Table, Tables
from lotwise.reading.assembly.build import build_problem
from lotwise.reading.formats.collector import collector_paused
from lotwise.reading.layouts.bodies import Body, body_of
from lotwise.reading.layouts.choices import Choice
from lotwise.reading.layouts.layouts import MATRIX
from lotwise.reading.layouts.recognition import recognise, side_tables
from lotwise.reading.layouts.sheets import Sheet
from lotwise.reading.layouts.shop import wanted_columns
from lotwise.reading.layouts.verdicts import CHOSEN, Verdict
from lotwise.reading.links.keys import link_keys
from lotwise.reading.links.names import link_names
from lotwise.reading.links.operations import with_choices
from lotwise.reading.links.suppliers import with_one_supplier
from lotwise.reading.rows.conventions import Conventions
from lotwise.reading.rows.data_rows import keep_data_rows
from lotwise.reading.tables.account import with_account
from lotwise.reading.tables.bom import read_bom
from lotwise.reading.tables.bom_lines import settle_lines
from lotwise.reading.tables.capacity import read_capacity, read_holidays, read_resources, weekly_pattern
from lotwise.reading.tables.changeovers import matrix_table, read_changeovers
from lotwise.reading.tables.columns import Listing
from lotwise.reading.tables.items import read_items
from lotwise.reading.tables.orders import read_orders
from lotwise.reading.tables.routing import read_routing
from lotwise.reading.tables.stock import read_stock
from lotwise.reading.tables.ways import read_alternatives, read_suppliers, with_versions
from lotwise.reading.tables.wide import wide_table
from lotwise.reading.values.periods import two_way_date

_READERS: dict[str, Callable[[Listing], None]] = {
    **dict.fromkeys(("demand", "receipts", "production_orders"), read_orders),
    "bom": read_bom,
    "items": read_items,
    "routing": read_routing,
    "resources": read_resources,
    "capacity": read_capacity,
    "stock": read_stock,
    "alternatives": read_alternatives,
    "changeovers": read_changeovers,
    "suppliers": read_suppliers,
    "holidays": read_holidays,
}


@dataclass(frozen=True)
class Upload:
    """What was made of the files. With errors, the tables are what could be read despite them."""

    tables: Tables
    verdicts: list[Verdict]
    errors: list[Finding]

    def all_errors(self) -> list[Finding]:
        """The errors of reading and those in the tables, but none that merely follows from a table being unread."""
        try:
            build_problem(self.tables)
        except InputError as error:
            unsettled = any(finding.setting or ", cell " not in finding.place for finding in self.errors)
            return self.errors + [each for each in error.findings if not unsettled or each.stands_alone]
        return self.errors


@collector_paused()
def interpret(sheets: list[Sheet], settings: Settings, findings: Findings, choices: Sequence[Choice] = ()) -> Upload:
    verdicts = recognise(sheets, settings, choices, findings)
    bodies, wanted = [], wanted_columns(verdicts)
    for verdict in verdicts:
        if verdict.usable and verdict.layout:
            sides = side_tables(verdict.layout, wanted)
            verdict.layout.lent = {
                at: TITLES[side.kind] for side in sides for at in (*side.fields.values(), *side.spread)
            }
            bodies += [body_of(layout, findings) for layout in (verdict.layout, *sides)]
            for note in verdict.sheet.grid.notes:
                findings.assume(verdict.sheet.place, note)
    parts = _distinct(_tables(bodies, settings, findings), findings)
    skipped = [verdict for verdict in verdicts if verdict.skipped and not verdict.lent]
    if unasked := [each for each in skipped if not each.sheet.own and each.basis != CHOSEN and each.skipped != "empty"]:
        findings.warn("", f"Skipped: {some([f'{each.sheet.place} ({each.skipped})' for each in unasked], 12)}.")
    planning = settings.planning()
    planning["horizon_start"] = start_of(settings, findings)
    reasons = tuple(f"{verdict.sheet.place}: {verdict.skipped}" for verdict in skipped)
    notes, assumed = (tuple(dict.fromkeys(said)) for said in (findings.warnings, findings.assumed))
    tables = Tables(tuple(parts), notes, assumed, reasons, read_on=str(today()), **planning)
    return Upload(tables, verdicts, findings.errors)


def _tables(bodies: list[Body], settings: Settings, findings: Findings) -> list[Table]:
    @cache
    def named_in(kind: str) -> set[str]:
        names: set[str] = set()
        for body in (body for body in bodies if body.layout.kind == kind):
            if kind != "bom":
                names.update(body.texts("item"))
                continue
            lines = zip(body.texts("parent"), body.texts("component"), body.texts("level"), strict=True)
            names.update(name for line in lines if line[1] and (line[0] or line[2]) for name in line[:2])
        return names

    def is_part(body: Body, name: str) -> bool:
        if (body.layout.kind, name) == ("capacity", "*"):  # all resources, and no sum
            return True
        return name in named_in("bom") or (body.layout.kind != "items" and name in named_in("items"))

    for body in sorted(bodies, key=lambda body: body.layout.kind != "items"):
        keep_data_rows(body, partial(is_part, body), settings, findings)
        if (
            not body.rows
            and not any(each.is_data for each in body.dropped)
            and body.layout.sheet.alone
            and not body.layout.partial
            and "already_ordered" not in body.fields  # our own order list, with nothing left to order
        ):
            findings.warn(body.place, "This file has headings but no rows. Check that the export is complete.")
    conventions, tables = Conventions(bodies, settings, findings), []
    for body in bodies:
        if body.periods:
            tables.append((matrix_table if body.layout.shape == MATRIX else wide_table)(body, conventions, findings))
            continue
        listing = Listing(body, conventions, findings)
        _READERS.get(body.layout.kind, Listing.read_declared)(listing)
        if body.layout.kind == "bom":
            settle_lines(listing, settings.cumulative_bom, lambda name: name in named_in("demand"))
        tables.append(listing.table())
    link_keys(tables, bodies)
    link_names(tables, [body for body in bodies if body.layout.kind == "items"])
    tables = [
        weekly_pattern(with_account(table, body, conventions.settled_decimal(body), findings))
        for table, body in zip(tables, bodies, strict=True)
    ]
    tables = with_choices(with_versions(with_one_supplier(tables, bodies), bodies), findings)
    return sorted(tables, key=lambda table: list(TITLES).index(table.kind))


def _distinct(tables: list[Table], findings: Findings) -> list[Table]:
    """The same table given twice counts once."""
    kept: list[Table] = []
    for table in tables:
        twin = next((other for other in kept if _content(other) == _content(table)), None)
        if twin is None:
            kept.append(table)
        elif table.rows:
            findings.warn(table.place, f"This is the same as {twin.place} and counts once.")
    return kept


def _content(table: Table) -> tuple[object, ...]:
    """Two lines may well have the same matrix."""
    meaning = (table.captions, table.tags, table.holds) if table.kind == "changeovers" else ()
    return table.kind, table.columns, table.rows, *meaning


def start_of(settings: Settings, findings: Findings) -> str | None:
    """The horizon's start, with a date spelled year first."""
    if settings.horizon_start is None:
        return None
    text = str(settings.horizon_start).strip()
    days = list(dict.fromkeys(str(period.first_day) for period in two_way_date(text) or () if period))
    if len(days) == 2 and not settings.date_order and "." not in text:
        message = (
            f"{quoted(text)} could be {' or '.join(days)}. Write it in one of these ways in {control('horizon_start')}."
        )
        findings.error("", message, "horizon_start")
    return days[-(settings.date_order == "mdy")] if days else text or None
