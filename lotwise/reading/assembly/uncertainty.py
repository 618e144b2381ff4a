"""Forecast errors and target fill rates: an item's own, or else the one that is set for all items with demand."""

import numpy as np

from lotwise.data.findings import control, in_all, quoted, some
from lotwise.data.tables import Table, Tables
from lotwise.reading.checks.cells import texts
from lotwise.reading.checks.master_data import MasterData
from solver.model.problem import Bools, Floats, Problem

_ERROR, _TARGET = "forecast_error", "fill_rate"
_MOST_TOLD, _HUGE_ERROR = 500, 300


def only_adds_to_items(table: Table) -> bool:
    """A list of errors or targets may name items that are no longer planned."""
    rest = {*table.columns} - {"item", "description", "unit"}
    return table.partial and bool(rest) and rest <= {_ERROR, _TARGET, "reaction_time"}


class Uncertainty:
    """Checks the cells at once. Under an ERP's heading a column may mean something else, so its faults are doubts."""

    def __init__(self, items: MasterData, tables: Tables) -> None:
        self.items, self.tables, self.findings = items, tables, items.findings
        for table in filter(only_adds_to_items, tables.of("items")):
            self._add(table)
        self.errors, self.targets = self._figures(_ERROR), self._figures(_TARGET)
        self._reject(self.targets > 100, "A fill rate of {:g} is more than 100 percent. Enter 97 for 97 %.")
        self._reject(
            (self.targets > 0) & (self.targets <= 1), "A fill rate of {:g} percent cannot be meant. Enter 97 for 97 %."
        )
        remedy = f"Enter its forecast_error, set {control(_ERROR, 'PERCENT')}, or empty this cell."
        lacks_error = ~(np.nan_to_num(self.errors, nan=tables.forecast_error or 0) > 0)
        self._reject((self.targets > 0) & lacks_error, "A target of {:g} % needs a forecast error. " + remedy)
        self._doubt_errors()

    def applied(self, problem: Problem) -> Problem:
        rows, tables = [self.items.register.index[name] for name in problem.items], self.tables
        errors, targets, has_demand = self.errors[rows], self.targets[rows], problem.demand.any(1)
        errors = np.where(np.isnan(errors), (tables.forecast_error or 0) * (has_demand | (targets > 0)), errors)
        targets = np.where(np.isnan(targets), (tables.fill_rate or 0) * has_demand, targets)
        if (certain := (targets > 0) & (errors == 0)).any():
            names = some([problem.items[at] for at in np.flatnonzero(certain)])
            remedy = f"Enter forecast_error in Items, or set {control(_ERROR, 'PERCENT')}."
            tell = self.findings.warn if errors.any() else self.findings.error
            tell("", f"The target fill rate cannot hold for {names}, for lack of a forecast error. {remedy}")
        reaction_time = tables.reaction_time or (self._listed_reaction_time() if errors.any() else None)
        if not (errors.any() or reaction_time):
            return problem
        return problem.replace(forecast_error=errors, fill_rate=targets * ~certain, reaction_time=reaction_time)

    def _add(self, table: Table) -> None:
        names, index = texts(table, "item"), self.items.register.index
        self.items.listed.append((table, np.array([index.get(name, -1) for name in names], np.int64)))
        if strangers := [quoted(name) for name in dict.fromkeys(names) if name not in index]:
            self.findings.warn(table.place, f"Left out, as no other table has them: {some(strangers)}.")

    def _figures(self, column: str) -> Floats:
        """Under an ERP's heading, a negative figure or two for one item show that the column reports on the past."""
        known = len(self.findings.errors)
        figures = self.items.numbers(column)
        if self.items.is_lenient(column) and (faults := self.findings.errors[known:]):
            del self.findings.errors[known:]
            self.findings.warn(faults[0].place, f"{faults[0].message} Until then the column is not used.")
            return np.full(len(figures), np.nan)
        cells = (cell for table, _ in self.items.listed for cell in table.column(column))
        if self.items.is_lenient(column) and any(isinstance(cell, float) and cell < 0 for cell in cells):
            self.findings.warn("", f"No {column} is read from a column that has negative figures.")
            return np.full(len(figures), np.nan)
        return figures

    def _reject(self, faulty: Bools, message: str) -> None:
        found = np.flatnonzero(faulty).tolist()
        if found and self.items.is_lenient(_TARGET):
            outcome = f" Until then it counts as empty{in_all(len(found), 'cell')}."
            self.findings.warn(self.items.where(found[0], _TARGET), message.format(self.targets[found[0]]) + outcome)
        else:
            for at in found[:_MOST_TOLD]:
                self.findings.error(self.items.where(at, _TARGET), message.format(self.targets[at]), stands_alone=True)
        self.targets[faulty] = np.nan

    def _doubt_errors(self) -> None:
        if len(odd := np.flatnonzero((self.errors > 0) & (self.errors < 1) | (self.errors > _HUGE_ERROR))):
            message = (
                f"The forecast error is read as {self.errors[odd[0]]:g} % of the forecast{in_all(len(odd), 'cell')}."
            )
            self.findings.warn(self.items.where(int(odd[0]), _ERROR), f"{message} For 20 %, enter 20.")

    def _listed_reaction_time(self) -> int | None:
        """An exported plan has it beside every item."""
        for table, _ in self.items.listed:
            cells = table.column("reaction_time")
            if not (stated := list(dict.fromkeys(cell for cell in cells if cell is not None))):
                continue
            if len(stated) == 1 and isinstance(stated[0], float) and stated[0] >= 1 and stated[0].is_integer():
                return int(stated[0])
            message = (
                f"{quoted(stated[-1])} is not used: the reaction time is one whole number of periods for all items."
            )
            place = table.where(cells.index(stated[-1]), "reaction_time")
            self.findings.warn(place, f"{message} Correct it, or set {control('reaction_time', 'N')}.")
        return None
