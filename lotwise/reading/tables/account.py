"""What became of each row and column of a sheet. A column that was not used but could matter is a warning."""

import dataclasses
import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain, islice

from lotwise.data.account import NOT_USED, LeftOut, Role
from lotwise.data.declarations import COLUMNS, DECLARED
from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.tables import FORECAST, Table
from lotwise.data.vocabulary import (
    DAYS,
    FIELDS,
    HOURS,
    STATUSES,
    WORDS,
    is_word,
    key,
    means,
    mentions,
    translated,
    words,
)
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.layouts import ACROSS, MATRIX, is_extra
from lotwise.reading.rows.figures import figure, quantity_columns
from lotwise.reading.values.names import is_total, text_of, total_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import looks_like_period
from lotwise.reading.values.statuses import GROUPS, IN, OUT, nature_of, verdict_on
from lotwise.reading.values.units import unit_of

_SAMPLED = 200  # of a column's distinct cells
_MOST_KINDS = 12  # distinct words in a column that may sort its rows into kinds


def with_account(table: Table, body: Body, decimal: str, findings: Findings) -> Table:
    amounts = quantity_columns(body)
    left_out: dict[tuple[str, bool], list[list[Raw]]] = {}
    for reason, rows, is_data in body.dropped:
        left_out.setdefault((reason, is_data), []).extend(rows)
    data = [*body.rows, *(row for each in body.dropped if each.is_data for row in each.rows)]
    summed = {at for name, at in body.fields.items() if _has_sum(body, name)}
    summed |= {at for at in body.others() if at in body.roles and amounts and body.roles[at].startswith("Not ")}
    roles = [
        Role(heading, role, _sum(data, [at], decimal) if at in summed else None) for at, heading, role in _roles(body)
    ]
    if body.periods:
        span = " to ".join(dict.fromkeys(body.headings[at] for at in (body.periods[0], body.periods[-1])))
        role = "Quantity by period" if table.kind != "changeovers" else f"Changeover {table.holds}"
        roles.append(Role(span, role, _sum(data, body.periods, decimal)))
    name = body.layout.name_field
    if is_word(body.heading(name), "codes") and body.layout.kind not in ("items", "resources", "bom", "stores"):
        findings.assume(body.place, f"{quoted(body.heading(name))} is read as the {name}.")
    if not body.layout.beside and body.layout.shape != MATRIX:
        _warn_of_unused(body, findings)
    return dataclasses.replace(
        table,
        roles=roles,
        left_out=[
            LeftOut(reason, len(rows), _sum(rows, amounts, decimal) if amounts and is_data else None, is_data)
            for (reason, is_data), rows in left_out.items()
        ],
    )


def _has_sum(body: Body, name: str) -> bool:
    kind = body.layout.kind
    is_amount = DECLARED[kind][name].kind == "quantity" and kind not in ("bom", "routing", "items")
    return is_amount or name in ("quantity", "initial_stock") and kind != "bom"


def _sum(rows: list[list[Raw]], columns: list[int], decimal: str) -> float:
    cells = Counter(chain.from_iterable([row[at] for row in rows] for at in columns))
    return round(sum(figure(cell, decimal) * times for cell, times in cells.items()), 9) + 0.0


def _roles(body: Body) -> Iterable[tuple[int, str, str]]:
    layout, periods = body.layout, set(body.periods)
    is_own = layout.shape == ACROSS or not periods  # the columns of a turned table are the sheet's rows
    for column, heading in enumerate(body.headings):
        if column in periods or not (heading or column in body.roles):
            continue
        if column in body.roles:
            yield column, heading or f"Column {body.column_marks[column]}", body.roles[column]
        elif is_own and column in layout.lent:
            yield column, heading, f"Read into {layout.lent[column]}"
        elif not layout.beside:
            yield column, heading, f"{NOT_USED}, at your word" if is_own and column in layout.ignored else NOT_USED


def _warn_of_unused(body: Body, findings: Findings) -> None:
    layout = body.layout
    known = {*body.roles, *body.periods, *layout.ignored, *layout.lent}
    doubts = {}
    for column in (at for at in range(len(body.headings)) if at not in known and body.rows):
        heading = body.headings[column]
        if body.periods and (not is_extra(heading) or is_total(heading) or total_of(heading)):
            continue  # reported with the periods
        if holds := _why_it_matters(body, column):
            doubts[heading or f"Column {body.column_marks[column]}"] = holds
    if not doubts:
        return
    ranked = sorted(doubts, key=lambda heading: not _is_telling(body, heading))
    remedy = control("column", f'"{ranked[0]}={_meant(body, ranked[0]) or "COLUMN"}" or "{ranked[0]}=ignore"')
    listed = some([f"{quoted(heading)} ({doubts[heading]})" for heading in ranked], 12)
    which, them = ("This column is", "it") if len(doubts) == 1 else ("These columns are", "them")
    findings.warn(
        body.place, f"{which} not read, but could change the plan: {listed}. Map or ignore {them} under {remedy}."
    )


def _is_telling(body: Body, heading: str) -> bool:
    return mentions(heading, WORDS["telling"]) or bool(_meant(body, heading))


def _is_harmless(body: Body, heading: str) -> bool:
    kind, is_telling = body.layout.kind, _is_telling(body, heading)
    if mentions(heading, WORDS["money"]) and not (_meant(body, heading) and kind in ("items", "resources")):
        return True
    ending = key(translated(heading).rpartition(" ")[2])
    is_name = ending in WORDS["harmless_endings"] and not is_telling and not mentions(heading, WORDS["kinds"])
    return is_name or means(heading, WORDS["harmless"])


def _why_it_matters(body: Body, column: int) -> str | None:
    """What an unused column holds, if that could change the plan."""
    heading, kind = body.headings[column], body.layout.kind
    if _is_harmless(body, heading):
        return None
    cells = list(dict.fromkeys(row[column] for row in body.rows))
    texts = [text for text in map(text_of, cells[:_SAMPLED]) if text]
    if all(not key(text).strip("0") for text in texts) or _repeats_another(body, column):
        return None
    holds, is_telling = _held(kind if kind in GROUPS else "bom", texts), _is_telling(body, heading)
    if is_telling:
        return holds or "words"
    if len(cells) < 2:  # what holds for every row changes the plan all the more, unless it says no or all is well
        is_idle = is_word(texts[0], "no") or (
            holds == "statuses" and verdict_on(kind if kind in GROUPS else "bom", texts[0]) == IN
        )
        return None if is_idle or holds == "codes" else holds
    if holds:
        return None if holds == "figures" and _counts_rows(texts) else holds
    return "words" if mentions(heading, WORDS["kinds"]) else None


def _held(kind: str, texts: list[str]) -> str | None:
    if all(is_word(text, "yes") or is_word(text, "no") for text in texts):
        return "flags"
    tests: dict[str, Callable[[str], object]] = {
        "figures": parse_number,
        "dates": looks_like_period,
        "units": lambda text: unit_of(text) not in (None, ("pieces", 1)) or words(text) in (*HOURS, *DAYS),
        "statuses": lambda text: verdict_on(kind, text),
    }
    for holds, test in tests.items():
        if 2 * sum(bool(test(text)) for text in texts) >= len(texts):
            return holds
    if len(texts) > _MOST_KINDS:
        return None
    types = STATUSES[GROUPS[kind]].get("types_out", ())
    if any(verdict_on(kind, text) == OUT or key(text) in types or nature_of(text) == FORECAST for text in texts):
        return "statuses"
    return "codes" if all(len(text) == 1 for text in texts) else None


def _counts_rows(texts: list[str]) -> bool:
    return len(texts) > 3 and texts == [str(number) for number in range(1, len(texts) + 1)]


def _repeats_another(body: Body, column: int) -> bool:
    """A copy of a column that is used says nothing new, once there are rows enough to rule out chance."""
    return len(body.rows) > 9 and any(all(row[column] == row[other] for row in body.rows) for other in body.roles)


def _meant(body: Body, heading: str) -> str | None:
    """The column that a heading is nearly that of."""
    kind, bare = body.layout.kind, key(re.split("[(%]", heading)[0])
    absent = [name for name in COLUMNS[kind] if name not in body.fields and not DECLARED[kind][name].is_text]
    absent = [name for name in absent if _sides(heading) <= _sides(DECLARED[kind][name].title)]
    spellings = {word: name for name in absent for word in islice(FIELDS[kind][name], 4)}
    near = [word for word in spellings if len(word) > 7 and bare.startswith(word)]
    return next((spellings[word] for word in near or difflib.get_close_matches(bare, spellings, 1, 0.85)), None)


def _sides(heading: str) -> set[str]:
    return {
        "minimum" if word == "min" else word
        for word in translated(heading.partition("(")[0]).split()
        if is_word(word, "opposites")
    }
