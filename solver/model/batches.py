"""Batches: how many a lot takes, and their hours."""

from typing import NamedTuple

import numpy as np

from solver.model.changeovers import changeover, changeovers_of
from solver.model.flows import batch_counts, time_of, with_crews
from solver.model.problem import Bools, Floats, Instance, per_problem


class Repeats(NamedTuple):
    """The setup that each further batch takes under a largest lot: that of the item after itself."""

    own_hours: Floats  # resource x way
    hours: Floats  # with those of crews
    cost: Floats  # by way


@per_problem
def in_batches(problem: Instance) -> Bools:
    """The ways whose number of batches bears on their hours, cost, sizes or components."""
    lines = problem.special_lines
    has_fixed = np.isin(np.arange(len(problem.items)), lines["parent"][lines["fixed"]])
    return np.isfinite(problem.largest_batch) | problem.batch_time.any(0) | has_fixed


@per_problem
def repeats_of(problem: Instance) -> Repeats:
    repeats = problem.max_lot > 0
    hours, cost = problem.setup_time * repeats, problem.setup_cost * repeats
    resource, way = np.nonzero(problem.uses & repeats & changeovers_of(problem).sequenced[:, None])
    hours[resource, way], extra = changeover(problem, resource, way, way)
    np.add.at(cost, way, extra)
    return Repeats(hours, with_crews(problem, hours), cost)


def run_hours(problem: Instance, lots: Floats) -> Floats:
    """Resource x period, without setups."""
    hours = time_of(problem.unit_time, lots)
    return hours + time_of(problem.batch_time, batch_counts(problem, lots)) if in_batches(problem).any() else hours


def repeat_hours(problem: Instance, lots: Floats) -> Floats:
    """Resource x period: the setups of all batches but each lot's first."""
    return time_of(repeats_of(problem).hours, (batch_counts(problem, lots) - 1).clip(0))


def lot_load(problem: Instance, lots: Floats) -> Floats:
    """Resource x period: all hours but those of each lot's first setup."""
    return run_hours(problem, lots) + (repeat_hours(problem, lots) if problem.max_lot.any() else 0)


def lot_hours(problem: Instance, resource: int, ways: np.ndarray | int, lots: np.ndarray | float) -> Floats:
    """What each of these lots takes of the resource, but for its first setup."""
    count = batch_counts(problem, lots, ways)
    hours = problem.unit_time[resource, ways] * lots + problem.batch_time[resource, ways] * count
    return hours + repeats_of(problem).hours[resource, ways] * np.maximum(count - 1, 0)


@per_problem
def mean_unit_time(problem: Instance) -> Floats:
    """Resource x way: the hours of a unit in a full batch, for rules of thumb."""
    if not in_batches(problem).any():
        return problem.unit_time
    return problem.unit_time + (problem.batch_time + repeats_of(problem).own_hours) / problem.largest_batch


def is_irregular(problem: Instance) -> Bools:
    """The ways whose hours, stock or components are not in proportion to their lots."""
    lines = problem.special_lines
    is_named = np.isin(np.arange(len(problem.items)), [lines["parent"], lines["component"]])
    return in_batches(problem) | is_named | problem.expiring.any(1)


@per_problem
def smallest_lots(problem: Instance) -> Floats:
    """By way: the smallest lot that its minimum and its multiple allow, or 0 if it has neither."""
    step = problem.lot_multiple
    whole = np.ceil(np.divide(problem.min_lot, step, out=np.zeros(len(step)), where=step > 0) - 1e-9).clip(1) * step
    return np.where(step > 0, whole, problem.min_lot)


def batch_sizes(problem: Instance, way: int, lot: float) -> list[float]:
    """As even as the multiple allows, the larger ones first."""
    count, step = int(batch_counts(problem, lot, way)), float(problem.lot_multiple[way])
    if count < 2 or not step or abs(lot / step - round(lot / step)) > 1e-6:
        return [lot / max(count, 1)] * max(count, 1)
    each, larger = divmod(round(lot / step), count)
    return [(each + (at < larger)) * step for at in range(count)]
