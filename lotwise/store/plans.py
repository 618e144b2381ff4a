"""Runs and their results. Each result keeps the problem that it was made for, so it opens whatever is edited later."""

import itertools
import time
from collections.abc import Sequence
from functools import lru_cache, partial

from lotwise.data.points import Point, SweepPoint
from lotwise.store import names, packing
from lotwise.store.database import Database
from lotwise.store.records import Purpose, Run, State
from solver.model.problem import Problem
from solver.model.result import Result


def listed(db: Database, scenario_id: int, purpose: Purpose) -> list[Run]:
    """The oldest first."""
    rows = db.rows("SELECT * FROM runs WHERE scenario_id = ? AND purpose = ? ORDER BY id", scenario_id, purpose)
    return [Run(**row) for row in rows]


def get(db: Database, run_id: int) -> Run:
    return Run(**db.one("SELECT * FROM runs WHERE id = ?", run_id))


def begin(
    db: Database, scenario_id: int, purpose: Purpose, digest: str, model: str, method: str, time_limit: float,
    resource: str = "",
) -> Run:  # fmt: skip
    """A run counts as interrupted until its end is saved, so a killed server leaves nothing to repair."""
    with db.transaction():
        db.one("SELECT id FROM scenarios WHERE id = ?", scenario_id)
        taken = {run.name for run in listed(db, scenario_id, purpose)}
        name = next(name for number in itertools.count(len(taken) + 1) if (name := f"Plan {number}") not in taken)
        new = db.insert(
            "INSERT INTO runs (scenario_id, purpose, name, digest, model, method, time_limit, resource, started, state)"
            " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 'interrupted')",
            scenario_id, purpose, name, digest, model, method, time_limit, resource, time.time(),
        )  # fmt: skip
        return get(db, new)


def save_results(db: Database, run: Run, points: Sequence[Point], current: bool = False) -> None:
    """Replaces what the run has saved so far. With `current`, it becomes its scenario's plan."""
    digests = [packing.digest(each.result.problem) for each in points]
    contents = [packing.pack_point(point) for point in points]
    last = points[-1].result
    with db.transaction():
        get(db, run.id)
        db.rows("DELETE FROM results WHERE run_id = ?", run.id)
        for point, digest, content in zip(points, digests, contents, strict=True):
            percent = point.percent if isinstance(point, SweepPoint) else 100
            if not db.rows("SELECT 1 FROM problems WHERE digest = ?", digest):
                db.rows("INSERT INTO problems VALUES (?, ?)", digest, packing.pack_problem(point.result.problem))
            db.rows("INSERT INTO results VALUES (?, ?, ?, ?)", run.id, percent, digest, content)
        statement = "UPDATE runs SET revision = revision + 1, cost = ?, shortage = ?, overflow = ?, status = ?"
        figures = last.cost.total, last.shortage, last.evaluation.overflow, last.status
        db.rows(f"{statement} WHERE id = ?", *figures, run.id)
        if current:
            make_current(db, run)


def end(db: Database, run: Run, state: State, error: str = "") -> None:
    db.rows("UPDATE runs SET state = ?, error = ? WHERE id = ?", state, error, run.id)


def add(db: Database, scenario_id: int, result: Result) -> None:
    """Makes a finished result the scenario's plan."""
    digest = packing.digest(result.problem)
    with db.transaction():
        run = begin(db, scenario_id, "plan", digest, result.model, result.method, result.seconds)
        save_results(db, run, [SweepPoint(100, result)], current=True)
        end(db, run, "done")


def results(db: Database, run_id: int) -> list[Point]:
    get(db, run_id)
    rows = db.rows("SELECT percent, digest, content FROM results WHERE run_id = ? ORDER BY rowid", run_id)
    return [packing.unpack_point(percent, content, partial(_problem, db, digest)) for percent, digest, content in rows]


def make_current(db: Database, run: Run) -> None:
    with db.transaction():
        db.rows("UPDATE scenarios SET plan_id = ? WHERE id = ?", get(db, run.id).id, run.scenario_id)


def rename(db: Database, run: Run, name: str) -> None:
    with db.transaction():
        taken = {other.name for other in listed(db, run.scenario_id, run.purpose) if other.id != run.id}
        db.rows("UPDATE runs SET name = ? WHERE id = ?", names.checked(name, taken), run.id)


def copy(db: Database, run: Run, into: int | None = None) -> Run:
    """Copies a plan beside the original or `into` another scenario."""
    same = (
        "purpose, digest, model, method, time_limit, resource, started, state, error, revision, cost, shortage, status,"
        " overflow"
    )
    scenario_id = into or run.scenario_id
    with db.transaction():
        name = names.unused(get(db, run.id).name, {other.name for other in listed(db, scenario_id, run.purpose)})
        statement = f"INSERT INTO runs (scenario_id, name, {same}) SELECT ?, ?, {same} FROM runs WHERE id = ?"
        twin = db.insert(statement, scenario_id, name, run.id)
        db.rows("INSERT INTO results SELECT ?, percent, digest, content FROM results WHERE run_id = ?", twin, run.id)
        return get(db, twin)


def delete(db: Database, run: Run) -> None:
    """A scenario that loses its current plan gets the newest one that is left."""
    newest = "SELECT max(id) FROM runs WHERE scenario_id = scenarios.id AND purpose = 'plan' AND revision"
    with db.transaction():
        db.rows("DELETE FROM runs WHERE id = ?", run.id)
        db.rows(f"UPDATE scenarios SET plan_id = ({newest}) WHERE id = ? AND plan_id IS NULL", run.scenario_id)
        drop_unused_problems(db)


def drop_unused_problems(db: Database) -> None:
    db.rows("DELETE FROM problems WHERE digest NOT IN (SELECT digest FROM results)")


@lru_cache(4)
def _problem(db: Database, digest: str, remarks: str) -> Problem:
    return packing.unpack_problem(db.one("SELECT content FROM problems WHERE digest = ?", digest)[0], remarks)
