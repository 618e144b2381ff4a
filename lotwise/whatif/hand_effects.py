"""What a change by hand costs, and what it breaks, against the plan as it was before."""

from collections.abc import Iterator

import numpy as np

from lotwise.data.points import Case
from lotwise.data.provenance import period_noun, period_words, stand_ins
from lotwise.reports.comparisons.verdict import signed, spending
from lotwise.reports.customers.delays import delay_words, delays
from lotwise.reports.days.dates import time_words
from lotwise.reports.days.waits import lot_wait
from lotwise.reports.shop.ways import in_rows
from lotwise.text.dates import day_words
from lotwise.text.formatting import count, listing, number
from lotwise.whatif.by_hand import BY_HAND, as_wished
from solver.model.result import Result
from solver.rules.evaluate import on_paper
from solver.rules.locks import DIFFERS, off_day_lots
from solver.rules.production_orders import order_warnings
from solver.rules.shop.stores import excess_space
from solver.run.offers import differs
from solver.timetable.calendar import INSTANT, locked_days


def price_sentence(before: Result, after: Result) -> str:
    change = after.cost.total - before.cost.total
    if abs(change) < 0.005:
        return "The plan costs the same."
    at = ", at stand-in costs" * bool(stand_ins(after.problem))
    parts = spending(*(Case("", (), 0.0, each) for each in (before, after)))
    return f"The plan costs {signed(change)}{at}. {parts}"


def others_sentence(before: Result, after: Result) -> str:
    """About the lots that are not locked."""
    was, now = in_rows(before), in_rows(after)
    is_free = np.isnan(now.problem.locked_lots)
    is_changed = is_free & ~np.isclose(was.plan.lots, now.plan.lots)
    words = [count(is_changed.sum(), "other lot is", "other lots are") + " added, resized or gone"] * bool(
        is_changed.any()
    )
    if was.evaluation.timetable and now.evaluation.timetable:
        first, second = (
            np.floor(each.starts + INSTANT) for each in (was.evaluation.timetable, now.evaluation.timetable)
        )
        if shifted := (is_free & ~is_changed & (abs(first - second) > 0)).sum():
            words.append(f"{count(shifted, 'other lot starts', 'other lots start')} on another day")
    return f"{listing(words)}." if words else "Every other lot stays as it was."


def breaks(before: Result, after: Result) -> list[str]:
    """Sentences, the gravest first."""
    was, now, problem = before.evaluation, after.evaluation, after.problem
    found = [*_broken_rules(before, after), *_missed_days(after)]
    known = order_warnings(before.problem, before.model, was)
    found += [each for each in order_warnings(problem, after.model, now) if each not in known]
    if later := delays(before, after):
        found.append(f"Later than before: {delay_words(problem, later)}.")
    for words, names, old, new in (
        (
            "More stock than fits in",
            problem.stores,
            excess_space(problem, was.stored),
            excess_space(problem, now.stored),
        ),
        ("More overtime on", problem.resources, was.overtime, now.overtime),
        ("Further below safety stock:", problem.items, was.below_safety, now.below_safety),
        ("Further below the target fill rate:", problem.items, was.beyond_target[:, None], now.beyond_target[:, None]),
        ("More is disposed of:", problem.items, was.disposed, now.disposed),
    ):
        sums = zip(names, old.sum(1).tolist(), new.sum(1).tolist(), strict=True)
        if worse := [name for name, then, since in sums if since > then and differs(then, since)]:
            found.append(f"{words} {listing(worse)}.")
    return found


def _broken_rules(before: Result, after: Result) -> Iterator[str]:
    """With a timetable, what cannot be run has been cut, and the wish itself tells why."""
    rows = in_rows(after)
    violations, wished = rows.evaluation.violations, np.nan_to_num(rows.problem.locked_lots)
    if after.method == BY_HAND and rows.evaluation.timetable:
        plan = as_wished(before, rows.problem)
        violations, wished = on_paper(rows.problem, after.model, plan).violations, plan.lots
    yield from (each.message for each in violations if not each.message.endswith(DIFFERS))
    cuts = []
    for period, way in np.argwhere((rows.plan.lots < wished * (1 - 1e-9)).T).tolist():
        lot = f"{rows.problem.items[way]} {period_words(after.problem, period)}"
        share = f"{number(rows.plan.lots[way, period])} of {number(wished[way, period])}"
        if rows.problem.locked_lots[way, period] > 0:
            yield f"Of your lot of {lot}, only {share} can be finished by that {period_noun(after.problem)}'s end."
        else:
            cuts.append(f"{lot} ({share})")
    if cuts:
        yield f"For lack of components or hours, {count(len(cuts), 'lot is', 'lots are')} cut: {listing(cuts)}."


def _missed_days(after: Result) -> Iterator[str]:
    problem, timetable = in_rows(after).problem, after.evaluation.timetable
    for way, period in off_day_lots(problem, timetable) if timetable else ():
        assert timetable
        wish, start = day_words(problem.days[locked_days(problem)[way, period]]), timetable.starts[way, period]
        why = lot_wait(after, way, period).text
        yield f"{problem.items[way]} starts on {time_words(problem, start)}, not on {wish}. {why}".rstrip()
