"""Bounds on production and lateness that some best plan keeps: big-M values and the basis of lower bounds."""

import numpy as np

from solver.model.evaluation import Evaluation
from solver.model.flows import echelon_need, most_available, per_item, special_lines_of, usage_of, ways_parents_first
from solver.model.problem import Floats, Instance
from solver.rules.changes import least_kept
from solver.rules.lot_sizes import lot_size
from solver.rules.shop.importance import shortage_weights
from solver.rules.surplus import buffers_of


def least_short(problem: Instance) -> Floats:
    """Item x period: the shortage that lead times force on every plan, weighted by importance."""
    return (problem.demand.cumsum(1) - most_available(problem)).clip(0) * shortage_weights(problem)


def most_late(problem: Instance, shortage_limit: float) -> Floats:
    """Item x period: the most demand that can be open at the period's end in a plan within the shortage limit."""
    weights, short = shortage_weights(problem), np.zeros(problem.shape)
    if shortage_limit:
        forced = least_short(problem)
        unforced = shortage_limit - forced.sum()
        short = forced + (unforced if unforced > 1e-9 * forced.sum() else 0)
    late = np.divide(short, weights, out=np.full(problem.shape, np.inf), where=weights > 0)
    return np.minimum(problem.demand.cumsum(1), late)


def least_stock(problem: Instance, late: Floats, shortfall_limit: float) -> Floats:
    """Item x period: the closing stock that every plan keeps that is at most `late` and within the shortfall limit."""
    safety, delivered = problem.safety_stock[:, None], problem.demand.cumsum(1) - late
    most_held = most_available(problem) - delivered - usage_of(problem, echelon_need(problem, delivered))
    forced = safety - np.minimum(safety, most_held.clip(0))
    return (safety - forced - max(0.0, shortfall_limit - forced.sum())).clip(0)


def delivers_best(problem: Instance, known: Evaluation) -> bool:
    """Whether no plan can do better on the goals before shortfall."""
    return not any(known.leading) and bool(known.shortage <= least_short(problem).sum() * (1 + 1e-9))


def within_cost(problem: Instance, known: Evaluation) -> Instance:
    """The problem without the overtime that alone costs more than a known plan, if no plan can deliver better.

    A finite limit bounds each lot by capacity, which tightens big-M far more than demand does.
    """
    affordable = affordable_overtime(problem, known)
    if np.isinf(affordable).all():
        return problem
    return problem.replace(max_overtime=np.minimum(problem.max_overtime, affordable[:, None]))


def affordable_overtime(problem: Instance, known: Evaluation) -> Floats:
    """By resource: the most overtime over all periods in a plan that ranks before the known one."""
    if known.shortfall or not delivers_best(problem, known):
        return np.full(len(problem.resources), np.inf)
    with np.errstate(divide="ignore"):
        return (known.objective + 1) / problem.overtime_cost


def most_useful(problem: Instance, late: Floats) -> Floats:
    """Way x start period: the most worth making from that period on, where demand is at most `late` behind."""
    horizon, perishes = len(problem.periods), problem.perishes
    forced = _forced_surplus(problem)
    buffer = buffers_of(problem)
    renewed = (buffer * perishes)[:, None] * np.arange(horizon, 0, -1)
    extra = forced + _to_clear_stores(problem, forced[:, 0] + renewed[:, 0])[:, None]
    locked = _from_then_on(per_item(problem, np.nan_to_num(problem.locked_lots)) + least_kept(problem))
    need = _from_then_on(problem.demand) + np.maximum(buffer[:, None], renewed)
    need[:, 1:] += late[:, :-1]
    most, lasting = np.zeros(problem.shape), problem.initial_stock * ~perishes
    for item, ways in ways_parents_first(problem).items():
        net = np.minimum(need[item], max(0.0, need[item, 0] - lasting[item]))
        for way in ways:
            starts = max(0, horizon - int(problem.lead_time[way]))
            most[way, :starts] = net[horizon - starts :] + extra[item, :starts] + locked[item, :starts]
        in_all = most[ways].max(0) if len(ways) > 1 else most[item]
        for component, quantity in problem.components_of[item]:
            need[component] += quantity * in_all
        for _, component, quantity, _, _, fixed, by_product in special_lines_of(problem, item).tolist():
            batches = in_all / problem.largest_batch[ways].min() + len(ways) * np.arange(horizon, 0, -1)
            need[component] += quantity * (batches if fixed else in_all) * (not by_product)
    return most


def _forced_surplus(problem: Instance) -> Floats:
    """Item x start period: what lot rules can force beyond any need from then on.

    That is one smallest lot. But each lot may be one too many if the rest expires, or if it is made for its setup.
    """
    least = np.maximum.reduce([problem.min_lot, problem.lot_multiple, problem.min_after_setup])
    smallest = np.array([lot_size(problem, way, quantity, up=True) for way, quantity in enumerate(least.tolist())])
    repeats = problem.perishes | (per_item(problem, problem.min_after_setup) > 0)
    each = per_item(problem, smallest)[:, None] * np.arange(len(problem.periods), 0, -1)
    np.maximum.at(smallest, problem.product, smallest.copy())
    return np.where(repeats[:, None], each, smallest[:, None])


def _to_clear_stores(problem: Instance, surplus: Floats) -> Floats:
    """How much of each item may be made beyond any need, to take components that are there anyway out of a store."""
    given = problem.receipts.sum(1) + per_item(problem, np.nansum(problem.locked_lots, 1))
    given = given + surplus + least_kept(problem).sum(1)
    from_stock, from_given = np.zeros((2, len(problem.items)))
    for item in reversed(ways_parents_first(problem)) if problem.stores else ():
        if lines := problem.components_of[item]:
            from_stock[item] = max((problem.initial_stock[c] + from_stock[c]) / q for c, q in lines)
            from_given[item] = sum((given[c] + from_given[c]) / q for c, q in lines)
    clears = [any(problem.store[part] >= 0 for part, _ in lines) for lines in problem.components_of]
    return (from_stock + from_given) * clears


def _from_then_on(amounts: Floats) -> Floats:
    return amounts[:, ::-1].cumsum(1)[:, ::-1].copy()
