"""Files of past forecasts and actuals: in two columns, in rows that say which they are, or in a table each."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lotwise.data.findings import Findings, quoted, refusal, some
from lotwise.data.history import History
from lotwise.data.limits import ITEM_PERIODS
from lotwise.data.provenance import provenance_of
from lotwise.data.settings import Settings
from lotwise.data.tables import Table, Tables
from lotwise.data.vocabulary import WORDS, key, means, speaks_of
from lotwise.reading.assembly.amounts import Entries, levels
from lotwise.reading.checks.cells import Register
from lotwise.reading.layouts.bodies import Body, body_of
from lotwise.reading.layouts.fitting import completed, fit
from lotwise.reading.layouts.sheets import Sheet, open_sheets
from lotwise.reading.rows.conventions import Conventions
from lotwise.reading.rows.data_rows import keep_data_rows
from lotwise.reading.tables.columns import Listing
from lotwise.reading.tables.wide import wide_table
from lotwise.reading.time.horizon import DAYS_IN
from lotwise.reading.time.timeline import horizon_of
from lotwise.reading.values.names import text_of
from lotwise.reading.values.periods import parse_period
from lotwise.text.formatting import count
from solver.model.problem import Floats, Problem

_SIDES = {"forecast": WORDS["past_forecasts"], "actual": WORDS["actuals"]}
_SAMPLED_ROWS = 200
_LAYOUTS = (
    "Give the columns item, period, forecast and actual; or a column per period and one that says Forecast or Actual "
    "in each row; or two sheets or files that are named so."
)


class _Part(NamedTuple):
    side: str
    body: Body


def read_history(files: list[tuple[str, bytes]], settings: Settings) -> History:
    """Raises `InputError` with everything that is wrong. Of the settings, those on spelling and columns count."""
    findings = Findings()
    sheets = [sheet for sheet in open_sheets(files, settings.encoding, findings) if not sheet.unread]
    parts = [part for sheet in sheets for part in _parts(sheet, settings, findings)]
    findings.raise_errors()
    if lacking := [side for side in _SIDES if all(part.side != side or not part.body.rows for part in parts)]:
        raise refusal(
            some([name for name, _ in files]), f"No {' and no '.join(lacking)} figures were found. {_LAYOUTS}"
        )
    conventions, items = Conventions([part.body for part in parts], settings, findings), Register("Items", findings)
    sides = [(side, Entries.of(_table(body, conventions, findings), items, findings, set())) for side, body in parts]
    findings.raise_errors()
    dated = [entries.dated for _, entries in sides]
    horizon = horizon_of(Tables(tuple(each.table for each in dated)), dated, Findings())
    ITEM_PERIODS.check(len(items) * len(horizon.labels))
    forecast, actual = (
        levels([entries for side, entries in sides if side == name], len(items), horizon, findings) for name in _SIDES
    )
    findings.raise_errors()
    if len(sides) > 2:
        findings.warn("", f"Several tables add up: {some(list(dict.fromkeys(each.table.place for each in dated)))}.")
    forecast, actual = _paired(forecast, actual, list(items.index), horizon.labels, findings)
    notes = tuple(dict.fromkeys(findings.warnings + findings.assumed))
    return History(tuple(items.index), forecast, actual, horizon.days, notes)


def period_days(problem: Problem) -> float | None:
    """The usual length of the plan's periods, where their labels or dates tell it."""
    if len(days := np.array(provenance_of(problem).dates, "datetime64[D]")) > 1:
        return float(np.median(np.diff(days).astype(float)))
    return DAYS_IN.get(parse_period(problem.periods[0]).unit)


def _parts(sheet: Sheet, settings: Settings, findings: Findings) -> Iterator[_Part]:
    told = {key(heading): name for heading, name in settings.columns.items()}
    headed = {side: found for side in _SIDES if (found := _column_of(sheet, side, findings))}
    telling = _telling_column(sheet)
    named = next(filter(None, map(_side_named, sheet.names)), None)
    if len(headed) < 2 and telling is not None:
        headed = dict.fromkeys(_SIDES, "")
    elif len(headed) < 2 and named:
        headed, telling = {named: next(iter(headed.values()), "")}, None
    else:
        telling = None
    if not headed:
        findings.warn(sheet.place, "Skipped: it names neither forecasts nor actuals.")
    for side, heading in headed.items():
        others = [*headed.values(), *(() if telling is None else [sheet.header.headings[telling]])]
        mapped = (
            told | {key(text): "ignore" for text in others if text} | ({key(heading): "quantity"} if heading else {})
        )
        if body := _body(sheet, mapped, findings):
            if telling is not None:
                _keep_side(body, telling, side)
            keep_data_rows(body, lambda _: False, settings, findings)
            yield _Part(side, body)


def _column_of(sheet: Sheet, side: str, findings: Findings) -> str:
    """A heading that says just so goes before the others."""
    found = [text for text in sheet.header.headings if "%" not in text and means(text, _SIDES[side])]
    found = [text for text in found if key(text).startswith(side)] or found
    if len(found) > 1:
        message = f"{some(list(map(quoted, found)))} could each be the {side}. Rename or delete those that are not."
        findings.error(sheet.place, f"{message} {_LAYOUTS}" if len(set(found)) == 1 else message)
    return "".join(found[:1])


def _side_of(cell: object) -> str | None:
    return next((side for side, known in _SIDES.items() if isinstance(cell, str) and means(cell, known)), None)


def _side_named(name: str) -> str | None:
    """Sales forecast is a forecast, and Forecast and actuals is neither."""
    forecast, actual = (speaks_of(name, known) for known in _SIDES.values())
    if forecast and "actual" not in key(name):
        return "forecast"
    return "actual" if actual and not forecast else None


def _telling_column(sheet: Sheet) -> int | None:
    """The one whose cells say whether a row is a forecast or an actual."""
    rows = sheet.grid.rows[sheet.header.body :]
    for at in range(min(len(sheet.header.headings), _SAMPLED_ROWS)):
        sample = {row[at] for row in rows[:: len(rows) // _SAMPLED_ROWS + 1] + rows[:_SAMPLED_ROWS] if at < len(row)}
        if set(map(_side_of, sample)) >= _SIDES.keys():
            return at
    return None


def _body(sheet: Sheet, mapped: dict[str, str], findings: Findings) -> Body | None:
    """With none of the columns by which open orders are netted or left out."""
    layout = completed(fit(sheet, sheet.header, "demand", True, mapped))
    if layout.missing:
        findings.error(sheet.place, f"No column was recognised as {' or '.join(layout.missing)}. {_LAYOUTS}")
        return None
    layout.fields = {name: at for name, at in layout.fields.items() if name in ("item", "period", "quantity", "year")}
    layout.ignored.update(layout.free)
    return body_of(layout, findings)


def _keep_side(body: Body, telling: int, side: str) -> None:
    """An item may be named on the first of its rows only."""
    name, body.rows = body.fields["item"], [list(row) for row in body.rows]
    for above, row in zip(body.rows, body.rows[1:], strict=False):
        row[name] = row[name] if text_of(row[name]) else above[name]
    body.drop([at for at, row in enumerate(body.rows) if _side_of(row[telling]) != side], "of other figures")


def _table(body: Body, conventions: Conventions, findings: Findings) -> Table:
    if body.periods:
        table = wide_table(body, conventions, findings)
    else:
        listing = Listing(body, conventions, findings)
        listing.read_declared()
        listing.leave_out([at for at, cell in enumerate(listing.columns["quantity"]) if cell is None], "empty")
        table = listing.table()
    if returns := sum(isinstance(cell, float) and cell < 0 for row in table.rows for cell in row):
        findings.assume(table.place, f"{count(returns, 'negative figure counts', 'negative figures count')} as 0.")
    rows = [[max(cell, 0.0) if isinstance(cell, float) else cell for cell in row] for row in table.rows]
    return dataclasses.replace(table, rows=rows)


def _paired(
    forecast: Floats, actual: Floats, items: list[str], periods: list[str], findings: Findings
) -> tuple[Floats, Floats]:
    """A period counts once anything was sold in it, and for an item from its first forecast to its last."""
    given, is_sold = ~np.isnan(forecast), (~np.isnan(actual)).sum(1) > 0
    if (lone := given.any(1) != is_sold).any():
        names = some([items[at] for at in np.flatnonzero(lone)])
        findings.warn("", f"Left out, for having only forecasts or only actuals: {names}.")
    is_over = given.any(0) & (np.nansum(actual, 0) > 0)
    counts = (given.cumsum(1) > 0) & (given[:, ::-1].cumsum(1)[:, ::-1] > 0) & is_over & is_sold[:, None]
    if gaps := int((counts & (np.isnan(actual) | ~given)).sum()):
        findings.assume("", f"{count(gaps, 'missing figure counts', 'missing figures count')} as 0.")
    if is_over.any():
        first, last = np.flatnonzero(is_over)[[0, -1]]
        findings.assume("", f"{count(int(is_over.sum()), 'period')} from {periods[first]} to {periods[last]} compared.")
    return np.where(counts, np.nan_to_num(forecast), np.nan), np.where(counts, np.nan_to_num(actual), np.nan)
