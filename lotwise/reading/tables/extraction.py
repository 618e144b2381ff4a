"""From a table's raw rows to a `Table` in the clean workbook's terms."""

from __future__ import annotations

import difflib
import re

from lotwise.data.declarations import COLUMNS, DECLARED
from lotwise.data.findings import Findings, control, quoted
from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import DAYS, FIELDS, HOURS, is_word, key, readings, unit_in, words
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.layouts import ACROSS
from lotwise.reading.tables.cells import NumberReader, read_names, read_periods
from lotwise.reading.tables.conventions import Conventions
from lotwise.reading.values.names import text_of
from lotwise.reading.values.periods import parse_period

Columns = dict[str, list[Cell]]


def read_columns(body: Body, conventions: Conventions, findings: Findings) -> Columns:
    """A list's columns by their clean names, with what only some exports have folded in."""
    kind, fields = body.layout.kind, body.fields
    columns: Columns = {}

    def numbers(name: str, scales: list[float] | float = 1.0) -> list[Cell]:
        return NumberReader(body, fields[name], name, conventions).read(scales)

    for name in (name for name in (*COLUMNS[kind], "unit") if name in fields):
        if name == "period":
            columns[name] = [text or None for text in read_periods(body, conventions)]
        elif DECLARED[kind][name].is_text:
            columns[name] = read_names(body, name, findings)
        elif DECLARED[kind][name].kind == "hours":
            columns[name] = numbers(name, _hours_per_figure(body, name, findings))
        elif name == "overtime_cost":
            columns[name] = numbers(name, 1 / (unit_in(body.heading(name), HOURS) or 1))
        elif name == "lead_time" and (days := unit_in(body.heading(name), DAYS)):
            columns["lead_time_days" if days == 1 else "lead_time_weeks"] = numbers(name)
        elif name == "lead_time" and any(text[-1:].isalpha() and text[:1].isdigit() for text in body.texts(name)):
            columns |= _lead_times_with_units(body, conventions)
        else:
            columns[name] = numbers(name)
    for name in ("lead_time_days", "lead_time_weeks", "purchase_days"):
        if name in fields:
            target = name.replace("purchase", "lead_time")
            columns[target] = [
                old or new for old, new in zip(columns.get(target, numbers(name)), numbers(name), strict=True)
            ]
    if "done" in fields and not _is_open_quantity(body.heading("quantity")):
        columns["quantity"] = list(map(_still_open, columns["quantity"], numbers("done")))
        findings.warn(body.place, f"{quoted(body.heading('done'))} is taken off {quoted(body.heading('quantity'))}.")
    if kind == "routing" and "unit_time" not in fields:
        columns["unit_time"] = [_divided(1.0, rate) if rate else None for rate in numbers("rate")]
    elif kind == "routing" and "base_quantity" in fields:
        columns["unit_time"] = list(map(_divided, columns["unit_time"], numbers("base_quantity")))
    if kind in ("bom", "items") and any(flags := _phantom_flags(body)):
        columns["phantom"] = flags
    _warn_of_misfits(body, columns, conventions.settings.bucket, findings)
    return columns


def list_table(body: Body, columns: Columns, rows: list[int] | None = None) -> Table:
    """`rows` gives the body's row behind each entry, where not all are kept."""
    aliases = {"lead_time_days": "lead_time", "lead_time_weeks": "lead_time", "parent": "level"}
    sources = [body.fields.get(name, body.fields.get(aliases.get(name, ""))) for name in columns]
    used = {*body.fields.values(), *body.periods}
    return Table(
        body.layout.kind,
        list(columns),
        [list(row) for row in zip(*columns.values(), strict=True)],
        place=body.place,
        row_marks=body.row_marks if rows is None else [body.row_marks[row] for row in rows],
        column_marks=["" if column is None else body.column_marks[column] for column in sources],
        unread=[text for at, text in enumerate(body.headings) if text and at not in used and not body.layout.partial],
        partial=body.layout.partial,
    )


def wide_table(body: Body, conventions: Conventions, findings: Findings) -> Table:
    name, labels = body.layout.name_field, read_periods(body, conventions)
    _check_repeats(body, labels, findings)
    is_time = body.layout.kind in ("capacity", "overtime")
    stated = (unit_in(f"in {text}", HOURS) for text in (*body.layout.sheet.names, body.heading(name)) if is_time)
    scale = next((unit for unit in stated if unit), 1.0)
    if scale != 1:
        findings.warn(body.place, "By the table's title, these figures are not hours. They are converted to hours.")
    figures = [NumberReader(body, column, "quantity", conventions).read(scale) for column in body.periods]
    return Table(
        body.layout.kind,
        [name, *labels],
        [list(row) for row in zip(read_names(body, name, findings), *figures, strict=True)],
        wide=True,
        place=body.place,
        row_marks=body.row_marks,
        column_marks=[body.column_marks[column] for column in (body.fields[name], *body.periods)],
        header_mark=body.header_mark,
    )


def _check_repeats(body: Body, labels: list[str], findings: Findings) -> None:
    """A period may come again a year later, if it names no year, but not sooner."""
    seen: dict[object, int] = {}
    for at, label in enumerate(labels):
        period = parse_period(label)
        same = label if period.unit in ("label", "past") else period
        year = {"week": 26, "month": 7, "quarter": 3, "number": 12}.get(period.unit) if not period.first_day else None
        if same in seen and at - seen[same] < (year or len(labels)) and (body.layout.shape == ACROSS or year):
            message = f"The period {quoted(label)} stands twice. Correct its heading, or join the two."
            findings.error(body.where(None, body.periods[at]), message)
        seen[same] = at


def _hours_per_figure(body: Body, name: str, findings: Findings) -> list[float]:
    """By the heading, or row by row where another column gives the unit."""
    stated = unit_in(body.heading(name), HOURS) or 1.0
    beside = body.fields[name] + 1
    column = body.fields.get(f"{name}_unit", body.fields.get("unit_time_unit"))
    if beside < len(body.headings) and key(body.headings[beside]) in ("unit", "un", "uom", "einheit", "eh"):
        column = beside
    scales = [stated] * len(body.rows)
    for row, cells in enumerate(body.rows if column is not None else []):
        assert column is not None
        unit = words(text_of(cells[column]))
        if unit in DAYS:
            findings.error(
                body.where(row, column), f"{quoted(unit)} is no fixed number of hours. Give the time in hours."
            )
        scales[row] = HOURS.get(unit, stated)
    if any(scale != 1 for scale in scales):
        message = "is converted to hours. Times, capacities and overtime costs that name no unit are taken as hourly."
        findings.warn(body.place, f"{quoted(body.heading(name))} {message}")
    return scales


def _lead_times_with_units(body: Body, conventions: Conventions) -> Columns:
    """Cells such as 2W or 10 days are lengths of time; bare numbers beside them stay periods."""
    values = NumberReader(body, body.fields["lead_time"], "lead_time_days", conventions).read()
    timed = [text[-1:].isalpha() for text in body.texts("lead_time")]
    periods = [None if has_unit else value for value, has_unit in zip(values, timed, strict=True)]
    days = [value if has_unit else None for value, has_unit in zip(values, timed, strict=True)]
    if all(unit_in(f"in {text.lstrip('0123456789.,')}", DAYS) != 1 for text in body.texts("lead_time")):
        return {"lead_time": periods, "lead_time_weeks": [_divided(value, 7.0) for value in days]}
    return {"lead_time": periods, "lead_time_days": days}


def _is_open_quantity(heading: str) -> bool:
    return any(is_word(reading, "open") for reading, _ in readings(heading))


def _still_open(ordered: Cell, done: Cell) -> Cell:
    if isinstance(ordered, float) and isinstance(done, float) and ordered >= 0:
        return max(0.0, ordered - done)
    return done if isinstance(done, str) else ordered


def _divided(value: Cell, by: Cell) -> Cell:
    return (
        value / by
        if isinstance(value, float) and isinstance(by, float) and by
        else by
        if isinstance(by, str)
        else value
    )


def _phantom_flags(body: Body) -> list[Cell]:
    flags = zip(body.texts("phantom"), body.texts("type"), strict=True)
    is_flag = [is_word(flag, "yes") or is_word(flag, "phantoms") or is_word(kind, "phantoms") for flag, kind in flags]
    for column in (at for at in body.layout.free if any(key(text) == "phantom" for text in body.layout.sample(at))):
        is_flag = [flag or key(text_of(row[column])) == "phantom" for flag, row in zip(is_flag, body.rows, strict=True)]
    return ["yes" if flag else None for flag in is_flag]


def _warn_of_misfits(body: Body, columns: Columns, bucket: str | None, findings: Findings) -> None:
    """Headings that are nearly a column, and figures that may be on another scale than they are read on."""
    kind = body.layout.kind
    absent = {word: name for name in COLUMNS[kind] if name not in body.fields for word in list(FIELDS[kind][name])[:4]}
    for column in (at for at in body.layout.free if body.headings[at] and not body.layout.partial):
        heading = body.headings[column]
        bare = key(re.split("[(%]", heading)[0])
        near = [word for word in absent if len(word) > 7 and bare.startswith(word)]
        near = near or difflib.get_close_matches(bare, absent, 1, 0.85)
        meant = absent[near[0]] if near else ""
        if is_word(bare, "consequential") and any(map(key, body.layout.sample(column))):
            findings.warn(body.where(None, column), f"{quoted(heading)} is not read. Allow for it in the figures.")
        elif meant and not DECLARED[kind][meant].is_text and not any(name.startswith(meant) for name in columns):
            remedy = control("column", f'"{heading}={meant}"')
            findings.warn(
                body.where(None, column), f"{quoted(heading)} is not read. If it is meant, map it under {remedy}."
            )
    if is_word(body.heading("period"), "entry_dates"):
        findings.warn(body.place, f"With no due date, the demand is due on its {quoted(body.heading('period'))}.")
    for name in ("capacity", "holding_cost", "max_overtime", "backlog_cost"):
        days = unit_in(body.heading(name), DAYS)
        if (days == 1 and bucket != "day") or (days == 7 and bucket in ("day", "month")):
            message = f"{quoted(body.heading(name))} is read as a figure per period. Convert it if your periods differ."
            findings.warn(body.place, message)
    scrap = [cell for cell in body.cells("scrap_percent") if cell]
    if (
        scrap
        and all(type(cell) is float and cell < 0.5 for cell in scrap)
        and "perc" not in key(body.heading("scrap_percent"))
    ):
        findings.warn(body.place, f"Scrap of {scrap[0]} is read as {scrap[0]} %. For five percent, enter 5 or 5 %.")
