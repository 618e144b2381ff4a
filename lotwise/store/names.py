"""Names of data sets, scenarios and plans."""

import itertools
import re
from collections.abc import Collection

from lotwise.store.database import StoreError

LONGEST = 80


def tidy(name: str) -> str:
    """One line of printable text."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in name).split())[:LONGEST].rstrip()


def unused(wish: str, taken: Collection[str]) -> str:
    """For something new: the wish, or else "wish (2)", "wish (3)" and so on."""
    name = tidy(wish) or "Untitled"
    stem = re.sub(r" \(\d{1,3}\)$", "", name)[: LONGEST - 7]
    numbered = (f"{stem} ({number})" for number in itertools.count(2))
    return next(candidate for candidate in itertools.chain([name], numbered) if candidate not in taken)


def checked(wish: str, taken: Collection[str]) -> str:
    """For renaming: the name as it was typed, or an error."""
    name = tidy(wish)
    if not name:
        raise StoreError("Type a name.")
    if name in taken:
        raise StoreError(f"The name '{name}' is already in use. Choose another.")
    return name
