"""The MIP as an MPS or LP file, for an analyst's own solver."""

from pathlib import Path

import numpy as np

from solver.first_plans.construct import first_plan
from solver.formulation.choice import formulate, too_many_arcs
from solver.formulation.freeze import effective_locks
from solver.mip.builder import ABSENT, COST
from solver.mip.pulp_io import to_pulp
from solver.mip.ranked import held_at
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.problem import Problem, ProblemError
from solver.rules.evaluate import evaluate
from solver.run.options import FORMULATIONS, require_choice
from solver.timetable.calendar import without_timetable

_PENALTY = 1e3


def write_model(problem: Problem, model: str, path: str | Path, formulation: str = "standard") -> None:
    """Writes the MIP as .mps or .lp. Columns are named like lot_3_12, for item 3 and period 12.
    Further ways to make an item are numbered after the last item.

    A file holds one objective. Shortage and shortfall are forbidden if a quick plan does without them; if not, they
    are weighted so that each outweighs what ranks below it on any ordinary data.
    """
    require_choice("model", model, MODELS)
    require_choice("formulation", formulation, FORMULATIONS)
    suffix = Path(path).suffix.lower()
    if suffix not in (".mps", ".lp"):
        raise ProblemError(f"The model file '{Path(path).name}' must end in .mps or .lp.")
    problem = without_timetable(problem)
    if reason := too_many_arcs(instance_of(problem), model):
        raise ProblemError(f"{reason} Write the model for fewer periods or items.")
    problem = instance_of(problem).replace(locked_lots=effective_locks(problem, model))
    quick = evaluate(problem, model, first_plan(problem, model, None))
    written = formulate(problem, model, formulation, quick.shortage_limit if quick.feasible else np.inf)
    program = written.program
    objective = program.goals[COST].copy()
    if quick.feasible and not any(quick.service):
        for goal in range(len(quick.service)):
            program = held_at(program, goal, 0)
    else:
        for goal in reversed(range(len(quick.service))):
            objective += _PENALTY * objective.max(initial=1) * program.goals[goal]
    names = [""] * len(objective)
    for family, columns in written.columns.items():
        for cell in np.argwhere(columns != ABSENT):
            names[columns[tuple(cell)]] = "_".join([family, *map(str, cell + 1)])
    lp, _ = to_pulp(program, objective, names)
    (lp.writeMPS if suffix == ".mps" else lp.writeLP)(str(path))
