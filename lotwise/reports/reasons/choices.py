"""Why a lot goes this way, runs in this place and is no larger. Each other choice is made on paper and evaluated."""

from typing import NamedTuple

import numpy as np

from lotwise.data.provenance import period_noun
from lotwise.reports.reasons.headroom import hold_on
from lotwise.reports.reasons.variants import best_of, by_hours, judged, lacking_hours, moved, placed
from lotwise.reports.shop.running_order import slots, steps_in, worth_trying
from lotwise.reports.shop.stores import overflow_of
from lotwise.reports.shop.ways import in_rows, way_title, ways_of
from lotwise.text.formatting import COST_LABELS, count, listing, money, number, quantity, when
from solver.model.changeovers import changeovers_of
from solver.model.problem import Floats, Instance
from solver.model.result import Result, Solution

_CENT = 0.005


class Choice(NamedTuple):
    """`other` is the plan of which `text` speaks. There is none where a rule alone settles the matter."""

    text: str
    other: Solution | None = None


def why_this_way(result: Result, way: int, period: int) -> list[Choice]:
    """For each of the item's other ways: what would happen if the whole lot went by it, to arrive at the same time."""
    rows = by_hours(in_rows(result))
    problem = rows.problem
    others = [other for other in ways_of(problem)[problem.product[way]] if other != way]
    if others and (held := hold_on(problem, way, period)):
        return [Choice(f"The {held[0].kind} keeps it on {way_title(result.problem, way)}.")]
    choices = []
    for other in others:
        name, lead = way_title(result.problem, other), int(problem.lead_time[other])
        start = period + int(problem.lead_time[way]) - lead
        if start < 0:
            choices.append(Choice(f"By {name} it would come too late: that takes {count(lead, period_noun(problem))}."))
        elif held := hold_on(problem, other, start):
            choices.append(Choice(f"A {held[0].kind} in {when(problem.periods[start])} rules out {name}."))
        else:
            variant = moved(rows, (way, period), (other, start))
            then = f" from {when(problem.periods[start])}" * (start != period)
            choices.append(Choice(f"By {name}{then}, {_outcome(rows, variant)}", variant))
    return choices


def why_this_place(result: Result, way: int, period: int) -> list[Choice]:
    """For each of the lot's resources with changeovers: where it runs, and what the best other place would do."""
    rows = by_hours(in_rows(result))
    sequenced = changeovers_of(rows.problem).sequenced
    return [_place(rows, at, way, period) for at in rows.problem.resources_of[way] if sequenced[at]]


def why_no_larger(result: Result, way: int, period: int) -> list[Choice]:
    """Where taking in the way's next lot would save more than holding it costs, but it would expire or not fit."""
    rows = by_hours(in_rows(result))
    problem, item, later = rows.problem, rows.problem.product[way], np.flatnonzero(rows.plan.lots[way, period + 1 :])
    if not len(later) or not (np.isfinite(problem.shelf_life[item]) or problem.store[item] >= 0):
        return []
    following = period + 1 + int(later[0])
    variant, size = moved(rows, (way, following), (way, period)), rows.plan.lots[way, following]
    saved = rows.cost.setup - variant.cost.setup + max(0, rows.cost.overtime - variant.cost.overtime)
    if saved <= problem.holding_cost[item] * size * (following - period):
        return []
    spoilt = (variant.evaluation.disposed - rows.evaluation.disposed)[item].sum()
    limits = [_overflowing(rows, variant)]
    if spoilt > 1e-6 * size:
        life = count(problem.shelf_life[item], period_noun(problem))
        limits.insert(0, f"{quantity(spoilt, problem.units[item])} would expire, as it keeps for {life}")
    lead_in = f"Making the lot of {when(problem.periods[following])} with it would save a setup"
    return [Choice(f"{lead_in}, but {', and '.join(filter(None, limits))}.", variant)] if any(limits) else []


def _place(result: Solution, resource: int, way: int, period: int) -> Choice:
    problem, plan, steps = result.problem, result.plan, steps_in(result, resource, period)
    place, name = steps["way"].tolist().index(way), problem.resources[resource]
    if plan.carried[way, period]:
        return Choice(f"On {name} it runs first, because the setup is already there.")
    _, _, _, before, hours, cost = steps[place].tolist()
    position = f"is number {place + 1} of {len(steps)}" if len(steps) > 1 else "is the only lot"
    takes = f"takes {number(hours)} h" + f" and costs {money(cost)}" * bool(cost)
    setup = f"The changeover from {_with_family(problem, before)}" if before >= 0 else "Its setup"
    facts = f"On {name} it {position}. {setup} {takes}."
    if plan.carried[way, period + 1 : period + 2].any():
        return Choice(f"{facts} It runs last, so that its setup is kept for {when(problem.periods[period + 1])}.")
    others = worth_trying([slot for slot in slots(result, resource, period, way) if slot.place != place])
    if not others:
        return Choice(facts + " Carried setups leave it no other place." * (len(steps) > 1))
    variants = {judged(result, placed(result, plan, way, period, {resource: slot})): slot for slot in others}
    slot = variants[best := best_of(variants)]
    where = f"after {_with_family(problem, slot.before)}" if slot.place else "at the start"
    return Choice(f"{facts} In the best other place, {where}, {_outcome(result, best)}", best)


def _with_family(problem: Instance, item: int) -> str:
    family = problem.families[item] if problem.families else ""
    return problem.items[item] + f" ({family})" * bool(family)


def _outcome(plan: Solution, other: Solution) -> str:
    """The end of a sentence on the first thing that tells the two apart, in the order in which plans rank."""
    if obstacle := _broken_rule(plan, other) or _overflowing(plan, other):
        return f"{obstacle}."
    mine, theirs, is_dated = plan.evaluation, other.evaluation, bool(plan.problem.days)
    hope = "That is by hours alone: the days may not allow it." if is_dated else "A longer search may find that."
    if any(
        abs(before - after) > 1e-6 + 1e-7 * before for before, after in zip(mine.service, theirs.service, strict=True)
    ):
        better = tuple(np.round(theirs.service, 6)) < tuple(np.round(mine.service, 6))
        return f"the plan would do better. {hope}" if better else "less would be there in time."
    more = theirs.cost.total - mine.cost.total
    if more >= _CENT:
        return f"the plan would cost {money(more)} more{_parts(plan, other)}."
    if theirs.change_charge > mine.change_charge:
        return "the plan would cost no more, but would differ more from the current one."
    if more <= -_CENT:
        return f"the plan would cost {money(-more)} less{_parts(plan, other)}. {hope}"
    hours = (theirs.setup_time - mine.setup_time)[plan.problem.holds_setup > 0].sum()
    if abs(hours) < _CENT:
        return "the plan would cost the same" + (", if the days allow it." if is_dated else ": either will do.")
    return f"the plan would cost the same, with {number(abs(hours))} h {'more' if hours > 0 else 'less'} of setups."


def _broken_rule(plan: Solution, other: Solution) -> str:
    problem, before = plan.problem, plan.evaluation.violations
    if worst := _worst(lacking_hours(other) - lacking_hours(plan)):
        resource, period, hours = worst
        name, then = problem.resources[resource], when(problem.periods[period])
        if lacking_hours(plan)[resource, period] > 1e-6:
            return f"it would add {number(hours)} h to what {name} lacks in {then}"
        return f"it would take {number(hours)} h more than {name} can work in {then}"
    if worst := _worst(_lacking_stock(other) - _lacking_stock(plan)):
        item, period, amount = worst
        missing = f"{quantity(amount, problem.units[item])} of {problem.items[item]}"
        return f"{missing} would be missing in {when(problem.periods[period])}"
    if sum(rule.places for rule in other.evaluation.violations) > sum(rule.places for rule in before):
        message = next(rule.message for rule in other.evaluation.violations if rule not in before)
        return f"a rule would be broken: {message.removesuffix('.')}"
    return ""


def _lacking_stock(result: Solution) -> Floats:
    """Item x period: what is used before it exists."""
    problem, evaluation = result.problem, result.evaluation
    flow = problem.receipts + evaluation.arrivals - evaluation.usage - evaluation.disposed
    return (-problem.initial_stock[:, None] - flow.cumsum(1)).clip(0) * (not evaluation.feasible)


def _overflowing(plan: Solution, other: Solution) -> str:
    problem, worst = plan.problem, _worst(overflow_of(other) - overflow_of(plan))
    if not worst or other.evaluation.overflow <= plan.evaluation.overflow:
        return ""
    store, period, space = worst
    more = " more" * bool(overflow_of(plan)[store, period])
    return f"{problem.stores[store]} would overflow by {number(space)}{more} in {when(problem.periods[period])}"


def _worst(amounts: Floats) -> tuple[int, int, float] | None:
    if amounts.max(initial=0) <= 1e-5:
        return None
    row, period = np.unravel_index(amounts.argmax(), amounts.shape)
    return int(row), int(period), float(amounts.max())


def _parts(plan: Solution, other: Solution) -> str:
    changes = {label: getattr(other.cost, kind) - getattr(plan.cost, kind) for kind, label in COST_LABELS.items()}
    changes = {label.lower(): change for label, change in changes.items() if abs(change) >= _CENT}
    if len(changes) < 2:
        return "".join(f", in {label}" for label in changes)
    parts = [f"{money(abs(change))} {'more' if change > 0 else 'less'} in {label}" for label, change in changes.items()]
    return f": {listing(parts, len(parts))}"
