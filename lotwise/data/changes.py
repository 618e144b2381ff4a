"""The changes that make a scenario. They name items, resources and periods, so they outlive edits to the data.

Where a change takes several periods or items, none stands for all.
"""

from __future__ import annotations

import dataclasses
import json
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lotwise.data.draft import Draft, Misfit
from lotwise.text.formatting import listing, number, when
from solver.model.problem import Problem, ProblemError
from solver.model.records import CUSTOMER_ORDER, PROTECTED, records

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Change(ABC):
    """Class and field names are the stored format."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            object.__setattr__(self, field.name, _checked(getattr(self, field.name)))

    @abstractmethod
    def describe(self) -> str:
        """The change in a planner's words, as plain text."""

    @abstractmethod
    def apply(self, draft: Draft) -> None:
        """Raises `Misfit` before it has altered anything."""


@dataclass(frozen=True)
class ScaleCapacity(Change):
    resource: str
    percent: float
    periods: tuple[str, ...] = ()

    def describe(self) -> str:
        return f"{self.resource} at {number(self.percent)}% capacity {_during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        cells = draft.one("resource", self.resource), draft.find("period", self.periods)
        draft.capacity[cells] = draft.capacity[cells] * self.percent / 100


@dataclass(frozen=True)
class AddShift(Change):
    """`cost` is paid for each period with the shift, used or not, on top of the plan's cost."""

    resource: str
    hours: float
    periods: tuple[str, ...] = ()
    cost: float = 0.0

    def describe(self) -> str:
        price = f", at {number(self.cost)} a shift" if self.cost else ""
        return f"{number(self.hours)} h more on {self.resource} {_during(self.periods)}{price}"

    def apply(self, draft: Draft) -> None:
        resource = draft.one("resource", self.resource)
        periods = draft.working(resource, self.periods)
        draft.capacity[resource, periods] += self.hours
        draft.extra_cost += self.cost * len(periods)


@dataclass(frozen=True)
class Subcontract(Change):
    """Hours of a resource's work that are done elsewhere. `cost` is for all of them, on top of the plan's cost."""

    resource: str
    hours: float
    period: str
    cost: float

    def describe(self) -> str:
        return f"Subcontract {number(self.hours)} h of {self.resource} in {when(self.period)}"

    def apply(self, draft: Draft) -> None:
        draft.capacity[draft.one("resource", self.resource), draft.one("period", self.period)] += self.hours
        draft.extra_cost += self.cost


@dataclass(frozen=True)
class TakeDown(Change):
    resource: str
    periods: tuple[str, ...] = ()

    def describe(self) -> str:
        return f"{self.resource} down {_during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        cells = draft.one("resource", self.resource), draft.find("period", self.periods)
        draft.capacity[cells] = draft.max_overtime[cells] = 0


@dataclass(frozen=True)
class SetCapacity(Change):
    resource: str
    hours: tuple[tuple[str, float], ...]  # period, hours

    def describe(self) -> str:
        return (
            f"{self.resource} has {listing([f'{number(hours)} h in {when(period)}' for period, hours in self.hours])}"
        )

    def apply(self, draft: Draft) -> None:
        cells = draft.one("resource", self.resource), [draft.one("period", period) for period, _ in self.hours]
        draft.capacity[cells] = [hours for _, hours in self.hours]


@dataclass(frozen=True)
class LimitOvertime(Change):
    resource: str
    hours: float | None  # None: no limit
    periods: tuple[str, ...] = ()

    def describe(self) -> str:
        limit = "Unlimited" if self.hours is None else f"At most {number(self.hours)} h" if self.hours else "No"
        return f"{limit} overtime on {self.resource} {_during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        resource = draft.one("resource", self.resource)
        draft.max_overtime[resource, draft.working(resource, self.periods)] = (
            np.inf if self.hours is None else self.hours
        )


@dataclass(frozen=True)
class PriceOvertime(Change):
    resource: str
    cost: float

    def describe(self) -> str:
        return f"Overtime on {self.resource} at {number(self.cost)} an hour"

    def apply(self, draft: Draft) -> None:
        draft.overtime_cost[draft.one("resource", self.resource)] = self.cost


@dataclass(frozen=True)
class ScaleDemand(Change):
    percent: float
    items: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()

    def describe(self) -> str:
        demand = f"Demand for {listing(self.items)}" if self.items else "All demand"
        return f"{demand} at {number(self.percent)}% {_during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        items, periods = draft.find("item", self.items), draft.find("period", self.periods)
        cells, orders = np.ix_(items, periods), draft.customer_orders
        draft.demand[cells] = draft.demand[cells] * self.percent / 100
        scaled = np.isin(orders["item"], items) & np.isin(orders["period"], periods)
        orders["quantity"][scaled] = orders["quantity"][scaled] * self.percent / 100


@dataclass(frozen=True)
class RushOrder(Change):
    """With no `order` it is demand that no order names. With no `priority` it has the lowest."""

    item: str
    period: str
    quantity: float
    order: str = ""
    priority: float | None = None

    def describe(self) -> str:
        rank = "" if self.priority is None else f", priority {number(self.priority)}"
        what = f"{self.order or 'Rush order'} for {number(self.quantity)} of {self.item}"
        return f"{what}, due in {when(self.period)}{', protected' if self.priority == PROTECTED else rank}"

    def apply(self, draft: Draft) -> None:
        item, period = draft.one("item", self.item), draft.one("period", self.period)
        draft.demand[item, period] += self.quantity
        if self.order:
            priority = np.inf if self.priority is None else self.priority
            line = records(
                CUSTOMER_ORDER, item=item, period=period, quantity=self.quantity, order=self.order, priority=priority
            )
            draft.customer_orders = np.concatenate([draft.customer_orders, line])


@dataclass(frozen=True)
class Protect(Change):
    """An order, or else all of a customer's, comes before other demand and is never planned backlog."""

    order: str = ""
    customer: str = ""

    def describe(self) -> str:
        return f"Order {self.order} protected" if self.order else f"Orders of {self.customer} protected"

    def apply(self, draft: Draft) -> None:
        lines = draft.lines("order", self.order) if self.order else draft.lines("customer", self.customer)
        draft.customer_orders["priority"][lines] = PROTECTED


@dataclass(frozen=True)
class PromiseOrder(Change):
    """The order's line that is `due` gets `period` as its date, and is protected."""

    order: str
    item: str
    due: str
    period: str

    def describe(self) -> str:
        return f"Order {self.order} for {self.item} promised for {when(self.period)}"

    def apply(self, draft: Draft) -> None:
        orders, item = draft.customer_orders, draft.one("item", self.item)
        due, period = draft.one("period", self.due), draft.one("period", self.period)
        lines = draft.lines("order", self.order) & (orders["item"] == item) & (orders["period"] == due)
        if not lines.any():
            raise Misfit(f"that order has no {self.item} due in {when(self.due)}")
        size = min(orders["quantity"][lines].sum(), draft.demand[item, due])
        draft.demand[item, due] -= size
        draft.demand[item, period] += size
        orders["period"][lines], orders["priority"][lines] = period, PROTECTED


@dataclass(frozen=True)
class ForbidBacklog(Change):
    """The items' lateness counts as shortage, whatever their backlog cost."""

    items: tuple[str, ...]

    def describe(self) -> str:
        return f"Plan no backlog of {listing(self.items)}"

    def apply(self, draft: Draft) -> None:
        draft.backlog_cost[draft.find("item", self.items)] = np.inf


@dataclass(frozen=True)
class UseSafetyStock(Change):
    items: tuple[str, ...]

    def describe(self) -> str:
        return f"Use the safety stock of {listing(self.items)}"

    def apply(self, draft: Draft) -> None:
        draft.safety_stock[draft.find("item", self.items)] = 0


@dataclass(frozen=True)
class ExpediteReceipt(Change):
    """What was to be received in `due` arrives in `period`."""

    item: str
    due: str
    period: str

    def describe(self) -> str:
        return f"Expedite the receipt of {self.item} from {when(self.due)} to {when(self.period)}"

    def apply(self, draft: Draft) -> None:
        receipts = draft.receipts[draft.one("item", self.item)]
        due, period = draft.one("period", self.due), draft.one("period", self.period)
        if not (size := receipts[due]):
            raise Misfit(f"the data has no receipt of {self.item} in {when(self.due)}")
        receipts[due] = 0
        receipts[period] += size


@dataclass(frozen=True)
class SwitchCarryover(Change):
    on: bool

    def describe(self) -> str:
        return f"Setup carryover {'on' if self.on else 'off'}"

    def apply(self, draft: Draft) -> None:
        if draft.model not in ("mlclsp", "clspl"):
            raise Misfit(f"carryover cannot be switched in the model {draft.model.upper()}")
        draft.model = "clspl" if self.on else "mlclsp"


@dataclass(frozen=True)
class LockLot(Change):
    """The item starts exactly this quantity in the period. 0 forbids a lot."""

    item: str
    period: str
    quantity: float

    def describe(self) -> str:
        if not self.quantity:
            return f"No lot of {self.item} in {when(self.period)}"
        return f"Lot of {self.item} in {when(self.period)} locked at {number(self.quantity)}"

    def apply(self, draft: Draft) -> None:
        draft.locked_lots[draft.one("item", self.item), draft.one("period", self.period)] = self.quantity


@dataclass(frozen=True)
class Freeze(Change):
    """These lots, and no others, start in these periods."""

    periods: tuple[str, ...]
    lots: tuple[tuple[str, str, float], ...]  # item, period, quantity

    def describe(self) -> str:
        return f"Lots frozen {_during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        periods = draft.find("period", self.periods)
        lots = [(draft.one("item", item), draft.one("period", period), size) for item, period, size in self.lots]
        draft.locked_lots[:, periods] = 0
        for item, period, size in lots:
            draft.locked_lots[item, period] = size


@dataclass(frozen=True)
class LiftFreeze(Change):
    """No lot is frozen, locked or forbidden in these periods."""

    periods: tuple[str, ...]

    def describe(self) -> str:
        return f"Lift the freeze and the locks {_during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        periods = draft.find("period", self.periods)
        draft.locked_lots[:, periods] = np.nan
        draft.frozen_periods = min(draft.frozen_periods, *periods)


class Variant(NamedTuple):
    """What a scenario's changes make of the base."""

    problem: Problem
    model: str
    extra_cost: float  # the price of added shifts and subcontracted hours, which is no part of a plan's cost
    misfits: dict[int, str]  # by position, why a change was left out; also among the problem's warnings


def apply_changes(problem: Problem, model: str, changes: Sequence[Change]) -> Variant:
    """Applies the changes in order, so a later one wins where two touch the same figure."""
    if not changes:
        return Variant(problem, model, 0.0, {})
    draft, misfits = Draft(problem, model), {}
    for position, change in enumerate(changes):
        try:
            change.apply(draft)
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


def _during(periods: Sequence[str]) -> str:
    if len(periods) > 3:
        return f"in {len(periods)} periods from {periods[0]} to {periods[-1]}"
    return f"in {when(*periods)}" if periods else "in every period"


def _checked(value: Any) -> Any:
    """Sequences as tuples and numbers as plain floats, so that changes compare, hash and store alike."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, list | tuple):
        return tuple(map(_checked, value))
    if not (math.isfinite(value) and value >= 0):
        raise ProblemError(f"A change needs a number of 0 or more, not {value:g}.")
    return float(value)
