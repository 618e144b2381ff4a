"""The running order in the MIP: each period, one walk through the blocks that are set up on a resource.

It begins at the resource's start, or with carryover where the last walk ended, and may come by that block again.
"""

from collections import defaultdict

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder, read, shifted
from solver.model.models import has_capacity, has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Ints
from solver.model.records import Records
from solver.rules.frame.rule import Decisions
from solver.rules.shop.blocks import Blocks


class Sequencing:
    def __init__(self, mip: Decisions, blocks: Blocks, builder: Builder) -> None:
        self._mip, self._blocks, self._remembers = mip, blocks, has_carryover(mip.model)
        self._horizon, by_node = len(mip.problem.periods), blocks.resource
        walks = np.isin(blocks.start, blocks.tail) & (blocks.chained | blocks.is_start)
        self._visit = builder.binaries("visit", self._always(~blocks.is_start), "order", by_node)
        self._arc = builder.binaries("arc", self._always(blocks.tail >= 0), "order", by_node[blocks.tail])
        self._ends = builder.variables("ends", self._always(walks), upper=1, tie="order", resources=by_node)
        self._begins = shifted(self._ends, 1) if self._remembers else np.full(self._ends.shape, ABSENT)
        self._visits(builder)
        self._walk(builder)
        self._charges(builder)
        if not has_small_buckets(mip.model):
            self._no_circles(builder)
        if self._remembers:
            self._carried_last(builder)
        elif has_capacity(mip.model):
            self._hours_of_a_visit(builder)

    def order_in(self, values: Floats, ready: Bools) -> Ints:
        """A solution's `Plan.order` for the cells that are set up or carried."""
        blocks, place = self._blocks, np.full(self._visit.shape, len(self._visit))
        onward: dict[tuple[int, int], list[int]] = defaultdict(list)
        for arc, period in np.argwhere(read(values, self._arc) > 0.5).tolist():
            onward[int(blocks.tail[arc]), period].append(int(blocks.head[arc]))
        begins = read(values, self._begins) + self._from_start() > 0.5
        for origin, period in np.argwhere(begins).tolist():
            legs = [[head] for head in onward[origin, period]]
            for leg in legs:
                while leg[-1] != origin and onward[leg[-1], period]:
                    leg.append(onward[leg[-1], period].pop())
            walk = [node for leg in sorted(legs, key=lambda leg: leg[-1] != origin) for node in leg]
            place[walk, period] = np.arange(len(walk))
        route, periods = np.nonzero(ready[blocks.way])
        node = blocks.node[route]
        order = np.column_stack([blocks.resource[node], periods, blocks.way[route]])
        return order[np.lexsort((node, place[node, periods], periods, blocks.resource[node]))]

    def columns(self, plan: Plan, sequence: Records) -> dict[str, np.ndarray]:
        """A block that the plan runs in several parts is gathered at its last, which takes no more."""
        blocks, count = self._blocks, len(self._visit)
        node, period = self._last_visits(sequence[plan.setup[sequence["way"], sequence["period"]]])
        steps = np.arange(len(node))
        opens = np.diff(blocks.start[node] * self._horizon + period, prepend=-1) != 0
        afresh = np.diff(blocks.start[node], prepend=-1) != 0 if self._remembers else opens
        taken = np.where(afresh, blocks.start[node], np.roll(node, 1)) * count + node
        visit, place = np.zeros((2, *self._visit.shape))
        visit[node, period], place[node, period] = 1, steps - np.maximum.accumulate(steps * opens)
        arcs, arc = blocks.tail * count + blocks.head, np.zeros(self._arc.shape)
        there = np.isin(taken, arcs)
        arc[np.searchsorted(arcs, taken[there]), period[there]] = 1
        ends = self._from_start().astype(float)
        np.add.at(ends, (node, period), 1)
        np.add.at(ends, (taken // count, period), -1)
        hours, counts = np.zeros(self._mip.problem.capacity.shape), (plan.setup[blocks.way].astype(float), visit, arc)
        for (resource, charges, _), amounts in zip(self._charged(), counts, strict=True):
            np.add.at(hours, resource, charges[0, :, None] * amounts)
        ends = ends.cumsum(1) if self._remembers else ends
        return {"visit": visit, "arc": arc, "ends": ends, "place": place, "changeover_hours": hours.clip(0)}

    def _last_visits(self, setups: Records) -> tuple[Ints, Ints]:
        blocks, nodes = self._blocks, np.zeros(self._mip.problem.uses.shape, np.int64)
        nodes[blocks.resource[blocks.node], blocks.way] = blocks.node
        node, period = nodes[setups["resource"], setups["way"]], setups["period"]
        last = np.sort(len(node) - 1 - np.unique((node * self._horizon + period)[::-1], True)[1])
        return node[last], period[last]

    def _visits(self, builder: Builder) -> None:
        node, setup = self._blocks.node, self._mip.setup[self._blocks.way]
        builder.rows(setup != ABSENT, (1, setup), (-1, self._visit[node]), upper=0)
        builder.add(builder.rows(self._visit != ABSENT, (1, self._visit), upper=0)[node], -1, setup)

    def _walk(self, builder: Builder) -> None:
        blocks, visit, ends, given = self._blocks, self._visit, self._ends, self._from_start()
        walked = (visit != ABSENT) & (ends[blocks.start] != ABSENT)
        entered = builder.rows(walked, (1, visit), lower=0, upper=np.where(blocks.chained, 0, np.inf)[:, None])
        builder.add(entered[blocks.head], -1, self._arc)
        left = builder.rows(ends != ABSENT, (1, ends), (-1, self._begins), (-1, visit), lower=given, upper=given)
        builder.add(left[blocks.tail], 1, self._arc)
        builder.rows(walked, (1, visit), (1, ends[blocks.start]), upper=1)
        builder.rows(self._always(blocks.tail == blocks.head), (1, self._arc), (-1, self._begins[blocks.tail]), upper=0)

    def _no_circles(self, builder: Builder) -> None:
        """But through the block at which the walk begins. Two blocks get a tight row, more get rising places."""
        blocks, arc, begins = self._blocks, self._arc, self._begins
        tail, head, count = blocks.tail, blocks.head, len(blocks.start)
        inner, size = (tail != head) & ~blocks.is_start[tail], np.bincount(blocks.start)[blocks.start] - 1
        back = np.searchsorted(tail * count + head, head * count + tail) * inner
        builder.rows(
            self._always(inner),
            (1, arc), (1, arc[back]), (-1, self._visit[tail]), (-1, begins[tail]), (-1, begins[head]),
            upper=0,
        )  # fmt: skip
        placed, most = self._always(blocks.chained & ~blocks.is_start & (size > 2)), size[tail, None]
        place = builder.variables("place", placed, upper=size[:, None] - 1, tie="order", resources=blocks.resource)
        builder.rows(
            placed[tail] & inner[:, None],
            (1, place[head]), (-1, place[tail]), (-most, arc), (most, begins[tail]),
            lower=1 - most,
        )  # fmt: skip

    def _carried_last(self, builder: Builder) -> None:
        blocks, problem = self._blocks, self._mip.problem
        initial = blocks.node[problem.starts_set_up[blocks.way]]
        later = (self._begins != ABSENT) & ~blocks.is_start[:, None]
        rows = builder.rows(later, (-1, self._begins), upper=0)
        builder.add(rows[blocks.node], 1, self._mip.carried[blocks.way])
        builder.add(rows[initial], -1, self._begins[blocks.start[initial]])

    def _hours_of_a_visit(self, builder: Builder) -> None:
        """A block's lots share the hours that its changeover leaves. This only tightens the relaxation."""
        blocks, problem = self._blocks, self._mip.problem
        hours, entry = (problem.capacity + problem.max_overtime)[blocks.resource], np.zeros(len(blocks.start))
        np.minimum.at(entry, blocks.head, blocks.per_arc[0])
        entry = (entry + blocks.per_setup[0] + blocks.per_visit[0]).clip(0)
        shared = np.isfinite(hours) & (np.bincount(blocks.node, minlength=len(entry)) > 1)[:, None]
        rows = builder.rows(shared, (-(hours - entry[:, None]).clip(0), self._visit), upper=0)
        unit_time = problem.unit_time[blocks.resource[blocks.node], blocks.way]
        builder.add(rows[blocks.node], unit_time[:, None], self._mip.lot[blocks.way])

    def _charges(self, builder: Builder) -> None:
        hours = self._mip.changeover_hours
        rows = builder.named_rows["changeover_hours"] = builder.rows(hours != ABSENT, (-1, hours), lower=0, upper=0)
        for resource, charges, variables in self._charged():
            builder.add(rows[resource], charges[0, :, None], variables)
            builder.minimise(COST, charges[1, :, None], variables)

    def _charged(self) -> list[tuple[Ints, Floats, Ints]]:
        """The resource, the charges and the variables of setups, visits and arcs."""
        blocks = self._blocks
        return [
            (blocks.resource[blocks.node], blocks.per_setup[:, blocks.node], self._mip.setup[blocks.way]),
            (blocks.resource, blocks.per_visit, self._visit),
            (blocks.resource[blocks.tail], blocks.per_arc, self._arc),
        ]

    def _from_start(self) -> Bools:
        """Node x period: where a walk begins whatever went before."""
        return self._blocks.is_start[:, None] & ((np.arange(self._horizon) == 0) | (not self._remembers))

    def _always(self, rows: Bools) -> Bools:
        return np.repeat(rows[:, None], self._horizon, 1)
