"""What a saving is measured against: the planner's own plan, or else the best of the rules that ERPs offer."""

import hashlib
import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotwise.reports.lots import named
from lotwise.reports.service.fill_rates import is_about_targets, overall_rate
from lotwise.text.formatting import count, number, when
from solver.first_plans.carrying import with_carryovers
from solver.first_plans.erp.dating import back_scheduled
from solver.first_plans.erp.rules import erp_plans
from solver.formulation.freeze import effective_locks
from solver.formulation.setups import with_best_setups
from solver.model.current import has_current
from solver.model.evaluation import Evaluation
from solver.model.instance import evaluation_by_item, instance_of, net_of_orders, order_flows
from solver.model.models import has_capacity, has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.model.result import Result
from solver.model.uncertainty import allowed_misses, is_uncertain
from solver.model.ways import plan_by_item, plan_by_way
from solver.price import price
from solver.rules.evaluate import evaluate, on_paper
from solver.search.timed.relaxation import Relaxation
from solver.timetable.calendar import by_period, without_timetable

OWN_PLAN = "your current plan"
_FINALISTS, _FEW_LOTS = 3, 1000  # so many rules get the best carryovers, which take a MIP, if they have so few lots


class Rival(NamedTuple):
    name: str  # as within a sentence
    plan: Plan
    evaluation: Evaluation

    @property
    def setups(self) -> int:
        return int((self.plan.by_way or self.plan).setup.sum())

    @property
    def title(self) -> str:
        return capitalised(self.name)

    @property
    def fits(self) -> bool:
        return not any(broken.of_capacity for broken in self.evaluation.violations)

    @property
    def legend(self) -> str:
        return self.title + ("" if self.fits else " (does not fit)")


class Baseline(NamedTuple):
    rule: Rival
    current: Rival | None
    table: pd.DataFrame  # a row for each rule and for the current plan

    def rival(self, result: Result) -> Rival:
        return self.rule if self.current is None or self.objection(result) else self.current

    def objection(self, result: Result) -> str:
        """Why the current plan is no measure for this one; nothing where it is, or where there is none.

        A plan that ends early or leaves out lots is cheap for that reason alone.
        """
        if self.current is None:
            return ""
        problem, theirs = result.problem, self.current.evaluation
        if service_order(result.evaluation, theirs) > 0:
            covered = np.flatnonzero(~np.isnan(problem.current_lots).all(0))[-1]
            ends = f"ends with {when(problem.periods[covered])} and " * bool(covered < len(problem.periods) - 1)
            return f"Your current plan is no measure: it {ends}meets less {at_stake(result.evaluation, theirs)}."
        if _lacks_components(problem, theirs):
            return "Your current plan is no measure: it uses components before they exist."
        if plan_by_way(problem, self.current.plan).lots[~instance_of(problem).arrives_in_time].any():
            return "Your current plan is no measure: some of its lots arrive after the last period."
        return ""


def baseline_of(problem: Problem, model: str) -> Baseline:
    """Worth caching on large plants.

    The best rule is the cheapest that delivers as well as lot for lot, with its overtime priced, whether or not it
    keeps the limits. To pass over a rule for one hour or one pallet too many would flatter the saving. Locks and the
    freeze bind the rules as they bind the plan.
    """
    problem = problem if has_capacity(model) else without_timetable(problem)
    relaxation = Relaxation(instance_of(problem)) if problem.days else None
    ways = relaxation.problem if relaxation else instance_of(problem)
    locked = ways.replace(locked_lots=effective_locks(ways, model), current_lots=np.nan, frozen_periods=0)
    dated = relaxation and relaxation.timed.replace(locked_lots=locked.locked_lots)
    names: dict[bytes, list[str]] = {}  # rules that come to the same lots are priced once
    rows, plain = {}, None
    finalists: list[Rival] = []
    for name, plan in erp_plans(locked):
        alike = names.setdefault(hashlib.sha256(plan.lots.round(6).tobytes()).digest(), [])
        alike.append(name)
        if len(alike) == 1:
            lots = back_scheduled(dated, plan.lots) if dated else plan.lots
            rule = _priced(problem, model, name, with_carryovers(ways, model, lots), relaxation)
            rows[name], plain = _row(problem, model, rule), plain or rule
            if _delivers_like(problem, *(replace(each.evaluation, overflow=0) for each in (rule, plain))):
                finalists = sorted([*finalists, rule], key=_standing)[:_FINALISTS]
    for at, rule in enumerate(finalists):
        finalists[at] = _polished(problem, model, rule, relaxation)
        rows[rule.name] = _row(problem, model, finalists[at])
    best = min(finalists, key=_standing)
    if relaxation and best.evaluation.feasible:  # only now is it asked whether the lots can be run as they are dated
        best = best._replace(evaluation=_run_or_on_paper(problem, model, best))
        rows[best.name] = _row(problem, model, best)
    table: list[dict[str, Any]] = [
        rows[alike[0]] | {"Plan": capitalised(name)} for alike in names.values() for name in alike
    ]
    table.sort(key=lambda row: round(row["Total cost"], 4))
    current = Rival(OWN_PLAN, *price(problem, model)[:2]) if has_current(problem) else None
    own = [_row(problem, model, current)] if current else []
    return Baseline(best, current, pd.DataFrame(own + table))


def plans_compared(result: Result, baseline: Baseline) -> pd.DataFrame:
    """This plan, the current one, and the rules from the cheapest on."""
    own = _row(result.problem, result.model, Rival("this plan", result.plan, result.evaluation))
    return pd.concat([pd.DataFrame([own]), baseline.table], ignore_index=True)


def overloads(problem: Problem, rival: Rival) -> pd.DataFrame:
    """A row per resource and period in which the rival needs overtime: the most beyond the limit first."""
    hours, beyond = rival.evaluation.overtime, _beyond_limit(problem, rival.evaluation)
    resource, period = np.nonzero(hours)
    order = np.lexsort((-hours[resource, period], -beyond[resource, period]))
    cells = resource[order], period[order]
    columns = {
        "Resource": named(problem.resources, cells[0]),
        "Period": named(problem.periods, cells[1]),
        "Capacity (h)": problem.capacity[cells],
        "Load (h)": rival.evaluation.load[cells],
        "Above capacity (h)": hours[cells],
    }
    return pd.DataFrame(columns | ({"Beyond the overtime limit (h)": beyond[cells]} if beyond.any() else {}))


def overload_sentence(problem: Problem, rival: Rival) -> str:
    """Where the rival breaks a limit, or else where it needs overtime. Nothing where it does neither."""
    hours, what = _beyond_limit(problem, rival.evaluation), "beyond capacity and overtime limit"
    if rival.fits or not hours.any():
        if broken := [rule.message for rule in rival.evaluation.violations if rule.of_capacity]:
            return f"{rival.title} does not fit: {broken[0]}"
        hours, what = rival.evaluation.overtime, "of overtime"
    if not hours.any():
        return ""
    resource, period = np.unravel_index(hours.argmax(), hours.shape)
    place = f"on {problem.resources[resource]} in {when(problem.periods[period])}"
    needs = f"{rival.title} needs {number(hours.sum())} h {what}"
    if (places := int(np.count_nonzero(hours))) == 1:
        return f"{needs}, {place}."
    return f"{needs} in {count(places, 'place')}, the most {place} ({number(hours.max())} h)."


def cost_beyond_limit(problem: Problem, rival: Rival) -> float:
    """The part of the rival's cost that is for hours which the plant cannot work at any price."""
    return float(problem.overtime_cost @ _beyond_limit(problem, rival.evaluation).sum(1))


def service_order(plan: Evaluation, other: Evaluation) -> int:
    """1 where `plan` does better than `other` on the first goal of service that tells them apart; -1 where worse."""
    for mine, theirs in zip(plan.service_beside(other), other.service_beside(plan), strict=True):
        if not level(mine, theirs):
            return 1 if mine < theirs else -1
    return 0


def at_stake(plan: Evaluation, other: Evaluation) -> str:
    """What one of two plans that differ in service meets less of."""
    if not level(plan.overflow, other.overflow):
        return "of the stores' limits"
    if not all(map(level, plan.urgent, other.urgent)):
        return "demand of high priority"
    if not level(plan.shortage, other.shortage):
        return "demand"
    if not all(map(level, plan.days_late, other.days_late)):
        return "demand on its day"
    return "of the target fill rates" if is_about_targets(plan, other) else "safety stock"


def level(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-6)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _priced(problem: Problem, model: str, name: str, plan: Plan, relaxation: Relaxation | None) -> Rival:
    """`plan` is by way, and for the relaxation if there is one."""
    if not relaxation:
        return Rival(name, plan := plan_by_item(problem, plan), evaluate(problem, model, plan))
    paper = on_paper(relaxation.given, model, plan := relaxation.real(plan)).closed()
    return Rival(name, plan_by_item(problem, plan), evaluation_by_item(problem, model, paper))


def _run_or_on_paper(problem: Problem, model: str, rule: Rival) -> Evaluation:
    """Overtime that only Lotwise's way of timing the lots would add is not held against the rule."""
    found = evaluate(problem, model, rule.plan)
    is_dearer = found.timetable and found.cost.overtime > rule.evaluation.cost.overtime + 1e-6
    return rule.evaluation if is_dearer else found


def _polished(problem: Problem, model: str, rule: Rival, relaxation: Relaxation | None) -> Rival:
    """The rule's lots with the best carryovers. With changeovers, its own running order may be the better one."""
    plan = plan_by_way(problem, rule.plan)
    lots = (relaxation.relaxed(plan) if relaxation else plan).lots
    if not has_carryover(model) or np.count_nonzero(lots) > _FEW_LOTS:
        return rule
    best = _priced(
        problem, model, rule.name, with_best_setups(by_period(instance_of(problem)), model, lots), relaxation
    )
    return min(best, rule, key=_standing) if len(problem.changeovers) else best


def _delivers_like(problem: Problem, rule: Evaluation, plain: Evaluation) -> bool:
    """Where lot for lot misses a target, each rule's stock is only roughly set, so a rule may miss by a little more."""
    leeway = allowed_misses(problem) @ (plain.beyond_target > 0)
    if rule.beyond_target.sum() > plain.beyond_target.sum() + leeway:
        return False
    own, other = (replace(each, shortfall=float(each.below_safety.sum())) for each in (rule, plain))
    return service_order(own, other) >= 0


def _standing(rule: Rival) -> tuple[float, bool]:
    return round(rule.evaluation.cost.total, 4), not rule.fits


def _row(problem: Problem, model: str, rival: Rival) -> dict[str, Any]:
    evaluation = rival.evaluation
    row: dict[str, Any] = {"Plan": rival.title, "Total cost": evaluation.cost.total, "Setups": rival.setups}
    row |= {"Overflow": evaluation.overflow} if problem.stores else {}
    row |= {"Shortage": evaluation.shortage}
    row |= {"Fill rate (%)": overall_rate(problem, evaluation)} if is_uncertain(problem).any() else {}
    row |= {"Targets missed": np.count_nonzero(evaluation.beyond_target)} if problem.fill_rate.any() else {}
    if problem.resources and has_capacity(model):
        row |= {"Overtime (h)": evaluation.overtime.sum(), "Overtime cost": evaluation.cost.overtime}
        row |= {"Fits the limits": "Yes" if rival.fits and not evaluation.overflow else "No"}
    return row


def _beyond_limit(problem: Problem, evaluation: Evaluation) -> Floats:
    """Less what production orders alone need beyond it, which is the same for every plan."""
    excess = evaluation.overtime - np.maximum(problem.max_overtime, order_flows(problem).above_capacity)
    return np.where(excess > 1e-6 + 1e-7 * problem.capacity, excess, 0.0)


def _lacks_components(problem: Problem, evaluation: Evaluation) -> bool:
    supply = net_of_orders(problem).receipts + evaluation.arrivals - evaluation.usage
    noise = 1e-6 + 1e-9 * (evaluation.arrivals + evaluation.usage).sum(1, keepdims=True)
    return bool((problem.initial_stock[:, None] + supply.cumsum(1) < -noise).any())
