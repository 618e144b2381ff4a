"""Changes to the hours of resources."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lotwise.data.changes.change import Change, during
from lotwise.data.changes.draft import Draft, Misfit
from lotwise.text.dates import day_words
from lotwise.text.formatting import listing, number, when
from solver.timetable.calendar import bounds_of


@dataclass(frozen=True)
class ScaleCapacity(Change, title="{resource} at {percent}%"):
    resource: str
    percent: float
    periods: tuple[str, ...] = ()

    def describe(self) -> str:
        return f"{self.resource} at {number(self.percent)}% capacity {during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        cells = draft.one("resource", self.resource), draft.find("period", self.periods)
        draft.set_hours(*cells, draft.capacity[cells] * self.percent / 100)


@dataclass(frozen=True)
class AddShift(Change, title="{resource} +{hours} h"):
    """`cost` is paid for each period with the shift, used or not, on top of the plan's cost."""

    resource: str
    hours: float
    periods: tuple[str, ...] = ()
    cost: float = 0.0

    def describe(self) -> str:
        price = f", at {number(self.cost)} a shift" if self.cost else ""
        return f"{number(self.hours)} h more on {self.resource} {during(self.periods)}{price}"

    def apply(self, draft: Draft) -> None:
        resource = draft.one("resource", self.resource)
        periods = draft.working(resource, self.periods)
        draft.capacity[resource, periods] += self.hours
        draft.extra_cost += self.cost * len(periods)


@dataclass(frozen=True)
class Subcontract(Change, title="Subcontract {resource}"):
    """Hours of a resource's work that are done elsewhere. `cost` is for all of them, on top of the plan's cost.

    If `apart`, they are those of a subcontractor, who is another way to make its items. Otherwise they count as the
    resource's own, as hired hands do in a crew.
    """

    resource: str
    hours: float
    period: str
    cost: float
    apart: bool = False

    @property
    def provider(self) -> str:
        """The resource that gets the hours."""
        return f"Subcontractor for {self.resource}" if self.apart else self.resource

    def describe(self) -> str:
        return f"Subcontract {number(self.hours)} h of {self.resource} in {when(self.period)}"

    def apply(self, draft: Draft) -> None:
        resource, period = draft.one("resource", self.resource), draft.one("period", self.period)
        if self.provider not in draft.resources:
            added = draft.add_resource(self.provider, resource)
            draft.capacity[added] = draft.max_overtime[added] = draft.holds_setup[added] = 0
            draft.setup_crew[added] = -1
        provider = draft.one("resource", self.provider)
        draft.capacity[provider, period] += self.hours
        draft.extra_cost += self.cost
        if self.apart:
            limit = draft.capacity[resource, period] + draft.max_overtime[resource, period]
            draft.routing.move_orders(period, resource, limit, provider, draft.capacity[provider, period])


@dataclass(frozen=True)
class TakeDown(Change, title="{resource} down"):
    """With `days`, it is down only on those, and `periods` are theirs."""

    resource: str
    periods: tuple[str, ...] = ()
    days: tuple[str, ...] = ()

    def describe(self) -> str:
        if len(self.days) > 1:
            return f"{self.resource} down from {day_words(self.days[0])} to {day_words(self.days[-1])}"
        return f"{self.resource} down {f'on {day_words(self.days[0])}' if self.days else during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        resource, base = draft.one("resource", self.resource), draft.base
        if not self.days:
            cells = resource, draft.find("period", self.periods)
            draft.capacity[cells] = draft.max_overtime[cells] = 0
            return
        if not base.days:
            raise Misfit("single days need a timetable")
        shifts, firsts = draft.shifts[resource], bounds_of(base)[:-1]
        whole, is_down = np.add.reduceat(shifts, firsts), np.isin(base.days, self.days)
        shifts[is_down] = 0
        left = np.divide(
            np.add.reduceat(shifts, firsts), whole, out=1.0 - np.minimum.reduceat(is_down, firsts), where=whole > 0
        )
        draft.capacity[resource] = (draft.capacity[resource] * left).round(9)
        draft.max_overtime[resource] = (np.where(left > 0, draft.max_overtime[resource], 0) * left).round(9)
        shifts /= np.repeat(np.maximum.reduceat(shifts, firsts), base.period_days).clip(1e-9)


@dataclass(frozen=True)
class SetCapacity(Change, title="Hours of {resource}"):
    resource: str
    hours: tuple[tuple[str, float], ...]  # period, hours

    def describe(self) -> str:
        return (
            f"{self.resource} has {listing([f'{number(hours)} h in {when(period)}' for period, hours in self.hours])}"
        )

    def apply(self, draft: Draft) -> None:
        cells = draft.one("resource", self.resource), [draft.one("period", period) for period, _ in self.hours]
        draft.set_hours(*cells, [hours for _, hours in self.hours])


@dataclass(frozen=True)
class LimitOvertime(Change, title="Overtime limit on {resource}"):
    resource: str
    hours: float | None  # None: no limit
    periods: tuple[str, ...] = ()

    def describe(self) -> str:
        limit = "Unlimited" if self.hours is None else f"At most {number(self.hours)} h" if self.hours else "No"
        return f"{limit} overtime on {self.resource} {during(self.periods)}"

    def apply(self, draft: Draft) -> None:
        resource = draft.one("resource", self.resource)
        draft.max_overtime[resource, draft.working(resource, self.periods)] = (
            np.inf if self.hours is None else self.hours
        )


@dataclass(frozen=True)
class PriceOvertime(Change, title="{resource} overtime at {cost}"):
    resource: str
    cost: float

    def describe(self) -> str:
        return f"Overtime on {self.resource} at {number(self.cost)} an hour"

    def apply(self, draft: Draft) -> None:
        draft.overtime_cost[draft.one("resource", self.resource)] = self.cost


@dataclass(frozen=True)
class SwitchCarryover(Change):
    on: bool

    def describe(self) -> str:
        return f"Setup carryover {'on' if self.on else 'off'}"

    def apply(self, draft: Draft) -> None:
        if draft.model not in ("mlclsp", "clspl"):
            raise Misfit(f"carryover cannot be switched in the model {draft.model.upper()}")
        draft.model = "clspl" if self.on else "mlclsp"
