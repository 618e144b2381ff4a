"""The resources that a table of changeovers is for, where only its title or its sheet's name says so."""

from lotwise.data.findings import Findings, quoted, some
from lotwise.data.tables import Table
from lotwise.reading.layouts.captions import is_plain, resources_in, spaced


def resources_named(table: Table, resources: list[str], findings: Findings) -> list[str]:
    """Those in the nearest caption that names any. Else one empty name, which stands for all."""
    stems = {word for name in resources for word in spaced(name).split() if not word.isdecimal() and not is_plain(word)}
    for caption in table.captions:
        if named := resources_in(caption, resources):
            findings.assume(table.place, f"These changeovers hold on {some(named)} only, by {quoted(caption)}.")
            return named
        if stems.intersection(spaced(caption).split()):
            message = f"{quoted(caption)} is not the name of a resource, so these changeovers hold on all."
            findings.warn(table.place, f"{message} If they are for one, spell it as in Resources: {some(resources)}.")
            return [""]
    if (telling := [caption for caption in table.captions if not is_plain(caption)]) and len(resources) > 1:
        findings.assume(table.place, f"These changeovers hold on all resources, as {quoted(telling[0])} names none.")
    return [""]
