"""A plant cut down to its bottleneck. What is late is decided there, and prices settle far sooner for a few items."""

from typing import Any, NamedTuple

import numpy as np

from solver.formulation.limits import least_short, most_late, most_useful
from solver.model.flows import most_available, usage_of
from solver.model.problem import Bools, Floats, Instance

THOROUGH_BOUND_CELLS = 600  # up to here the two below are worth their time

_OF_MAKING = "demand", "locked_lots", "initial_stock", "safety_stock", "min_lot", "lot_multiple"


class Core(NamedTuple):
    """No plan of the whole plant has less shortage than the best one of `problem`, plus that `elsewhere`."""

    problem: Instance
    elsewhere: float


def core_of(problem: Instance, resources: Bools) -> Core:
    """The items on these resources, all above them, and all that share a resource with any of those.

    Their other components come as early as lead times allow, and are left out if they are never scarce.
    """
    made = _with_all_tied(problem, problem.uses[resources].sum(0) > 0)
    taken = usage_of(problem, most_useful(problem, most_late(problem, np.inf)) * made[:, None])[:, :1]
    available = np.minimum(most_available(problem), taken)
    scarce = ~made & (available < taken).any(1)
    changes = {name: np.where(scarce, 0, getattr(problem, name).T).T for name in _OF_MAKING}
    changes["receipts"] = np.where(scarce[:, None], np.diff(available, prepend=0), problem.receipts)
    return Core(_part(problem, made | scarce, made, changes), float(least_short(problem)[~made].sum()))


def _with_all_tied(problem: Instance, items: Bools) -> Bools:
    parent, component, _ = problem.bom_arrays
    while True:
        tied = items | problem.uses[problem.uses[:, items].any(1)].any(0)
        tied[parent[items[component]]] = True
        if (tied == items).all():
            return items
        items = tied


def _part(problem: Instance, items: Bools, made: Bools, changes: dict[str, Floats]) -> Instance:
    """These items, of which only the `made` keep their components and resources."""
    kept, place = {"items": items, "resources": problem.uses[:, made].any(1)}, np.append(items.cumsum() - 1, -1)
    fields: dict[str, Any] = {name: getattr(problem, name) for name in Instance.arrays()} | changes
    fields["initial_setup"] = np.where(np.append(made, False), place, -1)[problem.initial_setup]
    for name, shape in Instance.arrays().items():
        fields[name] = fields[name][
            np.ix_(*(kept.get(axis, range(len(getattr(problem, axis)))) for axis in shape.axes))
        ]
    orders = problem.customer_orders[made[problem.customer_orders["item"]]]
    orders["item"] = place[orders["item"]]
    return Instance.build(
        np.array(problem.items)[items].tolist(),
        problem.periods,
        np.array(problem.resources)[kept["resources"]].tolist(),
        [(place[parent], place[part], each) for parent, part, each in problem.bom if made[parent] and items[part]],
        customer_orders=orders,
        change_cost=problem.change_cost,
        **fields,
    )
