"""The few figures that say how good a plan is, worded once for the pages, the workbook and the command line."""

import math
from typing import NamedTuple

from lotwise.data.stand_ins import stand_ins
from lotwise.reports.without_money import Tally, contrast, stand_in_sentence
from lotwise.text.formatting import count, listing, money, number, percent, when
from solver.first_plans.construct import lot_for_lot
from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.models import has_capacity
from solver.model.problem import Problem
from solver.model.records import FOR_PRODUCTION
from solver.model.result import Result
from solver.rules.evaluate import evaluate
from solver.rules.priorities import late_by_class
from solver.rules.production_orders import net_of_orders, order_warnings

COST_LABELS = {"setup": "Setups", "holding": "Holding stock", "overtime": "Overtime", "backlog": "Planned backlog"}


class Figure(NamedTuple):
    """`amount` is the number behind `value`, or None where `value` is a word. `note` is plain text."""

    label: str
    value: str
    note: str
    amount: float | None = None


def baseline_of(problem: Problem, model: str) -> Evaluation:
    """Lot for lot under the model's rules: what every saving is measured against. Worth caching on large plants."""
    return evaluate(problem, model, lot_for_lot(problem))


def headline(result: Result, baseline: Evaluation) -> list[Figure]:
    return [total_cost(result), saving(result, baseline), on_time(result), overtime(result)]


def total_cost(result: Result) -> Figure:
    note = f"{bound_sentence(result)} {stand_in_sentence(result.problem)}".rstrip()
    return Figure("Total cost", money(result.cost.total), note, result.cost.total)


def bound_sentence(result: Result) -> str:
    """How much a longer search could still gain, as far as that is proven."""
    cost, bound = result.cost.total, result.lower_bound
    if result.status == "over-capacity":
        return "On paper only: this plan does not fit the capacity."
    rival = "plan that delivers as well" if any(result.evaluation.service) else "plan"
    if result.status == "optimal":
        return f"Proven best: no {rival} can cost less."
    if not bound:
        return "A cheaper plan may exist: no lower limit is proven."
    floor = math.floor(bound) if bound >= 1000 else math.floor(bound * 100) / 100
    gap = math.ceil((1 - bound / cost) * 1000 - 1e-9) / 1000
    return f"No {rival} can cost less than {money(floor)}" + (f" ({percent(gap)} below this one)." if gap else ".")


def saving(result: Result, baseline: Evaluation) -> Figure:
    """A saving is claimed only by a plan that is cheaper and delivers at least as well, at the plant's own costs."""
    label, plan, theirs = "Saving against lot for lot", result.evaluation, money(baseline.cost.total)
    gain, service = baseline.cost.total - plan.cost.total, _service(plan, baseline)
    if result.method == "lot-for-lot":
        return Figure(label, "None", "This is the lot-for-lot plan, against which savings are measured.")
    if stand_ins(result.problem):
        return _without_money(result, baseline)
    if service < 0:
        why = "but does not fit the capacity" if baseline.violations else f"and costs {theirs}"
        return Figure(label, "Not comparable", f"Lot for lot meets more {_at_stake(plan, baseline)} on paper, {why}.")
    if gain > 1e-6 * baseline.cost.total + 1e-9:
        note = f"{percent(gain / baseline.cost.total)} less than lot for lot at {theirs}"
        if baseline.violations:
            note += ", which does not fit the capacity"
        elif baseline.cost.overtime:
            note += f", which includes {money(baseline.cost.overtime)} for overtime"
        return Figure(label, money(gain), f"{note}.", gain)
    if baseline.violations:
        return Figure(label, "Not comparable", f"Lot for lot costs {theirs} on paper, but does not fit the capacity.")
    if service > 0:
        return Figure(
            label, "Not comparable", f"Lot for lot costs {theirs}, but meets less {_at_stake(plan, baseline)}."
        )
    if gain > -1e-6 * baseline.cost.total - 1e-9:
        return Figure(label, "None", "Lot for lot costs the same.")
    return Figure(label, "None", f"Lot for lot is cheaper, at {theirs}. Search longer or use the default method.")


def on_time(result: Result) -> Figure:
    """The share of order lines, an item's demand in one period, that is delivered in full in that period."""
    label, problem = "Demand on time", net_of_orders(result.problem)
    classes = demand_classes(problem)
    sold = classes.priority != FOR_PRODUCTION
    due, late = classes.demand[sold] > 0, late_by_class(problem, result.evaluation.late)[sold] > 0
    lines, missed = int(due.any(0).sum()), int((due & late).any(0).sum())
    if not missed:
        return Figure(label, "100%", "Every demand is met in full in its period.", 1.0)
    share = 1 - missed / lines
    note = f"{number(missed)} of {count(lines, 'demand')} (an item in a period) not met in full on time"
    note += "." if result.shortage else ", all as planned backlog."
    return Figure(label, percent(math.floor(share * 1000 + 1e-9) / 1000), note, share)


def overtime(result: Result) -> Figure:
    hours = result.evaluation.overtime
    if not has_capacity(result.model):
        return Figure("Overtime", "Not planned", "This model ignores capacity.")
    if not hours.any():
        return Figure("Overtime", "0 h", "No resource works beyond its regular hours.", 0.0)
    names = [result.problem.resources[at] for at in (-hours.sum(1)).argsort(kind="stable") if hours[at].any()]
    note = f"On {listing(names, 2)}, at a cost of {money(result.cost.overtime)}."
    return Figure("Overtime", f"{number(hours.sum())} h", note, float(hours.sum()))


def shortage_sentence(result: Result) -> str:
    """What is short and from when, or nothing where all is delivered."""
    short, problem = result.evaluation.short, result.problem
    if not short.any():
        return ""
    items = [at for at in (-short.sum(1)).argsort(kind="stable") if short[at].any()]
    first = problem.periods[int((result.evaluation.late[items] > 0).any(0).argmax())]
    names = listing([problem.items[at] for at in items])
    return f"{count(len(items), 'item is', 'items are')} short, first in {when(first)}: {names}."


def violation_sentence(result: Result) -> str:
    """Why the plan cannot be run as it stands, or nothing where it can."""
    broken = [
        rule.message + (f" The same holds in {count(rule.places - 1, 'more place')}." if rule.places > 1 else "")
        for rule in result.evaluation.violations
    ]
    opening = ["This plan does not fit the capacity."] if broken else []
    return " ".join([*opening, *broken, *order_warnings(result.problem, result.model, result.evaluation)])


def _without_money(result: Result, baseline: Evaluation) -> Figure:
    mine, theirs = Tally.of(result), Tally.of_evaluation(baseline, int((baseline.arrivals > 0).sum()))
    more = mine.setups - theirs.setups
    value = count(abs(more), f"{'more' if more > 0 else 'fewer'} setup") if more else "As many setups"
    unfit = " Lot for lot does not fit the capacity." if baseline.violations else ""
    return Figure("Against lot for lot", value, f"{contrast(mine, theirs)}.{unfit}")


def _at_stake(plan: Evaluation, other: Evaluation) -> str:
    alike = all(_level(mine, theirs) for mine, theirs in zip(plan.urgent, other.urgent, strict=True))
    return "demand or safety stock" if alike else "demand of high priority"


def _service(plan: Evaluation, other: Evaluation) -> int:
    """1 where `plan` does better than `other` on the first goal of service that tells them apart; -1 where worse."""
    for mine, theirs in zip(plan.service, other.service, strict=True):
        if not _level(mine, theirs):
            return 1 if mine < theirs else -1
    return 0


def _level(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-6)
