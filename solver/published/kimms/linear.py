"""The LP relaxations of Kimms's two formulations. Numbers in brackets are his constraints.

They are weaker than the relaxations of the formulations in `solver.formulation`, and are written out for comparison.
Each bound is infinite if the demand cannot be met, and 0 if time runs out.
"""

import numpy as np

from solver.formulation.plant_location import require_room_for_shares
from solver.mip.builder import COST, Builder, shifted
from solver.mip.highs import Effort, run_highs
from solver.mip.program import Program
from solver.model.flows import echelon_need
from solver.model.problem import Instance, Ints


def lp_bound(problem: Instance, effort: Effort) -> float:
    builder, lot, state = _common_part(problem)
    hours, unit_time = problem.capacity[problem.uses.argmax(0)], problem.unit_time.sum(0)[:, None]
    everywhere = np.ones(problem.shape, bool)
    builder.rows(everywhere, (unit_time, lot), (-hours, state[:, :-1]), (-hours, state[:, 1:]), upper=0)  # (6)
    return _solve(builder, effort)


def plant_location_bound(problem: Instance, effort: Effort) -> float:
    """Without opening stock only: turning that into items cheaper to hold can call for lots beyond all shares."""
    require_room_for_shares(problem)
    builder, lot, state = _common_part(problem)
    periods = np.arange(len(problem.periods))
    gross = np.diff(echelon_need(problem, problem.demand.cumsum(1)), prepend=0)  # (10)
    possible = (gross > 0)[:, None, :] & (periods[:, None] <= periods)
    share = builder.variables("share", possible)
    made = builder.rows(np.ones(problem.shape, bool), (1, lot), lower=0, upper=0)
    builder.add(made[:, :, None], -gross[:, None, :], share)
    builder.rows(possible, (1, share), (-1, state[:, :-1, None]), (-1, state[:, 1:, None]), upper=0)  # (16)
    builder.add(builder.rows(gross > 0, upper=1)[:, None, :], 1, share)  # (18)
    return _solve(builder, effort)


def _common_part(problem: Instance) -> tuple[Builder, Ints, Ints]:
    """Everything but the link from lots to setup states. The states' first column is the initial one."""
    builder, everywhere, machine = Builder(), np.ones(problem.shape, bool), problem.uses.argmax(0)
    size = problem.demand.max() or 1
    lot = builder.variables("lot", problem.arrives_in_time, scale=size)
    stock, setup = builder.variables("stock", everywhere, scale=size), builder.variables("setup", everywhere)
    initial = problem.starts_set_up[:, None]
    state = np.hstack(
        [builder.variables("initial", everywhere[:, :1], initial, initial), builder.variables("state", everywhere)]
    )
    builder.minimise(COST, problem.setup_cost[:, None], setup)  # (1)
    builder.minimise(COST, problem.holding_cost[:, None], stock)

    net = problem.demand.copy()
    net[:, 0] -= problem.initial_stock
    flows = (1, shifted(stock, 1)), (1, shifted(lot, problem.lead_time)), (-1, stock)
    balance = builder.rows(everywhere, *flows, lower=net, upper=net)  # (2) and (3), under our lead-time rule
    parent, component, quantity = problem.bom_arrays
    builder.add(balance[component], -quantity[:, None], lot[parent])

    machines = np.ones(problem.capacity.shape, bool)
    builder.add(builder.rows(machines, upper=1)[machine], 1, state[:, 1:])  # (4)
    builder.rows(everywhere, (1, setup), (-1, state[:, 1:]), (1, state[:, :-1]), lower=0)  # (5)
    builder.add(builder.rows(machines, upper=problem.capacity)[machine], problem.unit_time.sum(0)[:, None], lot)  # (7)
    return builder, lot, state


def _solve(builder: Builder, effort: Effort) -> float:
    return max(0.0, run_highs(Program.of(builder), COST, None, effort).bound)
