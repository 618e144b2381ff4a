"""What became of each row and column of a sheet. A column that was not used but could matter is a warning."""

import dataclasses
import difflib
import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain

from lotwise.data.account import NOT_USED, LeftOut, Role
from lotwise.data.declarations import COLUMNS, DECLARED
from lotwise.data.findings import Findings, control, quoted, some
from lotwise.data.tables import Table
from lotwise.data.vocabulary import FIELDS, WORDS, is_word, key, means, speaks_of, words
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.layouts.layouts import ACROSS, is_extra
from lotwise.reading.rows.figures import figure, quantity_columns
from lotwise.reading.values.names import is_total, text_of, total_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.periods import looks_like_period
from lotwise.reading.values.statuses import GROUPS, verdict_on
from lotwise.reading.values.units import unit_of

_SAMPLED = 200  # of a column's distinct cells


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
        roles.append(Role(span, "Quantity by period", _sum(data, body.periods, decimal)))
    if not body.layout.partial:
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
        elif not layout.partial:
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
    if doubts:
        first = next(iter(doubts))
        remedy = control("column", f'"{first}={_meant(body, first) or "COLUMN"}" or "{first}=ignore"')
        listed = some([f"{quoted(heading)} ({holds})" for heading, holds in doubts.items()], 12)
        findings.warn(
            body.place,
            f"These columns are not read, but could change the plan: {listed}. Map or ignore them under {remedy}.",
        )


def _why_it_matters(body: Body, column: int) -> str | None:
    heading = body.headings[column]
    is_telling = speaks_of(heading, WORDS["telling"]) or bool(_meant(body, heading))
    ending = key(words(heading).rpartition(" ")[2])
    if means(heading, WORDS["harmless"]) or (ending in WORDS["harmless_endings"] and not is_telling):
        return None
    cells = list(dict.fromkeys(row[column] for row in body.rows))
    texts = [text for text in map(text_of, cells[:_SAMPLED]) if text]
    is_empty = all(not key(text).strip("0") for text in texts)
    if is_empty or (len(cells) < 2 and not is_telling) or _repeats_another(body, column):
        return None
    kind = body.layout.kind if body.layout.kind in GROUPS else "bom"
    tests = {
        "flags": lambda text: is_word(text, "yes") or is_word(text, "no"),
        "figures": parse_number,
        "dates": looks_like_period,
        "units": unit_of,
        "statuses": lambda text: verdict_on(kind, text),
    }
    for holds, test in tests.items():
        if sum(bool(test(text)) for text in texts) >= len(texts) * (1 if holds == "flags" else 0.5):  # type: ignore[operator]
            return None if holds == "figures" and _counts_rows(texts) and not is_telling else holds
    return "words" if is_telling or speaks_of(heading, WORDS["statuses"]) else None


def _counts_rows(texts: list[str]) -> bool:
    return len(texts) > 3 and texts == [str(number) for number in range(1, len(texts) + 1)]


def _repeats_another(body: Body, column: int) -> bool:
    """A copy of a column that is used says nothing new, once there are rows enough to rule out chance."""
    return len(body.rows) > 9 and any(all(row[column] == row[other] for row in body.rows) for other in body.roles)


def _meant(body: Body, heading: str) -> str | None:
    """The column that a heading is nearly that of."""
    kind, bare = body.layout.kind, key(re.split("[(%]", heading)[0])
    absent = [name for name in COLUMNS[kind] if name not in body.fields and not DECLARED[kind][name].is_text]
    spellings = {word: name for name in absent for word in list(FIELDS[kind][name])[:4]}
    near = [word for word in spellings if len(word) > 7 and bare.startswith(word)]
    return next((spellings[word] for word in near or difflib.get_close_matches(bare, spellings, 1, 0.85)), None)
