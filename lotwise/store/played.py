"""Each scenario's latest played weeks: the problem that they began with, and their figures as JSON."""

import json
from collections.abc import Mapping
from typing import Any

from lotwise.store import packing
from lotwise.store.database import Database
from solver.model.problem import REMARKS, Problem


def save(db: Database, scenario_id: int, problem: Problem, figures: Mapping[str, Any]) -> None:
    remarks = {name: getattr(problem, name) for name in REMARKS}
    content = json.dumps([remarks, figures], default=lambda array: array.tolist())
    db.rows("INSERT OR REPLACE INTO played_weeks VALUES (?, ?, ?)", scenario_id, packing.pack_problem(problem), content)


def find(db: Database, scenario_id: int) -> tuple[Problem, dict[str, Any]] | None:
    for problem, content in db.rows("SELECT problem, content FROM played_weeks WHERE scenario_id = ?", scenario_id):
        remarks, figures = json.loads(content)
        return packing.unpack_problem(problem, json.dumps(remarks)), figures
    return None
