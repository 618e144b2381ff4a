"""The levels of an indented BOM."""

import re
from collections.abc import Collection
from itertools import pairwise

from lotwise.data.findings import Findings, quoted
from lotwise.reading.layouts.bodies import Body

_OUTLINE = re.compile(r"[1-9][0-9]*(?:\.[0-9]+)*\.[0-9]*[1-9][0-9]*")


def levels_of(body: Body, findings: Findings) -> list[int] | None:
    """Each row's depth. Where a level column beside the parents is of no use, None."""
    column = body.fields["level"]
    if column == body.fields["component"]:
        cells = [cell if isinstance(cell, str) else "" for cell in body.cells("level")]
        indents = [len(cell) - len(cell.lstrip(" .\t\xa0")) for cell in cells]
        depths = {indent: depth for depth, indent in enumerate(sorted(set(indents)))}
        return [depths[indent] for indent in indents]
    texts = body.texts("level")
    if any(_OUTLINE.fullmatch(text) for text in texts):
        return [len(re.sub(r"(\.0*)+$", "", text).split(".")) if text.strip("0.") else 0 for text in texts]
    levels = []
    for row, text in enumerate(texts):
        found = re.fullmatch(r"(?:0?[.,]0*(?=[1-9])|\D*)([0-9]{1,4})(?:[.,]0+|\D*)", text)
        if (
            found
            or re.fullmatch(r"[.*+>_ -]*", text)
            and (text or not row or "parent" in body.fields or texts[0] == "")
        ):
            levels.append(int(found[1]) if found else len(text.replace(" ", "")))
        elif "parent" in body.fields:
            return None
        else:
            findings.error(body.where(row, column), f"{quoted(text)} is no BOM level. Enter 0, 1, 2 and so on.")
            levels.append(levels[-1] if levels else 0)
    return levels


def is_outline(body: Body) -> bool:
    """Whether each row stands under its parent, or names just its end item. Else a level only says how deep it is."""
    levels, parents, components = levels_of(body, Findings()), body.texts("parent"), body.texts("component")
    if levels is None or len(set(levels)) < 2:
        return False
    above: dict[int, str] = {}
    deep = [(parent, level) for parent, level in zip(parents, levels, strict=True) if level > min(levels)]
    roots = {name for name, level in zip(components, levels, strict=True) if not level}
    if (set(components) - roots).isdisjoint(parent for parent, _ in deep):
        return True
    for parent, component, level in zip(parents, components, levels, strict=True):
        if level > min(levels) and above.get(level - 1) != parent:
            return False
        above[level] = component
    return True


def end_item_rows(body: Body) -> list[int]:
    """Beside a column of parents, a row with none may list an end item, and is then no line of the parent above."""
    if "parent" not in body.fields:
        return []
    parents, components = body.texts("parent"), body.texts("component")
    named, levels = set(parents), body.texts("level")
    used = {name for name, parent in zip(components, parents, strict=True) if parent}
    is_filled_in = not parents[:1] or not parents[0] or any(one and one == other for one, other in pairwise(parents))
    return [
        at
        for at, (parent, name, level) in enumerate(zip(parents, components, levels, strict=True))
        if name and not parent and (level == "0" or (is_filled_in and name in named and name not in used))
    ]


def leave_out(body: Body, rows: Collection[int], reason: str) -> None:
    """In an indented BOM, what stands under a row goes with it."""
    gone = set(rows)
    levels = levels_of(body, Findings()) if gone and "level" in body.fields else None
    levels = levels if levels and ("parent" not in body.fields or is_outline(body)) else None
    for row in rows:
        below = row + 1
        while levels and below < len(levels) and levels[below] > levels[row]:
            gone.add(below)
            below += 1
    body.drop(gone, reason, is_data=True)
