"""The few figures that say how good a plan is, worded once for the pages, the workbook and the command line."""

import math
from typing import NamedTuple

import numpy as np

from lotwise.data.provenance import period_noun, stand_ins
from lotwise.reports.late_orders import lateness
from lotwise.reports.rivals import OWN_PLAN, Baseline, Rival, at_stake, capitalised, cost_beyond_limit, service_order
from lotwise.reports.service.fill_rates import service_sentence
from lotwise.reports.without_money import Tally, contrast, stand_in_sentence
from lotwise.text.dates import day_words
from lotwise.text.formatting import count, listing, money, number, percent, when
from solver.first_plans.erp.rules import CHEAPEST_LINES
from solver.model.current import change_cost_of
from solver.model.demand_classes import demand_classes
from solver.model.models import has_capacity
from solver.model.records import FOR_PRODUCTION
from solver.model.result import Result
from solver.rules.priorities import late_by_class
from solver.rules.production_orders import order_warnings

USEFUL_GAP = 0.2


class Figure(NamedTuple):
    """`amount` is the number behind `value`, or None where `value` is a word. `note` is plain text."""

    label: str
    value: str
    note: str
    amount: float | None = None


def headline(result: Result, baseline: Baseline) -> list[Figure]:
    return [total_cost(result), saving(result, baseline), on_time(result), overtime(result)]


def total_cost(result: Result) -> Figure:
    note = f"{bound_sentence(result)} {stand_in_sentence(result.problem)}".strip()
    return Figure("Total cost", money(result.cost.total), note, result.cost.total)


def bound_sentence(result: Result) -> str:
    """How much a longer search could still gain. Nothing where what is proven says too little."""
    cost, bound = result.cost.total, result.lower_bound
    if result.status == "over-capacity":
        return "On paper only: this plan does not fit the capacity."
    rival = "plan that delivers as well" if any(result.evaluation.service) else "plan"
    if result.status == "optimal":
        return f"Proven best: no {rival} can cost less."
    gap = math.ceil((1 - (bound or 0) / (cost or 1)) * 1000 - 1e-9) / 1000
    return f"No {rival} can be more than {percent(gap)} cheaper." if bound and gap <= USEFUL_GAP else ""


def saving(result: Result, baseline: Baseline) -> Figure:
    """A saving is claimed only by a plan that fits, is cheaper and delivers as well, at the plant's own costs."""
    rival = baseline.rival(result)
    stocks = " with safety stocks for the same targets" * bool(result.problem.fill_rate.any())
    who = rival.name if rival is baseline.current else f"{rival.name}, the best ERP rule{stocks},"
    figure = _without_money(result, rival, who) if stand_ins(result.problem) else _in_money(result, rival, who)
    label = figure.label.removesuffix(CHEAPEST_LINES)  # the note has room for that
    return figure._replace(label=label, note=f"{figure.note} {baseline.objection(result)}".rstrip())


def on_time(result: Result) -> Figure:
    """The share of order lines, an item's demand in one period or day, that is delivered in full by then."""
    label, (problem, still_open) = "Demand on time", lateness(result)
    slot = "on its day" if result.evaluation.timetable else f"in its {period_noun(result.problem)}"
    classes = demand_classes(problem)
    sold = classes.priority != FOR_PRODUCTION
    due, late = classes.demand[sold] > 0, late_by_class(problem, still_open)[sold] > 0
    lines, missed = int(due.any(0).sum()), int((due & late).any(0).sum())
    if service := service_sentence(result.problem, result.evaluation):
        service = f" That is if the forecast holds. {service}"
    if not missed:
        return Figure(label, "100%", f"Every demand is met in full {slot}.{service}", 1.0)
    share = 1 - missed / lines
    note = f"{number(missed)} of {count(lines, 'demand')} (an item {slot.replace('its', 'a')}) not met in full on time"
    note += "." if result.evaluation.short.any() or any(result.evaluation.days_late) else ", all as planned backlog."
    return Figure(label, percent(math.floor(share * 1000 + 1e-9) / 1000), note + service, share)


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
    if (
        result.evaluation.timetable
        and (late := result.evaluation.late_daily * np.isinf(problem.backlog_cost)[:, None]).any()
        and not (short.any(1) > late.any(1)).any()
    ):
        names = [
            problem.items[at] for at in (-problem.importance * late.sum(1)).argsort(kind="stable") if late[at].any()
        ]
        first = day_words(problem.days[late.any(0).argmax()])
        subject = count(len(names), "item is", "items are")
        return f"{subject} late, first on {first}: {listing(names)}.{_unavoidable(result)}"
    if not short.any():
        return ""
    items = [at for at in (-problem.importance * short.sum(1)).argsort(kind="stable") if short[at].any()]
    first = problem.periods[int((result.evaluation.late[items] > 0).any(0).argmax())]
    short_items = listing([problem.items[at] for at in items])
    subject = count(len(items), "item is", "items are")
    return f"{subject} short, first in {when(first)}: {short_items}.{_unavoidable(result)}"


def _unavoidable(result: Result) -> str:
    """How much of the shortage no plan avoids, as far as that is proven."""
    if result.status == "over-capacity" or not result.shortage:
        return ""
    if result.least_shortage >= result.shortage * (1 - 1e-6):
        return " No plan can have less shortage."
    share = math.floor(100 * result.least_shortage / result.shortage)
    return f" At least {share}% of the shortage cannot be avoided." * (share >= 100 * USEFUL_GAP)


def violation_sentence(result: Result) -> str:
    """Why the plan cannot be run as it stands, or nothing where it can."""
    broken = [
        rule.message + (f" The same holds in {count(rule.places - 1, 'more place')}." if rule.places > 1 else "")
        for rule in result.evaluation.violations
    ]
    is_capacity = all(rule.of_capacity for rule in result.evaluation.violations)
    opening = [f"This plan {'does not fit the capacity' if is_capacity else 'cannot be run as it stands'}."] * bool(
        broken
    )
    return " ".join([*opening, *broken, *order_warnings(result.problem, result.model, result.evaluation)])


def _in_money(result: Result, rival: Rival, who: str) -> Figure:
    label, plan, other = f"Saving against {rival.name}", result.evaluation, rival.evaluation
    theirs, subject = money(other.cost.total), capitalised(who)
    gain, service, noise = (
        other.cost.total - plan.cost.total,
        service_order(plan, other),
        1e-6 * other.cost.total + 1e-9,
    )
    flaw = "does not fit the capacity" if not rival.fits else "breaks a planning rule" if other.violations else ""
    if service < 0:
        why = f"but {flaw}" if flaw else f"and costs {theirs}"
        return Figure(label, "Not comparable", f"{subject} meets more {at_stake(plan, other)} on paper, {why}.")
    if gain > noise and plan.violations:
        return Figure(label, "Not comparable", f"{subject} costs {theirs}. This plan is cheaper on paper only.")
    if noise < gain <= (unreal := cost_beyond_limit(result.problem, rival)):
        note = f"{subject} {flaw}: it costs {theirs} on paper, {money(unreal)} of it for hours that the plant lacks."
        return Figure(label, "Not comparable", note)
    if gain > noise:
        remarks = [f"includes {money(other.cost.overtime)} for overtime"] * bool(other.cost.overtime)
        remarks += [flaw] * bool(flaw) + ["overflows a store"] * bool(other.overflow)
        which = f", which {listing(remarks)}" if remarks else ""
        return Figure(
            label, money(gain), f"{percent(gain / other.cost.total)} less than {who} at {theirs}{which}.", gain
        )
    if service > 0:
        return Figure(label, "Not comparable", f"{subject} costs {theirs}, but meets less {at_stake(plan, other)}.")
    if flaw and not plan.violations:
        return Figure(label, "Not comparable", f"{subject} costs {theirs} on paper, but {flaw}.")
    if gain > -noise:
        return Figure(label, "None", f"{subject} costs the same.")
    return Figure(label, "None", f"{subject} is cheaper, at {theirs}.{_why_dearer(result, rival)}")


def _why_dearer(result: Result, rival: Rival) -> str:
    if change_cost_of(result.problem) and rival.name != OWN_PLAN:
        return " This plan also avoids changes to the current one."
    return "" if result.status == "optimal" else " Search longer or use the default method."


def _without_money(result: Result, rival: Rival, who: str) -> Figure:
    mine, theirs = Tally.of(result), Tally.of_evaluation(rival.evaluation, rival.setups)
    more = mine.setups - theirs.setups
    value = count(abs(more), f"{'more' if more > 0 else 'fewer'} setup") if more else "As many setups"
    unfit = "" if rival.fits else f" {capitalised(who)} does not fit the capacity."
    return Figure(f"Against {rival.name}", value, f"{capitalised(contrast(mine, theirs))}.{unfit}")
