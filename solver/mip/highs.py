"""Runs HiGHS on one goal of a program, scaled, with a time limit and a way to stop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from solver.mip.program import Program
from solver.model.problem import Floats

# Small slices are solved by plain branching faster than HiGHS can prepare for a hard problem.
_QUICK = {
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
_LONG_LP_COLUMNS = 20_000  # below this, asking at every pivot whether to stop costs more than the wait


@dataclass(frozen=True)
class Effort:
    seconds: float
    over: Callable[[], bool] = lambda: False
    quick: bool = False
    rounding: bool = False  # with `quick`: search around the LP's solution, where there is no plan to start from
    nodes: int | None = None  # a limit that, unlike seconds, gives the same result every time
    gap: float = 1e-7
    seed: int = 0
    on_solution: Callable[[Floats], None] | None = None
    on_bound: Callable[[float], object] | None = None


class Outcome(NamedTuple):
    values: Floats | None
    bound: float  # inf: proven infeasible; -inf: nothing proven
    duals: Floats | None = None  # of the rows of a linear program


Engine = Callable[[Program, int, Floats | None, Effort], Outcome]


def run_highs(program: Program, goal: int, start: Floats | None, effort: Effort) -> Outcome:
    return Session(program, goal).run(start, effort)


class Session:
    """A program loaded into HiGHS. Rows can be added between runs, which then resume from the last basis."""

    def __init__(self, program: Program, goal: int) -> None:
        self._is_mip, self._offset = bool(program.integer.any()), float(program.offsets[goal])
        self._integer, self._unit = program.integer, _power_of_two(program.scale)
        cost = program.goals[goal] * self._unit
        self._money = float(_power_of_two(np.median(abs(cost[cost != 0])) / 16)) if cost.any() else 1.0
        matrix, self._row_unit = self._scaled(program.matrix)
        self._highs = highspy.Highs()
        self._set(output_flag=False, threads=1, mip_abs_gap=1e-7)
        if not self._is_mip:
            self._set(primal_feasibility_tolerance=1e-9)
        self._highs.passModel(
            matrix.shape[1], matrix.shape[0], matrix.nnz, int(highspy.MatrixFormat.kColwise), 1, 0.0,
            cost / self._money, program.lower / self._unit, program.upper / self._unit,
            program.row_lower / self._row_unit, program.row_upper / self._row_unit,
            matrix.indptr, matrix.indices, matrix.data, program.integer.astype(np.int32),
        )  # fmt: skip

    def add_rows(self, rows: sparse.sparray, lower: Floats) -> None:
        scaled, row_unit = self._scaled(sparse.csc_array(rows))
        by_row, unbounded = scaled.tocsr(), np.full(len(lower), np.inf)
        self._highs.addRows(
            len(lower), lower / row_unit, unbounded, by_row.nnz, by_row.indptr[:-1], by_row.indices, by_row.data
        )
        self._row_unit = np.append(self._row_unit, row_unit)

    def run(self, start: Floats | None, effort: Effort) -> Outcome:
        highs = self._highs
        if not len(self._unit):
            return Outcome(np.zeros(0), self._offset)
        if effort.seconds <= 0 or effort.over():
            return Outcome(None, -np.inf)
        self._set(time_limit=highs.getRunTime() + effort.seconds, mip_rel_gap=effort.gap)
        self._set(random_seed=effort.seed % 2**31, mip_max_nodes=effort.nodes or 2**31 - 1)
        self._set(**(_QUICK | {"mip_heuristic_run_rens": effort.rounding} if effort.quick else {}))
        if start is not None and self._is_mip:
            solution = highspy.HighsSolution()
            solution.col_value = start / self._unit
            highs.setSolution(solution)
        self._listen(effort)
        highs.run()
        highs.clearCallbacks()
        return self._outcome()

    def _outcome(self) -> Outcome:
        status, info, solution = self._highs.getModelStatus(), self._highs.getInfo(), self._highs.getSolution()
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
            return Outcome(None, np.inf)
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.array(solution.col_value) * self._unit if found else None
        if self._is_mip:
            return Outcome(values, self._in_money(info.mip_dual_bound) if info.valid else -np.inf)
        if status != highspy.HighsModelStatus.kOptimal:
            return Outcome(values, -np.inf)
        duals = np.array(solution.row_dual) * self._money / self._row_unit
        return Outcome(values, self._in_money(info.objective_function_value), duals)

    def _listen(self, effort: Effort) -> None:
        def check(event: Any) -> None:
            if self._is_mip and effort.on_bound:
                effort.on_bound(self._in_money(event.data_out.mip_dual_bound))
            if effort.over():
                event.interrupt()

        if self._is_mip:
            self._highs.cbMipInterrupt.subscribe(check)
            if found := effort.on_solution:
                self._highs.cbMipImprovingSolution.subscribe(lambda e: found(e.data_out.mip_solution * self._unit))
        elif len(self._unit) > _LONG_LP_COLUMNS:
            self._highs.cbSimplexInterrupt.subscribe(check)

    def _scaled(self, matrix: sparse.csc_array) -> tuple[sparse.csc_array, Floats]:
        """Columns in their usual size; rows so that their largest continuous entry is about 1."""
        counts = np.diff(matrix.indptr)
        data = matrix.data * np.repeat(self._unit, counts)
        largest = np.zeros(matrix.shape[0])
        np.maximum.at(largest, matrix.indices, abs(data) * np.repeat(np.where(self._integer, 2.0**-12, 1), counts))
        only_integers = np.bincount(matrix.indices, ~np.repeat(self._integer, counts), len(largest)) == 0
        row_unit = _power_of_two(np.where(only_integers, largest * 2**12, largest))
        return sparse.csc_array(
            (data / row_unit[matrix.indices], matrix.indices, matrix.indptr), matrix.shape
        ), row_unit

    def _in_money(self, objective: float) -> float:
        return objective * self._money + self._offset

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


def _power_of_two(sizes: Floats) -> Floats:
    return np.exp2(np.log2(np.where(sizes > 0, sizes, 1)).round())
