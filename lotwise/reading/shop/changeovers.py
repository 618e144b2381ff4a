"""Lists and matrices of changeovers as one list, with every name and figure checked."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from lotwise.data.findings import Findings, quoted, some
from lotwise.data.tables import Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.cells import Register, numbers, texts
from lotwise.reading.checks.master_data import MasterData
from lotwise.reading.layouts.captions import is_plain, resources_in, sides_in, spaced
from lotwise.reading.values.names import plain
from solver.model.records import CHANGEOVER, Records, records

Pair = tuple[str, str, str]  # resource, from and to, with "" for any
FIGURES = ("time", "cost")


class Spot(NamedTuple):
    table: Table
    row: int | None
    column: int | str

    def __str__(self) -> str:
        return self.table.where(self.row, self.column)


class Entry(NamedTuple):
    pair: Pair
    figure: str
    value: float  # nan where the cell is empty
    spot: Spot


class ChangeoverList:
    """`gaps` are the empty cells of matrices, which only the finished problem can judge."""

    def __init__(self, tables: list[Table], items: Register, families: list[str], resources: MasterData) -> None:
        self.items, self.resources, self.findings = items, resources.register, items.findings
        self._descriptions = dict(zip(self.resources.index, resources.texts("description"), strict=True))
        self.families = dict(zip(items.index, families, strict=True))
        self._known = {*items.index, *families}
        self._spellings = _by_folded_case(self._known)
        self._told: set[str] = set()
        self.given: dict[Pair, dict[str, Entry]] = {}
        self.gaps: list[Entry] = []
        for table in (table for table in tables if table.rows):
            for entry in self._matrix(table) if table.wide else self._list(table):
                self._enter(entry)

    def records(self, known: set[str]) -> Records:
        """The rows that name only what is `known`, since phantoms are never set up."""
        kept = {pair: given for pair, given in self.given.items() if known.issuperset(filter(None, pair[1:]))}
        columns = {name: [pair[at] for pair in kept] for at, name in enumerate(("resource", "before", "after"))}
        figures = {
            name: [given[name].value if name in given else CHANGEOVER[name][1] for given in kept.values()]
            for name in FIGURES
        }
        return records(CHANGEOVER, **columns, **figures)

    def _enter(self, entry: Entry) -> None:
        if math.isnan(entry.value) and entry.spot.table.wide:
            self.gaps.append(entry)
            return
        given = self.given.setdefault(entry.pair, {})
        first = entry if math.isnan(entry.value) else given.setdefault(entry.figure, entry)
        if first is not entry and not math.isclose(first.value, entry.value):
            message = f"The changeover {described(entry.pair)} has the {entry.figure} {entry.value:g} here and"
            remedy = "Keep one of the two" + ", or name the resource of each" * (not entry.pair[0])
            self.findings.error(str(entry.spot), f"{message} {first.value:g} in {first.spot}. {remedy}.")

    def _list(self, table: Table) -> Iterator[Entry]:
        sides = [self._names(table, column) for column in ("from", "to")]
        figures = {name: numbers(table, name, self.findings).tolist() for name in FIGURES}
        if not any(map(table.has, FIGURES)):
            self.findings.error(table.place, "These changeovers have no time and no cost. Add a column for either.")
        for row, (resources, before, after) in enumerate(zip(self._resources(table), *sides, strict=True)):
            for resource in resources:
                for name, values in figures.items():
                    yield Entry((resource, before, after), name, values[row], Spot(table, row, name))

    def _matrix(self, table: Table) -> Iterator[Entry]:
        side, resources = self._names(table, table.columns[0]), self._resources(table)
        for row in (row for row, name in enumerate(table.column(table.columns[0])) if name is None):
            self.findings.error(table.where(row, 0), "This row has no name. Enter its item or family, or delete it.")
        for column, heading in enumerate(table.columns[1:], 1):
            across = self._name(plain(heading), Spot(table, None, column))
            for row, value in enumerate(numbers(table, column, self.findings).tolist()):
                pair = (side[row], across) if table.columns[0] == "from" else (across, side[row])
                yield from (Entry((on, *pair), table.holds, value, Spot(table, row, column)) for on in resources[row])

    def _resources(self, table: Table) -> list[list[str]]:
        """Each row's own, or else those that the table's title names."""
        named, index = texts(table, "resource"), self.resources.index
        spellings = _by_folded_case(index)
        named = [name if name in index else spellings.get(name.casefold(), name) for name in named]
        named = named[:1] * len(named) if table.wide else named  # a matrix is for one, also in rows typed in later
        if not any(named):
            return [resources_named(table, self._descriptions, self.findings)] * len(named)
        for name in dict.fromkeys(named):
            if name not in index and not _is_any(name):
                place = table.where(named.index(name), 0 if table.wide else "resource")
                self.findings.error(place, self.resources.unknown(name, named.count(name)))
        return [[name if name in index or not _is_any(name) else ""] for name in named]

    def _names(self, table: Table, column: str) -> list[str]:
        return [self._name(text, Spot(table, row, column)) for row, text in enumerate(texts(table, column))]

    def _name(self, text: str, spot: Spot) -> str:
        if text not in self._known and _is_any(text):
            return ""
        text = text if text in self._known else self._spellings.get(text.casefold(), text)
        if text and text not in self._told:
            self._told.add(text)
            self._check(text, spot)
        return text

    def _check(self, name: str, spot: Spot) -> None:
        findings = self.findings
        if name not in self._known:
            near = self.items.nearest(name, sorted(self._known))
            hint = f" Did you mean {quoted(near)}?" if near else ""
            remedy = "Correct the name, or enter it in Items as an item or in the column family."
            findings.error(str(spot), f"{quoted(name)} is neither an item nor a family.{hint} {remedy}")
        elif name in self.families and any(own == name != item for item, own in self.families.items()):
            message = f"{quoted(name)} is both an item and a family, and stands for both here."
            findings.warn(str(spot), f"{message} To tell them apart, rename the family.")


def described(pair: Pair) -> str:
    resource, before, after = (quoted(name) if name else "any item" for name in pair)
    return f"from {before} to {after}" + f" on {resource}" * bool(pair[0])


def _by_folded_case(names: Collection[str]) -> dict[str, str]:
    """The names from which no other differs in case alone."""
    counts = Counter(name.casefold() for name in names)
    return {name.casefold(): name for name in names if counts[name.casefold()] == 1}


def _is_any(text: str) -> bool:
    return text in ("", "*") or is_word(text, "any")


def resources_named(table: Table, descriptions: dict[str, str], findings: Findings) -> list[str]:
    """Those that the nearest caption names, or whose kind it does. Else one empty name, which stands for all."""
    resources = list(descriptions)
    stems = {word for name in resources for word in spaced(name).split() if not word.isdecimal() and not is_plain(word)}
    for caption in table.captions:
        if named := resources_in(caption, resources) or _of_kind(caption, descriptions):
            findings.assume(table.place, f"These changeovers hold on {some(named)} only, by {quoted(caption)}.")
            return named
        if stems.intersection(spaced(caption).split()):
            message = f"{quoted(caption)} is not the name of a resource, so these changeovers hold on all."
            findings.warn(table.place, f"{message} If they are for one, spell it as in Resources: {some(resources)}.")
            return [""]
    if kinds := [word for caption in table.captions for word in _nouns(caption) if is_word(word, "resource_kinds")]:
        message = f"These changeovers seem to be for each {kinds[0]}, but no resource's name or description says that."
        remedy = "Add that word to their description in Resources, or put their names into the sheet's title"
        findings.error(table.place, f"{message} Which of {some(resources)} are meant? {remedy}.")
    elif (telling := [caption for caption in table.captions if not is_plain(caption)]) and len(resources) > 1:
        findings.assume(table.place, f"These changeovers hold on all resources, as {quoted(telling[0])} names none.")
    return [""]


def _of_kind(caption: str, descriptions: dict[str, str]) -> list[str]:
    """Tanks are the resources with tank in their name or description. Tank 3 is one of them alone."""
    wanted = set() if any(map(str.isdecimal, spaced(caption).split())) else set(_nouns(caption))
    return [name for name, about in descriptions.items() if wanted.intersection(_nouns(f"{name} {about}"))]


def _nouns(text: str) -> list[str]:
    """Its telling words, in the singular."""
    found = [word for word in spaced(text).split() if len(word) > 3 and not is_plain(word) and not sides_in(word)]
    return [re.sub(r"(?<=ss|sh|ch)es$|(?<!s)s$", "", word) for word in found]
