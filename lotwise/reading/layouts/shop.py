"""The tables and columns of the shop rules that only their cells give away, by naming what other tables name."""

import re
from collections.abc import Iterable, Mapping

from lotwise.data.findings import Findings, control, quoted
from lotwise.data.vocabulary import is_aside
from lotwise.reading.layouts.captions import resources_in, sides_in, speaks_of_setups
from lotwise.reading.layouts.fitting import fit
from lotwise.reading.layouts.layouts import Layout
from lotwise.reading.layouts.verdicts import CHOSEN, NAMED, Verdict
from lotwise.reading.values.names import text_of

_NEEDS = {"family": "changeovers", "store": "stores", "space": "stores"}
_ALWAYS = {"shelf_life", "shelf_life_days", "disposal_cost", "unmet_cost", "holds_setup", "setup_crew"}
_MEASURED = {"forecast_error", "fill_rate"}  # reports on the past have them too
_ALWAYS |= _MEASURED
SHOP_COLUMNS = {*_NEEDS, *_ALWAYS, "importance", "shelf_life_unit", "other_resources", "reaction_time"}


def wanted_columns(verdicts: list[Verdict]) -> set[str]:
    """Those that are worth reading outside Items and Resources too."""
    return _ALWAYS | {column for column, kind in _NEEDS.items() if _layouts(verdicts, kind)}


def settle_shop(verdicts: list[Verdict], mapped: Mapping[str, str], findings: Findings) -> None:
    for verdict in verdicts:
        if verdict.basis != CHOSEN and not verdict.sheet.unread and not _is_set_aside(verdict):
            _settle_changeovers(verdict, verdicts, mapped)
    wanted = wanted_columns(verdicts)
    for verdict in (each for each in verdicts if each.skipped.startswith("no planning table")):
        layout = fit(verdict.sheet, verdict.sheet.header, "items", False, mapped)
        if not layout.missing and wanted & layout.fields.keys() - _reported(layout):
            layout.partial, verdict.layout, verdict.skipped = True, layout, ""
    items = _layouts(verdicts, "items")
    if changeovers := _layouts(verdicts, "changeovers"):
        _find_column(items, "family", _names_in(changeovers) - _cells(items, "item"), findings)
    _find_column(items, "store", _cells(_layouts(verdicts, "stores"), "store"), findings)


def _reported(layout: Layout) -> set[str]:
    """The columns of a workbook's further sheet that may hold what was achieved, and not what is to be planned."""
    return set() if layout.sheet.alone else _MEASURED.difference(layout.header.headings)


def _is_set_aside(verdict: Verdict) -> bool:
    return not verdict.sheet.alone and is_aside(verdict.sheet.name)


def _layouts(verdicts: list[Verdict], *kinds: str) -> list[Layout]:
    return [each.layout for each in verdicts if each.usable and each.layout and each.layout.kind in kinds]


def _column(layout: Layout, column: int) -> set[str]:
    rows = layout.sheet.grid.rows[layout.header.body :]
    return {text_of(cell).casefold() for cell in {row[column] for row in rows if column < len(row)}} - {""}


def _cells(layouts: Iterable[Layout], *fields: str) -> set[str]:
    return {
        text for each in layouts for name in fields if name in each.fields for text in _column(each, each.fields[name])
    }


def _names_in(changeovers: list[Layout]) -> set[str]:
    return _cells(changeovers, "from", "to") | {
        each.header.headings[at].casefold() for each in changeovers for at in each.spread
    }


def _settle_changeovers(verdict: Verdict, verdicts: list[Verdict], mapped: Mapping[str, str]) -> None:
    """From and To may as well be places or the times of shifts, and a matrix may hold anything."""
    sheet = verdict.sheet
    if verdict.usable and verdict.layout and verdict.layout.kind != "changeovers" and not sheet.matrix:
        return
    layout = fit(sheet, sheet.header, "changeovers", False, mapped)
    is_named = any(map(speaks_of_setups, sheet.names))
    if layout.missing:
        if is_named and verdict.skipped:
            verdict.skipped += "; changeovers need the columns from and to, or a matrix of items or families"
        return
    names, resources = _names_in([layout]), _cells(_layouts(verdicts, "routing", "resources"), "resource")
    across = {sheet.header.headings[at].casefold() for at in layout.spread}
    if (across and across <= resources) or (_are_times(names) and not _are_known(names, verdicts)):
        verdict.layout, verdict.skipped = None, "it does not lead from one item or family to another"
    elif is_named or (_has_sign(layout, sorted(resources)) and _are_known(names, verdicts)):
        verdict.layout, verdict.basis, verdict.skipped = layout, NAMED, ""
    elif sheet.matrix:
        setting = control("table", f'"{sheet.name or sheet.file}=changeovers"')
        verdict.skipped = f"if this matrix holds changeovers, say so under {setting}"


def _are_times(names: set[str]) -> bool:
    return bool(names) and all(re.match(r"\d+[-:./]\d+([-:./]\d+|$)", name) for name in names)


def _are_known(names: set[str], verdicts: list[Verdict]) -> bool:
    known = _cells(_layouts(verdicts, "demand", "routing"), "item")
    for layout in _layouts(verdicts, "items"):
        known.update(*(_column(layout, at) for at in range(len(layout.header.headings))))
    return 2 * len(names & known) > len(names)


def _has_sign(layout: Layout, resources: list[str]) -> bool:
    """Of being changeovers, besides its names."""
    if not layout.spread:
        return bool(layout.fields.keys() & {"time", "cost"})
    is_told = any(len(sides_in(text)) == 2 or resources_in(text, resources) for text in layout.sheet.names)
    return is_told or "resource" in layout.fields


def _find_column(items: list[Layout], field: str, names: set[str], findings: Findings) -> None:
    """Whatever its heading, the column of Items that holds the families of Changeovers is the family."""
    if not names or not names.isdisjoint(_cells(items, field)):
        return
    found = [
        (len(names & _column(layout, at)), layout, at)
        for layout in items
        for at in layout.free
        if not layout.holds_numbers(at) or "group" in layout.header.headings[at].casefold()
    ]
    if found and 2 * (best := max(found, key=lambda each: each[0]))[0] > len(names):
        _, layout, layout.fields[field] = best
        heading = layout.header.headings[best[2]]
        findings.assume(layout.sheet.place, f"{quoted(heading)} is read as the {field}, since it holds those names.")
