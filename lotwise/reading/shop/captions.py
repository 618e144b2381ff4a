"""The resources that a table of changeovers is for, where only its title or its sheet's name says so."""

import re

from lotwise.data.findings import Findings, quoted
from lotwise.data.tables import Table
from lotwise.data.vocabulary import words
from lotwise.reading.layouts.matrices import is_plain_title


def resources_named(table: Table, resources: list[str], findings: Findings) -> list[str]:
    """Those in the nearest caption that names any. Else one empty name, which stands for all."""
    for caption in table.captions:
        if named := _named_in(caption, resources):
            findings.assume(table.place, f"These changeovers hold on {' and '.join(named)} only, by {quoted(caption)}.")
            return named
    telling = next((caption for caption in table.captions if not is_plain_title(caption)), None)
    if telling and len(resources) > 1:
        message = f"{quoted(telling)} names no resource, so these changeovers hold on all."
        findings.warn(table.place, f"{message} If they are for one, put its name into the title or a column resource.")
    return [""]


def _named_in(caption: str, resources: list[str]) -> list[str]:
    """Line 1 is not named by Line 10, nor Filler by Filler 2."""
    rest, named = _spaced(caption), []
    for name in sorted(resources, key=len, reverse=True):
        pattern = rf"(?<!\S){re.escape(_spaced(name))}(?!\S)(?! [0-9])"
        if words(name) and re.search(pattern, rest):
            rest = re.sub(pattern, "|", rest)
            named.append(name)
    return sorted(named, key=resources.index)


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[^\W\d])(?=\d)", " ", words(text))
