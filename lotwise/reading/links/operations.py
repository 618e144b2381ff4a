"""Operations that may run on one of several resources, as alternatives in Routing."""

import math
import re
from itertools import product

from lotwise.data.findings import Findings, control, some
from lotwise.data.tables import Cell, Table
from lotwise.data.vocabulary import is_word
from lotwise.reading.tables.ways import Row, rows_of, with_rows, without

MOST_WAYS = 24  # of one routing. Beyond that, only one operation at a time leaves its usual resource.
_OF_OPERATIONS = ("operation", "other_resources", "rank")
Step = list[Row]  # an operation's options, the usual one first


def with_choices(tables: list[Table], findings: Findings) -> list[Table]:
    masters = [table for table in tables if table.kind == "resources"]
    plant = _Plant(
        {name for table in tables if table.kind in ("resources", "capacity") for name in table.column("resource")},
        {name: cell for table in masters for name, cell in _filled(table, "other_resources")},
        {name for table in masters for name, cell in _filled(table, "holds_setup") if is_word(cell, "no")},
        findings,
    )
    expanded = [plant.expanded(table) if table.kind == "routing" else table for table in tables]
    return [without(table, _OF_OPERATIONS) if table.kind in ("routing", "resources") else table for table in expanded]


def _filled(table: Table, column: str) -> list[tuple[Cell, Cell]]:
    return [pair for pair in zip(table.column("resource"), table.column(column), strict=True) if pair[1]]


class _Plant:
    def __init__(self, known: set[Cell], others: dict[Cell, Cell], pools: set[Cell], findings: Findings) -> None:
        self.known, self.others, self.pools, self.findings = known, others, pools, findings
        self.unknown: dict[str, None] = {}

    def expanded(self, table: Table) -> Table:
        if not self.others and not any(map(table.has, _OF_OPERATIONS)):
            return table
        routings: dict[tuple[Cell, ...], dict[object, Step]] = {}
        for at, row in enumerate(rows_of(table)):
            steps = routings.setdefault(tuple(map(row.get, ("item", "alternative", "version", "plant"))), {})
            number: object = tuple(map(row.get, ("operation", "valid_from", "valid_to")))
            is_again = any(each["resource"] == row["resource"] for each in steps.get(number, ()))
            if not row.get("operation") or row["resource"] in self.pools or is_again:
                number = at
            steps.setdefault(number, []).append(row)
        numbered = {
            str(key[0]): None
            for key, steps in routings.items()
            if any(len(step) > 1 and not any(row.get("rank") for row in step) for step in steps.values())
        }
        options = {key: [self._with_others(step) for step in steps.values()] for key, steps in routings.items()}
        self._tell(table, [*numbered], [str(key[0]) for key, steps in options.items() if _count(steps) > MOST_WAYS])
        if all(_count(steps) == 1 for steps in options.values()):
            return table
        return with_rows(table, [row for steps in options.values() for row in _ways(steps)])

    def _with_others(self, step: Step) -> Step:
        """They take the times of the resource that they stand in for."""
        options = {row["resource"]: row for row in sorted(step, key=lambda row: bool(row.get("rank")))}
        for row in step:
            cell = row.get("other_resources") or self.others.get(row["resource"])
            names = [str(cell)] if cell in self.known else re.split(r"\s*[,;|]\s*", str(cell or ""))
            for name in (name for name in names if name.strip("-")):
                if self.known and name not in self.known:
                    self.unknown[name] = None
                else:
                    options.setdefault(name, row | {"resource": name})
        return list(options.values())

    def _tell(self, table: Table, numbered: list[str], crowded: list[str]) -> None:
        if numbered:
            heading = next((role.heading for role in table.roles if role.taken_for == "Operation number"), "Operation")
            remedy = f"If they are needed together, ignore that column under {control('column', f'{heading}=ignore')}."
            message = (
                f"Rows with the same operation number are alternatives, of which a lot takes one: {some(numbered)}."
            )
            self.findings.warn(table.place, f"{message} {remedy}")
        if self.unknown:
            message = f"Alternative resources that have no capacity are left out: {some([*self.unknown])}."
            self.findings.warn(table.place, f"{message} Correct the names, or add them to Resources.")
        if crowded:
            message = f"With more than {MOST_WAYS} combinations of resources, only one operation at a time leaves its"
            self.findings.warn(table.place, f"{message} usual one: {some(crowded)}. List other ways as alternatives.")


def _count(steps: list[Step]) -> int:
    return math.prod(map(len, steps))


def _ways(steps: list[Step]) -> list[Row]:
    """Each way is named after the resources that were chosen for it."""
    usual = [step[0] for step in steps]
    if _count(steps) == 1:
        return usual
    if _count(steps) <= MOST_WAYS:
        chosen = list(map(list, product(*steps)))
    else:
        chosen = [usual, *([*usual[:at], row, *usual[at + 1 :]] for at, step in enumerate(steps) for row in step[1:])]
    rows = []
    for way in chosen:
        name = " + ".join(str(row["resource"]) for row, step in zip(way, steps, strict=True) if len(step) > 1)
        rows += [
            row | {"alternative": ": ".join(map(str, filter(None, (row.get("alternative"), name))))} for row in way
        ]
    return rows
