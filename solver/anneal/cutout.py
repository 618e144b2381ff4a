"""Cuts a block of items out of a draft, as the arrays that the kernels need."""

from typing import Any

import numpy as np

from solver.anneal import records
from solver.anneal.draft import Draft, through
from solver.anneal.lanes import ALL
from solver.anneal.records import INDEX, Array, Block, Pattern
from solver.evaluate import time_of
from solver.model import has_carryover, has_small_buckets
from solver.netting import lot_size
from solver.plan import Plan
from solver.problem import Floats, Ints


class Cutout:
    """The chosen items are free, but for their locked lots. Their other components join them with every lot held.

    A held lot counts as a receipt of its item, as demand for its components and as capacity already spent. Each
    item makes just its net requirement, unless `keep_surplus` lets it go on making what the draft does beyond that.
    """

    def __init__(self, draft: Draft, chosen: list[int], keep_surplus: bool = False) -> None:
        problem = self.problem = draft.problem
        border = {component for item in chosen for component, _ in problem.components_of[item]}
        members = np.array(sorted(border.union(chosen)))
        self.members = members = members[np.argsort(problem.level[members], kind="stable")]
        self.whole = draft.rows(members)
        self.free = np.isin(members, chosen)[:, None] & np.isnan(problem.locked_lots[members])
        # A setup that a held lot relies on is held too.
        for period in range(len(problem.periods) - 1, 0, -1) if self.whole.carried.any() else ():
            self.free[:, period - 1] &= self.free[:, period] | ~self.whole.carried[:, period]
        self.current = Plan(self.whole.lots * self.free, self.whole.setup & self.free, self.whole.carried & self.free)
        self.lead_time = problem.lead_time[members]
        resources = np.flatnonzero(draft.uses[:, chosen].any(1))
        uses = draft.uses[np.ix_(resources, members)]
        self.resources = resources[np.argsort((uses * problem.level[members]).sum(1) / uses.sum(1), kind="stable")]
        routed = np.ix_(self.resources, members)
        self.uses, self.unit_time, self.setup_time = draft.uses[routed], problem.unit_time[routed], problem.setup_time[routed]
        place = {item: index for index, item in enumerate(members.tolist())}
        lines = [(place[item], place[part], quantity) for item in chosen for part, quantity in problem.components_of[item]]
        table = np.array(sorted(lines), float).reshape(-1, 3)
        self.parent, self.component, self.quantity = table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2]
        self.may_lag, self.cost_per_lot = draft.may_lag[members], draft.cost_per_lot[members]
        self.block = self._block(draft, keep_surplus)

    def with_held(self, free: Plan) -> Plan:
        """The members' rows with `free` in the free cells."""
        whole = self.whole
        pairs = (free.lots, whole.lots), (free.setup, whole.setup), (free.carried, whole.carried)
        return Plan(*(np.where(self.free, new, old) for new, old in pairs))

    def hours(self, free: Plan) -> Floats:
        return time_of(self.unit_time, free.lots) + time_of(self.setup_time, free.setup)

    def cost(self, free: Plan) -> float:
        """The true cost of a plan for the free cells, up to a constant."""
        block, items = self.block, self.block.items[:-1]
        overtime = (self.hours(free) - block.slots["room"].T).clip(0).sum(1)
        late = (self.lack - self._by_arrival(free.lots))[self.may_lag].clip(0).sum(1)
        return float(
            (free.lots * block.cells["price"].T).sum()
            + (free.setup.sum(1) * items["setup_cost"]).sum()
            + (overtime * block.resources["overtime_cost"][:-1]).sum()
            + (late * (items["holding_cost"] + items["backlog_cost"])[self.may_lag]).sum()
        )

    def pattern(self, free: Plan) -> Pattern:
        """A pattern that decodes to about this plan: lots that the plan splits take capacity last."""
        cells, (items, horizon) = self.block.cells, free.lots.shape
        on = (free.setup | free.carried) & cells["allowed"].T
        over = self.hours(free) > self.block.slots["room"].T + 1e-7
        choices = np.zeros((horizon, items), records.CHOICE)
        choices["on"], choices["keeps"] = ALL * on.T, ALL * free.carried.T
        choices["forced"] = ALL * (on & (time_of(self.uses.T, over) > 0)).T

        needed = self.lack + self._usage(free.lots).cumsum(1)
        made_before = free.lots.cumsum(1) - free.lots
        stock_before = made_before - self._before_arrival(needed).clip(0)
        lag = records.lanes_array(horizon * items)
        lag[:] = (-stock_before.clip(max=0) * self.may_lag[:, None]).T.reshape(-1, 1)
        waits = on & (stock_before > 1e3 * self.block.items["tiny"][:-1, None] + self.problem.lot_multiple[self.members, None])
        for parent, component in zip(self.parent, self.component, strict=True):
            if not self.lead_time[component]:
                waits[component] |= waits[parent]
        return Pattern(choices, np.ascontiguousarray(np.argsort(waits.T, axis=1, kind="stable"), INDEX), lag)

    def _usage(self, lots: Floats) -> Floats:
        usage = np.zeros(lots.shape)
        np.add.at(usage, self.component, self.quantity[:, None] * lots[self.parent])
        return usage

    def _by_arrival(self, lots: Floats) -> Floats:
        """What has arrived by each period."""
        start = np.arange(lots.shape[1]) - self.lead_time[:, None]
        return np.take_along_axis(lots.cumsum(1), start.clip(0), 1) * (start >= 0)

    def _before_arrival(self, cumulative: Floats) -> Floats:
        """By start period: the value in the period before a lot would arrive."""
        before = np.arange(cumulative.shape[1]) + self.lead_time[:, None] - 1
        return np.take_along_axis(cumulative, before.clip(0, cumulative.shape[1] - 1), 1) * (before >= 0)

    def _block(self, draft: Draft, keep_surplus: bool) -> Block:
        problem, members = self.problem, self.members
        slots, closed = self._slots(draft)
        allowed = self.free & problem.arrives_in_time[members] & (time_of(self.uses.T, closed) == 0)
        used_now = self._usage(self.current.lots).cumsum(1)
        self.lack = draft.lack[members] + draft.usage[members].cumsum(1) - used_now
        self.lack -= self._by_arrival(self.whole.lots - self.current.lots)
        has_parents = np.isin(np.arange(len(members)), self.component)
        self.lack[~has_parents] = np.maximum.accumulate(self.lack[~has_parents], axis=1)
        items = self._items(allowed, used_now, keep_surplus)
        total = items["total"][:-1]
        allowed &= (total > 0)[:, None]

        cells = np.zeros(allowed.T.shape, records.CELL)
        spare = total - self._usage(total[:, None])[:, 0]
        cells["due"] = (spare[:, None] - self._before_arrival(self.lack)).T
        cells["most"] = (total[:, None] - self._before_arrival(self.latest) * ~self.may_lag[:, None]).T
        cells["price"], cells["allowed"] = self._unit_prices().T, allowed.T
        if has_carryover(draft.model):
            cells["may_carry"] = (allowed & self.uses.any(0)[:, None]).T
            cells["may_carry"][0] &= problem.starts_set_up[members]
            if has_small_buckets(draft.model):
                cells["may_carry"][1:] &= (time_of(self.uses.T, slots["busy"].T[:, :-1] > 0) == 0).T

        checks, first_check = self._checks(items[:-1], spare)
        item, resource = np.nonzero(self.uses.T)
        unit_time, by_component = self.unit_time[resource, item], np.argsort(self.component, kind="stable")
        items["routes"] = _starts(item, len(members))
        items["components"], items["parents"] = _starts(self.parent, len(members)), _starts(self.component, len(members))
        lead_time = self.lead_time[self.component]
        return Block(
            items=items,
            components=_records(records.LINE, item=self.component, quantity=self.quantity, lead_time=lead_time),
            parents=_records(records.LINE, item=self.parent, quantity=self.quantity, lead_time=lead_time)[by_component],
            routes=_records(
                records.ROUTE,
                resource=resource,
                unit_time=unit_time,
                speed=1 / np.maximum(unit_time, 1e-30),
                setup_time=self.setup_time[resource, item],
            ),
            resources=self._resources(items[:-1]),
            on_resource=np.nonzero(self.uses)[1].astype(INDEX),
            cells=cells,
            slots=slots,
            checks=checks,
            first_check=first_check,
            delayed=np.flatnonzero(self.lead_time).astype(INDEX),
            movable=np.flatnonzero(allowed.any(1)).astype(INDEX),
            longest_lead_time=int(lead_time.max(initial=0)),
            carryover=has_carryover(draft.model),
            small_buckets=has_small_buckets(draft.model),
        )

    def _slots(self, draft: Draft) -> tuple[Array, Array]:
        """What the rest of the plan leaves of each resource, and where it allows no setup at all."""
        problem, on, current = self.problem, self.resources, self.current
        slots = np.zeros((len(problem.periods), len(on)), records.SLOT)
        slots["room"] = (problem.capacity[on] - draft.load[on] + self.hours(current)).T
        slots["overtime"] = problem.max_overtime[on].T.clip(max=1e30)
        slots["busy"] = ALL * (draft.setups_on[on] > time_of(self.uses, current.setup)).T
        slots["taken"] = ALL * (draft.carried_on[on] > time_of(self.uses, current.carried)).T
        return slots, draft.through_on[on] > time_of(self.uses, through(self.whole.carried) & self.free)

    def _items(self, allowed: Array, used_now: Floats, keep_surplus: bool) -> Array:
        """Nets the block parents first, which gives each item's total and `latest`, its least cumulative need."""
        problem, members, horizon = self.problem, self.members, allowed.shape[1]
        items = np.zeros(len(members) + 1, records.ITEM)
        # Where a late receipt leaves stock over, the total depends on when the parents run.
        dips = (np.diff(self.lack) < -1e-9).any(1)
        least = np.where(dips, (self.lack + used_now).max(1), 0)
        least = np.maximum(least, self.current.lots.sum(1) * keep_surplus)
        tiny = 1e-11 * (abs(self.lack).max(1) + used_now[:, -1]) + 1e-9
        self.latest, lines = self.lack.copy(), _starts(self.parent, len(members))
        arrival = np.minimum(np.arange(horizon) + self.lead_time[:, None], horizon - 1)
        for index, item in enumerate(members.tolist()):
            self.latest[index] = needed = np.maximum.accumulate(self.latest[index].clip(0))
            total = max(needed[-1], least[index])
            if total > tiny[index] and allowed[index].any():
                items["total"][index] = total = lot_size(problem, item, total, up=True)
                started = needed[arrival[index]] * (not self.may_lag[index])
                started[np.flatnonzero(allowed[index])[-1] :] = total
                for line in range(lines[index], lines[index + 1]):
                    self.latest[self.component[line]] += self.quantity[line] * started
        data = items[:-1]
        data["tiny"], data["may_lag"], data["lead_time"] = tiny, self.may_lag, self.lead_time
        for name in ("setup_cost", "holding_cost", "backlog_cost", "min_lot"):
            data[name] = getattr(problem, name)[members]
        data["multiple"] = problem.lot_multiple[members]
        data["has_lot_rules"] = (data["min_lot"] > 0) | (data["multiple"] > 0)
        per_period = np.maximum(data["total"], used_now[:, -1]).clip(1e-9) / horizon
        data["worth"] = data["holding_cost"] + (data["setup_cost"].mean() + 1e-3) / per_period
        return items

    def _unit_prices(self) -> Floats:
        holding_cost = self.problem.holding_cost[self.members]
        periods_left = np.arange(len(self.problem.periods), 0, -1)
        released = np.bincount(self.parent, self.quantity * holding_cost[self.component], len(self.members))
        return holding_cost[:, None] * (periods_left - self.lead_time[:, None]) - released[:, None] * periods_left

    def _checks(self, items: Array, spare: Floats) -> tuple[Array, Array]:
        """The stock levels that decoding alone does not keep from going negative."""
        total, watched = items["total"], np.zeros(self.lack.shape, bool)
        watched[:, :-1] = (np.diff(self.lack) < -items["tiny"][:, None]) | self.may_lag[:, None]
        watched[:, -1] = total == 0
        item, period = np.nonzero(watched)
        start = period + 1 - self.lead_time[item]
        own = (start > 0) & (total[item] > 0)
        lags = self.may_lag[item] & (period < self.lack.shape[1] - 1)
        checks = _records(
            records.CHECK,
            item=item,
            period=period + 1,
            own=own,
            offset=spare[item] - total[item] * ~own - self.lack[item, period],
            price=np.where(lags, (items["holding_cost"] + items["backlog_cost"])[item], items["worth"][item]),
            is_rule=~lags,
        )
        when = start.clip(0, self.lack.shape[1] - 1)
        return checks[np.argsort(when, kind="stable")], _starts(when, self.lack.shape[1])

    def _resources(self, items: Array) -> Array:
        resources = np.zeros(len(self.resources) + 1, records.RESOURCE)
        resources["items"] = _starts(np.nonzero(self.uses)[0], len(self.resources))
        resources["overtime_cost"][:-1] = self.problem.overtime_cost[self.resources]
        resources["tiny"][:-1] = 1e-9 + 1e-10 * self.problem.capacity[self.resources].max(1)
        per_period = items["total"] / len(self.problem.periods)
        hours = (self.unit_time * per_period + self.setup_time).sum(1)
        resources["worth"][:-1] = (self.uses * items["worth"] * per_period).sum(1).clip(1e-9) / hours.clip(1e-9)
        return resources


def _starts(owners: Ints, count: int) -> Array:
    """Where each owner's lines start once they are sorted by owner, and where the last one's end."""
    return np.append(0, np.bincount(owners, minlength=count).cumsum()).astype(INDEX)


def _records(kind: np.dtype[Any], **fields: Any) -> Array:
    table = np.zeros(len(next(iter(fields.values()))), kind)
    for name, values in fields.items():
        table[name] = values
    return table
