"""From a BOM as it is exported to plain lines of parent and component."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from pathlib import PurePath

from lotwise.data.findings import Findings, control
from lotwise.data.limits import BOM_DEPTH
from lotwise.data.tables import Cell
from lotwise.data.vocabulary import is_word
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.layouts import MATRIX
from lotwise.reading.rows.outline import levels_of
from lotwise.reading.tables.columns import Columns, Listing
from lotwise.reading.values.names import text_of

Lines = dict[tuple[Cell, object], list[int]]  # the rows under each parent, each time that it is listed


def settle_lines(listing: Listing, cumulative: bool, is_demanded: Callable[[str], bool]) -> None:
    """Gives each row its parent, and leaves out the rows that are no line."""
    body, columns, findings = listing.body, listing.columns, listing.findings
    if body.layout.shape == MATRIX:
        _turn_matrix(listing, is_demanded)
    if "bom_type" in body.fields:
        kits = [is_word(text, "phantoms") or is_word(text, "yes") for text in body.texts("bom_type")]
        listing.keep_flags("phantom_parent", kits)
    if "phantom" in columns and "level" not in body.fields and _flags_parents(columns):
        columns["phantom_parent"] = columns.pop("phantom")
    cumulative |= is_word(body.heading("quantity"), "cumulative")
    levels = levels_of(body, findings) if "level" in body.fields else None
    if levels is None:
        _tell_blocks_apart(body, columns)
    else:
        if body.fields["level"] == body.fields["component"]:
            columns["component"] = [name and str(name).lstrip(". ") for name in columns["component"]]
        if "parent" in columns and _parents_are_direct(columns, levels) and not cumulative:
            lines = _by_parent_column(columns)
        else:
            lines = _by_indentation(body, columns, levels, cumulative, is_demanded, findings)
        rows = _once_each(body, columns, lines, cumulative, findings)
        if body.rows and not rows:
            findings.warn(body.place, "No row stands below another, so this BOM has no lines. Check its levels.")
        listing.leave_out({*range(len(body.rows))} - {*rows}, "at the top of a tree or listed before", is_data=False)
        listing.sources["parent"] = "parent" if "parent" in body.fields else "level"
    listing.columns = {"parent": listing.columns["parent"]} | listing.columns
    columns, negative = listing.columns, set(_by_products(listing.columns))
    flags = [bool(flag) or at in negative for at, flag in enumerate(columns.get("by_product", [None] * len(body.rows)))]
    listing.keep_flags("by_product", flags)
    pairs = zip(flags, columns["quantity"], strict=True)
    columns["quantity"] = [abs(need) if flag and isinstance(need, float) else need for flag, need in pairs]


def _turn_matrix(listing: Listing, is_demanded: Callable[[str], bool]) -> None:
    """Whatever the corner says, the side with the demanded names holds the parents."""
    columns, is_across = listing.columns, listing.body.fields["parent"] == 0
    parents, components = ({str(name) for name in columns[side]} for side in ("parent", "component"))
    if any(map(is_demanded, components - parents)) and not any(map(is_demanded, parents - components)):
        columns["parent"], columns["component"], is_across = columns["component"], columns["parent"], not is_across
        columns.pop("unit", None)
    listing.assume(f"The matrix has the {'parents' if is_across else 'components'} across the top.")


def _by_products(columns: Columns) -> list[int]:
    """A negative line beside positive ones comes out of the process, unless it corrects one of them."""
    lines = list(zip(columns["parent"], columns["component"], columns["quantity"], strict=True))
    negative = [at for at, (_, _, need) in enumerate(lines) if isinstance(need, float) and need < 0]
    used = {line[:2] for line in lines if isinstance(line[2], float) and line[2] > 0} if negative else set()
    made = {parent for parent, _ in used}
    return [at for at in negative if lines[at][0] in made and lines[at][:2] not in used]


def _flags_parents(columns: Columns) -> bool:
    """A phantom flag on all the lines of an assembly, whose components are plain parts, means the assembly."""
    lines = list(zip(columns["parent"], columns["component"], columns["phantom"], strict=True))
    flagged = {parent for parent, _, flag in lines if flag}
    parents, components = set(columns["parent"]), set(columns["component"])
    return flagged <= components and all(
        flag and part not in parents for parent, part, flag in lines if parent in flagged
    )


def _tell_blocks_apart(body: Body, columns: Columns) -> None:
    """Where the parent stands on a BOM's first row only, a second block under it is another version."""
    if "version" in body.fields or "bom_type" not in body.fields:
        return
    column, grid = body.fields["parent"], body.layout.sheet.grid
    stated = {str(line) for line, row in zip(grid.lines, grid.rows, strict=True) if row[column : column + 1] != [None]}
    versions: list[Cell] = []
    for mark in body.row_marks if not stated.issuperset(body.row_marks) else []:
        versions.append(f"Row {mark}" if mark in stated or not versions else versions[-1])
    if versions and len(set(versions)) > len(set(columns["parent"])):
        columns["version"] = versions


def _parents_are_direct(columns: Columns, levels: list[int]) -> bool:
    """Some explosions repeat the end item in every row, where others name each row's own parent."""
    listed = set(zip(columns["component"], levels, strict=True))
    top = min(levels, default=0)
    deep = [(parent, level - 1) for parent, level in zip(columns["parent"], levels, strict=True) if level > top]
    direct = {parent for parent, level in deep if (parent, level) in listed}
    return all(pair in listed for pair in deep) or bool(direct & {name for name, level in listed if level > 0})


def _by_parent_column(columns: Columns) -> Lines:
    """A parent that is listed anew since its last lines begins another listing."""
    lines: Lines = {}
    listed_in: dict[Cell, int] = {}
    plants = columns.get("plant", [None] * len(columns["parent"]))
    for row, (parent, component) in enumerate(zip(columns["parent"], columns["component"], strict=True)):
        if parent not in (None, component):
            lines.setdefault((parent, (plants[row], listed_in.get(parent))), []).append(row)
        listed_in[component] = row
    merged: Lines = {}
    for (parent, listing), rows in lines.items():
        components = {columns["component"][row] for row in rows}
        first = (parent, plants[rows[0]] or "")
        is_again = any(columns["component"][each] in components for each in merged.get(first, ()))
        merged.setdefault((parent, listing) if is_again else first, []).extend(rows)
    return merged


def _by_indentation(
    body: Body,
    columns: Columns,
    levels: list[int],
    cumulative: bool,
    is_demanded: Callable[[str], bool],
    findings: Findings,
) -> Lines:
    names, quantities = columns["component"], list(columns["quantity"])
    top = min(levels, default=0)
    roots = columns.get("parent") or [_unlisted_root(body, columns, levels, is_demanded, findings)] * len(levels)
    parents = columns["parent"] = [None] * len(levels)
    lines: Lines = {}
    path: list[int] = []
    for row, level in enumerate(levels):
        while path and levels[path[-1]] >= level:
            path.pop()
        above = path[-1] if path else None
        if level > (top - 1 if above is None else levels[above]) + 1:
            message = f"Level {level} has no row of level {level - 1} above it. Correct the level, or undo the sorting."
            findings.error(body.where(row, body.fields["level"]), message)
        elif above is not None:
            parents[row] = names[above]
            lines.setdefault((names[above], above), []).append(row)
            total, own = quantities[above], quantities[row]
            is_for_many = (cumulative or parents[above] is None) and total not in (0, 1)
            if is_for_many and isinstance(total, float) and isinstance(own, float):
                columns["quantity"][row] = own / total
                if not cumulative:
                    message = f"The quantities directly under {names[above]} are read as those for {total:g} of it."
                    findings.warn(body.where(above, body.fields["quantity"]), message)
        elif roots[row] not in (None, names[row]):
            parents[row] = roots[row]
            lines.setdefault((roots[row], columns["plant"][row] if "plant" in columns else None), []).append(row)
        path.append(row)
        BOM_DEPTH.check(len(path) - 1, body.place)
    return lines


def _unlisted_root(
    body: Body, columns: Columns, levels: list[int], is_demanded: Callable[[str], bool], findings: Findings
) -> str | None:
    """The end item of an explosion that starts at level 1 and names it only in its title, sheet or file."""
    if not levels or min(levels) == 0 or body.fields["level"] == body.fields["component"]:
        return None
    tops = [row for row, level in enumerate(levels) if level == min(levels)]
    sheet, listed = body.layout.sheet, set(columns["component"])
    titles = [text_of(cell) for row in sheet.grid.rows[: body.layout.header.top] for cell in row]
    titles += [sheet.name, PurePath(sheet.file).stem]
    named = [*titles, *(word for title in titles for word in re.split(r"[\s_:]+", title))]
    if root := next((name for name in named if name and name not in listed and is_demanded(name)), None):
        return root
    if not any(is_demanded(str(columns["component"][row])) for row in tops):
        message = "The BOM starts at level 1 and does not name its end item. Add that item above, as a row of level 0."
        findings.error(body.where(tops[0], body.fields["level"]), message)
    return None


def _once_each(body: Body, columns: Columns, lines: Lines, cumulative: bool, findings: Findings) -> list[int]:
    """An assembly's lines count once, however often it is used. Its listings must agree."""
    first: dict[tuple[Cell, Cell], list[int]] = {}
    for (parent, _), rows in lines.items():
        known = first.setdefault((parent, columns["plant"][rows[0]] if "plant" in columns else None), rows)
        mine, theirs = _needs(columns, rows), _needs(columns, known)
        if mine.keys() != theirs.keys() or not all(math.isclose(mine[at], theirs[at], rel_tol=2e-3) for at in mine):
            message = (
                f"{parent} is listed with other components or quantities than from row {body.row_marks[known[0]]} on."
            )
            remedy = "If the quantities are per parent, turn off" if cumulative else "If they are cumulative, turn on"
            place = body.where(rows[0], body.fields["quantity"])
            findings.error(place, f"{message} Make them agree. {remedy} {control('cumulative_bom')}.", "cumulative_bom")
    return sorted(row for rows in first.values() for row in rows)


def _needs(columns: Columns, rows: list[int]) -> dict[Cell, float]:
    needs: dict[Cell, float] = {}
    for row in rows:
        component, quantity = columns["component"][row], columns["quantity"][row]
        needs[component] = needs.get(component, 0.0) + (quantity if isinstance(quantity, float) else 0.0)
    return needs
