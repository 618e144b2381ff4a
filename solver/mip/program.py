"""A mixed-integer program as arrays, and a builder that writes whole families of constraints at once."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.model.problem import Bools, Floats, Ints

SHORTAGE, SHORTFALL, COST = range(3)
ABSENT = -1
Term = tuple[ArrayLike, Ints]


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `goals @ x + offsets`, one goal after the other, within row and column bounds."""

    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    scale: Floats  # each column's usual size
    goals: Floats  # SHORTAGE, SHORTFALL, COST x column
    offsets: Floats

    def score(self, values: Floats) -> Floats:
        return (self.goals * values).sum(1) + self.offsets

    def relaxed(self, columns: Bools | bool = True) -> Program:
        return replace(self, integer=self.integer & np.logical_not(columns))

    def with_rows(self, rows: sparse.sparray, lower: ArrayLike, upper: ArrayLike) -> Program:
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, rows], format="csc"),
            row_lower=np.append(self.row_lower, np.broadcast_to(lower, rows.shape[0])),
            row_upper=np.append(self.row_upper, np.broadcast_to(upper, rows.shape[0])),
        )

    def sliced(self, free: Bools, values: Floats) -> Program:
        """The program over the `free` columns with the others at `values`. Rows with no free column go unchecked."""
        fixed = np.where(free, 0, values)
        columns = self.matrix[:, np.flatnonzero(free)]
        rows, renumbered = np.unique(columns.indices, return_inverse=True)
        taken = (self.matrix @ fixed)[rows]
        matrix = sparse.csc_array((columns.data, renumbered, columns.indptr), (len(rows), columns.shape[1]))
        return Program(
            matrix, self.row_lower[rows] - taken, self.row_upper[rows] - taken, self.lower[free], self.upper[free],
            self.integer[free], self.scale[free], self.goals[:, free], self.score(fixed),
        )  # fmt: skip


class Builder:
    """Variables and rows are arrays of indices, ABSENT where there is none. Terms with an ABSENT index drop out."""

    def __init__(self) -> None:
        self.columns: dict[str, Ints] = {}
        self._width = self._height = 0
        self._column_data: list[Floats] = []
        self._row_data: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._goal_entries: list[tuple[int, Ints, Floats]] = []

    def variables(
        self,
        name: str,
        where: Bools,
        lower: ArrayLike = 0,
        upper: ArrayLike = np.inf,
        scale: ArrayLike = 1,
        integer: bool = False,
    ) -> Ints:
        self.columns[name] = _number(where, self._width)
        self._width += int(where.sum())
        self._column_data.append(_pick(where, lower, upper, scale, integer))
        return self.columns[name]

    def binaries(self, name: str, where: Bools) -> Ints:
        return self.variables(name, where, upper=1, integer=True)

    def rows(self, where: Bools, *terms: Term, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        """One row per true cell of `where`; a term is (coefficients, variables), broadcast to that shape."""
        rows = _number(where, self._height)
        self._height += int(where.sum())
        self._row_data.append(_pick(where, lower, upper))
        for coefficients, variables in terms:
            self.add(rows, coefficients, variables)
        return rows

    def add(self, rows: Ints, coefficients: ArrayLike, variables: Ints) -> None:
        """Adds terms to rows. A row that stands several times gets their sum."""
        rows, variables, weights = np.broadcast_arrays(rows, variables, np.asarray(coefficients, float))
        there = (rows != ABSENT) & (variables != ABSENT) & (weights != 0)
        self._entries.append((rows[there], variables[there], weights[there]))

    def minimise(self, goal: int, coefficients: ArrayLike, variables: Ints) -> None:
        there = variables != ABSENT
        self._goal_entries.append((goal, variables[there], _pick(there, coefficients)[0]))

    def program(self) -> Program:
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csc_array((weights, (rows, columns)), (self._height, self._width))
        lower, upper, scale, integer = np.hstack(self._column_data)
        row_lower, row_upper = np.hstack(self._row_data)
        goals = np.zeros((3, self._width))
        for goal, variables, coefficients in self._goal_entries:
            goals[goal, variables] += coefficients
        return Program(matrix, row_lower, row_upper, lower, upper, integer > 0, scale, goals, np.zeros(3))


def shifted(variables: Ints, periods: ArrayLike) -> Ints:
    """At [row, t] the variable of [row, t - periods]; `periods` is one number or one per row."""
    horizon = variables.shape[1]
    source = np.broadcast_to(np.arange(horizon) - np.reshape(periods, (-1, 1)), variables.shape)
    inside = (source >= 0) & (source < horizon)
    return np.where(inside, np.take_along_axis(variables, source.clip(0, horizon - 1), 1), ABSENT)


def read(values: Floats, variables: Ints) -> Floats:
    """The variables' values, 0 where ABSENT."""
    return np.append(values, 0.0)[variables]


def _number(where: Bools, first: int) -> Ints:
    numbers = np.full(where.shape, ABSENT)
    numbers[where] = first + np.arange(where.sum())
    return numbers


def _pick(where: Bools, *arrays: ArrayLike) -> Floats:
    return np.array([np.broadcast_to(array, where.shape)[where] for array in arrays], float)
