"""From tables to a problem."""

from __future__ import annotations

from typing import Any

import numpy as np

from lotwise.data.declarations import TIMED, TITLES
from lotwise.data.findings import Findings, InputError, control, refusal, some
from lotwise.data.limits import ITEM_PERIODS, ITEMS, RESOURCES
from lotwise.data.tables import Tables
from lotwise.reading.assembly.amounts import Entries, flows, levels, warn_of_sums
from lotwise.reading.assembly.capacities import Routings, capacity_of, initial_setups, overtime_of
from lotwise.reading.assembly.details import details_in
from lotwise.reading.assembly.master_data import MasterData, item_costs, lead_times
from lotwise.reading.assembly.structure import Structure, phantom_names
from lotwise.reading.assembly.timeline import horizon_of
from lotwise.reading.checks.cells import Register, names, numbers
from lotwise.reading.checks.doubts import doubts, name_doubts, unit_doubts
from solver.first_plans.rough_cut import rough_cut
from solver.model.problem import ARRAYS, Floats, Problem, ProblemError, arrays_over

_MAPPING = "SHEET=demand --column HEADING=item"
_ROUTED = arrays_over("resources", "items")


def build_problem(tables: Tables) -> Problem:
    """Raises `InputError` with everything that is wrong. Doubts go into the problem's `warnings`."""
    findings = Findings()
    try:
        return _Builder(tables, findings).problem()
    except InputError as error:
        raise InputError([*findings.errors, *error.findings]) from None
    except ProblemError as error:
        raise refusal("", str(error)) from None


class _Builder:
    """First every name is registered and every cell checked, and only then are arrays made."""

    def __init__(self, tables: Tables, findings: Findings) -> None:
        self.tables, self.findings = tables, findings
        self.items = MasterData(tables.of("items"), "item", Register("Items", findings))
        self.resources = MasterData(tables.of("resources"), "resource", Register("Resources", findings))
        items, resources = self.items.register, self.resources.register
        self.phantoms = phantom_names(tables)
        self.timed: dict[str, list[Entries]] = {kind: [] for kind in TITLES if kind in TIMED}
        self._enter("demand", items)
        self.structure = Structure(tables.of("bom"), items, self.phantoms, findings)
        self._enter("capacity", resources)
        self.routings = Routings(tables.of("routing"), items, resources, self.phantoms)
        for kind, register in (("receipts", items), ("locks", items), ("overtime", resources)):
            self._enter(kind, register)
        ITEMS.check(len(items), "Items")
        RESOURCES.check(len(resources), "Resources")

    def _enter(self, kind: str, register: Register) -> None:
        filled = [table for table in self.tables.of(kind) if table.rows]
        self.timed[kind] = [Entries.of(table, register, self.findings, self.phantoms) for table in filled]

    def problem(self) -> Problem:
        findings, items = self.findings, list(self.items.register.index)
        arrays = self._item_arrays()
        if not self.timed["demand"]:
            raise self._no_demand()
        horizon = horizon_of(self.tables, [entries.dated for each in self.timed.values() for entries in each], findings)
        ITEM_PERIODS.check(len(items) * len(horizon.labels), f"{len(items):,} items × {len(horizon.labels):,} periods")
        resources = list(self.resources.register.index)
        for kind, owners in (("demand", items), ("receipts", items), ("capacity", resources)):
            warn_of_sums(self.timed[kind], owners, findings)
        arrays |= {kind: flows(self.timed[kind], items, horizon, findings) for kind in ("demand", "receipts")}
        arrays |= {name: self.routings.times(name) for name in _ROUTED}
        arrays["lead_time"] = lead_times(self.items, horizon.days)
        arrays["locked_lots"] = levels(self.timed["locks"], len(items), horizon, findings)
        arrays["capacity"] = capacity_of(self.resources, self.timed["capacity"], horizon, findings)
        is_open = bool(np.isnan(arrays["capacity"]).any())
        price, limits = overtime_of(self.resources, self.timed["overtime"], horizon, findings, not is_open)
        arrays |= {"overtime_cost": price, "max_overtime": limits, "capacity": np.nan_to_num(arrays["capacity"])}
        arrays["initial_setup"] = initial_setups(self.resources, self.items.register)
        for kind, master in (("items", self.items), ("resources", self.resources)):
            arrays |= {name: master.array(name) for name in arrays_over(kind) if name not in arrays}
        self.details = details_in(self.tables, self.phantoms, findings)
        findings.raise_errors()
        problem = self._without_phantoms(horizon.labels, arrays)
        if is_open:
            problem = self._with_ample_capacity(problem)
        findings.warnings += doubts(problem, self.items.has("holding_cost"))
        if not self.items.register.closed:
            findings.warnings += name_doubts(problem, self.items.register)
        return problem.replace(warnings=tuple(dict.fromkeys((*self.tables.notes, *findings.warnings))))

    def _no_demand(self) -> InputError:
        if empty := self.tables.of("demand"):
            return refusal(empty[0].place, "The demand table has no figures. Enter at least one item's demand.")
        message = "No demand table was found. It needs an item column and a column per period, or item, period and"
        remedy = f"quantity columns. Add one, or point it out under {control('table', _MAPPING)}."
        skipped = f" Skipped: {some(self.tables.skipped)}." if self.tables.skipped else ""
        return refusal("", f"{message} {remedy}{skipped}", "table")

    def _item_arrays(self) -> dict[str, Any]:
        items = self.items
        is_phantom = np.array([name in self.phantoms for name in items.register.index], bool)
        arrays: dict[str, Any] = item_costs(items, is_phantom)
        arrays["initial_stock"] = self._stock(items.numbers("initial_stock"))
        return arrays

    def _stock(self, stated: Floats) -> Floats:
        """A stock list takes the place of the figures in Items. It may well hold things that are not planned."""
        register, counted = self.items.register, np.full(len(stated), np.nan)
        for table in self.tables.of("stock"):
            listed, amounts = (
                names(table, "item", self.findings),
                np.nan_to_num(numbers(table, "quantity", self.findings)),
            )
            for name, amount in zip(listed, amounts.tolist(), strict=True):
                if name in register.index:
                    counted[register.index[name]] = np.nansum([counted[register.index[name]], amount])
            if unknown := [name for name in dict.fromkeys(listed) if name and name not in register.index]:
                hints = [(name, register.nearest(name, cutoff=0.8)) for name in unknown[:5]]
                shown = [name + (f" (did you mean {near}?)" if near else "") for name, near in hints] + unknown[5:]
                self.findings.warn(table.place, f"Stock of items that are not planned is left out: {some(shown)}.")
        if both := [
            name for name, at in register.index.items() if stated[at] > 0 and abs(counted[at] - stated[at]) > 0
        ]:
            self.findings.warn("", f"The Stock table takes the place of the initial stock in Items for {some(both)}.")
        return np.nan_to_num(np.where(np.isnan(counted), stated, counted))

    def _without_phantoms(self, periods: list[str], arrays: dict[str, Any]) -> Problem:
        index, items = self.items.register.index, list(self.items.register.index)
        flagged = {index[name] for name in self.phantoms if name in index}
        stocked = {at for at in flagged if arrays["initial_stock"][at] or arrays["receipts"][at].any()}
        phantoms = {at for at in flagged - stocked if at in self.structure.recipes}
        routed = {at for at in phantoms if any(arrays[name][:, at].any() for name in _ROUTED)}
        for which, message in (
            (flagged - phantoms, "Phantoms with stock, receipts or no components are planned as ordinary items"),
            (routed, "Phantoms are never made, so their routings are left out"),
        ):
            if which:
                self.findings.warn("", f"{message}: {some([items[at] for at in sorted(which)])}.")
        recipes = self.structure.without(phantoms)
        for phantom in sorted(phantoms):
            for component, quantity in recipes[phantom].items():
                arrays["demand"][component] += quantity * arrays["demand"][phantom]
        kept = [at for at in range(len(items)) if at not in phantoms]
        renumbered = {old: new for new, old in enumerate(kept)}
        for name in (name for name in arrays if "items" in ARRAYS[name].axes):
            arrays[name] = np.take(arrays[name], kept, ARRAYS[name].axes.index("items"))
        arrays["initial_setup"] = [renumbered.get(item, -1) for item in arrays["initial_setup"].tolist()]
        lines = [(renumbered[at], renumbered[part], n) for at in kept for part, n in recipes.get(at, {}).items()]
        descriptions, units = self.items.texts("description"), self.items.texts("unit")
        self.findings.warnings += unit_doubts(self.tables)
        labels = ([texts[at] for at in kept] for texts in (items, descriptions, units))
        resources = list(self.resources.register.index)
        return Problem.build(
            next(labels), periods, resources, lines, next(labels), next(labels), details=self.details, **arrays
        )

    def _with_ample_capacity(self, problem: Problem) -> Problem:
        """Routings alone say nothing of capacity, so each period gets room for the whole horizon's work."""
        message = f"No capacity is given for {some(problem.resources)}, so it does not limit the plan."
        self.findings.warn("", f"{message} Enter capacity and overtime_cost in Resources.")
        rough = rough_cut(problem)
        return problem.replace(capacity=np.ceil((rough.run_hours + rough.setup_hours).sum(1)), max_overtime=np.inf)
