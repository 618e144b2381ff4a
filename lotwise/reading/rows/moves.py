"""Stock moves in a list of receipts that bring nothing in: internal transfers, returns and deliveries."""

from __future__ import annotations

import re

from lotwise.data.vocabulary import STATUSES, WORDS, key, mentions, speaks_of
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.statuses import location_verdict
from lotwise.reading.values.statuses import OUT


def drop_own_moves(body: Body) -> None:
    names_places = mentions(body.heading("source"), WORDS["places"]) and "destination" in body.fields
    moves = list(zip(body.texts("source"), body.texts("destination"), strict=True))
    idle = {move for move in set(moves) if _brings_nothing(*move, names_places)}
    numbers = [row[body.fields["order"]] if "order" in body.fields else "" for row in body.rows]
    rows = [at for at, move in enumerate(moves) if move in idle or (not move[0] and _is_numbered_so(str(numbers[at])))]
    body.drop(rows, "of transfers and returns, which bring nothing in", is_data=True)


def _brings_nothing(source: str, destination: str, names_places: bool) -> bool:
    """Under a plain From, a name may be a supplier's. It is a shelf if it begins like the destination."""
    if not source or source.isdecimal() or speaks_of(source, WORDS["outside"]):
        return False
    is_same_site = "/" in source and source.partition("/")[0] == destination.partition("/")[0]
    return (names_places and bool(destination)) or is_same_site or OUT in map(location_verdict, (source, destination))


def _is_numbered_so(number: str) -> bool:
    return not STATUSES["receipts"]["references_out"].isdisjoint(map(key, re.findall("/([^/]+)(?=/)", number)))
