"""Lines joined to their headers by the key that they share, as in a dump of an ERP's tables."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from lotwise.data.findings import quoted
from lotwise.data.tables import Join
from lotwise.data.vocabulary import WORDS, has_field, is_word, key, kinds_named, matches, means
from lotwise.reading.formats.grid import Raw
from lotwise.reading.layouts.layouts import DOWN
from lotwise.reading.layouts.sheets import Lender, Sheet
from lotwise.reading.layouts.verdicts import CHOSEN, GUESSED, Verdict
from lotwise.reading.values.names import text_of
from lotwise.text.formatting import count, listing

Key = tuple[str, ...]
_ORDERS, _STRUCTURES = ("demand", "receipts", "production_orders"), ("bom", "routing")


class _Link(NamedTuple):
    header: Sheet
    own: list[int]  # the key's columns among the lines
    other: list[int]  # and in the header
    partners: dict[Key, list[int]]  # the header's rows
    share: float  # of the lines that have one


def join_sheets(verdicts: list[Verdict], judge: Callable[[Sheet], Verdict]) -> None:
    """Rewrites the verdicts in place. Only a sheet that is no planning table by itself lends its columns."""
    sheets = [each for each in verdicts if not (each.sheet.unread or each.sheet.matrix or _is_set_aside(each))]
    headers = [each for each in sheets if not each.usable or _only_seems_complete(each)]
    for at in sorted(range(len(verdicts)), key=lambda at: _fineness(verdicts[at].sheet), reverse=True):
        verdict = verdicts[at]
        if verdict not in sheets or verdict.lent:
            continue
        own = [verdict.layout.kind] if verdict.layout and verdict.basis != GUESSED else []
        for kind in own if verdict.usable and own else dict.fromkeys([*own, *_ORDERS, *_STRUCTURES, "stock"]):
            sheet, lenders = _with_headers(verdict.sheet, kind, [each for each in headers if each is not verdict])
            if lenders and (joined := judge(sheet)).usable and joined.layout and joined.layout.kind == kind:
                verdicts[at] = joined
                headers = [each for each in headers if each is not verdict]
                for lender in lenders:
                    lender.lent, lender.skipped = True, f"its columns are joined to {sheet.place}"
                break
    _skip_details(verdicts)


def _is_set_aside(verdict: Verdict) -> bool:
    return bool(verdict.skipped) and (verdict.basis == CHOSEN or verdict.skipped.startswith("by its name"))


def _only_seems_complete(verdict: Verdict) -> bool:
    """The No. of a list of headers is the order's and not an item's, and its other figures are not items either."""
    layout, headings = verdict.layout, verdict.sheet.header.headings
    if not layout or verdict.basis == CHOSEN:
        return False
    if layout.kind not in _ORDERS:
        return verdict.basis == GUESSED and not _kinds(verdict.sheet).isdisjoint(
            {*_ORDERS, *_STRUCTURES} - {layout.kind}
        )
    if layout.shape == DOWN:
        return any(is_word(text, "own_keys") or _is_key(text, layout.kind) for text in headings)
    return is_word(headings[layout.fields["item"]], "own_keys") and "order" not in layout.fields


def _fineness(sheet: Sheet) -> tuple[bool, int, int]:
    """Schedule lines come before order lines, and those before orders."""
    headings = sheet.header.headings if not sheet.unread else []
    has_quantity = any(has_field(kind, text, "quantity") for text in headings for kind in ("bom", *_ORDERS))
    has_date = any(has_field(kind, text, "period") for text in headings for kind in _ORDERS)
    return has_quantity, sum(is_word(text, "further_keys") for text in headings) + has_date, len(sheet.grid.rows)


def _with_headers(sheet: Sheet, kind: str, headers: list[Verdict]) -> tuple[Sheet, list[Verdict]]:
    """The link with the fullest key goes first, since it may bring the key of the next."""
    lenders: list[Verdict] = []
    while found := [
        (link, each) for each in headers if each not in lenders for link in _links(sheet, each.sheet, kind)
    ]:
        link, lender = max(found, key=lambda pair: (len(pair[0].own), pair[0].share))
        sheet = _joined(sheet, link)
        lenders.append(lender)
    return sheet, lenders


def _is_key(heading: str, kind: str) -> bool:
    if kind in _STRUCTURES:
        return means(heading, WORDS["bom_numbers"])
    return has_field(kind, heading, "location" if kind == "stock" else "order")


def _links(sheet: Sheet, header: Sheet, kind: str) -> Iterator[_Link]:
    """Keys have the same heading. Between sheets that are named alike, the header's may be just its ID."""
    own, other = sheet.header.headings, header.header.headings
    are_akin = bool(_kinds(sheet) & _kinds(header)) or any(_is_stem(name, sheet) for name in header.names)
    keys = [at for at, text in enumerate(own) if not is_word(text, "own_keys") and _is_key(text, kind)]
    keys += [at for at, text in enumerate(own) if are_akin and is_word(text, "owner_keys")]
    keys = keys or [at for at, text in enumerate(own) if are_akin and is_word(text, "own_keys")]
    further = [
        (at, there)
        for at, text in enumerate(own)
        for there, twin in enumerate(other)
        if key(text) == key(twin) and is_word(text, "further_keys")
    ]
    for at in keys:
        for there, text in enumerate(other):
            is_its_own = are_akin and (
                is_word(text, "own_keys") or (_is_key(text, kind) and not is_word(own[at], "own_keys"))
            )
            if key(text) == key(own[at]) or is_its_own:
                mine, theirs = map(list, zip((at, there), *further, strict=True))
                rest = (heading for column, heading in enumerate(other) if column not in theirs)
                if kind != "stock" or any(has_field(kind, heading, "location", "status") for heading in rest):
                    yield from _matched(sheet, header, mine, theirs, is_shared=kind in _STRUCTURES)


def _kinds(sheet: Sheet) -> set[str]:
    return {kind for name in sheet.names for kind in kinds_named(name)[:1]}


def _is_stem(name: str, sheet: Sheet) -> bool:
    """As Orders is of Order lines, or mrp_bom of a column bom_id."""
    stem = key(name).removesuffix("s").removesuffix("header")
    columns = (key(text).removesuffix("id") for text in sheet.header.headings if key(text).endswith("id"))
    return len(stem) > 2 and (
        any(stem in key(own) for own in sheet.names) or any(len(each) > 2 and stem.endswith(each) for each in columns)
    )


def _matched(sheet: Sheet, header: Sheet, own: list[int], other: list[int], is_shared: bool) -> Iterator[_Link]:
    """An order has one header. A BOM or a routing may be shared by several items, plants or versions."""
    partners: dict[Key, list[int]] = {}
    for at, value in enumerate(_keys(header, other), header.header.body):
        if value[0]:
            partners.setdefault(value, []).append(at)
    wanted = [value for value in _keys(sheet, own) if value[0]]
    found = [value for value in wanted if value in partners]
    is_unique = all(len(rows) == 1 for rows in partners.values())
    overlaps = 2 * len(found) >= len(wanted) or 2 * len(set(found)) >= len(partners)
    if found and overlaps and (is_unique or (is_shared and not _has_lines(header))):
        yield _Link(header, own, other, partners, len(found) / len(wanted))


def _has_lines(sheet: Sheet) -> bool:
    """Whether it lists components or operations itself."""
    found = [match for text in sheet.header.headings for kind in _STRUCTURES for match in matches(kind, text)]
    return any(match.field in ("component", "unit_time") and match.is_own_word for match in found)


def _keys(sheet: Sheet, columns: list[int]) -> list[Key]:
    spelled = cache(lambda cell: text.lstrip("0") or "0" if (text := text_of(cell)).isdecimal() else text)
    rows = sheet.grid.rows[sheet.header.body :]
    return [tuple(spelled(row[at]) if at < len(row) else "" for at in columns) for row in rows]


def _joined(sheet: Sheet, link: _Link) -> Sheet:
    header, grid, body, own = link.header, sheet.grid, sheet.header.body, sheet.header.headings
    lent = [at for at, text in enumerate(header.header.headings) if text and at not in link.other]
    taken, width = set(map(key, own)), len(own)
    headings = [header.header.headings[at] for at in lent]
    headings = [f"{text} ({header.names[0]})" if key(text) in taken else text for text in headings]

    def extended(row: list[Raw], cells: list[Raw]) -> list[Raw]:
        return [*row[:width], *[None] * (width - len(row)), *cells, *row[width:]]

    rows, lines = [*grid.rows[: body - 1], extended(grid.rows[body - 1], [*headings])], grid.lines[:body]
    origins, orphans, keys = dict[str, str](), dict[str, str](), _keys(sheet, link.own)
    for line, row, value in zip(grid.lines[body:], grid.rows[body:], keys, strict=True):
        for at in link.partners.get(value, ()):
            partner = header.grid.rows[at]
            rows.append(extended(row, [partner[column] if column < len(partner) else None for column in lent]))
            lines.append(line)
            origins.setdefault(str(line), str(header.grid.lines[at]))
        if value not in link.partners:
            rows.append(extended(row, [None] * len(lent)))
            lines.append(line)
            orphans |= {str(line): value[0]} if value[0] else {}
    told = (
        f"Joined with {header.place} by {listing([quoted(own[at]) for at in link.own])}. With no partner: "
        f"{count(len(orphans), 'row')} here, and {count(len(link.partners.keys() - set(keys)), 'row')} there."
    )
    letters = {get_column_letter(width + place): get_column_letter(at + 1) for place, at in enumerate(lent, 1)}
    joined = replace(
        sheet,
        grid=replace(grid, rows=rows, lines=lines),
        lenders=[
            *sheet.lenders,
            Lender(Join(header.place, told, letters, origins), header.names, link.own[0], orphans),
        ],
    )
    joined.header = sheet.header._replace(headings=[*own, *headings])
    return joined


def _skip_details(verdicts: list[Verdict]) -> None:
    """An incomplete table that shares its order numbers with a complete one tells more about those orders."""
    numbers = {
        (each.layout.kind, key(each.layout.header.headings[each.layout.fields["order"]])): each.sheet
        for each in verdicts
        if each.usable and each.layout and "order" in each.layout.fields
    }
    for each in verdicts:
        if each.layout and not each.skipped and each.basis != CHOSEN and "order" in each.layout.fields:
            whole = numbers.get((each.layout.kind, key(each.layout.header.headings[each.layout.fields["order"]])))
            if (
                whole
                and {"item", "quantity"} & set(each.layout.missing)
                and any(_is_stem(name, each.sheet) for name in whole.names)
            ):
                each.skipped = f"it only adds details to the orders in {whole.place}"
