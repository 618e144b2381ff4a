"""Matrices of changeovers: the same names down the side and across the top."""

from lotwise.data.vocabulary import WORDS, is_measure, is_table_name, key, kinds_named, translated, words


def is_plain_title(text: str) -> bool:
    """Whether it says no more than that these are changeovers, and in which unit."""
    known = WORDS["matrix"] | WORDS["times"] | WORDS["costs"] | WORDS["any"]
    return is_table_name(text) or all(
        is_measure(word) or {key(word), key(translated(word))} & known or kinds_named(f"{word} matrix")
        for word in words(text).split()
    )
