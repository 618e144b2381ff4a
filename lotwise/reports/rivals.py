"""What a saving is measured against: the planner's own plan, or else the best of the rules that ERPs offer."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.reports.lots import named
from lotwise.text.formatting import count, number, when
from solver.first_plans.erp_rules import erp_plans
from solver.model.current import has_current
from solver.model.evaluation import Evaluation
from solver.model.models import has_capacity
from solver.model.plan import Plan
from solver.model.problem import Floats, Problem
from solver.model.result import Result
from solver.rules.evaluate import evaluate
from solver.rules.production_orders import net_of_orders

OWN_PLAN = "your current plan"


class Rival(NamedTuple):
    name: str  # as within a sentence
    evaluation: Evaluation
    setups: int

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
        return ""


def baseline_of(problem: Problem, model: str) -> Baseline:
    """Worth caching on large plants.

    The best rule is the cheapest that delivers as well as lot for lot, with its overtime priced, whether or not it
    keeps the limits. To pass over a rule for one hour too many would flatter the saving.
    """
    rules = (_priced(problem, model, name, plan.lots) for name, plan in erp_plans(problem))
    best = plain = next(rules)
    rows = [_row(problem, model, plain)]
    for rule in rules:
        rows.append(_row(problem, model, rule))
        mine, theirs = rule.evaluation.cost.total, best.evaluation.cost.total
        is_better = rule.fits > best.fits if level(mine, theirs) else mine < theirs
        if is_better and service_order(rule.evaluation, plain.evaluation) >= 0:
            best = rule
    current = _priced(problem, model, OWN_PLAN, np.nan_to_num(problem.current_lots)) if has_current(problem) else None
    rows.sort(key=lambda row: row["Total cost"])
    return Baseline(best, current, pd.DataFrame(([_row(problem, model, current)] if current else []) + rows))


def plans_compared(result: Result, baseline: Baseline) -> pd.DataFrame:
    """This plan, the current one, and the rules from the cheapest on."""
    own = _row(result.problem, result.model, Rival("this plan", result.evaluation, int(result.plan.setup.sum())))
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
    if (places := np.count_nonzero(hours)) == 1:
        return f"{needs}, {place}."
    return f"{needs} in {count(places, 'place')}, the most {place} ({number(hours.max())} h)."


def service_order(plan: Evaluation, other: Evaluation) -> int:
    """1 where `plan` does better than `other` on the first goal of service that tells them apart; -1 where worse."""
    for mine, theirs in zip(plan.service, other.service, strict=True):
        if not level(mine, theirs):
            return 1 if mine < theirs else -1
    return 0


def at_stake(plan: Evaluation, other: Evaluation) -> str:
    """What one of two plans that differ in service meets less of."""
    if not all(map(level, plan.urgent, other.urgent)):
        return "demand of high priority"
    return "safety stock" if level(plan.shortage, other.shortage) else "demand"


def level(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-6)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _priced(problem: Problem, model: str, name: str, lots: Floats) -> Rival:
    plan = Plan.from_lots(lots)
    return Rival(name, evaluate(problem, model, plan), int(plan.setup.sum()))


def _row(problem: Problem, model: str, rival: Rival) -> dict[str, str | float]:
    evaluation = rival.evaluation
    row: dict[str, str | float] = {"Plan": rival.title, "Total cost": evaluation.cost.total, "Setups": rival.setups}
    row |= {"Shortage": evaluation.shortage}
    if problem.resources and has_capacity(model):
        row |= {"Overtime (h)": evaluation.overtime.sum(), "Overtime cost": evaluation.cost.overtime}
        row |= {"Fits the limits": "Yes" if rival.fits else "No"}
    return row


def _beyond_limit(problem: Problem, evaluation: Evaluation) -> Floats:
    excess = evaluation.overtime - problem.max_overtime
    return np.where(excess > 1e-6 + 1e-7 * problem.capacity, excess, 0.0)


def _lacks_components(problem: Problem, evaluation: Evaluation) -> bool:
    supply = net_of_orders(problem).receipts + evaluation.arrivals - evaluation.usage
    noise = 1e-6 + 1e-9 * (evaluation.arrivals + evaluation.usage).sum(1, keepdims=True)
    return bool((problem.initial_stock[:, None] + supply.cumsum(1) < -noise).any())
