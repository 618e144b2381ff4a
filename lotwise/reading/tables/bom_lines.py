"""From a BOM as it is exported to plain lines of parent and component."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from pathlib import PurePath

from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.limits import BOM_DEPTH
from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.tables.extraction import Columns, list_table
from lotwise.reading.values.names import text_of

Lines = dict[tuple[Cell, object], list[int]]  # the rows under each parent, each time that it is listed
_OUTLINE = re.compile(r"[1-9][0-9]*(?:\.[0-9]+)*\.[0-9]*[1-9][0-9]*")


def bom_table(
    body: Body, columns: Columns, cumulative: bool, is_demanded: Callable[[str], bool], findings: Findings
) -> Table:
    if "bom_type" in body.fields:
        kits = [is_word(text, "phantoms") or is_word(text, "yes") for text in body.texts("bom_type")]
        columns |= {"phantom_parent": ["yes" if kit else None for kit in kits]} if any(kits) else {}
    if "phantom" in columns and "level" not in body.fields and _flags_parents(columns):
        columns["phantom_parent"] = columns.pop("phantom")
    cumulative |= is_word(body.heading("quantity"), "cumulative")
    levels = _levels(body, columns, findings) if "level" in body.fields else None
    if levels is None:
        rows = _first_versions(body, columns, findings)
    else:
        if "parent" in columns and _parents_are_direct(columns, levels) and not cumulative:
            lines = _by_parent_column(columns)
        else:
            lines = _by_indentation(body, columns, levels, cumulative, is_demanded, findings)
        rows = _once_each(body, columns, lines, cumulative, findings)
    if body.rows and not rows:
        findings.warn(body.place, "No row stands below another, so this BOM has no lines. Check its levels.")
    order = ["parent", *(name for name in columns if name != "parent")]
    parents = columns.get("parent", [None] * len(body.rows))
    return list_table(body, {name: [columns.get(name, parents)[row] for row in rows] for name in order}, rows)


def _flags_parents(columns: Columns) -> bool:
    """A phantom flag on all the lines of an assembly, whose components are plain parts, means the assembly."""
    lines = list(zip(columns["parent"], columns["component"], columns["phantom"], strict=True))
    flagged = {parent for parent, _, flag in lines if flag}
    parents, components = set(columns["parent"]), set(columns["component"])
    return flagged <= components and all(
        flag and part not in parents for parent, part, flag in lines if parent in flagged
    )


def _first_versions(body: Body, columns: Columns, findings: Findings) -> list[int]:
    """Of a parent's alternative BOMs, the first."""
    versions: list[object] = list(body.texts("version"))
    if "version" not in body.fields and "bom_type" in body.fields:  # a second BOM of a product starts a second block
        column, grid = body.fields["parent"], body.layout.sheet.grid
        stated = {
            str(line) for line, row in zip(grid.lines, grid.rows, strict=True) if row[column : column + 1] != [None]
        }
        if not stated.issuperset(body.row_marks):
            for row, mark in enumerate(body.row_marks):
                versions[row] = mark if mark in stated or not row else versions[row - 1]
    first: dict[Cell, object] = {}
    rows = [
        row for row, parent in enumerate(columns["parent"]) if first.setdefault(parent, versions[row]) == versions[row]
    ]
    others = {
        str(parent): None
        for parent, version in zip(columns["parent"], versions, strict=True)
        if first[parent] != version
    }
    if others:
        findings.warn(body.place, f"Only the first of several alternative BOMs is used for {some(list(others))}.")
    return rows


def _levels(body: Body, columns: Columns, findings: Findings) -> list[int] | None:
    """Each row's depth. Where a level column beside the parents is of no use, None."""
    column = body.fields["level"]
    if column == body.fields["component"]:
        cells = [cell if isinstance(cell, str) else "" for cell in body.cells("level")]
        indents = [len(cell) - len(cell.lstrip(" .\t\xa0")) for cell in cells]
        columns["component"] = [name and str(name).lstrip(". ") for name in columns["component"]]
        depths = {indent: depth for depth, indent in enumerate(sorted(set(indents)))}
        return [depths[indent] for indent in indents]
    texts = body.texts("level")
    if any(_OUTLINE.fullmatch(text) for text in texts):
        return [len(re.sub(r"(\.0*)+$", "", text).split(".")) if text.strip("0.") else 0 for text in texts]
    levels = []
    for row, text in enumerate(texts):
        found = re.fullmatch(r"(?:0?[.,]0*(?=[1-9])|\D*)([0-9]{1,4})(?:[.,]0+|\D*)", text)
        if found or re.fullmatch(r"[.*+>_ -]*", text) and (text or not row or "parent" in columns or texts[0] == ""):
            levels.append(int(found[1]) if found else len(text.replace(" ", "")))
        elif "parent" in columns:
            return None
        else:
            findings.error(body.where(row, column), f"{quoted(text)} is no BOM level. Enter 0, 1, 2 and so on.")
            levels.append(levels[-1] if levels else 0)
    return levels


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
    for row, (parent, component) in enumerate(zip(columns["parent"], columns["component"], strict=True)):
        if parent not in (None, component):
            lines.setdefault((parent, listed_in.get(parent)), []).append(row)
        listed_in[component] = row
    merged: Lines = {}
    for (parent, listing), rows in lines.items():
        components = {columns["component"][row] for row in rows}
        earlier = next(
            (each for each in merged.get((parent, "first"), []) if columns["component"][each] in components), None
        )
        merged.setdefault((parent, "first" if earlier is None else listing), []).extend(rows)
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
            lines.setdefault((roots[row], None), []).append(row)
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
    first: dict[Cell, list[int]] = {}
    for (parent, _), rows in lines.items():
        known = first.setdefault(parent, rows)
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
