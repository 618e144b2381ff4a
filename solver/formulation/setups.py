"""The best setups and carryovers for lots that are given, in a running order that is given or chosen first."""

import time
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.first_plans.carrying import with_carryovers
from solver.first_plans.construct import best_of
from solver.first_plans.running_order import running_order
from solver.mip.builder import ABSENT, COST, SHORTAGE, SHORTFALL, Builder, read
from solver.mip.highs import Effort
from solver.mip.program import Program
from solver.mip.ranked import solve_ranked
from solver.model.changeovers import sequence_of
from solver.model.flows import time_of, with_crews
from solver.model.models import has_carryover, has_small_buckets
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Ints
from solver.model.records import Records
from solver.rules.capacity import Capacity
from solver.rules.carryover import Carryover, can_carry
from solver.rules.evaluate import evaluate
from solver.rules.frame.rule import Decisions
from solver.rules.shop.batches import add_batches
from solver.rules.shop.changeovers import has_changeovers

_NODES = 500


def with_best_setups(
    problem: Instance,
    model: str,
    lots: Floats,
    seconds: float = np.inf,
    most_lots: float = np.inf,
    *,
    order: Ints | None = None,
) -> Plan:
    """The fewest setups that break a rule come first, then the fewest hours beyond the limits, then cost.

    `order` is a `Plan.order` to keep; the setups with no lot that it
    lists stay if they pay. Where it says nothing, a good order is chosen.
    """
    plans = [Plan.from_lots(lots)]
    if has_changeovers(problem).any():
        listed = lots > 0
        if order is not None:
            listed[order[:, 2], order[:, 1]] = True
        plans += [replace(plans[0], setup=listed)] if (listed != plans[0].setup).any() else []
        plans = [replace(plan, order=running_order(problem, model, lots, plan.setup, order)) for plan in plans]
    if has_carryover(model) and lots[problem.routed].any():
        plans = [_with_best_carryovers(problem, model, plan, seconds / len(plans), most_lots) for plan in plans]
    return best_of(problem, model, plans) if len(plans) > 1 else plans[0]


def _with_best_carryovers(problem: Instance, model: str, plain: Plan, seconds: float, most_lots: float) -> Plan:
    """Resources that share no item or crew are solved apart, first those on which the quick choice breaks a limit.

    It stays where the time does not reach, and where it breaks none once `most_lots` have been solved.
    """
    mip, builder, steps = Decisions(), Builder(), sequence_of(problem, model, plain)
    may_carry = _worth_carrying(problem, model, plain.setup, steps)
    _write(problem, model, plain, may_carry, steps, mip, builder)
    program = Program.of(builder)
    values, quick = program.lower.copy(), _quick_choice(problem, model, plain, may_carry)
    setup, carried, troubled = quick.setup.copy(), quick.carried.copy(), _breaks_a_limit(problem, model, quick)
    uses = sparse.csr_array(with_crews(problem, problem.uses.astype(float)))
    _, shop = connected_components(uses @ uses.T)
    deadline = time.perf_counter() + seconds
    for number in dict.fromkeys([*shop[troubled], *np.unique(shop)]):
        resources = shop == number
        items, is_troubled = problem.uses[resources].any(0), troubled[resources].any()
        most_lots -= np.count_nonzero(plain.lots[items])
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
    needed = Plan(plain.setup.astype(float), setup, carried).trimmed()
    return replace(plain, setup=needed.setup, carried=needed.carried)


def _quick_choice(problem: Instance, model: str, plain: Plan, may_carry: Bools) -> Plan:
    """A way that runs only on resources with changeovers is carried wherever their order allows."""
    carried = with_carryovers(problem, model, plain.lots).carried & may_carry
    if has_changeovers(problem).any():
        undisturbed = time_of(problem.holds.T, problem.outside_setups + ~has_changeovers(problem)[:, None]) == 0
        before = np.column_stack([problem.starts_set_up & undisturbed[:, 0], (plain.setup & undisturbed)[:, :-1]])
        carried |= may_carry & plain.setup & before & undisturbed
    return replace(plain, setup=plain.setup & ~carried, carried=carried)


def _breaks_a_limit(problem: Instance, model: str, plan: Plan) -> Bools:
    """By resource."""
    too_long = evaluate(problem, model, plan).load > problem.capacity + problem.max_overtime + 1e-6
    too_many = has_small_buckets(model) & (time_of(problem.holds, plan.setup) > (problem.outside_setups == 0))
    too_small = time_of(problem.holds, plan.setup & _too_small(problem, plan.lots)) > 0
    return (too_long | too_many | too_small).any(1)


def _too_small(problem: Instance, lots: Floats) -> Bools:
    return lots < problem.min_after_setup[:, None] * (1 - 1e-7)


def _write(
    problem: Instance, model: str, plain: Plan, carried: Bools, steps: Records, mip: Decisions, builder: Builder
) -> None:
    lots, setup, too_small = plain.lots, plain.setup.copy(), _too_small(problem, plain.lots)
    setup[:, :-1] |= carried[:, 1:] & ~too_small[:, :-1]
    mip.problem, mip.model = problem.replace(max_overtime=np.inf), model
    mip.lot = builder.variables("lot", lots > 0, lots, lots, tie="lot")
    mip.setup, mip.carried = builder.binaries("setup", setup, "setup"), builder.binaries("carried", carried, "setup")
    add_batches(mip, builder, lots, lots)
    builder.rows(plain.setup, (1, mip.setup), (1, mip.carried), lower=1)
    builder.minimise(COST, problem.setup_cost[:, None], mip.setup)
    builder.minimise(SHORTAGE, too_small, mip.setup)
    if has_changeovers(problem).any():
        _changeovers(steps, mip, builder)
    Capacity().constrain(mip, builder)
    Carryover().constrain(mip, builder)
    limited = np.isfinite(problem.max_overtime)
    excess = builder.variables("excess", limited, tie="resource")
    leeway = 5e-7 + 5e-8 * problem.capacity
    builder.rows(limited, (1, builder.columns["overtime"]), (-1, excess), upper=problem.max_overtime + leeway)
    builder.minimise(SHORTFALL, 1, excess)
    if has_small_buckets(model):
        grid, (resource, item) = np.ones(limited.shape, bool), np.nonzero(problem.holds)
        too_many = builder.variables("too_many", grid, tie="resource")
        builder.add(builder.rows(grid, (-1, too_many), upper=problem.outside_setups == 0)[resource], 1, mip.setup[item])
        builder.minimise(SHORTAGE, 1, too_many)


def _changeovers(steps: Records, mip: Decisions, builder: Builder) -> None:
    """The order is held, so a setup takes what the next lot of its way would, however early it is made."""
    problem, horizon = mip.problem, len(mip.problem.periods)
    sequenced = np.broadcast_to(has_changeovers(problem)[:, None], problem.capacity.shape)
    mip.changeover_hours = builder.variables("changeover_hours", sequenced, tie="resource")
    rows = builder.rows(sequenced, (-1, mip.changeover_hours), lower=0, upper=0)
    steps = steps[np.lexsort((steps["period"], steps["way"], steps["resource"]))]
    routes, route = np.unique(steps[["resource", "way"]], return_inverse=True)
    cells = np.arange(len(routes) * horizon).reshape(-1, horizon)
    leads_to = np.searchsorted(route * horizon + steps["period"], cells).clip(max=len(steps) - 1)
    setup = np.where(route[leads_to] == cells // horizon, mip.setup[routes["way"]], ABSENT)
    builder.add(rows[routes["resource"]], steps["hours"][leads_to], setup)
    builder.minimise(COST, steps["cost"][leads_to], setup)


def _worth_carrying(problem: Instance, model: str, made: Bools, steps: Records) -> Bools:
    """Into a lot, or towards one through periods in which the item's resources make nothing, as the order allows."""
    idle = time_of(problem.holds.T, time_of(problem.holds, made)) == 0
    follows = (np.diff(steps["resource"]) == 0) & (np.diff(steps["period"]) == 0)
    not_first, not_last = steps[1:][follows], steps[:-1][follows]
    allowed = np.pad(can_carry(problem, model), ((0, 0), (0, 1)))
    allowed[not_first["way"], not_first["period"]] = allowed[not_last["way"], not_last["period"] + 1] = False
    carried = made & allowed[:, :-1]
    for period in range(made.shape[1] - 2, -1, -1):
        carried[:, period] |= carried[:, period + 1] & idle[:, period] & allowed[:, period]
    return carried
