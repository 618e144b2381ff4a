"""Leaves out the rows whose status, flag, type or location says that they do not count."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from lotwise.data.findings import quoted
from lotwise.data.settings import SKIP, Settings
from lotwise.data.vocabulary import (
    STATUSES,
    WORDS,
    is_word,
    key,
    matches,
    means,
    mentions,
    speaks_of,
    status_codes,
    translated,
)
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.outline import leave_out
from lotwise.reading.values.names import text_of
from lotwise.reading.values.numbers import parse_number
from lotwise.reading.values.statuses import GROUPS, IN, OUT, STARTED, nature_of, verdict_on

Judge = Callable[[str], str | None]  # a cell's verdict; None where it is not known
JOINT = " | "  # between a row's several open statuses
_MOST_WORDS = 12  # in a column that is taken for a status although none of its words is known
_HEADINGS, _BY_PRODUCTS = STATUSES["headings"], STATUSES["structure"]["by_products"]


def apply_statuses(body: Body, settings: Settings) -> None:
    """A word that is not known leaves its row in, and is noted on the body for the planner to be asked."""
    kind = body.layout.kind
    for column, role, judge in list(_judges(body)) if kind in GROUPS else []:
        body.roles[column] = role
        texts = {cell: text_of(cell) for cell in body.distinct(column)}
        verdicts = {text: judge(text) for text in texts.values()}
        for text in sorted(verdicts):
            verdict = verdicts[text]
            if verdict and text and (answer := settings.answer(kind, text)):
                verdict = OUT if answer == SKIP else IN
            if verdict == IN:
                continue
            rows = [at for at, row in enumerate(body.rows) if texts[row[column]] == text]
            if verdict == OUT and key(text) in STATUSES["loaded"]["tentative"] and not settings.answer(kind, text):
                body.drafts += [body.row_marks[at] for at in rows if body.row_marks[at] in body.lot_ids]
                rows = [at for at in rows if body.row_marks[at] not in body.lot_ids]
            if verdict == OUT:
                _leave_out(body, column, text, rows)
            elif verdict == STARTED:
                body.started.update(body.row_marks[at] for at in rows)
            else:
                word = text if re.search(r"[^\W\d]", text) else f"{body.headings[column]} {text}"
                for mark in (body.row_marks[at] for at in rows):
                    body.open_statuses[mark] = JOINT.join(filter(None, (body.open_statuses.get(mark), word)))


def _leave_out(body: Body, column: int, text: str, rows: list[int]) -> None:
    heading = body.headings[column]
    if body.layout.kind == "capacity":  # a day off is still a day of the calendar
        for at in rows:
            for name in body.fields.keys() & {"quantity", "shifts", "shift_hours", "starts", "ends", "breaks"}:
                body.rows[at][body.fields[name]] = 0.0
            for period in body.periods:
                body.rows[at][period] = 0.0
        return
    if means(heading, WORDS["defaults"]):  # a BOM that is not the default may be the only one
        gone, owners = set(rows), body.texts("parent" if "parent" in body.fields else body.layout.name_field)
        served = {owner for at, owner in enumerate(owners) if at not in gone}
        rows = [at for at in rows if owners[at] in served]
    reason = f"with {heading} {quoted(text)}" if text else f"with no {heading}"
    is_by_product = body.layout.kind == "bom" and key(text) in _BY_PRODUCTS
    if is_by_product or (body.layout.kind == "stock" and is_word(text, "inspection")):
        body.set_apart |= {body.row_marks[at]: reason for at in rows}
    else:
        leave_out(body, rows, reason)


def _judges(body: Body) -> Iterator[tuple[int, str, Judge]]:
    kind = body.layout.kind
    own = {body.fields[name]: name for name in ("status", "type", "location") if name in body.fields}
    for column in sorted({*own, *(body.others() if not body.layout.partial else ())}):
        heading = body.headings[column]
        if codes := status_codes(heading, body.headings):
            yield column, "Status", partial(_of_code, kind, codes)
            continue
        is_foreign = means(heading, WORDS["harmless"]) or mentions(heading, WORDS["other_subjects"])
        if not heading or (column not in own and is_foreign):
            continue
        cells = body.distinct(column)
        named = {own[column]} if column in own else {match.field for match in matches(kind, heading)}
        if "location" in named:
            is_typed = any(is_word(cell, "internal") for cell in cells)
            yield column, "Location", _of_location_type if is_typed and len(cells) < 9 else location_verdict
            continue
        if len(cells) > 200 and not named:
            continue
        texts = set(map(text_of, cells))
        if flag := _flag_judge(kind, heading, texts):
            yield column, "Flag", flag
        elif "type" in named:
            yield column, "Type", _type_judge(kind, is_asked=1 < len(texts - {""}) <= _MOST_WORDS)
        elif _is_status(kind, heading, texts - {""}, "status" in named):
            yield column, "Status", lambda text: verdict_on(kind, text) if text else IN


def _of_code(kind: str, codes: dict[str, str], text: str) -> str | None:
    return verdict_on(kind, codes.get(text, text)) if text else IN


def _is_status(kind: str, heading: str, texts: set[str], is_named: bool) -> bool:
    verdicts = [verdict_on(kind, text) for text in texts]
    if is_named or "status" in translated(heading) or speaks_of(heading, WORDS["statuses"]):
        return any(verdicts) or len(texts) <= _MOST_WORDS
    return {OUT, IN} <= set(verdicts) and all(verdicts)


def _flag_judge(kind: str, heading: str, texts: set[str]) -> Judge | None:
    filled = texts - {""}
    are_flags = all(is_word(text, "yes") or is_word(text, "no") or text == "-" for text in filled)
    is_default = kind != "suppliers" and GROUPS[kind] == "structure" and means(heading, WORDS["defaults"])
    if are_flags and (is_default or means(heading, _headings(kind, "in"))):
        is_blank_no = bool(filled) and all(is_word(text, "yes") for text in filled)
        return lambda text: IN if is_word(text, "yes") or not (text or is_blank_no) else OUT
    if are_flags and means(heading, _HEADINGS.get(f"{kind}_out", frozenset())):
        return lambda text: OUT if is_word(text, "yes") else IN
    are_amounts = any((number := parse_number(text)) and number.value(None) > 1 for text in filled)
    if means(heading, _headings(kind, "reasons")) or (means(heading, _HEADINGS["out"]) and not are_amounts):
        return lambda text: IN if _is_unset(kind, text) else OUT
    return None


def _headings(kind: str, name: str) -> frozenset[str]:
    return _HEADINGS[name] | _HEADINGS.get(f"{kind}_{name}", frozenset())


def _is_unset(kind: str, text: str) -> bool:
    return not key(text).strip("0") or is_word(text, "no") or verdict_on(kind, text) in (IN, STARTED)


def _type_judge(kind: str, is_asked: bool) -> Judge:
    lists = STATUSES[GROUPS[kind]]

    def judge(text: str) -> str | None:
        text = text.rpartition(": ")[2]  # Odoo puts the company first
        if key(text) in lists.get("types_out", ()) or key(text) in STATUSES.get(kind, {}).get("types_out", ()):
            return OUT
        is_known = key(text) in lists.get("types_in", ()) or any(
            is_word(text, each) for each in ("phantoms", "make", "buy")
        )
        is_known |= kind == "demand" and bool(nature_of(text))
        return IN if is_known or not text or not is_asked else None

    return judge


def location_verdict(text: str) -> str | None:
    surely, perhaps = STATUSES["stock"]["elsewhere"], STATUSES["stock"]["perhaps_elsewhere"]
    if speaks_of(text, surely) or any(key(part) in perhaps for part in re.split(" - |/", text)):
        return OUT
    return None if speaks_of(text, perhaps) else IN


def _of_location_type(text: str) -> str | None:
    """Beside internal ones, Odoo's production and inventory locations are mere accounts."""
    return OUT if key(text) in STATUSES["stock"]["accounts"] else location_verdict(text)
