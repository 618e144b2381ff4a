"""A mixed-integer program as arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.mip.builder import Builder
from solver.model.problem import Bools, Floats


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
    goals: Floats  # goal x column, with cost last
    offsets: Floats

    @classmethod
    def of(cls, builder: Builder) -> Program:
        rows, columns, weights = map(np.concatenate, zip(*builder.entries, strict=True))
        matrix = sparse.csc_array((weights, (rows, columns)), (builder.height, builder.width))
        lower, upper, scale, integer = np.hstack(builder.column_data)
        row_lower, row_upper = np.hstack(builder.row_data)
        goals = np.zeros((builder.goals, builder.width))
        for goal, variables, coefficients in builder.goal_entries:
            np.add.at(goals[goal], variables, coefficients)
        return cls(matrix, row_lower, row_upper, lower, upper, integer > 0, scale, goals, np.zeros(builder.goals))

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

    def with_columns(self, upper: Floats, scale: Floats) -> Program:
        """Continuous ones from 0, which are in no row or goal yet."""
        more = (0, len(upper))
        return replace(
            self,
            matrix=sparse.hstack([self.matrix, sparse.csc_array((len(self.row_lower), len(upper)))], format="csc"),
            lower=np.pad(self.lower, more), upper=np.append(self.upper, upper), integer=np.pad(self.integer, more),
            scale=np.append(self.scale, scale), goals=np.pad(self.goals, ((0, 0), more)),
        )  # fmt: skip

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
