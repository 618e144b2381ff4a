"""Units of measure and of time."""

import re
from functools import lru_cache

from lotwise.data.vocabulary import UNITS, key, words

_PACK = re.compile(r"[^\W\d]+ (?:(?:of|a|de|da|zu|mit|x) ?)?([0-9]+) ?([^\W\d]*)|([0-9]+) ?([^\W\d]+)")


@lru_cache(maxsize=4096)
def unit_of(text: str) -> tuple[str, float] | None:
    """What a unit measures, and its size. "Box of 12" is 12 pieces, and "Bag (25 kg)" is 25 kg."""
    if known := UNITS.get(key(re.sub(r"\(s\)", "", text))):
        return known
    pack = None if re.search(r"[0-9][.,][0-9]", text) else _PACK.fullmatch(words(text))
    inner = pack and UNITS.get(key(pack[2] or pack[4] or "pcs"))
    return (inner[0], inner[1] * size) if pack and inner and (size := int(pack[1] or pack[3])) else None


def factor(given: str, wanted: str) -> float | None:
    """How many of the wanted unit one of the given is; None where that is not known."""
    if key(given) == key(wanted):
        return 1.0
    source, target = unit_of(given), unit_of(wanted)
    return source[1] / target[1] if source and target and source[0] == target[0] else None


def is_piece(text: str) -> bool:
    return unit_of(text) in (("pieces", 1), ("pieces", 2))


def unit_in_heading(heading: str) -> str | None:
    """The g of "Quantity (g)" or "Menge in g"."""
    found = re.search(r"[(\[]([^()\[\]]+)[)\]]\s*$|\bin (\S+)$", heading)
    text = found and (found[1] or found[2])
    unit = unit_of(text) if text else None
    return text if unit and unit != ("pieces", 1) else None
