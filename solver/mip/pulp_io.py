"""Hands a program to PuLP, for model files and for solvers other than HiGHS."""

import contextlib
import os
import signal
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Any

import numpy as np
import psutil
import pulp

from solver.mip.highs import Effort, Engine, Outcome
from solver.mip.program import Program
from solver.model.problem import Floats, ProblemError

_NO_SPACES = "Set TMPDIR to a folder without spaces in its path, or use the solver highs."
_PULP_NAMES = {
    "cbc": ("PULP_CBC_CMD", "COIN_CMD"),
    "gurobi": ("GUROBI", "GUROBI_CMD"),
    "cplex": ("CPLEX_PY", "CPLEX_CMD"),
    "scip": ("SCIP_PY", "SCIP_CMD"),
    "xpress": ("XPRESS_PY", "XPRESS"),
}


def engines() -> list[str]:
    """The MIP solvers that this machine has."""
    return ["highs", *(name for name in _PULP_NAMES if _pulp_name(name))]


def pulp_engine(name: str) -> Engine:
    if not _pulp_name(name):
        raise ProblemError(f"The solver '{name}' is not installed: choose from {', '.join(engines())}.")
    return partial(_run_pulp, str(_pulp_name(name)))


@cache
def _pulp_name(engine: str) -> str | None:
    with warnings.catch_warnings(action="ignore"):
        known = (name for name in _PULP_NAMES.get(engine, ()) if hasattr(pulp, name))
        return next((name for name in known if getattr(pulp, name)(msg=False).available()), None)


def to_pulp(program: Program, objective: Floats, names: list[str]) -> tuple[Any, list[Any]]:
    lp = pulp.LpProblem("lotwise", pulp.LpMinimize)
    bounds = zip(names, program.lower.tolist(), program.upper.tolist(), program.integer, strict=True)
    columns = [
        lp.add_variable(name, lower, None if upper == np.inf else upper, "Integer" if integer else "Continuous")
        for name, lower, upper, integer in bounds
    ]
    lp += pulp.lpDot(objective.tolist(), columns)
    rows = program.matrix.tocsr()
    for row, (lower, upper) in enumerate(zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)):
        span = slice(rows.indptr[row], rows.indptr[row + 1])
        if span.start == span.stop:
            continue
        total = pulp.lpDot(rows.data[span].tolist(), [columns[column] for column in rows.indices[span]])
        lp += total == lower if lower == upper else total <= upper if lower == -np.inf else total >= lower
    return lp, columns


def _run_pulp(solver_name: str, program: Program, goal: int, start: Floats | None, effort: Effort) -> Outcome:
    """These solvers report only at their end, so they get a little less time and no start."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, ThreadPoolExecutor(1) as pool:
        lp, columns = to_pulp(program, program.goals[goal], [f"x{k}" for k in range(len(program.lower))])
        with warnings.catch_warnings(action="ignore"):
            solver = getattr(pulp, solver_name)(msg=False, timeLimit=max(0.1, 0.95 * effort.seconds), gapRel=effort.gap)
        solver.tmpDir = folder
        running = pool.submit(lp.solve, solver)
        while not wait([running], 0.05).done and not effort.over():
            pass
        interrupted = not running.done()
        if interrupted:
            _interrupt_solver(folder)
        try:
            report = running.result()
        except pulp.PulpSolverError:
            if interrupted:
                return Outcome(None, -np.inf)
            if " " in folder:  # PuLP cuts the solver's command at spaces, and many a Windows user's name has one
                raise ProblemError(f"This solver cannot work in {folder}. {_NO_SPACES}") from None
            raise
    if hasattr(lp, "sol_status"):  # PuLP 3, where 1 is optimal and 2 feasible
        optimal, found = lp.sol_status == 1, lp.sol_status > 0
    else:
        optimal, found = report.status.name in ("Optimal", "GapLimit"), report.has_solution
    if not found:
        return Outcome(None, -np.inf)
    values = np.array([column.varValue or 0.0 for column in columns])
    return Outcome(values, float(program.score(values)[goal]) if optimal and not interrupted else -np.inf)


def _interrupt_solver(folder: str) -> None:
    """Asks the solver process that works in this folder to write out its best plan; on Windows it just ends."""
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.Error):
            if any(folder in word for word in child.cmdline()):
                child.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
