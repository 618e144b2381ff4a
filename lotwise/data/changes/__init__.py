"""The changes that make a scenario. They name items, resources and periods, so they outlive edits to the data.

Where a change takes several periods or items, none stands for all.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from lotwise.data.changes.change import Change, periods_named, with_periods
from lotwise.data.changes.draft import Draft, Misfit
from lotwise.data.changes.hours import (
    AddShift,
    LimitOvertime,
    PriceOvertime,
    ScaleCapacity,
    SetCapacity,
    Subcontract,
    SwitchCarryover,
    TakeDown,
)
from lotwise.data.changes.lots import Freeze, LiftFreeze, LockLot
from lotwise.data.changes.orders import (
    CancelOrder,
    ExpediteReceipt,
    ForbidBacklog,
    MoveOrder,
    PromiseOrder,
    Protect,
    RushOrder,
    ScaleDemand,
    UseSafetyStock,
)
from lotwise.data.changes.plant import AddLine, BuyIn, ResizeStore, ShortenChangeovers
from solver.model.problem import Problem, ProblemError

__all__ = [
    "AddLine",
    "AddShift",
    "BuyIn",
    "CancelOrder",
    "Change",
    "ExpediteReceipt",
    "FORMAT_VERSION",
    "ForbidBacklog",
    "Freeze",
    "LiftFreeze",
    "LimitOvertime",
    "LockLot",
    "MoveOrder",
    "PriceOvertime",
    "PromiseOrder",
    "Protect",
    "ResizeStore",
    "RushOrder",
    "ScaleCapacity",
    "ScaleDemand",
    "SetCapacity",
    "ShortenChangeovers",
    "Subcontract",
    "SwitchCarryover",
    "TakeDown",
    "UseSafetyStock",
    "Variant",
    "apply_changes",
    "changes_from_json",
    "changes_to_json",
    "periods_named",
    "with_periods",
]

FORMAT_VERSION = 1


class Variant(NamedTuple):
    """What a scenario's changes make of the base."""

    problem: Problem
    model: str
    extra_cost: float  # the price of added shifts and subcontracted hours, which is no part of a plan's cost
    misfits: dict[int, str]  # by position, why a change was left out; also among the problem's warnings


def apply_changes(problem: Problem, model: str, changes: Sequence[Change]) -> Variant:
    """Applies the changes in order, so a later one wins. One that reaches beyond the horizon holds inside it."""
    if not changes:
        return Variant(problem, model, 0.0, {})
    draft, misfits, labels = Draft(problem, model), {}, {label: label for label in problem.periods}
    for position, change in enumerate(changes):
        try:
            (with_periods(change, labels) or change).apply(draft)
        except Misfit as reason:
            misfits[position] = f"The change '{change.describe()}' is not applied: {reason}. Undo it or enter it anew."
    return Variant(draft.finish(list(misfits.values())), draft.model, draft.extra_cost, misfits)


def changes_to_json(changes: Sequence[Change]) -> str:
    entries = [{"kind": type(change).__name__, **vars(change)} for change in changes]
    return json.dumps({"version": FORMAT_VERSION, "changes": entries})


def changes_from_json(text: str) -> tuple[Change, ...]:
    stored = json.loads(text)
    kinds: dict[str, Any] = {kind.__name__: kind for kind in Change.__subclasses__()}
    if stored["version"] > FORMAT_VERSION or any(entry["kind"] not in kinds for entry in stored["changes"]):
        raise ProblemError("This scenario was saved by a newer Lotwise. Update Lotwise to open it.")
    return tuple(kinds[entry.pop("kind")](**entry) for entry in stored["changes"])
