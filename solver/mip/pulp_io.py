"""Hands a program to PuLP, for MPS and LP files and for solvers other than HiGHS."""

import contextlib
import os
import signal
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import pulp

from solver.first_plans.construct import first_plan
from solver.formulation.standard import formulate
from solver.mip.highs import Effort, Engine, Outcome
from solver.mip.program import ABSENT, COST, SHORTAGE, SHORTFALL, Program
from solver.mip.ranked import held_at
from solver.model.models import MODELS
from solver.model.problem import Floats, Problem, ProblemError
from solver.rules.evaluate import evaluate
from solver.run.options import FORMULATIONS, require_choice

_PULP_NAMES = {
    "cbc": ("PULP_CBC_CMD", "COIN_CMD"),
    "gurobi": ("GUROBI", "GUROBI_CMD"),
    "cplex": ("CPLEX_PY", "CPLEX_CMD"),
    "scip": ("SCIP_PY", "SCIP_CMD"),
    "xpress": ("XPRESS_PY", "XPRESS"),
}
_PENALTY = 1e3


def engines() -> list[str]:
    """The MIP solvers that this machine has."""
    return ["highs", *(name for name in _PULP_NAMES if _pulp_name(name))]


def pulp_engine(name: str) -> Engine:
    if not _pulp_name(name):
        raise ProblemError(f"The solver '{name}' is not installed: choose from {', '.join(engines())}.")
    return partial(_run_pulp, str(_pulp_name(name)))


def write_model(problem: Problem, model: str, path: str | Path, formulation: str = "standard") -> None:
    """Writes the MIP as .mps or .lp. Columns are named like lot_3_12, for item 3 and period 12.

    A file holds one objective. Shortage and shortfall are forbidden if a quick plan does without them; if not, they
    are weighted so that each outweighs what ranks below it on any ordinary data.
    """
    require_choice("model", model, MODELS)
    require_choice("formulation", formulation, FORMULATIONS)
    suffix = Path(path).suffix.lower()
    if suffix not in (".mps", ".lp"):
        raise ProblemError(f"The model file '{Path(path).name}' must end in .mps or .lp.")
    quick = evaluate(problem, model, first_plan(problem, model, None))
    written = formulate(problem, model, formulation, quick.shortage if quick.feasible else np.inf)
    program = written.program
    objective = program.goals[COST].copy()
    if quick.feasible and not quick.shortage and not quick.shortfall:
        program = held_at(program, SHORTFALL, 0)
    else:
        for goal in (SHORTFALL, SHORTAGE):
            objective += _PENALTY * objective.max(initial=1) * program.goals[goal]
    names = [""] * len(objective)
    for family, columns in written.columns.items():
        for cell in np.argwhere(columns != ABSENT):
            names[columns[tuple(cell)]] = "_".join([family, *map(str, cell + 1)])
    lp, _ = _to_pulp(program, objective, names)
    (lp.writeMPS if suffix == ".mps" else lp.writeLP)(str(path))


@cache
def _pulp_name(engine: str) -> str | None:
    with warnings.catch_warnings(action="ignore"):
        known = (name for name in _PULP_NAMES.get(engine, ()) if hasattr(pulp, name))
        return next((name for name in known if getattr(pulp, name)(msg=False).available()), None)


def _to_pulp(program: Program, objective: Floats, names: list[str]) -> tuple[Any, list[Any]]:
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
        lp, columns = _to_pulp(program, program.goals[goal], [f"x{k}" for k in range(len(program.lower))])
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
