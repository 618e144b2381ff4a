"""The answer to a what-if, in a planner's sentences. They are plain text."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from lotwise.data.changes import AddShift
from lotwise.data.points import Case
from lotwise.data.provenance import stand_ins
from lotwise.reports.comparisons.noise import noise
from lotwise.reports.headline import USEFUL_GAP
from lotwise.reports.late_orders import lateness
from lotwise.reports.service.fill_rates import is_about_targets
from lotwise.reports.without_money import Tally, contrast, stand_in_sentence
from lotwise.text.dates import day_words
from lotwise.text.formatting import count, listing, money, number, percent, quantity, shortage_unit, when
from solver.model.records import FOR_PRODUCTION
from solver.model.result import Result
from solver.model.ways import lots_with_ways
from solver.rules.shop.stores import excess_space
from solver.run.offers import differs, overload, urgent_lateness
from solver.run.plan_warnings import plan_warnings

Tone = Literal["better", "same", "worse", "trouble"]


class Verdict(NamedTuple):
    tone: Tone
    headline: str
    detail: str


def verdict(reference: Case, case: Case) -> Verdict:
    """Judges as plans rank: keeping the limits, then overflow, priorities, shortage, safety stock and cost."""
    if over := [one.name for one in (reference, case) if not one.result.evaluation.feasible]:
        detail = f"The plan for {listing(over)} needs more overtime than is allowed. Solve it with the default method."
        return Verdict("trouble", "These plans cannot be compared fairly.", detail)
    for judge in (
        _on_production_orders,
        _on_overflow,
        _on_days,
        _on_priority,
        _on_shortage,
        _on_safety_stock,
        _on_stand_ins,
    ):
        if answer := judge(reference, case):
            return answer
    return _on_cost(reference, case)


def certainty(results: Sequence[Result]) -> str:
    """How far the plans behind an answer may be from the best ones."""
    if any(result.step == "Stopped" for result in results):
        return "A search was stopped early, so the answer is rough."
    if notes := [note for result in results for note in _on_the_search(result)]:
        return notes[0]
    gap = max(1 - (result.lower_bound or 0) / result.cost.total if result.cost.total else 0 for result in results)
    if gap > USEFUL_GAP:
        return "Better plans may exist, and could change the answer."
    return f"The plans are proven to be within {percent(math.ceil(gap * 1000) / 1000)} of the least cost."


def _on_the_search(result: Result) -> list[str]:
    on_the_data = {*result.problem.warnings, *plan_warnings(result.problem, result.model, result.evaluation)}
    return [note for note in result.warnings if note not in on_the_data]


def _on_production_orders(reference: Case, case: Case) -> Verdict | None:
    before, after = overload(reference.result), overload(case.result)
    if not differs(before, after):
        return None
    amounts = (
        f"The hours that they need beyond capacity and overtime limits go from {number(before)} to {number(after)}."
    )
    if after < before:
        fit = f"{'More of the' if after else 'The'} production orders would fit."
        late = _on_shortage(reference, case)
        return Verdict("better", fit, f"{amounts} {late.detail if late else ''}".strip())
    doubt = "The plan counts on them all the same, so its cost and its deliveries hold on paper only."
    return Verdict("trouble", "Production orders would not fit.", f"{amounts} {doubt}")


def _on_overflow(reference: Case, case: Case) -> Verdict | None:
    before, after = reference.result.evaluation.overflow, case.result.evaluation.overflow
    if not differs(before, after):
        return None
    was, now = reference.result.shortage, case.result.shortage
    late = f", and shortage from {number(was)} to {number(now)} ({_lateness(case)})" * differs(was, now)
    amounts = f"Overflow goes from {number(before)} to {number(after)} (space × periods){late}."
    if after < before:
        fits = "The stores would overflow less" if after else "All stock would fit its store"
        return Verdict("better", f"{fits}, {_at_what_cost(reference, case)}.", amounts)
    problem = case.result.problem
    excess, earlier = (excess_space(each.result.problem, each.result.evaluation.stored) for each in (case, reference))
    period, store = np.argwhere((excess > (earlier if earlier.shape == excess.shape else 0)).T)[0]
    where = (
        f"{problem.stores[store]} would overflow by {number(excess[store, period])} in {when(problem.periods[period])}"
    )
    return Verdict("trouble", f"{where}, {_at_what_cost(reference, case)}.", amounts)


def _on_days(reference: Case, case: Case) -> Verdict | None:
    """Where both plans have a timetable."""
    was, now = reference.result.evaluation, case.result.evaluation
    if not (was.timetable and now.timetable):
        return None
    pairs = zip(was.days_late, now.days_late, strict=True) if len(was.days_late) == len(now.days_late) else ()
    before, after = next((pair for pair in pairs if differs(*pair)), (was.days_late[-1], now.days_late[-1]))
    if not differs(before, after):
        return None
    unit = shortage_unit(case.result.problem, "units × days")
    amounts = f"Lateness goes from {number(was.days_late[-1])} to {number(now.days_late[-1])} ({unit})."
    if after < before:
        headline = (
            "Everything would be on time"
            if not now.days_late[-1]
            else "Less would be late"
            if now.days_late[-1] < was.days_late[-1]
            else "Less of the urgent demand would be late"
        )
        return Verdict(
            "better", f"{headline}, {_at_what_cost(reference, case)}.", amounts + _why_dearer(reference, case)
        )
    problem, worse = case.result.problem, now.late_daily > was.late_daily * (1 + 1e-9)
    day, item = np.argwhere(worse.T)[0] if worse.any() else np.argwhere(now.late_daily.T)[0]
    units = quantity(now.late_daily[item, day], problem.units[item])
    whom = f", starting with {units} of {problem.items[item]} on {day_words(problem.days[day])}"
    cost = f"The plan costs {signed(case.total - reference.total)}, but that puts no price on the late orders."
    headline = f"{'More' if was.days_late[-1] else 'Orders'} would be late{whom}."
    return Verdict("trouble", headline, f"{amounts} {cost} A longer search may avoid some of them.")


def _on_priority(reference: Case, case: Case) -> Verdict | None:
    """Speaks only where shortage alone would give another answer."""
    changed = [
        (priority, *pair) for priority, pair in urgent_lateness(reference.result, case.result).items() if differs(*pair)
    ]
    if not changed:
        return None
    (priority, before, after), was, now = changed[0], reference.result.shortage, case.result.shortage
    if differs(was, now) and (now < was) == (after < before):
        return None
    what = "for production orders" if priority == FOR_PRODUCTION else f"of priority {number(priority)}"
    amounts = (
        f"That lateness goes from {number(before)} to {number(after)}, and all shortage from {number(was)} to "
        f"{number(now)} ({_lateness(case)})."
    )
    headline = f"{'Less' if after < before else 'More'} demand {what} would be late, {_at_what_cost(reference, case)}."
    return Verdict("better" if after < before else "trouble", headline, amounts)


def _on_shortage(reference: Case, case: Case) -> Verdict | None:
    before, after = reference.result.shortage, case.result.shortage
    if not differs(before, after):
        return None
    amounts = f"Shortage goes from {number(before)} to {number(after)} ({_lateness(case)})."
    if after < before:
        headline = "Less would be late" if after else "Everything would be on time"
        return Verdict(
            "better", f"{headline}, {_at_what_cost(reference, case)}.", amounts + _why_dearer(reference, case)
        )
    problem = case.result.problem
    worse = case.result.evaluation.short > reference.result.evaluation.short * (1 + 1e-9)
    period, item = np.argwhere(worse.T)[0]
    units = quantity(case.result.evaluation.short[item, period], problem.units[item])
    late = f"{units} of {problem.items[item]} in {when(problem.periods[period])}"
    items = count(int(worse.any(1).sum()), "item")
    headline = f"{'More' if before else 'Orders'} would be late: {items} short, starting with {late}."
    cost = f"The plan costs {signed(case.total - reference.total)}, but that puts no price on the late orders."
    doubt = "" if case.result.status == "optimal" else " A longer search may avoid some of them."
    return Verdict("trouble", headline, f"{amounts} {cost}{doubt}")


def _on_safety_stock(reference: Case, case: Case) -> Verdict | None:
    before, after = reference.result.evaluation.shortfall, case.result.evaluation.shortfall
    if not differs(before, after):
        return None
    was, now = reference.result.evaluation, case.result.evaluation
    if is_about_targets(was, now):
        first, second = (number(each.beyond_target.sum()) for each in (was, now))
        amounts = f"The units expected to be late beyond what the target fill rates allow go from {first} to {second}."
        gain, loss = "The fill rates come nearer their targets", "target fill rates are missed by more"
    else:
        first, second = (number(each.below_safety.sum()) for each in (was, now))
        amounts = f"The shortfall below safety stock goes from {first} to {second} (units × periods)."
        gain, loss = "More of the safety stock is kept", "only by using up safety stock"
    cost = _at_what_cost(reference, case)
    if after < before:
        return Verdict("better", f"{gain}, {cost}.", amounts + _why_dearer(reference, case))
    return Verdict("worse", f"{_service(case)}, but {loss}, {cost}.", amounts)


def _on_stand_ins(reference: Case, case: Case) -> Verdict | None:
    if not stand_ins(case.result.problem):
        return None
    change = case.total - reference.total
    close = abs(change) <= noise(reference.result, case.result)
    tone: Tone = "same" if close else "worse" if change > 0 else "better"
    price = {"same": "about the same", "worse": "more", "better": "less"}[tone]
    headline = f"The plan has {contrast(Tally.of(case.result), Tally.of(reference.result))}. {_service(case)}."
    return Verdict(tone, headline, f"It costs {price}. {stand_in_sentence(case.result.problem)}")


def _on_cost(reference: Case, case: Case) -> Verdict:
    effect = case.result.cost.total - reference.result.cost.total
    margin = noise(reference.result, case.result)
    if shifts := _shifts(reference, case):
        return _on_shifts(reference, case, shifts, -effect, margin)
    change, service = case.total - reference.total, _service(case)
    if abs(change) < 0.005:
        return Verdict("same", f"No difference in cost. {service}.", "")
    if abs(change) <= margin and not _runs_alike(reference.result, case.result):
        detail = f"This plan costs {signed(change)}. {_too_small(margin)}"
        return Verdict("same", f"No clear difference in cost. {service}.", detail)
    share = f" ({percent(abs(change) / reference.total)})" if reference.total else ""
    if change > 0:
        return Verdict("worse", f"It costs {money(change)} more{share}. {service}.", spending(reference, case))
    return Verdict("better", f"It saves {money(-change)}{share}. {service}.", spending(reference, case))


def _runs_alike(one: Result, other: Result) -> bool:
    """The same lots, made the same way and in the same order."""
    if not np.allclose(one.plan.lots, other.plan.lots):
        return False
    mine, theirs = (lots_with_ways(each.problem, each.plan, each.evaluation.sequence) for each in (one, other))
    is_shop = one.plan.ways or other.plan.ways or len(one.evaluation.sequence)
    named = ["item", "period", "alternative"]
    return mine[named].tolist() == theirs[named].tolist() or not is_shop


def _on_shifts(reference: Case, case: Case, shifts: int, saving: float, margin: float) -> Verdict:
    price = case.extra_cost - reference.extra_cost
    if saving < 0.005:
        paid = f" and cost {money(price)}" if price else ""
        doubt = "" if case.result.status == "optimal" else "The search found no use for them; a longer one might."
        return Verdict("worse" if price else "same", f"Not worth it: the extra hours save nothing{paid}.", doubt)
    sums = f"the extra hours save {money(saving)}" + (f" and cost {money(price)}" if price else "")
    if abs(saving - price) <= margin:
        return Verdict("same", f"{'Too close to call' if price else 'Hardly worth it'}: {sums}.", _too_small(margin))
    each = money(saving / shifts)
    if not price:
        headline = f"Worth it if a shift costs less than {each}: {sums} over {count(shifts, 'shift')}."
        return Verdict("better", headline, spending(reference, case))
    detail = f"It breaks even at {each} a shift."
    if saving > price:
        return Verdict("better", f"Worth it: {sums}, which leaves {money(saving - price)}.", detail)
    return Verdict("worse", f"Not worth it: {sums}.", detail)


def _shifts(reference: Case, case: Case) -> int:
    """How many resource periods get a shift, where added shifts are all that sets the scenario apart."""
    shared = len(reference.changes)
    if case.changes[:shared] != reference.changes or not all(isinstance(c, AddShift) for c in case.changes[shared:]):
        return 0
    return int((case.result.problem.capacity > reference.result.problem.capacity).sum())


def spending(reference: Case, case: Case) -> str:
    changes = {kind: cost - reference.costs[kind] for kind, cost in case.costs.items()}
    kinds = sorted((kind for kind in changes if abs(changes[kind]) >= 0.005), key=lambda kind: -abs(changes[kind]))
    return f"It spends {listing([f'{signed(changes[kind])} on {kind.lower()}' for kind in kinds], 5)}."


def _lateness(case: Case) -> str:
    return shortage_unit(case.result.problem, "units × periods late")


def signed(change: float) -> str:
    return "the same" if abs(change) < 0.005 else f"{money(abs(change))} {'more' if change > 0 else 'less'}"


def _at_what_cost(reference: Case, case: Case) -> str:
    if stand_ins(case.result.problem):
        return f"with {contrast(Tally.of(case.result), Tally.of(reference.result))}"
    change = case.total - reference.total
    by_luck = 0.005 <= abs(change) <= noise(reference.result, case.result)
    return f"and the plan costs {'about the same' if by_luck else signed(change)}"


def _why_dearer(reference: Case, case: Case) -> str:
    dearer = case.result.cost.total > reference.result.cost.total + noise(reference.result, case.result)
    goals = (
        "delivery, safety stock and fill rates" if case.result.problem.fill_rate.any() else "delivery and safety stock"
    )
    return f" Plans put {goals} before cost, and making more costs more." if dearer else ""


def _service(case: Case) -> str:
    if case.result.shortage:
        return "The shortage stays the same"
    if any(case.result.evaluation.days_late):
        return "The lateness stays the same"
    return "Nothing is short" if lateness(case.result)[1].any() else "Every order is on time"


def _too_small(margin: float) -> str:
    return f"A difference of up to {money(margin)} is too small to mean much: searches of this data differ by as much."
