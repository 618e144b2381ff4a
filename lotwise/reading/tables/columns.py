"""A list's columns on their way to a `Table`, with what every kind of table needs to fold others in."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from lotwise.data.declarations import COLUMNS, DECLARED
from lotwise.data.findings import Findings, in_all, quoted
from lotwise.data.tables import BY_PERIOD, Cell, Table
from lotwise.data.vocabulary import DAYS, HOURS, SPELLED_OUT, is_word, translated, unit_in, words
from lotwise.reading.formats.grid import Percent
from lotwise.reading.layouts.bodies import Body
from lotwise.reading.rows.cells import NumberReader, read_dates, read_names, read_periods
from lotwise.reading.rows.conventions import Conventions
from lotwise.reading.values.names import text_of
from lotwise.reading.values.units import unit_in_heading

Columns = dict[str, list[Cell]]
_DELIBERATE = ("batch_time", "batch_size", "max_lot", "max_batch", "min_batch", "hold_days")  # though rare
_LOSSES: dict[str, Callable[[float, float], float]] = {
    "assembly_scrap": lambda factor, scrap: factor * (1 + scrap / 100),
    "process_loss": lambda factor, loss: factor / (1 - loss / 100) if loss < 100 else factor,
    "yield_percent": lambda factor, good: factor * 100 / (good or 100),
}


@dataclass
class Listing:
    body: Body
    conventions: Conventions
    findings: Findings
    columns: Columns = field(default_factory=dict)
    per: dict[str, str] = field(default_factory=dict)
    holds: str = ""
    sources: dict[str, str] = field(default_factory=dict)  # the field behind a column of another name

    def has(self, *names: str) -> bool:
        return all(name in self.body.fields for name in names)

    def heading(self, name: str) -> str:
        return quoted(self.body.heading(name))

    def assume(self, message: str) -> None:
        self.findings.assume(self.body.place, message)

    def warn(self, message: str) -> None:
        self.findings.warn(self.body.place, message)

    def read_declared(self, but: Collection[str] = ()) -> None:
        """The columns of the clean workbook, each by its kind."""
        kind = self.body.layout.kind
        for name in (name for name in COLUMNS[kind] if self.has(name) and name not in but):
            declared = DECLARED[kind][name]
            if name == "period":
                self.columns[name] = [text or None for text in read_periods(self.body, self.conventions)]
            elif declared.kind == "period":
                self.columns[name] = self.dates(name)
            elif declared.is_text:
                self.columns[name] = read_names(self.body, name, self.findings)
            else:
                self.columns[name] = self.hours(name) if declared.kind == "hours" else self.numbers(name)

    def keep(self, *names: str) -> None:
        """Aids that building needs, as it alone knows the horizon and the other tables."""
        for name in filter(self.has, names):
            is_date = DECLARED[self.body.layout.kind][name].kind == "period"
            cells = self.dates(name) if is_date else read_names(self.body, name, self.findings)
            if any(cells):
                self.columns[name] = cells

    def keep_flags(self, name: str, flags: list[bool]) -> None:
        if any(flags):
            self.columns[name] = ["yes" if flag else None for flag in flags]

    def keep_unit(self) -> None:
        self.keep("unit")
        if "unit" not in self.columns and (unit := unit_in_heading(self.body.heading("quantity"))):
            self.columns["unit"] = [unit] * len(self.body.rows)

    def numbers(self, name: str, scales: list[float] | float = 1.0) -> list[Cell]:
        if not self.has(name):
            return [None] * len(self.body.rows)
        return NumberReader(self.body, self.body.fields[name], name, self.conventions).read(scales)

    def dates(self, name: str) -> list[Cell]:
        return read_dates(self.body, self.conventions, name)

    def prices(self, name: str) -> list[Cell]:
        """The plan can do without a price, so one that is no number is only a doubt."""
        cells = self.numbers(name)
        if odd := [at for at, cell in enumerate(cells) if isinstance(cell, str) or (cell or 0) < 0]:
            message = f"{quoted(cells[odd[0]])} is no price and counts as empty{in_all(len(odd), 'cell')}."
            self.findings.warn(self.body.where(odd[0], self.body.fields[name]), message)
        return [cell if isinstance(cell, float) and cell > 0 else None for cell in cells]

    def percents(self, name: str, fractions_up_to: float) -> list[Cell]:
        """Figures with no percent sign that are all this small are fractions."""
        cells = self.numbers(name)
        if not self.may_be_fractions(name, cells, fractions_up_to):
            return cells
        example = next(cell for cell in cells if isinstance(cell, float) and cell)
        self.assume(f"{self.heading(name)} holds fractions: {example:g} is read as {100 * example:g} %.")
        return combined(lambda cell: round(100 * cell, 10), cells)

    def extra_need(self) -> list[Cell] | None:
        """The percentage by which a parent's scrap, loss or yield raises what goes into each good unit."""
        factors: list[Cell] = [1.0] * len(self.body.rows)
        given = [
            name for name in _LOSSES if self.has(name) and (name != "yield_percent" or self.body.layout.kind != "bom")
        ]
        for name in given:
            is_marked = "percent" in translated(self.body.heading(name)) and name != "yield_percent"
            cells = self.numbers(name) if is_marked else self.percents(name, 1 if name == "yield_percent" else 0.499)
            for row in (
                row
                for row, cell in enumerate(cells)
                if name == "process_loss" and isinstance(cell, float) and cell >= 100
            ):
                self.findings.error(
                    self.body.where(row, self.body.fields[name]), "A loss of 100 % leaves nothing. Enter less."
                )
            factors = combined(_LOSSES[name], factors, cells)
        return combined(lambda factor: round(100 * factor - 100, 10), factors) if given else None

    def may_be_fractions(self, name: str, cells: list[Cell], most: float) -> bool:
        figures = [cell for cell in cells if isinstance(cell, float) and cell]
        is_marked = any(isinstance(raw, Percent) or "%" in str(raw) for raw in self.body.cells(name))
        return bool(figures) and max(figures) <= most and not is_marked

    def time_units(self, name: str) -> list[str]:
        """The unit that another column gives each row's time."""
        body = self.body
        named = (f"{name}_unit", "unit_time_unit", "time_unit")
        column = next((body.fields[each] for each in named if each in body.fields), None)
        if (
            column == body.fields.get("unit_time_unit")
            and name == "setup_time"
            and unit_in(translated(body.heading(name)), HOURS)
        ):
            column = None
        if is_word("".join(body.headings[body.fields[name] + 1 :][:1]), "units"):
            column = body.fields[name] + 1
        if column is None:
            return [""] * len(body.rows)
        body.roles[column] = "Unit of time"
        return [SPELLED_OUT.get(text, text) for text in (text_of(row[column]) for row in body.rows)]

    def hours(self, name: str, usual: float = 1.0) -> list[Cell]:
        """By the unit beside each figure, else by the heading's, else by the `usual` one."""
        if not self.has(name):
            return [None] * len(self.body.rows)
        heading, units = self.body.heading(name), self.time_units(name)
        stated = (
            unit_in(re.sub(r"(?i)^(min(?:s|uten)?|secs?) ?(?=/|per |pro |je |par |por )", r"in \1 ", heading), HOURS)
            or usual
        )
        sizes = {}
        for unit in dict.fromkeys(units):
            place = self.body.where(units.index(unit), self.body.fields[name])
            sizes[unit] = unit_in(f"in {unit}", HOURS) or stated
            if words(unit) in DAYS:
                self.findings.error(place, f"{quoted(unit)} is no fixed number of hours. Give the time in hours.")
            elif unit and not unit_in(f"in {unit}", HOURS):
                self.findings.warn(place, f"{quoted(unit)} is no unit of time that is known. Give the time in hours.")
        if any(size != 1 for size in sizes.values()):
            why = ", as this system gives it in minutes" * (usual != 1 and not unit_in(heading, HOURS))
            self.assume(f"{quoted(heading)} is converted to hours{why}.")
        return self.numbers(name, [sizes[unit] for unit in units])

    def supersede(self, name: str, by: str) -> None:
        if self.has(name):
            self.body.roles[self.body.fields[name]] = f"Not needed beside {self.heading(by)}"

    def leave_out(self, rows: Collection[int], reason: str, is_data: bool = True) -> None:
        gone = set(rows)
        for name, cells in self.columns.items() if gone else ():
            self.columns[name] = [cell for at, cell in enumerate(cells) if at not in gone]
        self.body.drop(gone, reason, is_data)

    def table(self) -> Table:
        body = self.body
        if body.open_statuses:
            self.columns["status"] = [body.open_statuses.get(mark) for mark in body.row_marks]
        sources = [body.fields.get(self.sources.get(name, name)) for name in self.columns]
        return Table(
            body.layout.kind,
            list(self.columns),
            list(map(list, zip(*self.columns.values(), strict=True))),
            place=body.place,
            row_marks=body.row_marks,
            column_marks=["" if column is None else body.column_marks[column] for column in sources],
            partial=body.layout.partial,
            per=self.per,
            holds=BY_PERIOD if body.layout.sheet.exported and body.layout.kind in ("bom", "stock") else self.holds,
            lot_ids=body.lot_ids,
            lot_owners=body.lot_owners,
            drafts=body.drafts,
            joins=body.joins,
            lenient=[name for name in self.columns if self._is_lenient(name)],
            captions=body.layout.sheet.names * (body.layout.kind == "changeovers"),
        )

    def _is_lenient(self, name: str) -> bool:
        """An export may well have an Importance or a Shelf life that was never meant for planning."""
        declared, source = DECLARED[self.body.layout.kind].get(name), self.sources.get(name, name)
        if not declared or name in _DELIBERATE or not (declared.rare or name in ("alternative", "shelf_life_days")):
            return False
        is_wordy = not declared.is_text and not any(isinstance(cell, float) for cell in self.columns[name])
        return self.body.heading(source) != name or (is_wordy and "_" not in name)


def combined(
    rule: Callable[..., float], first: Sequence[Cell], *others: Sequence[Cell], empty: float = 0
) -> list[Cell]:
    """Row by row. An empty first cell stays empty, and a cell that is no number is handed on to be reported."""

    def one(own: Cell, *rest: Cell) -> Cell:
        if faulty := [cell for cell in (own, *rest) if isinstance(cell, str)]:
            return faulty[0]
        return None if own is None else rule(own, *(empty if cell is None else cell for cell in rest))

    return list(map(one, first, *others))
