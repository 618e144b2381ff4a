"""Passes phantoms' demand and components through, and takes them out of the problem."""

from typing import Any

import numpy as np

from lotwise.data.findings import Findings, some
from lotwise.reading.assembly.structure import Line, Structure
from solver.model.problem import Problem
from solver.model.records import ROUTING, SPECIAL_LINE, listed


def without_phantoms(
    fields: dict[str, Any], names: set[str], structure: Structure, findings: Findings
) -> dict[str, Any]:
    """`fields` are a problem's, less its BOM, which is added."""
    items = fields["items"]
    flagged = {at for at, name in enumerate(items) if name in names}
    ordered = set(fields["production_orders"]["item"].tolist())
    stocked = {at for at in flagged if fields["initial_stock"][at] or fields["receipts"][at].any() or at in ordered}
    phantoms = {at for at in flagged - stocked if at in structure.recipes}
    routed = {at for at in phantoms if any(fields[name][:, at].any() for name in ROUTING)}
    for which, message in (
        (flagged - phantoms, "Phantoms with stock, receipts or no components are planned as ordinary items"),
        (routed, "Phantoms are never made, so their routings are left out"),
    ):
        if which:
            findings.warn("", f"{message}: {some([items[at] for at in sorted(which)])}.")
    recipes, orders = structure.without(phantoms), fields["customer_orders"]
    for phantom in sorted(phantoms):
        for (component, first, last, fixed, by_product), quantity in recipes[phantom].items():
            if fixed or by_product:
                continue
            fields["demand"][component, first : last + 1] += quantity * fields["demand"][phantom, first : last + 1]
            fields["has_forecast"][component] |= fields["has_forecast"][phantom]
            passed = orders[(orders["item"] == phantom) & (first <= orders["period"]) & (orders["period"] <= last)]
            passed["item"], passed["quantity"] = component, quantity * passed["quantity"]
            orders = np.concatenate([orders, passed])
    kept = [at for at in range(len(items)) if at not in phantoms]
    renumbered = np.full(len(items) + 1, -1)  # the last stands for none
    renumbered[kept] = range(len(kept))
    result = dict(fields)
    for name in (name for name in fields if name in Problem.arrays() and "items" in Problem.arrays()[name].axes):
        result[name] = np.take(fields[name], kept, Problem.arrays()[name].axes.index("items"))
    lists = {
        name: fields[name] for name in ("production_orders", "purchase_orders", "ways", "ordered_ways", "locked_ways")
    }
    is_kept, routes = renumbered[fields["ways"]["item"]] >= 0, fields["way_routes"]
    result["way_routes"] = routes[is_kept[routes["way"]]]
    result["way_routes"]["way"] = is_kept.cumsum()[result["way_routes"]["way"]] - 1
    for name, rows in (lists | {"customer_orders": orders}).items():
        rows["item"] = renumbered[rows["item"]]
        result[name] = rows[rows["item"] >= 0]
    result |= {name: [fields[name][at] for at in kept] for name in ("items", "descriptions", "units", "families")}
    lines = [
        (renumbered[at], renumbered[line.component], n, *line[1:])
        for at in kept
        for line, n in recipes.get(at, {}).items()
    ]
    is_plain = [line[3:] == Line(0)[1:] for line in lines]
    result["bom"] = [line[:3] for line, plain in zip(lines, is_plain, strict=True) if plain]
    result["special_lines"] = listed(
        SPECIAL_LINE, sorted(line for line, plain in zip(lines, is_plain, strict=True) if not plain)
    )
    return result | {"initial_setup": renumbered[fields["initial_setup"]]}
