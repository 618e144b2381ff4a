"""The network in which the MIP orders lots: blocks of ways that run back to back, and the changeovers between them.

Ways of one kind and routing time form a block if gathering them never adds hours or cost. Else each is its own.
Each resource has one more node, its start: no item, or with carryover its initial setup.
"""

from typing import NamedTuple

import numpy as np

from solver.model.changeovers import changeover, changeovers_of
from solver.model.models import has_carryover
from solver.model.problem import Bools, Floats, Instance, Ints, per_problem
from solver.rules.shop.changeovers import has_changeovers


class Blocks(NamedTuple):
    """A charge is a pair of hours and cost. Those of its setups, visits and arcs add up to a resource's changeovers."""

    resource: Ints  # by node
    start: Ints  # the start node of its resource
    chained: Bools  # whether the order of its resource's blocks matters beyond the first
    per_setup: Floats  # 2 x node
    per_visit: Floats
    way: Ints  # by way and resource
    node: Ints
    tail: Ints  # by arc, sorted
    head: Ints
    per_arc: Floats  # 2 x arc

    @property
    def is_start(self) -> Bools:
        return self.start == np.arange(len(self.start))


def blocks_of(problem: Instance, model: str) -> Blocks | None:
    """None if nothing is made on a resource with changeovers."""
    known, remembers = _known_blocks(problem), has_carryover(model)
    if remembers not in known:
        parts, first = [], 0
        for resource in np.flatnonzero(has_changeovers(problem) & problem.uses.any(1)).tolist():
            parts.append(_on_resource(problem, resource, remembers, first))
            first += len(parts[-1].start)
        known[remembers] = Blocks(*map(np.hstack, zip(*parts, strict=True))) if parts else None
    return known[remembers]


def arc_count(problem: Instance, model: str) -> int:
    """Over all periods."""
    blocks = blocks_of(problem, model)
    return 0 if blocks is None else len(blocks.tail) * len(problem.periods)


@per_problem
def _known_blocks(problem: Instance) -> dict[bool, Blocks | None]:
    return {}


def _on_resource(problem: Instance, resource: int, remembers: bool, first: int) -> Blocks:
    ways, start = np.flatnonzero(problem.uses[resource]), problem.initial_setup[resource] if remembers else -1
    block, charges = _gathered(problem, resource, ways, start)
    count = charges.shape[2]
    nodes = np.arange(count)
    per_setup, per_visit = charges[:, nodes, nodes] * (np.bincount(block) > 1), np.zeros((2, count))
    after_other = charges[:, (nodes + 1) % max(count, 2), nodes]
    arcs = ~np.eye(count + 1, count, dtype=bool)
    chained = remembers or bool(((charges != after_other[:, None]) & arcs)[:, :count].any())
    if not chained:
        per_visit = after_other - per_setup
        arcs[:count], arcs[count] = False, (charges[:, count] != after_other).any()
    tail, head = np.nonzero(arcs | remembers)
    return Blocks(
        np.full(count + 1, resource), np.full(count + 1, first + count), np.full(count + 1, chained),
        np.pad(per_setup, ((0, 0), (0, 1))), np.pad(per_visit, ((0, 0), (0, 1))), ways, first + block,
        first + tail, first + head, charges[:, tail, head] - (per_setup + per_visit)[:, head],
    )  # fmt: skip


def _gathered(problem: Instance, resource: int, ways: Ints, start: int) -> tuple[Ints, Floats]:
    """Each way's block, and the charges: 2 x the block before or the start x the block after."""

    def by(*marks: np.ndarray) -> tuple[Ints, Floats]:
        _, example, block = np.unique(np.column_stack(marks), True, True, axis=0)
        before, after = np.append(ways[example], start)[:, None], ways[example]
        return block.ravel(), np.array(changeover(problem, np.array(resource), before, after))

    block, charges = by(changeovers_of(problem).kind[resource, ways], problem.setup_time[resource, ways])
    bridges = [each for each in np.flatnonzero(np.bincount(block) > 1).tolist() if _is_bridge(charges, each)]
    return by(block, np.where(np.isin(block, bridges), ways, -1)) if bridges else (block, charges)


def _is_bridge(charges: Floats, block: int) -> bool:
    """Whether one of its lots can do more good between two others than beside its own kind."""
    between = charges[:, :, block, None] + charges[:, None, block, :]
    return bool((between < charges + charges[:, block, block, None, None] - 1e-12).any())
