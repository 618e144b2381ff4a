"""What lots bring and take: arrivals, components and hours."""

import numpy as np

from solver.model.problem import Bools, Floats, Instance, Ints, Problem, per_problem


def per_item(problem: Instance, amounts: Floats) -> Floats:
    """The amounts of further ways, moved to their item's row."""
    if not len(further := np.flatnonzero(problem.supplies >= 0)):
        return amounts
    total = amounts.copy()
    total[further] = 0
    np.add.at(total, problem.supplies[further], amounts[further])
    return total


def arrivals_of(problem: Instance, lots: Floats | Bools) -> Floats:
    """Lots moved from their start period to their arrival, and to their item."""
    arrivals = np.zeros(problem.shape)
    item, start = np.nonzero(problem.arrives_in_time)
    arrivals[item, start + problem.lead_time[item]] = lots[item, start]
    return per_item(problem, arrivals)


def usage_of(problem: Problem, lots: Floats) -> Floats:
    """What the lots take of each component."""
    parent, component, quantity = problem.bom_arrays
    usage = np.zeros(problem.shape)
    np.add.at(usage, component, quantity[:, None] * lots[parent])
    return usage


def shortest_lead(problem: Instance) -> Ints:
    """The lead time of each item's quickest way."""
    lead = problem.lead_time.copy()
    np.minimum.at(lead, problem.product, problem.lead_time)
    return lead


def echelon_need(problem: Instance, due: Floats) -> Floats:
    """Item x start period: the least that must have started by then to deliver the cumulative quantities `due`."""
    horizon, lead = len(problem.periods), shortest_lead(problem)
    lack = due - problem.receipts.cumsum(1) - problem.initial_stock[:, None]
    need = np.zeros(problem.shape)
    for item in problem.parents_first:
        arrival = np.minimum(np.arange(horizon) + lead[item], horizon - 1)
        need[item] = np.maximum.accumulate(lack[item].clip(0))[arrival]
        for component, quantity in problem.components_of[item]:
            lack[component] += quantity * need[item]
    return need


@per_problem
def most_available(problem: Instance) -> Floats:
    """Item x period: the most that can have come in by then, if the item had its components to itself."""
    available = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
    lead = shortest_lead(problem)
    for item in reversed(ways_parents_first(problem)):
        started = np.full(len(problem.periods), np.inf)
        for component, quantity in problem.components_of[item]:
            started = np.minimum(started, available[component] / quantity)
        arriving = available[item, lead[item] :]
        arriving += started[: len(arriving)]
    return available


@per_problem
def ways_parents_first(problem: Instance) -> dict[int, list[int]]:
    ways: dict[int, list[int]] = {}
    for way, item in zip(problem.parents_first, problem.product[problem.parents_first].tolist(), strict=True):
        ways.setdefault(item, []).append(way)
    return ways


def with_components(problem: Instance, items: Bools) -> Bools:
    """These items and all that goes into them."""
    (parent, component, _), items = problem.bom_arrays, items.copy()
    while len(further := component[items[problem.product[parent]] & ~items[component]]):
        items[further] = True
    return items


def time_of(per_unit: Floats | Bools, amounts: Floats | Bools) -> Floats:
    """`per_unit @ amounts`, using the sparsity of routings and waking no BLAS threads beside the search."""
    resource, item = np.nonzero(per_unit)
    total = np.zeros((len(per_unit), amounts.shape[1]))
    np.add.at(total, resource, per_unit[resource, item, None].astype(float) * amounts[item])
    return total


def with_crews(problem: Problem, setup_hours: Floats) -> Floats:
    """By resource: its own setup hours, and those of the resources that it serves."""
    total, served = setup_hours.copy(), problem.setup_crew >= 0
    np.add.at(total, problem.setup_crew[served], setup_hours[served])
    return total
