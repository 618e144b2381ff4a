"""What a status word says about its row. The words are in lotwise/data/statuses.toml."""

import re
from functools import lru_cache

from lotwise.data.tables import FIRM, FORECAST
from lotwise.data.vocabulary import STATUSES, WORDS, key, speaks_of, words

OUT, STARTED, IN = "out", "started", "in"
GROUPS = {"stock": "stock", "bom": "structure", "routing": "structure", "capacity": "calendar"}
GROUPS |= {"alternatives": "structure", "suppliers": "structure"}
GROUPS |= dict.fromkeys(("demand", "receipts", "production_orders"), "orders")
_EVERYWHERE = STATUSES["everywhere"]


@lru_cache(maxsize=4096)
def verdict_on(kind: str, text: str) -> str | None:
    """OUT, IN or STARTED, which also counts; None for a status that is not known."""
    bare = re.sub(r"^\W*[0-9]+\W+(?=[^\W\d])", "", text)  # "40 - Shipped"
    if known := _of_phrase(kind, bare) or _of_phrase(kind, re.sub(r"\(.*\)", "", bare)):
        return known
    if re.fullmatch(r"[A-ZÄÖÜ]{3,4}(?:[ ,]+[A-ZÄÖÜ]{3,4})+", bare):  # SAP lists every status that has been reached
        codes = {_listed(kind, key(token)) for token in words(bare).split()}
        return next((verdict for verdict in (OUT, STARTED, IN) if verdict in codes), None)
    parts = {_of_phrase(kind, part) for part in re.split(" - |/", bare)}
    return STARTED if STARTED in parts and None not in parts else parts.pop() if len(parts) == 1 else None


def nature_of(text: str) -> str:
    """FORECAST or FIRM, where a name, heading or cell says one of the two."""
    said = [name for name, group in ((FORECAST, "forecasts"), (FIRM, "firm")) if speaks_of(text, WORDS[group])]
    return said[0] if len(said) == 1 else ""


def _of_phrase(kind: str, text: str) -> str | None:
    if known := _listed(kind, key(text)):
        return known
    tokens, is_order = words(text).split(), GROUPS[kind] == "orders"
    for size in (3, 2, 1, -1):
        first, last = key("".join(tokens[:size])), key("".join(tokens[size:]))
        adverb, rest = (first, _listed(kind, last)) if size > 0 else (last, _listed(kind, first))
        if rest and adverb in _EVERYWHERE["fully"]:
            return rest
        if rest and adverb in _EVERYWHERE["partly"] and is_order:
            return STARTED
        if rest and adverb in _EVERYWHERE["not_yet"] and size > 0:
            return IN if rest != IN and is_order else None
    return STARTED if is_order and (key(text).startswith("teil") or key(text) in _EVERYWHERE["partly"]) else None


def _listed(kind: str, word: str) -> str | None:
    """A long word may be feminine or plural, as annullata is of annullato."""
    lists = (STATUSES.get(kind, {}), STATUSES[GROUPS[kind]], _EVERYWHERE)
    forms = (word, re.sub("(?<=.{4})(as?|os)$", "o", word), re.sub("(?<=.{3}e)e?s?$", "", word))
    found = (name for form in forms for each in lists for name in (OUT, STARTED, IN) if form in each.get(name, ()))
    return next(found, None)
