"""Columns that the solver has no field for. They travel with the problem, by the names in their row."""

import json
from collections.abc import Mapping, Sequence

import numpy as np

from lotwise.data.declarations import KINDS, TIMED
from lotwise.data.tables import Cell
from solver.model.problem import Floats, Problem

TEXT_FIELDS = {"description": "descriptions", "unit": "units"}  # of `Problem`, by the column of Items
_FOLDED = {"quantity", "base_quantity", "scrap_percent", "valid_from", "valid_to", "fixed", "by_product", "hold_days"}


def naming_columns(kind: str) -> list[str]:
    return [name for name, column in KINDS[kind].columns.items() if column.needed and column.kind == "name"]


def detail_columns(kind: str) -> list[str]:
    taken = {*naming_columns(kind), *Problem.arrays(), *TEXT_FIELDS, *_FOLDED, "family", "alternative"}
    return [] if kind in TIMED or KINDS[kind].rare else [name for name in KINDS[kind].columns if name not in taken]


def detail_key(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else json.dumps(list(names))


def details_of(problem: Problem, kind: str, column: str) -> Mapping[str, Cell]:
    """The filled cells, by `detail_key`."""
    return problem.details.get(f"{kind}.{column}", {})


def detail_figures(problem: Problem, kind: str, column: str) -> Floats:
    """A column of Items or Resources in the problem's order, with nan where it is empty."""
    cells = details_of(problem, kind, column)
    return np.array([cells.get(name, np.nan) for name in getattr(problem, kind)], float)
