"""Released plans. Each keeps its own problem, and is never changed."""

import time
from dataclasses import dataclass
from functools import partial

from lotwise.store import names, packing
from lotwise.store.database import Database
from solver.model.result import Result


@dataclass(frozen=True)
class Release:
    id: int
    data_set_id: int
    scenario: str  # its name at the time
    first_period: str
    released: float
    cost: float
    lots: int


def listed(db: Database, data_set_id: int) -> list[Release]:
    """The newest first."""
    columns = "id, data_set_id, scenario, first_period, released, cost, lots"
    rows = db.rows(f"SELECT {columns} FROM releases WHERE data_set_id = ? ORDER BY id DESC", data_set_id)
    return [Release(**row) for row in rows]


def add(db: Database, data_set_id: int, scenario: str, result: Result) -> None:
    db.insert(
        "INSERT INTO releases (data_set_id, scenario, first_period, released, cost, lots, problem, content)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        data_set_id, scenario, names.tidy(result.periods[0]), time.time(), result.cost.total,
        int((result.plan.lots > 0).sum()), packing.pack_problem(result.problem), packing.pack_result(result),
    )  # fmt: skip


def result(db: Database, release_id: int) -> Result:
    problem, content = db.one("SELECT problem, content FROM releases WHERE id = ?", release_id)
    return packing.unpack_result(content, partial(packing.unpack_problem, problem))


def copy_all(db: Database, data_set_id: int, into: int) -> None:
    same = "scenario, first_period, released, cost, lots, problem, content"
    statement = f"INSERT INTO releases (data_set_id, {same}) SELECT ?, {same} FROM releases WHERE data_set_id = ?"
    db.rows(f"{statement} ORDER BY id", into, data_set_id)
