"""The levels of an indented BOM."""

import re
from collections.abc import Collection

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


def leave_out(body: Body, rows: Collection[int], reason: str) -> None:
    """In an indented BOM, what stands under a row goes with it."""
    gone = set(rows)
    levels = levels_of(body, Findings()) if gone and "level" in body.fields else None
    for row in rows:
        below = row + 1
        while levels and below < len(levels) and levels[below] > levels[row]:
            gone.add(below)
            below += 1
    body.drop(gone, reason, is_data=True)
