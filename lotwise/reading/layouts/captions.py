"""What the titles of a table of changeovers say: its resource, whether it holds times or costs, and their unit."""

import re
from collections.abc import Sequence

from lotwise.data.vocabulary import (
    HOURS,
    WORDS,
    is_measure,
    is_table_name,
    key,
    kinds_named,
    matches,
    mentions,
    translated,
    words,
)

_PLAIN = WORDS["matrix"] | WORDS["times"] | WORDS["costs"] | WORDS["any"] | WORDS["setups"]


def speaks_of_setups(text: str) -> bool:
    return "changeovers" in kinds_named(text) or mentions(text, WORDS["setups"])


def sides_in(corner: str) -> list[str]:
    """The from and to of a corner such as From/To, in their order."""
    found = (match.field for word in words(corner).split() for match in matches("changeovers", word))
    return list(dict.fromkeys(field for field in found if field in ("from", "to")))


def is_plain(text: str) -> bool:
    """Whether it says no more than that these are changeovers, and in which unit."""
    return is_table_name(text) or all(
        is_measure(word) or _PLAIN & {key(word), key(translated(word))} or speaks_of_setups(word)
        for word in words(text).split()
    )


def figure_in(captions: Sequence[str]) -> str:
    for text in captions:
        is_cost = mentions(text, WORDS["costs"])
        if is_cost != (mentions(text, WORDS["times"]) or hours_in([text]) is not None):
            return "cost" if is_cost else "time"
    return "time"


def hours_in(captions: Sequence[str]) -> float | None:
    """The length of the unit of time that is named first. The H of Line H is none."""
    for text in captions:
        marked = re.findall(r"(?i)(?:[(\[]|\bin )\s*([a-z]+)\b", text)
        for word in (*map(str.lower, marked), *(word for word in words(text).split() if len(word) > 2)):
            if word in HOURS:
                return HOURS[word]
    return None


def resources_in(caption: str, resources: Sequence[str]) -> list[str]:
    """Line 1 is not named by Line 10, nor Filler by Filler 2."""
    rest, named = spaced(caption), []
    for name in sorted(resources, key=len, reverse=True) if not is_plain(caption) else ():
        pattern = rf"(?<!\S){re.escape(spaced(name))}(?!\S)(?! [0-9]{{1,3}}\b)"
        if re.search(pattern, rest) and not is_plain(name):
            rest = re.sub(pattern, "|", rest)
            named.append(name)
    return sorted(named, key=resources.index)


def spaced(text: str) -> str:
    return re.sub(r"(?<=[^\W\d])(?=\d)", " ", words(text))
