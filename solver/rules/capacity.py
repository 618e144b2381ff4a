"""Runs and setups take a resource's hours. Those beyond its capacity are overtime, up to a limit."""

import numpy as np

from solver.mip.builder import COST, Builder
from solver.model.batches import repeats_of, run_hours
from solver.model.evaluation import Evaluation
from solver.model.models import has_capacity, has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Decisions, Rule, first_of
from solver.rules.shop.changeovers import shortest_setups
from solver.rules.shop.crews import add_setup_hours


class Capacity(Rule):
    name = "capacity"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.resources, problem.uses.any(1) & has_capacity(model))

    def judge(self, ledger: Ledger) -> None:
        problem, plan = ledger.problem, ledger.plan
        ledger.run_time = run_hours(problem, plan.lots)
        leeway = 1e-6 + 1e-7 * problem.capacity  # a solver's tolerance, which is no overtime where none is allowed
        negligible = np.where(problem.max_overtime > 0, 1e-9 + 1e-9 * problem.capacity, leeway)
        ledger.above_capacity = above(ledger.run_time + ledger.setup_time - problem.capacity, negligible)
        if ledger.timetable:
            ledger.above_capacity = np.maximum(ledger.above_capacity, above(ledger.timetable.overtime, negligible))
        ledger.overtime = ledger.above_capacity * has_capacity(ledger.model)
        ledger.charge("overtime", problem.overtime_cost * ledger.overtime.sum(1))
        over_limit = ledger.overtime > problem.max_overtime + leeway
        ledger.forbid_on_resource("{} needs more overtime in {} than is allowed.", over_limit, of_capacity=True)

    def bound_lots(self, problem: Instance, model: str, least: Floats, most: Floats) -> None:
        if has_capacity(model):
            resource, item = np.nonzero(problem.unit_time)
            hours = (problem.capacity + problem.max_overtime)[resource]
            if not has_carryover(model):
                hours = (hours - shortest_setups(problem)[resource, item, None]).clip(0)
            np.minimum.at(most, item, hours / problem.unit_time[resource, item, None])
            resource, item = np.nonzero(problem.batch_time)
            fit = np.floor(
                (problem.capacity + problem.max_overtime)[resource] / problem.batch_time[resource, item, None] + 1e-7
            )
            np.minimum.at(most, item, fit * np.where(fit > 0, problem.largest_batch[item, None], 0))

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        if not has_capacity(mip.model):
            return
        problem, (resource, item) = mip.problem, np.nonzero(mip.problem.uses)
        hours, limit = problem.capacity.mean(1, keepdims=True), problem.max_overtime
        scale = np.where(hours > 0, hours / 16, 1)
        overtime = builder.variables("overtime", limit > 0, upper=limit, scale=scale, tie="resource")
        builder.minimise(COST, problem.overtime_cost[:, None], overtime)
        rows = builder.rows(np.ones(overtime.shape, bool), (-1, overtime), upper=problem.capacity)
        builder.add(rows[resource], problem.unit_time[resource, item, None], mip.lot[item])
        for each, counts in ((problem.batch_time, mip.batches), (repeats_of(problem).hours, mip.repeats)):
            resource, item = np.nonzero(each)
            builder.add(rows[resource], each[resource, item, None], counts[item])
        add_setup_hours(mip, builder, rows)
        builder.named_rows["capacity"] = rows

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        return {"overtime": evaluation.overtime}
