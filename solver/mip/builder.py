"""Writes whole families of variables and constraints at once. It needs only NumPy, so that rules load quickly."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solver.model.problem import Bools, Floats, Ints

SHORTAGE, SHORTFALL, COST = -3, -2, -1  # the last goals; a rule may add others ahead of them
ABSENT = -1
Term = tuple[ArrayLike, Ints]
# With what a family of variables is freed in a slice. "item" is a setup of any of the item's ways.
Tie = Literal["setup", "item", "lot", "stock", "resource", "store", "order"]


class Builder:
    """Variables and rows are arrays of indices, ABSENT where there is none. Terms with an ABSENT index drop out."""

    def __init__(self) -> None:
        self.columns: dict[str, Ints] = {}
        self.ties: dict[str, Tie] = {}
        self.resources: dict[str, Ints] = {}  # of each row of a family whose rows are not those of its tie
        self.named_rows: dict[str, Ints] = {}
        self.width = self.height = 0
        self.goals = -SHORTAGE
        self.column_data: list[Floats] = []
        self.row_data: list[Floats] = []
        self.entries: list[tuple[Ints, Ints, Floats]] = []
        self.goal_entries: list[tuple[int, Ints, Floats]] = []

    def variables(
        self,
        name: str,
        where: Bools,
        lower: ArrayLike = 0,
        upper: ArrayLike = np.inf,
        scale: ArrayLike = 1,
        integer: bool = False,
        tie: Tie = "stock",
        resources: Ints | None = None,
    ) -> Ints:
        if resources is not None:
            self.resources[name] = resources
        self.columns[name], self.ties[name] = _number(where, self.width), tie
        self.width += int(where.sum())
        self.column_data.append(_pick(where, lower, upper, scale, integer))
        return self.columns[name]

    def binaries(self, name: str, where: Bools, tie: Tie = "stock", resources: Ints | None = None) -> Ints:
        return self.variables(name, where, upper=1, integer=True, tie=tie, resources=resources)

    def rows(self, where: Bools, *terms: Term, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        """One row per true cell of `where`; a term is (coefficients, variables), broadcast to that shape."""
        rows = _number(where, self.height)
        self.height += int(where.sum())
        self.row_data.append(_pick(where, lower, upper))
        for coefficients, variables in terms:
            self.add(rows, coefficients, variables)
        return rows

    def add(self, rows: Ints, coefficients: ArrayLike, variables: Ints) -> None:
        """Adds terms to rows. A row that stands several times gets their sum."""
        rows, variables, weights = np.broadcast_arrays(rows, variables, np.asarray(coefficients, float))
        there = (rows != ABSENT) & (variables != ABSENT) & (weights != 0)
        self.entries.append((rows[there], variables[there], weights[there]))

    def add_goal(self) -> int:
        """A goal that ranks after those added before it, and ahead of shortage."""
        self.goals += 1
        return self.goals + SHORTAGE - 1

    def minimise(self, goal: int, coefficients: ArrayLike, variables: Ints) -> None:
        there = variables != ABSENT
        self.goal_entries.append((goal, variables[there], _pick(there, coefficients)[0]))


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
