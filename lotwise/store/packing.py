"""Problems and results as bytes: a NumPy .npz archive of plain arrays, with everything else in it as JSON."""

import hashlib
import io
import json
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np

from lotwise.data.changes import changes_from_json, changes_to_json
from lotwise.data.points import Case, Point, SweepPoint
from solver.model.plan import Plan
from solver.model.problem import REMARKS, Problem, per_problem
from solver.model.records import LAST_DAY
from solver.model.result import Improvement, Result
from solver.model.ways import plan_by_item
from solver.rules.evaluate import evaluate

_FACTS = "facts.json"
# The digests in stores of version 1 cover these fields. Any other is stored and hashed only where it is not at its
# default, so this list never grows.
_ALWAYS_STORED = frozenset({
    "items", "periods", "resources", "bom", "descriptions", "units", "demand", "receipts", "setup_cost", "holding_cost",
    "lead_time", "initial_stock", "safety_stock", "min_lot", "lot_multiple", "backlog_cost", "unit_time", "setup_time",
    "capacity", "overtime_cost", "max_overtime", "initial_setup", "locked_lots",
})  # fmt: skip
# Likewise, these fields of lists count only where they are not at this default.
_LATER = dict.fromkeys(("unissued", "is_supplier", "batch_time", "batch_size", "step", "lead_days", "start_day"), 0)
_LATER |= dict.fromkeys(("min_lot", "lot_multiple", "max_lot", "price"), -1)
_RESULT_FACTS = (
    "model",
    "method",
    "status",
    "seconds",
    "lower_bound",
    "history",
    "warnings",
    "step",
    "spread",
    "least_shortage",
)


@per_problem
def digest(problem: Problem) -> str:
    """The same for equal problems, so an edit that is undone makes a plan current again."""
    facts, arrays = _parts(problem)
    lists = {name: _rows(arrays.pop(name)) for name in list(arrays) if arrays[name].dtype.names}
    later = dict.fromkeys(arrays.keys() - _ALWAYS_STORED)
    hashed = hashlib.sha256(json.dumps(facts | later | lists, sort_keys=True).encode("ascii"))
    for name in sorted(arrays):
        hashed.update(np.nan_to_num(arrays[name] + 0.0, nan=-1.0).astype("<f8").tobytes())
    return hashed.hexdigest()


def pack_problem(problem: Problem) -> bytes:
    return _pack(*_parts(problem))


def unpack_problem(content: bytes, remarks: str = "{}") -> Problem:
    facts, arrays = _unpack(content)
    return Problem.build(**json.loads(remarks), **facts, **arrays)


def pack_point(point: Point) -> bytes:
    if isinstance(point, SweepPoint):
        return pack_result(point.result)
    return pack_result(point.result, trial=[point.name, changes_to_json(point.changes), point.extra_cost])


def unpack_point(percent: float, content: bytes, problem_with: Callable[[str], Problem]) -> Point:
    """Stores up to version 3 hold a trial's changes among its problem's remarks."""
    facts, arrays = _unpack(content)
    trial = facts.pop("trial", facts.get("problem_provenance", {}).pop("trial", None))
    result = _result(facts, arrays, problem_with)
    return Case(trial[0], changes_from_json(trial[1]), trial[2], result) if trial else SweepPoint(percent, result)


def pack_result(result: Result, **more: Any) -> bytes:
    """Without the problem, which many results share, and the evaluation, which follows from the plan."""
    facts = {name: getattr(result, name) for name in _RESULT_FACTS} | more
    facts |= {f"problem_{name}": getattr(result.problem, name) for name in REMARKS}
    decisions = vars(result.plan.by_way or result.plan)
    return _pack(facts, {name: each for name, each in decisions.items() if isinstance(each, np.ndarray)})


def unpack_result(content: bytes, problem_with: Callable[[str], Problem]) -> Result:
    """`problem_with` gives the result's problem with the remarks that it had, as JSON."""
    return _result(*_unpack(content), problem_with)


def _result(facts: dict[str, Any], arrays: dict[str, Any], problem_with: Callable[[str], Problem]) -> Result:
    remarks = {name: facts.pop(f"problem_{name}") for name in REMARKS if f"problem_{name}" in facts}
    problem = problem_with(json.dumps(remarks))
    plan = plan_by_item(problem, Plan(**arrays))
    facts |= {"history": tuple(Improvement(*step) for step in facts["history"]), "warnings": tuple(facts["warnings"])}
    return Result(problem=problem, plan=plan, evaluation=evaluate(problem, facts["model"], plan), **facts)


def _rows(listed: np.ndarray) -> list[Any]:
    names = listed.dtype.names or ()
    later = _LATER | {"day": LAST_DAY if "customer" in names else 0}
    return listed[[name for name in names if name not in later or (listed[name] != later[name]).any()]].tolist()


def _parts(problem: Problem) -> tuple[dict[str, Any], dict[str, Any]]:
    values = {
        name: value
        for name, value in problem.content().items()
        if name in _ALWAYS_STORED or not problem.is_default(name)
    }
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    return {name: value for name, value in values.items() if name not in arrays}, arrays


def _pack(facts: dict[str, Any], arrays: dict[str, Any]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_FACTS, json.dumps(facts, default=float))
        for name, values in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, values, allow_pickle=False)
    return buffer.getvalue()


def _unpack(content: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    with np.load(io.BytesIO(content), allow_pickle=False) as archive:
        return json.loads(archive[_FACTS]), {name: archive[name] for name in archive.files if name != _FACTS}
