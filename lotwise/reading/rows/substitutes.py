"""BOM lines that stand in for others, and so are not needed on top of them."""

from lotwise.data.vocabulary import is_word
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.figures import figure
from lotwise.reading.rows.outline import leave_out


def drop_substitutes(body: Body) -> None:
    lines = list(zip(body.texts("parent"), body.texts("component"), strict=True))
    mains, listed = body.texts("substitute_for"), set(lines)
    if "valid_to" in body.fields:  # then the dates say which of the two is used
        ending = {line for line, end in zip(lines, body.cells("valid_to"), strict=True) if end}
        listed -= ending
    rows = [
        at
        for at, (line, main) in enumerate(zip(lines, mains, strict=True))
        if main not in ("", line[1]) and (line[0], main) in listed
    ]
    leave_out(body, rows, "substituting for another line")
    if "substitute_group" in body.fields:
        leave_out(body, _second_choices(body), "behind the first choice of a group")


def _second_choices(body: Body) -> list[int]:
    """Lines with a share of the usage all stay. Otherwise the best in rank does."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for at, owner in enumerate(zip(*map(body.texts, ("substitute_group", "parent", "version", "plant")), strict=True)):
        if owner[0] and not is_word(owner[0], "no"):
            groups.setdefault(owner, []).append(at)
    shares, ranks = (list(map(figure, body.cells(name))) for name in ("usage_percent", "substitute_rank"))
    rows = []
    for members in groups.values():
        kept = [at for at in members if shares[at]] or [min(members, key=lambda at: ranks[at] or float("inf"))]
        rows += [at for at in members if at not in kept]
    return rows
