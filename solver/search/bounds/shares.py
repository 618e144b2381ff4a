"""A component that a small user shares with large ones, split into a share for each.

Planned as one, such a component can give the small user all its need from a fraction of a setup. A share stands between
the two as an item that costs as much to hold, and is made only when the component comes in.
"""

from typing import NamedTuple

import numpy as np

from solver.model.flows import echelon_need
from solver.model.problem import Bools, Instance, Ints

SMALL_USER = 0.25  # of a component's need; among more equal users, shares slow the steps by more than they add


class Shared(NamedTuple):
    problem: Instance  # the shares are its last items
    split: Ints = np.zeros(0, np.int64)  # the component of each


def with_shares(problem: Instance) -> Shared:
    (parent, component, quantity), items = problem.bom_arrays, len(problem.items)
    is_split = _worth_splitting(problem)[component]
    split, used = component[is_split], component.copy()
    used[is_split] = items + np.arange(len(split))
    bom = [*zip(parent, used, quantity, strict=True), *((items + share, part, 1) for share, part in enumerate(split))]
    arrays = {
        name: np.pad(getattr(problem, name), [(0, len(split) * (axis == "items")) for axis in axes], constant_values=no)
        for name, (axes, no, _) in Instance.arrays().items()
    }
    arrays["holding_cost"][items:] = problem.holding_cost[split]
    unnamed = {"items": range(items + len(split)), "descriptions": (), "units": (), "families": ()}
    return Shared(problem.replace(bom=bom, **unnamed, **arrays), split)


def _worth_splitting(problem: Instance) -> Bools:
    """Safety stock belongs to no user, so a component that has some must stay whole."""
    parent, component, quantity = problem.bom_arrays
    total = echelon_need(problem.replace(initial_stock=0, receipts=0), problem.demand.cumsum(1))[:, -1]
    taken = quantity * total[parent]
    has_small_user = np.zeros(len(total), bool)
    has_small_user[component[(taken > 0) & (taken < SMALL_USER * total[component])]] = True
    return has_small_user & (problem.safety_stock == 0) & (problem.routed | (problem.setup_cost > 0))
