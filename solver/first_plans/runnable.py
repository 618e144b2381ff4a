"""Makes any plan one that can be run: with a time for each lot, and without what does not fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.first_plans.construct import repaired
from solver.first_plans.netting import each_period, net_lots
from solver.model.changeovers import order_of
from solver.model.current import current_order
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.evaluate import evaluate, on_paper, timed
from solver.rules.lot_sizes import lot_size
from solver.timetable.calendar import leads_of, openings_of
from solver.timetable.scheduler import Scheduler, starts_of

_ROUNDS = 8  # a cut changes what expires, and so what the next periods have


def runnable(problem: Instance, model: str, plan: Plan) -> tuple[Plan, Evaluation]:
    """The plan holds the times that were found. As a last resort it makes nothing."""
    plan = clear_of_orders(problem, plan if plan.starts is not None else untimed(plan))
    for attempt in range(_ROUNDS):
        paper = on_paper(problem, model, plan).closed()
        scheduler = Scheduler(problem, plan, paper)
        timetable = scheduler.timetable(partial(_largest, problem, plan), makes_up=not attempt)
        is_cut, is_dropped = (scheduler.lots != plan.lots).any(), scheduler.lots == 0
        plan = replace(plan, lots=scheduler.lots, order=order_of(paper.sequence))
        if timetable:
            plan = replace(plan, starts=starts_of(problem, timetable), overtime=timetable.overtime)
            if not is_cut:
                return plan, timed(problem, model, plan, timetable)
        if not timetable or (plan.setup & is_dropped & (problem.min_after_setup > 0)[:, None]).any():
            plan = Plan(plan.lots, ~is_dropped, np.zeros(problem.shape, bool), plan.order, starts=plan.starts)
        plan = replace(plan, disposals=None)
    found = evaluate(problem, model, plan)
    nothing = untimed(Plan.from_lots(np.zeros(problem.shape)))
    return (plan, found) if found.timetable else (nothing, evaluate(problem, model, nothing))


def untimed(plan: Plan) -> Plan:
    """The plan, for the evaluator to find its times."""
    return replace(plan, starts=np.zeros((0, 4)))


def without_idle_time(problem: Instance, model: str, plan: Plan) -> Plan:
    """Each lot as early as its running order allows."""
    timetable = Scheduler(problem, plan, on_paper(problem, model, plan).closed(), is_eager=True).timetable()
    return replace(plan, starts=starts_of(problem, timetable)) if timetable else plan


def idle_overtime(problem: Instance, model: str, plan: Plan, least: float) -> list[tuple[int, int]]:
    """Resources and periods with overtime beyond their load that costs at least so much, the dearest first."""
    if plan.overtime is None or not plan.overtime.any():
        return []
    costs = (plan.overtime - on_paper(problem, model, plan).closed().overtime) * problem.overtime_cost[:, None]
    cells = [(resource, period) for resource, period in np.argwhere(costs > least).tolist()]
    return sorted(cells, key=lambda cell: -costs[cell])


def in_current_order(problem: Instance, plan: Plan) -> Plan:
    """The lots that the current plan has too run in its order."""
    if (order := current_order(problem)) is None:
        return plan if plan.starts is not None else untimed(plan)
    rows = np.column_stack([order, openings_of(problem)[order[:, 1]] + 1e-12 * np.arange(len(order))])
    return replace(plan, starts=rows if plan.starts is None else np.vstack([plan.starts, rows]))


def with_slack(problem: Instance, model: str) -> Plan:
    """For the relaxation: lot for lot with each level a period ahead, so that few lots wait for each other."""
    is_ahead = ~leads_of(problem).is_bought & (problem.shelf_life > 0)

    def ahead(item: int, needed: Floats) -> Floats:
        is_free = np.isnan(problem.locked_lots[item]) & problem.arrives_in_time[item]
        sooner = np.append(needed[1:], needed[-1]) if is_ahead[item] else needed
        return each_period(problem, item, np.maximum.accumulate(sooner * is_free))

    return repaired(problem, model, Plan.from_lots(net_lots(problem, ahead)))


def _largest(problem: Instance, plan: Plan, way: int, period: int, most: float) -> float:
    size = lot_size(problem, way, most, up=False)
    return size if size >= problem.min_after_setup[way] * plan.setup[way, period] else 0.0


def clear_of_orders(problem: Instance, plan: Plan) -> Plan:
    """A production order may run at any time of its period, so no setup is carried into that, or out of it."""
    is_booked = problem.holds.T.astype(float) @ problem.outside_hours > 0 if plan.carried.any() else None
    if (
        is_booked is None
        or not (lost := plan.carried & (is_booked | np.pad(is_booked[:, :-1], ((0, 0), (1, 0))))).any()
    ):
        return plan
    return replace(plan, setup=plan.setup | lost, carried=plan.carried & ~lost).trimmed()
