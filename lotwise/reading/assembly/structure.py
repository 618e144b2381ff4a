"""The BOM's lines: checked, free of loops, and with phantoms passed through."""

from __future__ import annotations

import math
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from lotwise.data.findings import Findings, in_all, quoted
from lotwise.data.limits import BOM_DEPTH
from lotwise.data.tables import Table, Tables
from lotwise.data.vocabulary import is_word
from lotwise.reading.checks.cells import Register, numbers
from lotwise.reading.time.validity import FIRST, LAST
from lotwise.reading.values.names import plain
from solver.model.records import EVER

_LOOPS_SHOWN = 10


class Line(NamedTuple):
    component: int
    first: int = 0
    last: int = EVER
    fixed: bool = False
    by_product: bool = False

    def through(self, inner: Line) -> Line:
        """The phantom's line, as its parent has it."""
        span = max(self.first, inner.first), min(self.last, inner.last)
        return Line(inner.component, *span, self.fixed or inner.fixed, self.by_product != inner.by_product)


Recipes = dict[int, dict[Line, float]]  # each parent's lines, with the quantity for one unit or batch


def phantom_names(tables: Tables) -> set[str]:
    names: set[str] = set()
    for table in (*tables.of("items"), *tables.of("bom")):
        owner = "item" if table.kind == "items" else "component"
        for flags, column in (("phantom", owner), ("phantom_parent", "parent")):
            flagged = zip(table.column(flags), table.column(column), strict=True)
            names |= {plain(str(name)) for flag, name in flagged if flag and name and is_word(flag, "yes")}
    return names


class Structure:
    def __init__(self, tables: list[Table], items: Register, phantoms: set[str], findings: Findings) -> None:
        self.items, self.findings = items, findings
        self.recipes: Recipes = {}
        self._origins: dict[tuple[int, int], tuple[Table, int]] = {}
        for table in tables:
            self._add(table, phantoms)
        self.components_first = self._ordered()

    def _add(self, table: Table, phantoms: set[str]) -> None:
        findings = self.findings
        parents, components = (
            self.items.look_up(table, name, allowed=phantoms).tolist() for name in ("parent", "component")
        )
        quantity = numbers(table, "quantity", findings, "Enter how many the parent needs.")
        base, scrap = (numbers(table, name, findings) for name in ("base_quantity", "scrap_percent"))
        for row in (row for row, cell in enumerate(table.column("base_quantity")) if cell == 0):
            message = "A base quantity of 0 makes nothing. Enter the parent quantity that the line is for, or 1."
            findings.error(table.where(row, "base_quantity"), message, stands_alone=True)
        fixed, by_product = ([is_word(cell, "yes") for cell in table.column(name)] for name in ("fixed", "by_product"))
        firsts = [int(cell or 0) for cell in table.column(FIRST)]
        lasts = [EVER if cell is None else int(cell) for cell in table.column(LAST)]
        lines = map(Line, components, firsts, lasts, fixed, by_product)
        with np.errstate(over="ignore"):
            needs = quantity / np.where((base > 0) & ~np.array(fixed, bool), base, 1) * (1 + np.nan_to_num(scrap) / 100)
        recipes: Recipes = {}
        twice = []
        for row, (parent, line, need) in enumerate(zip(parents, lines, needs.tolist(), strict=True)):
            if parent >= 0 and line.component >= 0 and need:
                recipe = recipes.setdefault(parent, {})
                twice += [row] * (recipe.get(line) == need)
                recipe[line] = recipe.get(line, 0.0) + need
                self._origins.setdefault((parent, line.component), (table, row))
        if twice:
            message = f"This line repeats an earlier one and adds to it{in_all(len(twice), 'line')}. Delete any copy."
            findings.warn(table.where(twice[0], "component"), message)
        for parent, recipe in recipes.items():
            known = self.recipes.setdefault(parent, recipe)
            if known.keys() != recipe.keys() or not all(
                math.isclose(known[at], recipe[at], rel_tol=2e-3) for at in known
            ):
                first, row = self._origins[parent, next(iter(known)).component]
                message = f"{quoted(list(self.items.index)[parent])} has another BOM in {first.where(row, 'parent')}."
                findings.error(table.where(parents.index(parent), "parent"), f"{message} Keep its lines in one table.")

    def _ordered(self) -> list[int]:
        graph = {parent: {line.component for line in recipe} for parent, recipe in self.recipes.items()}
        for _ in range(_LOOPS_SHOWN):
            try:
                order = list(TopologicalSorter(graph).static_order())
            except CycleError as error:
                loop, names = error.args[1][::-1], list(self.items.index)
                table, row = self._origins[loop[-2], loop[-1]]
                path = " > ".join(names[item] for item in (loop if len(loop) < 30 else loop[:15] + loop[-14:]))
                message = f"The BOM has a loop: {path}. Nothing can be made from itself; remove one of these lines."
                self.findings.error(table.where(row, "component"), message, stands_alone=True)
                graph[loop[-2]].discard(loop[-1])
            else:
                depth: dict[int, int] = {}
                for item in order:
                    depth[item] = max((depth[component] + 1 for component in graph.get(item, ())), default=0)
                BOM_DEPTH.check(max(depth.values(), default=0), "BOM")
                return order
        return []

    def without(self, phantoms: set[int]) -> Recipes:
        """Every recipe with the phantoms in it replaced by what they are made of."""
        recipes: Recipes = {}
        for parent in (item for item in self.components_first if item in self.recipes):
            recipe = recipes[parent] = {}
            for line, need in self.recipes[parent].items():
                for inner, each in (
                    recipes[line.component] if line.component in phantoms else {Line(line.component): 1.0}
                ).items():
                    if (joint := line.through(inner)).first <= joint.last:
                        recipe[joint] = recipe.get(joint, 0.0) + (each if inner.fixed else need * each)
        return recipes
