"""Alternatives: their names, and plans and lists of lots by item or by way, as the rows of an `Instance`."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.model.plan import Plan
from solver.model.problem import Floats, Problem, per_problem
from solver.model.records import WAY_LOT, Records, records
from solver.model.result import Result


def has_ways(problem: Problem) -> bool:
    return bool(len(problem.ways))


@per_problem
def way_names(problem: Problem) -> tuple[tuple[int, str], ...]:
    """The item and the alternative of each row. An item's only, unnamed way has ""."""
    names = dict.fromkeys(range(len(problem.items)), "")
    ways = problem.ways[["item", "alternative"]].tolist()
    names |= dict(reversed(ways))
    return *names.items(), *(way for way in ways if names[way[0]] != way[1])


def plan_by_way(problem: Problem, plan: Plan) -> Plan:
    """A plan in the instance's rows, also one made for other alternatives. A lost way's lots go the usual way."""
    names, given = way_names(problem), plan.by_way or plan
    theirs = plan.ways or tuple((item, "") for item in range(len(plan.lots)))
    if names == theirs or (plan.by_way is None and len(plan.lots) == len(names)):
        return given
    row_of = {name: row for row, name in enumerate(names)}
    rows = np.array([row_of.get(name, name[0]) for name in theirs])

    def moved(amounts: np.ndarray) -> Floats:
        total = np.zeros((len(names), amounts.shape[1]))
        np.add.at(total, rows, amounts)
        return total

    carried = moved(given.carried) > 0
    if (order := given.order) is not None:
        order = np.column_stack([order[:, :2], rows[order[:, 2]]])[order[:, 0] < len(problem.resources)]
    disposals = None if given.disposals is None else moved(given.disposals)
    if (starts := given.starts) is not None:
        starts = np.column_stack([starts[:, :2], rows[starts[:, 2].astype(int)], starts[:, 3]])
    setup = (moved(given.setup) > 0) & ~carried
    return Plan(moved(given.lots), setup, carried, order, disposals, starts=starts, overtime=given.overtime)


def plan_by_item(problem: Problem, plan: Plan) -> Plan:
    """The plan for the problem as it was given, from one for its instance."""
    if not has_ways(problem):
        return plan
    lots, setup, carried = (_totals(problem, each) for each in (plan.lots, plan.setup, plan.carried))
    return Plan(lots, setup > 0, carried > 0, by_way=plan, ways=way_names(problem))


def lots_with_ways(problem: Problem, plan: Plan, sequence: Records) -> Records:
    """A plan's lots as `Problem.current_ways` wants them: by period, and then in the order of `sequence`.

    With changeovers a setup with no lot can shorten the next, so it is listed too.
    """
    lots = plan_by_way(problem, plan).lots
    listed = (lots > 0) | (plan_by_way(problem, plan).setup & bool(len(problem.changeovers)))
    cells = dict.fromkeys([*in_running_order(sequence), *map(tuple, np.argwhere(listed).tolist())])
    return _named(problem, lots, sorted((cell for cell in cells if listed[cell]), key=lambda cell: cell[1]))


def with_current(problem: Problem, result: Result) -> Problem:
    """The problem with the result's plan as its current plan."""
    ways = lots_with_ways(result.problem, result.plan, result.evaluation.running_order)
    return problem.replace(current_lots=result.plan.lots, current_ways=ways)


def _totals(problem: Problem, amounts: np.ndarray) -> Floats:
    totals = np.zeros(problem.shape)
    np.add.at(totals, [item for item, _ in way_names(problem)], amounts.astype(float))
    return totals


def _named(problem: Problem, lots: Floats, cells: Sequence[Sequence[int]]) -> Records:
    names = way_names(problem)
    return records(
        WAY_LOT,
        item=[names[row][0] for row, _ in cells],
        period=[period for _, period in cells],
        quantity=[lots[row, period] for row, period in cells],
        alternative=[names[row][1] for row, _ in cells],
    )


def in_running_order(sequence: Records) -> list[tuple[int, int]]:
    """Ways and periods in one order that agrees with every resource's, as far as those agree."""
    queues: dict[int, dict[int, dict[int, None]]] = {}
    for resource, period, way in sequence[["resource", "period", "way"]].tolist():
        queues.setdefault(period, {}).setdefault(resource, {})[way] = None
    return [(way, period) for period in sorted(queues) for way in _merged(list(queues[period].values()))]


def _merged(queues: list[dict[int, None]]) -> Iterator[int]:
    def is_next(way: int) -> bool:
        return all(next(iter(queue)) == way for queue in queues if way in queue)

    while queues := [queue for queue in queues if queue]:
        way = next(filter(is_next, (next(iter(queue)) for queue in queues)), next(iter(queues[0])))
        yield way
        for queue in queues:
            queue.pop(way, None)
