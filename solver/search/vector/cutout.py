"""Cuts a block of items out of a draft, as the arrays that the kernels need."""

import numpy as np

from solver.model.current import change_cost_of
from solver.model.flows import time_of
from solver.model.models import has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats
from solver.rules.changes import lot_charges
from solver.rules.lot_sizes import lot_size
from solver.search.records import Array, starts, table
from solver.search.vector import records
from solver.search.vector.draft import Draft
from solver.search.vector.lanes import ALL
from solver.search.vector.records import INDEX, Block, Pattern
from solver.search.vector.routing import Routing

_BOM_LINE = np.dtype([("parent", int), ("component", int), ("quantity", float), ("lead_time", int)])


class Cutout:
    """The chosen items are free, but for their locked lots. Their other components join them with every lot held.

    A held lot counts as a receipt of its item, as demand for its components and as capacity already spent. Each
    item makes just its net requirement, unless `keep_surplus` lets it go on making what the draft does beyond that.
    Arrays are member x period, parents first.
    """

    def __init__(self, draft: Draft, chosen: list[int], keep_surplus: bool = False) -> None:
        problem = self._problem = draft.problem
        lines = [(item, *line) for item in chosen for line in problem.components_of[item]]
        members = np.array(sorted({*chosen, *(component for _, component, _ in lines)}))
        self.members = members = members[np.argsort(problem.level[members], kind="stable")]
        place = {item: index for index, item in enumerate(members.tolist())}
        self._lines = np.array(sorted((place[p], place[c], q, problem.lead_time[c]) for p, c, q in lines), _BOM_LINE)
        self._lead_time, self._may_lag = problem.lead_time[members], draft.may_lag[members]
        self.cost_per_lot, self.cost_per_period = draft.cost_per_lot[members], draft.cost_per_period[members]

        is_chosen, whole = np.isin(members, chosen), draft.rows(members)
        self._whole, self.free = whole, is_chosen[:, None] & np.isnan(problem.locked_lots[members])
        for period in np.flatnonzero((whole.carried & is_chosen[:, None] & ~self.free.all(1)[:, None]).any(0))[::-1]:
            # A setup that a held lot relies on is held too.
            self.free[:, period - 1] &= self.free[:, period] | ~whole.carried[:, period] | (period == 0)
        self.current = Plan(whole.lots * self.free, whole.setup & self.free, whole.carried & self.free)
        self._routing = Routing(draft, members, is_chosen, self._lines, self.current)

        # Cumulative, by period of arrival: what the free lots must cover besides the use by free lots.
        self._lack = draft.lack[members] + draft.usage[members].cumsum(1) - self._used(self.current.lots)
        self._lack -= self._arrived(whole.lots - self.current.lots)
        tops = ~np.isin(np.arange(len(members)), self._lines["component"])
        self._lack[tops] = np.maximum.accumulate(self._lack[tops], axis=1)
        self.block = self._block(draft.model, keep_surplus)

    def with_held(self, free: Plan) -> Plan:
        """The members' rows with `free` in the free cells."""
        whole = self._whole
        pairs = (free.lots, whole.lots), (free.setup, whole.setup), (free.carried, whole.carried)
        lots, setup, carried = (np.where(self.free, new, old) for new, old in pairs)
        return Plan(lots, setup, carried)

    def cost(self, free: Plan) -> float:
        """The true cost of a plan for the free cells, with the charge for its changes, up to a constant."""
        block, items = self.block, self.block.items[:-1]
        overtime = (self._routing.hours(free) - block.slots["room"].T).clip(0)
        late = (self._lack - self._arrived(free.lots))[self._may_lag].clip(0).sum(1)
        return float(
            (free.lots * block.cells["price"].T).sum()
            + (free.setup.sum(1) * items["setup_cost"]).sum()
            + block.changes["charge"][block.changes["above"] < free.lots.T].sum()
            + (overtime.sum(1) * block.resources["overtime_cost"][:-1]).sum()
            + (late * (items["holding_cost"] + items["backlog_cost"])[self._may_lag]).sum()
        )

    def pattern(self, free: Plan) -> Pattern:
        """A pattern that decodes to about this plan: lots that the plan cuts take capacity last."""
        block, (items, horizon) = self.block, free.lots.shape
        on = (free.setup | free.carried) & block.cells["allowed"].T
        over = self._routing.hours(free) > block.slots["room"].T + 1e-7
        choices = np.zeros((horizon, items), records.CHOICE)
        choices["on"], choices["keeps"] = ALL * on.T, ALL * free.carried.T
        choices["forced"] = ALL * (on & (time_of(self._routing.uses.T, over) > 0)).T

        needed = self._before_arrival(self._lack + self._used(free.lots)).clip(0)
        stock_before = free.lots.cumsum(1) - free.lots - needed
        lag = records.lanes_array(horizon * items)
        lag[:] = (-stock_before.clip(max=0) * self._may_lag[:, None]).T.reshape(-1, 1)
        cut = on & (stock_before > (1e3 * block.items["tiny"] + block.items["multiple"])[:-1, None])
        for parent, component, _, lead_time in self._lines.tolist():
            if not lead_time:
                cut[component] |= cut[parent]
        return Pattern(choices, np.ascontiguousarray(np.argsort(cut.T, axis=1, kind="stable"), INDEX), lag)

    def _used(self, lots: Floats) -> Floats:
        """What the lots have taken of each member by each period."""
        usage, lines = np.zeros(lots.shape), self._lines
        np.add.at(usage, lines["component"], lines["quantity"][:, None] * lots[lines["parent"]])
        return usage.cumsum(1)

    def _arrived(self, lots: Floats) -> Floats:
        start = np.arange(lots.shape[1]) - self._lead_time[:, None]
        return np.take_along_axis(lots.cumsum(1), start.clip(0), 1) * (start >= 0)

    def _before_arrival(self, cumulative: Floats) -> Floats:
        """By start period: the value in the period before a lot would arrive."""
        before = np.arange(cumulative.shape[1]) + self._lead_time[:, None] - 1
        return np.take_along_axis(cumulative, before.clip(0, cumulative.shape[1] - 1), 1) * (before >= 0)

    def _block(self, model: str, keep_surplus: bool) -> Block:
        problem, members, lines, routing = self._problem, self.members, self._lines, self._routing
        allowed = self.free & problem.arrives_in_time[members] & ~routing.closed
        items, latest = self._items(allowed, keep_surplus)
        total = items["total"][:-1]
        allowed &= (total > 0)[:, None]
        spare = total - self._used(total[:, None])[:, 0]

        cells = np.zeros(allowed.T.shape, records.CELL)
        cells["due"] = (spare[:, None] - self._before_arrival(self._lack)).T
        cells["most"] = (total[:, None] - self._before_arrival(latest) * ~self._may_lag[:, None]).T
        cells["price"], cells["allowed"] = self._unit_prices().T, allowed.T
        if has_carryover(model):
            cells["may_carry"] = (allowed & problem.routed[members, None]).T
            cells["may_carry"][0] &= problem.starts_set_up[members]
        if has_small_buckets(model):
            cells["may_carry"][1:] &= (time_of(routing.uses.T, routing.slots["busy"].T[:, :-1] > 0) == 0).T

        changes = np.zeros(cells.shape, records.CHANGE)
        changes["above"], changes["charge"] = (grid[members].T for grid in lot_charges(problem))

        def bom(owner: str, other: str) -> Array:
            rows = lines[np.argsort(lines[owner], kind="stable")]
            return table(records.LINE, item=rows[other], quantity=rows["quantity"], lead_time=rows["lead_time"])

        items["components"], items["parents"] = (starts(lines[side], len(members)) for side in ("parent", "component"))
        resources, on_resource = routing.resources(items[:-1])
        checks, first_check = self._checks(items[:-1], spare)
        return Block(
            items=items,
            components=bom("parent", "component"),
            parents=bom("component", "parent"),
            routes=routing.routes(items),
            resources=resources,
            on_resource=on_resource,
            cells=cells,
            changes=changes,
            slots=routing.slots,
            checks=checks,
            first_check=first_check,
            delayed=np.flatnonzero(self._lead_time).astype(INDEX),
            movable=np.flatnonzero(allowed.any(1)).astype(INDEX),
            longest_lead_time=int(lines["lead_time"].max(initial=0)),
            carryover=has_carryover(model),
            small_buckets=has_small_buckets(model),
            steady=change_cost_of(problem) > 0,
        )

    def _items(self, allowed: Bools, keep_surplus: bool) -> tuple[Array, Floats]:
        """Nets the block parents first. Returns the item records, and each item's least cumulative need."""
        problem, members, lack, horizon = self._problem, self.members, self._lack, allowed.shape[1]
        items, used_now = np.zeros(len(members) + 1, records.ITEM), self._used(self.current.lots)
        # Where a late receipt leaves stock over, the total depends on when the parents run.
        least = np.where((np.diff(lack) < -1e-9).any(1), (lack + used_now).max(1), 0)
        least = np.maximum(least, self.current.lots.sum(1) * keep_surplus)
        tiny = 1e-11 * (abs(lack).max(1) + used_now[:, -1]) + 1e-9
        latest, lines, first_line = lack.copy(), self._lines.tolist(), starts(self._lines["parent"], len(members))
        arrival = np.minimum(np.arange(horizon) + self._lead_time[:, None], horizon - 1)
        for index, item in enumerate(members.tolist()):
            latest[index] = needed = np.maximum.accumulate(latest[index].clip(0))
            total = max(needed[-1], least[index])
            if total > tiny[index] and allowed[index].any():
                items["total"][index] = total = lot_size(problem, item, total, up=True)
                started = needed[arrival[index]] * (not self._may_lag[index])
                started[np.flatnonzero(allowed[index])[-1] :] = total
                for _, component, quantity, _ in lines[first_line[index] : first_line[index + 1]]:
                    latest[component] += quantity * started
        data = items[:-1]
        data["tiny"], data["may_lag"], data["lead_time"] = tiny, self._may_lag, self._lead_time
        for name in ("setup_cost", "holding_cost", "backlog_cost", "min_lot"):
            data[name] = getattr(problem, name)[members]
        data["multiple"] = problem.lot_multiple[members]
        data["has_lot_rules"] = (data["min_lot"] > 0) | (data["multiple"] > 0)
        per_period = np.maximum(data["total"], used_now[:, -1]).clip(1e-9) / horizon
        data["worth"] = data["holding_cost"] + (data["setup_cost"].mean() + 1e-3) / per_period
        return items, latest

    def _unit_prices(self) -> Floats:
        holding_cost, lines = self._problem.holding_cost[self.members], self._lines
        periods_left = np.arange(len(self._problem.periods), 0, -1)
        released = np.bincount(lines["parent"], lines["quantity"] * holding_cost[lines["component"]], len(holding_cost))
        return holding_cost[:, None] * (periods_left - self._lead_time[:, None]) - released[:, None] * periods_left

    def _checks(self, items: Array, spare: Floats) -> tuple[Array, Array]:
        """The stock levels that decoding alone does not keep from going negative, by the period that settles them."""
        total, lack, horizon = items["total"], self._lack, self._lack.shape[1]
        watched = np.column_stack([(np.diff(lack) < -items["tiny"][:, None]) | self._may_lag[:, None], total == 0])
        item, period = np.nonzero(watched)
        start = period + 1 - self._lead_time[item]
        own, lags = (start > 0) & (total[item] > 0), self._may_lag[item] & (period < horizon - 1)
        checks = table(
            records.CHECK,
            item=item,
            period=period + 1,
            own=own,
            offset=spare[item] - total[item] * ~own - lack[item, period],
            price=np.where(lags, (items["holding_cost"] + items["backlog_cost"])[item], items["worth"][item]),
            is_rule=~lags,
        )
        when = start.clip(0, horizon - 1)
        return checks[np.argsort(when, kind="stable")], starts(when, horizon)
