"""A problem as the arrays that no move changes."""

from collections import defaultdict

import numpy as np

from solver.model.batches import mean_unit_time, repeats_of, smallest_lots
from solver.model.changeovers import changeovers_of
from solver.model.demand_classes import demand_classes
from solver.model.models import has_carryover, has_small_buckets
from solver.model.problem import Floats, Instance, Ints
from solver.model.records import SPECIAL_LINE
from solver.model.records import records as listing
from solver.model.uncertainty import has_target, surprises_of
from solver.rules.changes import lot_charges
from solver.rules.shop.shelf_life import keeps_buffer, life_of
from solver.search.general.numbering import numbering_of, usual_need
from solver.search.general.upkeep import records
from solver.search.general.upkeep.records import Plant
from solver.search.general.upkeep.timed_records import Days
from solver.search.objective import Weights, own_late_price, tiers_of
from solver.search.records import NOWHERE, Array, starts, table


def plant_of(problem: Instance, model: str, weights: Weights, tidiness: Floats, days: Days) -> Plant:
    numbers, matrices, tiers = numbering_of(problem), changeovers_of(problem), tiers_of(problem, weights)
    items, components, users = _items(problem)
    ways, groups, members = _ways(problem)
    routes, initial = _routes(problem)
    holds = problem.holds_setup > 0
    resources = table(
        records.RESOURCE,
        tidiness=tidiness,
        crew=problem.setup_crew,
        queue=numbers.queues[:-1],
        matrix=matrices.first,
        kinds=matrices.size,
        initial=initial,
        holds=holds,
        is_sequenced=matrices.sequenced,
        is_ordered=matrices.sequenced | (holds & has_carryover(model)),
    )
    return Plant(
        items, ways, components, users, routes, resources,
        table(records.CHANGEOVER, time=matrices.time, cost=matrices.cost),
        _cells(problem, tiers)[numbers.items], tiers[numbers.items], groups, members, days,
        float(weights.shortfall), has_carryover(model), has_small_buckets(model),
    )  # fmt: skip


def _items(problem: Instance) -> tuple[Array, Array, Array]:
    numbers, usual, targets = numbering_of(problem), usual_need(problem), has_target(problem)
    is_contested = demand_classes(problem).mixed | ((problem.level > 0) & problem.demand.any(1))
    keeps = (life_of(problem) == len(problem.periods)) & ~problem.expiring.any(1)
    same = "holding_cost", "safety_stock", "disposal_cost", "space"
    fields = {name: getattr(problem, name) for name in same} | {
        "usual": usual,
        "tiny": 1e-8 + 2e-11 * (usual * len(problem.periods) + problem.initial_stock),
        "life": life_of(problem),
        "store": np.where(problem.store < 0, NOWHERE, len(problem.resources) + problem.store),
        "target": np.where(targets, len(problem.resources) + len(problem.stores) + targets.cumsum() - 1, NOWHERE),
        "keeps_buffer": keeps_buffer(problem),
        "keeps": keeps,
        "is_plain": ~is_contested & keeps,
    }
    items = table(records.ITEM, **{name: np.append(values[numbers.items], 0) for name, values in fields.items()})
    parent, component, quantity = problem.bom_arrays
    plain = listing(SPECIAL_LINE, parent=parent, component=component, quantity=quantity)
    lines = np.concatenate([plain, problem.special_lines])
    lines = lines[np.argsort(numbers.item_of[lines["parent"]], kind="stable")]
    lines = lines[problem.supplies[lines["parent"]] < 0]
    items["components"] = starts(numbers.item_of[lines["parent"]], len(numbers.items))
    items["ways"] = starts(numbers.item_of, len(numbers.items))
    components = table(
        records.LINE, quantity=lines["quantity"], item=numbers.item_of[lines["component"]], first=lines["first"],
        last=lines["last"], is_fixed=lines["fixed"], is_by_product=lines["by_product"],
    )  # fmt: skip
    uses = np.flatnonzero(~lines["by_product"] & (lines["quantity"] > 0))
    users = components[uses := uses[np.argsort(components["item"][uses], kind="stable")]]
    items["users"], users["item"] = starts(users["item"], len(numbers.items)), numbers.item_of[lines["parent"][uses]]
    return items, components, users


def _ways(problem: Instance) -> tuple[Array, Ints, Ints]:
    numbers, same = numbering_of(problem), ("setup_cost", "extra_cost", "min_after_setup", "lead_time")
    fields = {name: getattr(problem, name) for name in same} | {
        "item": numbers.item_of,
        "min_lot": smallest_lots(problem) * (problem.min_lot > 0),
        "multiple": problem.lot_multiple,
        "batch": problem.largest_batch,
        "repeat_cost": repeats_of(problem).cost,
    }
    ways = table(records.WAY, **{name: np.append(values[numbers.ways], 0) for name, values in fields.items()})
    groups = _groups(problem)
    members, sizes = np.array([way for group in groups for way in group], np.int64), list(map(len, groups))
    ends = np.repeat(np.cumsum(sizes, dtype=np.int64), sizes)
    spans = np.column_stack([ends - np.repeat(np.array(sizes, np.int64), sizes), ends])
    ways["routes"], ways["groups"] = starts(numbers.route_way, len(numbers.ways)), starts(members, len(numbers.ways))
    return ways, spans[np.argsort(members, kind="stable")], members


def _groups(problem: Instance) -> list[list[int]]:
    """The ways of a family on a resource with changeovers, and those that use a component."""
    numbers, sequenced = numbering_of(problem), changeovers_of(problem).sequenced
    groups: dict[object, list[int]] = defaultdict(list)
    for way, row in enumerate(numbers.ways.tolist()):
        family = problem.families[row] if problem.families else ""
        shared = [(resource, family) for resource in problem.resources_of[row] if family and sequenced[resource]]
        for key in (*shared, *(component for component in problem.below[row])):
            groups[key].append(way)
    return [group for group in groups.values() if len(set(problem.product[numbers.ways[group]])) > 1]


def _routes(problem: Instance) -> tuple[Array, Ints]:
    """And each resource's initial one. A last route for each stands for an initial setup that cannot be carried."""
    numbers, resources = numbering_of(problem), np.arange(len(problem.resources))
    resource, row = np.append(numbers.route_resource, resources), np.append(numbers.route_row, problem.initial_setup)
    routes = table(
        records.ROUTE,
        unit_time=problem.unit_time[resource, row],
        batch_time=problem.batch_time[resource, row],
        repeat_time=repeats_of(problem).own_hours[resource, row],
        mean_time=mean_unit_time(problem)[resource, row],
        setup_time=problem.setup_time[resource, row],
        setup_cost=problem.setup_cost[row],
        resource=resource,
        way=np.append(numbers.route_way, np.full(len(resources), NOWHERE)),
        kind=changeovers_of(problem).kind[resource, row],
    )
    initial = np.where(problem.initial_setup < 0, NOWHERE, len(numbers.route_way) + resources)
    for route in np.flatnonzero(problem.starts_set_up[numbers.route_row])[::-1]:
        initial[resource[route]] = route
    return routes, initial


def _cells(problem: Instance, tiers: Array) -> Array:
    cells = np.zeros(problem.shape, records.CELL)
    cells["receipt"], cells["demand"] = problem.receipts, problem.demand
    cells["spoiled"] = problem.expiring.cumsum(1)
    cells["receipt"][:, 0] += problem.initial_stock
    cells["late_price"] = np.where(problem.demand.any(1, keepdims=True), own_late_price(problem, tiers), NOWHERE)
    cells["counts_from"], cells["charge"] = lot_charges(problem)
    cells["forecast"], cells["spread"], cells["spread_before"] = surprises_of(problem)
    return cells
