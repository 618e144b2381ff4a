"""What a status word says about its row. The words are in lotwise/data/statuses.toml."""

import re
from functools import lru_cache

from lotwise.data.vocabulary import STATUSES, key, words

OUT, STARTED, IN = "out", "started", "in"
GROUPS = {"stock": "stock", "bom": "structure", "routing": "structure", "capacity": "calendar"}
GROUPS |= dict.fromkeys(("demand", "receipts", "production_orders"), "orders")
_EVERYWHERE = STATUSES["everywhere"]


@lru_cache(maxsize=4096)
def verdict_on(kind: str, text: str) -> str | None:
    """OUT, IN or STARTED, which also counts; None for a status that is not known."""
    bare = re.sub(r"^\W*[0-9]+\W+(?=[^\W\d])", "", text)  # "40 - Shipped"
    if known := _listed(kind, key(bare)):
        return known
    tokens = words(bare).split()
    for size in (2, 1):
        prefix, rest = key("".join(tokens[:size])), _listed(kind, key("".join(tokens[size:])))
        if rest and prefix in _EVERYWHERE["partly"] and GROUPS[kind] == "orders":
            return STARTED
        if rest and prefix in _EVERYWHERE["not_yet"]:
            return IN if rest != IN and GROUPS[kind] == "orders" else None
    if GROUPS[kind] == "orders" and (key(bare).startswith("teil") or key(bare) in _EVERYWHERE["partly"]):
        return STARTED
    if not re.fullmatch(r"[A-ZÄÖÜ]{3,4}(?:[ ,]+[A-ZÄÖÜ]{3,4})+", bare):
        return None
    codes = {_listed(kind, key(token)) for token in tokens}  # SAP lists every status that an order has reached
    return next((verdict for verdict in (OUT, STARTED, IN) if verdict in codes), None)


def _listed(kind: str, word: str) -> str | None:
    lists = (STATUSES[GROUPS[kind]], _EVERYWHERE)
    return next((name for each in lists for name in (OUT, STARTED, IN) if word in each.get(name, ())), None)
