"""The best setups and carryovers for lots that are given."""

import time

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.first_plans.carrying import with_carryovers
from solver.mip.builder import COST, SHORTAGE, SHORTFALL, Builder, read
from solver.mip.highs import Effort
from solver.mip.program import Program
from solver.mip.ranked import solve_ranked
from solver.model.flows import time_of
from solver.model.models import has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Problem
from solver.rules.capacity import Capacity
from solver.rules.carryover import Carryover, can_carry
from solver.rules.frame.rule import Decisions
from solver.rules.production_orders import net_of_orders

_NODES = 500


def with_best_setups(
    problem: Problem, model: str, lots: Floats, seconds: float = np.inf, most_lots: float = np.inf
) -> Plan:
    """The fewest changeovers too many come first, then the fewest hours beyond the limits, then cost.

    Resources that share no item are solved apart, first those on which the quick choice of carryovers breaks a limit.
    It stays where the time does not reach, and where it breaks none once `most_lots` have been solved.
    """
    if not has_carryover(model) or not lots[problem.routed].any():
        return Plan.from_lots(lots)
    mip, builder = Decisions(), Builder()
    _write(net_of_orders(problem), model, lots, mip, builder)
    program = Program.of(builder)
    values, quick = program.lower.copy(), with_carryovers(problem, model, lots)
    setup, carried, troubled = quick.setup.copy(), quick.carried.copy(), _breaks_a_limit(problem, model, quick)
    uses = sparse.csr_array(problem.uses.astype(float))
    _, shop = connected_components(uses @ uses.T)
    deadline = time.perf_counter() + seconds
    for number in dict.fromkeys([*shop[troubled], *np.unique(shop)]):
        resources = shop == number
        items, is_troubled = problem.uses[resources].any(0), troubled[resources].any()
        most_lots -= np.count_nonzero(lots[items])
        if (most_lots < 0 and not is_troubled) or time.perf_counter() > deadline:
            continue
        rows = {"setup": items, "resource": resources, "lot": slice(0)}
        free = np.zeros(len(values) + 1, bool)
        for name, columns in builder.columns.items():
            free[columns[rows[builder.ties[name]]]] = True
        effort = Effort(deadline - time.perf_counter(), nodes=_NODES, gap=1e-9)
        found = solve_ranked(program.sliced(free[:-1], values), None, effort)
        if found is not None and (is_troubled or time.perf_counter() < deadline):
            values[free[:-1]] = found
            setup[items], carried[items] = read(values, mip.setup[items]) > 0.5, read(values, mip.carried[items]) > 0.5
    return Plan(lots, setup, carried).trimmed()


def _breaks_a_limit(problem: Problem, model: str, plan: Plan) -> Bools:
    """By resource."""
    net = net_of_orders(problem)
    load = time_of(net.unit_time, plan.lots) + time_of(net.setup_time, plan.setup)
    too_many = has_small_buckets(model) & (time_of(net.uses, plan.setup) > (net.outside_setups == 0))
    return (too_many | (load > net.capacity + net.max_overtime + 1e-6)).any(1)


def _write(problem: Problem, model: str, lots: Floats, mip: Decisions, builder: Builder) -> None:
    carried = _worth_carrying(problem, model, lots > 0)
    setup = lots > 0
    setup[:, :-1] |= carried[:, 1:]
    mip.problem, mip.model = problem.replace(max_overtime=np.inf), model
    mip.lot = builder.variables("lot", lots > 0, lots, lots, tie="lot")
    mip.setup, mip.carried = builder.binaries("setup", setup, "setup"), builder.binaries("carried", carried, "setup")
    builder.rows(lots > 0, (1, mip.setup), (1, mip.carried), lower=1)
    builder.minimise(COST, problem.setup_cost[:, None], mip.setup)
    Capacity().constrain(mip, builder)
    Carryover().constrain(mip, builder)
    limited = np.isfinite(problem.max_overtime)
    excess = builder.variables("excess", limited, tie="resource")
    leeway = 5e-7 + 5e-8 * problem.capacity
    builder.rows(limited, (1, builder.columns["overtime"]), (-1, excess), upper=problem.max_overtime + leeway)
    builder.minimise(SHORTFALL, 1, excess)
    if has_small_buckets(model):
        grid, (resource, item) = np.ones(limited.shape, bool), np.nonzero(problem.uses)
        too_many = builder.variables("too_many", grid, tie="resource")
        builder.add(builder.rows(grid, (-1, too_many), upper=problem.outside_setups == 0)[resource], 1, mip.setup[item])
        builder.minimise(SHORTAGE, 1, too_many)


def _worth_carrying(problem: Problem, model: str, made: Bools) -> Bools:
    """Into a lot, or towards one through periods in which the item's resources make nothing."""
    idle = time_of(problem.uses.T, time_of(problem.uses, made)) == 0
    carried = made.copy()
    for period in range(made.shape[1] - 2, -1, -1):
        carried[:, period] |= carried[:, period + 1] & idle[:, period]
    return carried & can_carry(problem, model)
