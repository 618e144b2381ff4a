"""Changeovers as a flow: each resource's state moves between the kinds of its items, and every setup is one move."""

from typing import NamedTuple

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder, shifted
from solver.model.changeovers import changeovers_of
from solver.model.models import has_capacity, has_carryover, has_small_buckets
from solver.model.problem import Floats, Instance, Ints
from solver.rules.frame.rule import Decisions

_MOST_MOVES = 100_000  # beyond, a changeover takes the least that any other kind before it would


class Gates(NamedTuple):
    """Way x period: a lot needs one of these variables."""

    opens: Ints
    held: Ints  # since the period before


class _Moves(NamedTuple):
    """Between a resource's nodes: its kinds, then no item, then a hub that may stand for any other kind."""

    before: Ints
    after: Ints
    hours: Floats
    cost: Floats


class _Flow(NamedTuple):
    """Variables by period."""

    move: Ints
    entered: Ints  # how often a node is entered from another
    state: Ints  # whether the period begins in it


def add_transitions(mip: Decisions, builder: Builder) -> Gates:
    """A way that is a kind of its own is gated by the move to it, since a setup after itself may be free."""
    table, gates = changeovers_of(mip.problem), Gates(mip.setup.copy(), mip.carried.copy())
    by_hub = (table.size**2).sum() * len(mip.problem.periods) > _MOST_MOVES
    for resource in np.flatnonzero(table.sequenced & mip.problem.uses.any(1)).tolist():
        ways = np.flatnonzero(mip.problem.uses[resource])
        kind = table.kind[resource, ways]
        moves = _moves(mip.problem, resource, ways, by_hub)
        _, entered, state = flow = _add_flow(mip, builder, resource, ways, moves)
        _within_hours(mip, builder, resource, moves, flow)
        alone = np.bincount(kind)[kind] == 1
        gates.opens[ways[alone]], gates.held[ways[alone]] = entered[kind[alone]], state[kind[alone]]
    return gates if has_carryover(mip.model) else Gates(mip.setup, mip.carried)


def _moves(problem: Instance, resource: int, ways: Ints, by_hub: bool) -> _Moves:
    table = changeovers_of(problem)
    size, first = table.size[resource], table.first[resource]
    usual = np.full(size, np.inf)
    np.minimum.at(usual, table.kind[resource, ways], problem.setup_time[resource, ways])
    time, cost = (each[first : first + size**2].reshape(size, size) for each in (table.time, table.cost))
    both = np.full((2, size + 2, size + 2), np.inf)
    both[:, :size, :size] = np.where(time < 0, usual, time), cost
    both[:, size, :size] = usual, np.zeros(size)
    if by_hub:
        other = ~np.eye(size, dtype=bool)
        both[:, -1, :size] = both[:, :size, :size].min(1, initial=np.inf, where=other)
        both[:, :size, :size][:, other], both[:, :size, -1] = np.inf, 0
    before, after = np.nonzero(np.isfinite(both[0]) & np.append(np.isfinite(usual), [False, True]))
    return _Moves(before, after, *both[:, before, after])


def _add_flow(mip: Decisions, builder: Builder, resource: int, ways: Ints, moves: _Moves) -> _Flow:
    problem, table = mip.problem, changeovers_of(mip.problem)
    kind, none, horizon = table.kind[resource, ways], table.size[resource], len(problem.periods)
    node, period = np.indices((none + 2, horizon))
    initial = problem.initial_setup[resource] if has_carryover(mip.model) else -1
    opening = node == (table.kind[resource, initial] if initial >= 0 else none)
    remembers = has_carryover(mip.model) & (period > 0) & (node <= none)
    state = builder.variables("state", opening | remembers, opening & ~remembers, 1)
    move = builder.variables("move", np.ones((len(moves.hours), horizon), bool), upper=len(ways))
    entered = builder.variables("entered", node != none, upper=len(ways))
    leaves = (moves.before != moves.after)[:, None] * 1.0
    builder.add(builder.rows(node != none, (-1, entered), lower=0, upper=0)[moves.after], leaves, move)
    goes_on = (node > none) | (has_carryover(mip.model) & (period < horizon - 1))
    after = np.where(has_carryover(mip.model), shifted(state, -1), ABSENT)
    flow = builder.rows(node >= 0, (1, state), (1, entered), (-1, after), lower=0, upper=np.where(goes_on, 0, np.inf))
    builder.add(flow[moves.before], -leaves, move)

    setups = builder.rows(node < none, lower=0, upper=0)
    builder.add(setups[moves.after], 1, move)
    builder.add(setups[kind], -1, mip.setup[ways])
    setup, carried = mip.setup[ways], mip.carried[ways]
    builder.rows(setup != ABSENT, (1, setup), (1, carried), (-1, entered[kind]), (-1, state[kind]), upper=0)
    builder.add(builder.rows((node < none) & has_carryover(mip.model), (-1, state), upper=0)[kind], 1, carried)
    taken = builder.rows(np.ones(horizon, bool), (-1, mip.changeover_hours[resource]), upper=0)
    builder.add(taken, moves.hours[:, None], move)
    builder.minimise(COST, moves.cost[:, None], move)
    return _Flow(move, entered, state)


def _within_hours(mip: Decisions, builder: Builder, resource: int, moves: _Moves, flow: _Flow) -> None:
    """A kind's lots fit into what the move to it leaves. Where only one setup fits, it follows the opening state."""
    problem, ways, (move, entered, state) = mip.problem, np.flatnonzero(mip.problem.uses[resource]), flow
    kind, unit_time = changeovers_of(problem).kind[resource, ways], problem.unit_time[resource, ways]
    node, none = np.arange(len(state))[:, None], len(state) - 2
    hours = (problem.capacity + problem.max_overtime)[resource] * (1 + 1e-7) + 1e-6
    hours = np.where(has_capacity(mip.model), hours, np.inf)
    quickest = np.full((2, len(state)), np.inf)  # the move to each node from another, and from any
    np.minimum.at(quickest[0], moves.after, np.where(moves.before != moves.after, moves.hours, np.inf))
    np.minimum.at(quickest[1], moves.after, moves.hours)
    room = np.where(np.isfinite(hours), hours, 0)
    left = (room - quickest[0, :, None]).clip(0)
    fits = builder.rows((node < none) & np.isfinite(hours), (-left, entered), (-room, state), upper=0)
    builder.add(fits[kind], unit_time[:, None], mip.lot[ways])
    shortest = (quickest[1, kind] + unit_time * problem.min_after_setup[ways]).min()
    once = has_small_buckets(mip.model) | (2 * shortest > hours)
    builder.add(builder.rows((node <= none) & once, (-1, state), upper=0)[moves.before], 1, move)
