"""What the current plan tells of work that is under way: how orders are made, and what each line ran last."""

from collections.abc import Iterable, Mapping

import numpy as np

from lotwise.data.findings import Findings, some
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.model.records import WAY_LOT, listed
from solver.model.ways import way_names


def with_planned_ways(problem: Problem, planned: Mapping[tuple[int, str], str]) -> Problem:
    """Production orders that name no alternative get the one that was `planned`, by item and order number."""
    named = {lot[:3] for lot in problem.ordered_ways.tolist() if lot[3]}
    names = np.append(problem.ways["alternative"], "")[problem.ways_of_orders()].tolist()
    orders = problem.production_orders[["item", "period", "quantity", "order"]].tolist()
    lots = [
        (*order[:3], name if order[:3] in named else planned.get((order[0], order[3]), ""))
        for order, name in zip(orders, names, strict=True)
    ]
    cells = {lot[:2] for lot in lots if lot[3]}
    return problem.replace(ordered_ways=listed(WAY_LOT, [lot for lot in lots if lot[:2] in cells]))


def ran_last(problem: Problem, lots: Iterable[tuple[int, str]]) -> dict[int, int]:
    """The last item on each resource that holds a setup, from items and alternatives in running order."""
    rows, row_of = instance_of(problem), {way: row for row, way in enumerate(way_names(problem))}
    made = [row_of.get(way, way[0]) for way in lots]
    return {at: int(rows.product[row]) for row in made for at in rows.resources_of[row] if rows.holds_setup[at]}


def with_last_setups(problem: Problem, lots: Iterable[tuple[int, str]], findings: Findings) -> Problem:
    """These lots ran before the first period. Where the data has an initial setup, that holds."""
    setups, last = problem.initial_setup.copy(), ran_last(problem, lots)
    said = {at: f"{problem.items[item]} on {problem.resources[at]}" for at, item in last.items()}
    if others := [said[at] for at, item in last.items() if setups[at] not in (-1, item)]:
        message = (
            f"By the current plan, the last lots were {some(others)}, but initial_setup says otherwise, and holds."
        )
        findings.warn("", f"{message} If it is last week's, update it or leave it empty.")
    if empty := [at for at in last if setups[at] < 0]:
        findings.assume("", f"The initial setups follow the current plan: {some([said[at] for at in empty])}.")
        setups[empty] = [last[at] for at in empty]
    return problem.replace(initial_setup=setups)
