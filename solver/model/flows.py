"""What lots bring and take: arrivals, components and hours."""

from collections.abc import Iterator

import numpy as np

from solver.model.problem import Bools, Floats, Instance, Ints, Problem, per_problem
from solver.model.records import Records


def per_item(problem: Instance, amounts: Floats) -> Floats:
    """The amounts of further ways, moved to their item's row."""
    if not len(further := np.flatnonzero(problem.supplies >= 0)):
        return amounts
    total = amounts.copy()
    total[further] = 0
    np.add.at(total, problem.supplies[further], amounts[further])
    return total


def arrivals_of(problem: Instance, lots: Floats | Bools) -> Floats:
    """Lots and their by-products, moved from their start period to their arrival, and to their item."""
    arrivals = np.zeros(problem.shape)
    item, start = np.nonzero(problem.arrives_in_time)
    arrivals[item, start + problem.lead_time[item]] = lots[item, start]
    arrivals = per_item(problem, arrivals)
    return arrivals + by_products_of(problem, lots.astype(float)) if is_by_product(problem).any() else arrivals


def by_products_of(problem: Problem, lots: Floats) -> Floats:
    """Item x period of arrival."""
    lines, made = problem.special_lines[problem.special_lines["by_product"]], np.zeros(problem.shape)
    line, start = np.nonzero(problem.arrives_in_time[lines["parent"]])
    arrival = start + problem.lead_time[lines["parent"][line]]
    np.add.at(made, (lines["component"][line], arrival), amounts_on(problem, lines, lots[lines["parent"]])[line, start])
    return made


def usage_of(problem: Problem, lots: Floats, parents: Bools | None = None) -> Floats:
    """What the lots take of each component, or only the lots of these `parents`."""
    parent, component, quantity = problem.bom_arrays
    usage, lines = np.zeros(problem.shape), problem.special_lines[~problem.special_lines["by_product"]]
    if parents is not None:
        kept = parents[parent]
        parent, component, quantity = parent[kept], component[kept], quantity[kept]
        lines = lines[parents[lines["parent"]]]
    np.add.at(usage, component, quantity[:, None] * lots[parent])
    np.add.at(usage, lines["component"], amounts_on(problem, lines, lots[lines["parent"]]))
    return usage


def net_usage(problem: Problem, lots: Floats, parents: Bools) -> Floats:
    """What the lots of these parents take, less their by-products."""
    return usage_of(problem, lots, parents) - by_products_of(problem, lots * parents[:, None])


def needs_of(problem: Problem, way: int, lots: Floats) -> Iterator[tuple[int, Floats]]:
    """What one way's lots take of each component by period. A by-product is a negative need when it arrives."""
    for component, quantity in problem.components_of[way]:
        yield component, quantity * lots
    if len(lines := special_lines_of(problem, way)):
        amounts = amounts_on(problem, lines, np.tile(lots, (len(lines), 1)))
        arriving = np.pad(amounts, ((0, 0), (problem.lead_time[way], 0)))[:, : len(lots)]
        yield from zip(
            lines["component"].tolist(), np.where(lines["by_product"][:, None], -arriving, amounts), strict=True
        )


def lines_in(problem: Problem, way: int, period: int) -> list[tuple[int, float, float]]:
    """The components of a lot that starts in the period, each with what a unit takes and what a batch does."""
    if not len(lines := special_lines_of(problem, way)):
        return [(component, quantity, 0.0) for component, quantity in problem.components_of[way]]
    total = {component: [quantity, 0.0] for component, quantity in problem.components_of[way]}
    for _, component, quantity, first, last, fixed, by_product in lines.tolist():
        if first <= period <= last and not by_product:
            total.setdefault(component, [0.0, 0.0])[fixed] += quantity
    return [(component, per_unit, per_batch) for component, (per_unit, per_batch) in total.items()]


def special_lines_of(problem: Problem, way: int) -> Records:
    lines = problem.special_lines
    return lines[lines["parent"] == way] if len(lines) else lines


def amounts_on(problem: Problem, lines: Records, lots: Floats) -> Floats:
    """Line x start period, where `lots` are those of each line's parent."""
    counts = batch_counts(problem, lots, lines["parent"][:, None])
    return line_rates(problem, lines) * np.where(lines["fixed"][:, None], counts, lots)


def line_rates(problem: Problem, lines: Records) -> Floats:
    """Line x start period: its quantity where it is valid."""
    periods = np.arange(len(problem.periods))
    return lines["quantity"][:, None] * ((lines["first"][:, None] <= periods) & (periods <= lines["last"][:, None]))


def batch_counts(problem: Problem, lots: np.ndarray | float, ways: np.ndarray | int | None = None) -> Floats:
    """The fewest batches for each lot. Without `ways`, the lots are way x period."""
    size = problem.largest_batch[:, None] if ways is None else problem.largest_batch[ways]
    return np.maximum(np.ceil(lots / size - 1e-7), np.greater(lots, 0))


@per_problem
def is_by_product(problem: Problem) -> Bools:
    return np.isin(
        np.arange(len(problem.items)), problem.special_lines["component"][problem.special_lines["by_product"]]
    )


@per_problem
def mean_need(problem: Instance) -> Floats:
    """By item: what demand asks of it in a period, whatever is in stock."""
    need, horizon = problem.demand.mean(1), len(problem.periods)
    for item in ways_parents_first(problem):
        for component, quantity in problem.components_of[item]:
            need[component] += quantity * need[item]
        if len(lines := special_lines_of(problem, item)):
            amounts = amounts_on(problem, lines, np.full((len(lines), horizon), need[item]))
            np.add.at(need, lines["component"], amounts.mean(1) * ~lines["by_product"])
    return need


def shortest_lead(problem: Instance) -> Ints:
    """The lead time of each item's quickest way."""
    lead = problem.lead_time.copy()
    np.minimum.at(lead, problem.product, problem.lead_time)
    return lead


def echelon_need(problem: Instance, due: Floats) -> Floats:
    """Item x start period: the least that must have started by then to deliver the cumulative quantities `due`.

    It counts only plain BOM lines, and no need for a by-product.
    """
    horizon, lead = len(problem.periods), shortest_lead(problem)
    lack = due - problem.receipts.cumsum(1) - problem.initial_stock[:, None]
    need = np.zeros(problem.shape)
    for item in problem.parents_first:
        arrival = np.minimum(np.arange(horizon) + lead[item], horizon - 1)
        need[item] = np.maximum.accumulate(lack[item].clip(0))[arrival] * (not is_by_product(problem)[item])
        for component, quantity in problem.components_of[item]:
            lack[component] += quantity * need[item]
    return need


@per_problem
def most_available(problem: Instance) -> Floats:
    """Item x period: the most that can have come in by then, if the item had its components to itself."""
    available = problem.initial_stock[:, None] + problem.receipts.cumsum(1)
    available[is_by_product(problem)], lead = np.inf, shortest_lead(problem)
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
    (parent, component), items = problem.links, items.copy()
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
