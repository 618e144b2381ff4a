"""Passes phantoms' demand and components through, and takes them out of the problem."""

from typing import Any

import numpy as np

from lotwise.data.findings import Findings, some
from lotwise.reading.assembly.structure import Structure
from solver.model.problem import Problem


def without_phantoms(
    fields: dict[str, Any], names: set[str], structure: Structure, findings: Findings
) -> dict[str, Any]:
    """`fields` are a problem's, less its BOM, which is added."""
    items = fields["items"]
    flagged = {at for at, name in enumerate(items) if name in names}
    ordered = set(fields["production_orders"]["item"].tolist())
    stocked = {at for at in flagged if fields["initial_stock"][at] or fields["receipts"][at].any() or at in ordered}
    phantoms = {at for at in flagged - stocked if at in structure.recipes}
    routed = {
        at for at in phantoms if any(fields[name][:, at].any() for name in Problem.arrays_over("resources", "items"))
    }
    for which, message in (
        (flagged - phantoms, "Phantoms with stock, receipts or no components are planned as ordinary items"),
        (routed, "Phantoms are never made, so their routings are left out"),
    ):
        if which:
            findings.warn("", f"{message}: {some([items[at] for at in sorted(which)])}.")
    recipes, orders = structure.without(phantoms), fields["customer_orders"]
    for phantom in sorted(phantoms):
        for component, quantity in recipes[phantom].items():
            fields["demand"][component] += quantity * fields["demand"][phantom]
            passed = orders[orders["item"] == phantom]
            passed["item"], passed["quantity"] = component, quantity * passed["quantity"]
            orders = np.concatenate([orders, passed])
    kept = [at for at in range(len(items)) if at not in phantoms]
    renumbered = np.full(len(items) + 1, -1)  # the last stands for none
    renumbered[kept] = range(len(kept))
    result = dict(fields)
    for name in (name for name in fields if name in Problem.arrays() and "items" in Problem.arrays()[name].axes):
        result[name] = np.take(fields[name], kept, Problem.arrays()[name].axes.index("items"))
    lists = {name: fields[name] for name in ("production_orders", "ways", "ordered_ways", "locked_ways")}
    is_kept, routes = renumbered[fields["ways"]["item"]] >= 0, fields["way_routes"]
    result["way_routes"] = routes[is_kept[routes["way"]]]
    result["way_routes"]["way"] = is_kept.cumsum()[result["way_routes"]["way"]] - 1
    for name, listed in (lists | {"customer_orders": orders}).items():
        listed["item"] = renumbered[listed["item"]]
        result[name] = listed[listed["item"] >= 0]
    result |= {name: [fields[name][at] for at in kept] for name in ("items", "descriptions", "units", "families")}
    lines = [(renumbered[at], renumbered[part], n) for at in kept for part, n in recipes.get(at, {}).items()]
    return result | {"initial_setup": renumbered[fields["initial_setup"]], "bom": lines}
