"""Remedies, ranked by the orders that they save and then by cost, and what their prices rest on."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lotwise.data import changes as kinds
from lotwise.data.details import detail_figures
from lotwise.data.points import Case
from lotwise.data.provenance import unpriced_overtime
from lotwise.reports.customers.delays import UNNAMED, Delay, delay_words, delays, late_lines, order_count
from lotwise.reports.late_orders import lateness
from lotwise.reports.without_money import stand_in_sentence
from lotwise.text.formatting import count, listing, money, number, when
from solver.model.problem import Floats, Problem
from solver.model.result import Result
from solver.run.offers import overload

_SPARING_SHARE = 0.75  # of the hours of a simpler remedy


class Harm(NamedTuple):
    """How much worse a plan delivers than the one from before the trouble."""

    orders: int  # those that are later, less those that were late and are now on time
    overload: float  # hours that production orders need and do not get
    overflow: float  # space x periods
    late: float  # units x periods or days

    @property
    def weight(self) -> tuple[float, ...]:
        """What is worth a further remedy."""
        return self.orders, self.overload, self.overflow

    @property
    def is_gone(self) -> bool:
        return max(self.weight) <= 0


class Remedy(NamedTuple):
    """The changes and the extra cost of `case` are on top of the troubled scenario's."""

    case: Case
    title: str
    saved: int
    older: int  # of those, the ones that were late before the trouble
    cost: float  # more than with no remedy
    still_later: list[Delay]
    harm: Harm
    hours: float  # that it buys
    freed: float  # hours that production orders lack without it and get with it
    stored: float = 0  # the overflow that it ends


def harm(before: Result, after: Result) -> Harm:
    now = late_lines(after)
    open_orders = {late.order for late in now.values()}
    cured = [late for line, late in late_lines(before).items() if line not in now]
    cured = [late for late in cured if late.order == UNNAMED or late.order not in open_orders]
    return Harm(
        _later_orders(before, after) - order_count(cured),
        round(overload(after) - overload(before), 4),
        round(after.evaluation.overflow - before.evaluation.overflow, 4),
        round(float(lateness(after)[1].sum() - lateness(before)[1].sum()), 4),
    )


def needs_remedy(before: Result, after: Result) -> bool:
    return bool(delays(before, after)) or not harm(before, after)._replace(orders=0).is_gone


def ranked(before: Result, troubled: Result, trials: Sequence[Case]) -> list[Remedy]:
    """The trials that help, less those that another makes needless."""
    unaided, later = harm(before, troubled), _later_orders(before, troubled)
    remedies = []
    for case in trials:
        if case.changes and (left := harm(before, case.result)) < unaided:
            title = listing(list(_title_parts(troubled.problem, case)), 9)
            remedies.append(
                Remedy(
                    case,
                    title[0].upper() + title[1:],
                    saved := unaided.orders - left.orders,
                    min(saved, saved - later + _later_orders(before, case.result)),
                    case.total - troubled.cost.total,
                    delays(before, case.result),
                    left,
                    _added_hours(troubled.problem, case) + _overtime_hours(troubled.problem, case).sum(),
                    unaided.overload - left.overload,
                    unaided.overflow - left.overflow,
                )
            )
    remedies.sort(key=lambda remedy: (-remedy.saved, remedy.harm.overload, remedy.harm.overflow, remedy.cost))
    return [
        remedy
        for place, remedy in enumerate(remedies)
        if not any(_kinds(other) == _kinds(remedy) for other in remedies[:place])
        and not any(_makes_needless(other, remedy) for other in remedies)
    ]


def effect_sentence(remedy: Remedy) -> str:
    price = (
        "no more" if abs(remedy.cost) < 0.005 else f"{money(abs(remedy.cost))} {'more' if remedy.cost > 0 else 'less'}"
    )
    saves = f"Saves {count(remedy.saved, 'order')}" if remedy.saved else "Helps, but saves no whole order,"
    if not remedy.saved and remedy.freed > 0:
        saves = f"Gives production orders {number(remedy.freed)} h that they lack"
    elif not remedy.saved and remedy.stored > 0:
        saves = f"Cuts the overflow by {number(remedy.stored)}"
    saves += f" ({number(remedy.older)} late even before)" if remedy.older > 0 else ""
    later = remedy.still_later
    rest = f"Still later: {delay_words(remedy.case.result.problem, later)}." if later else "None is later than before."
    lacking = f" Production orders still lack {number(remedy.harm.overload)} h." if remedy.harm.overload > 0 else ""
    full = f" The overflow is still {number(remedy.harm.overflow)} more." if remedy.harm.overflow > 0 else ""
    return f"{saves} and costs {price}. {rest}{lacking}{full}"


def price_basis(problem: Problem, remedy: Remedy) -> list[str]:
    """The prices in a remedy's cost that are not the plant's own, and what the cost leaves out."""
    notes, rates = [], detail_figures(problem, "resources", "hourly_rate")
    priced: dict[tuple[str, str], dict[str, float]] = {}
    for change in remedy.case.changes:
        if isinstance(change, kinds.LimitOvertime | kinds.AddShift | kinds.Subcontract):
            resource, guessed = problem.resources.index(change.resource), change.resource in unpriced_overtime(problem)
            price = problem.overtime_cost[resource]
            source = "a stand-in" if guessed else "the overtime price, as a stand-in"
            if isinstance(change, kinds.AddShift) and rates[resource] > 0:
                price, source = rates[resource], "the hourly rate"
            if guessed or not isinstance(change, kinds.LimitOvertime):
                priced.setdefault((_HOURS[type(change)], source), {})[change.resource] = price
        elif note := _UNPRICED.get(type(change)):
            notes.append(note)
    for (what, source), prices in priced.items():
        span = " to ".join(dict.fromkeys(money(end(prices.values())) for end in (min, max)))
        notes.append(f"{what} on {listing(list(prices))} is priced at {span} an hour, {source}.")
    if remedy.case.extra_cost:
        apart = ", overtime apart," * (kinds.LimitOvertime in _kinds(remedy))
        notes.append(f"The added hours{apart} come to {money(remedy.case.extra_cost)}, which the cost includes.")
    return list(dict.fromkeys(notes))


def list_notes(troubled: Result, trials: Sequence[Case], remedies: Sequence[Remedy]) -> list[str]:
    """What holds for the whole list."""
    notes = []
    used = {kind for remedy in remedies for kind in _kinds(remedy)}
    tried = {
        case.name: bool(remedies and case.changes) and harm(troubled, case.result) < Harm(0, 0, 0, 0) for case in trials
    }
    for words, helps in (("Tried, with no use found", False), ("Left out, since another does better", True)):
        if idle := [name for kind, name in NAMES.items() if kind not in used and tried.get(name) is helps]:
            notes.append(f"{words}: {listing(idle, 9)}.")
    if remedies:
        notes.append("Costs are against the plan with no remedy, which puts no price on a shortage.")
        if lacking := overload(troubled):
            notes.append(f"That plan already counts {number(lacking)} h that production orders lack as overtime.")
        notes += filter(None, [stand_in_sentence(troubled.problem)])
    return notes


def shift_rates(problem: Problem) -> Floats:
    """By resource, what an hour of an extra shift costs."""
    rates = detail_figures(problem, "resources", "hourly_rate")
    return np.where(rates > 0, rates, problem.overtime_cost)


NAMES: dict[type, str] = {
    kinds.LimitOvertime: "overtime",
    kinds.AddShift: "extra shifts",
    kinds.ExpediteReceipt: "expediting receipts",
    kinds.LiftFreeze: "lifting the freeze",
    kinds.UseSafetyStock: "using safety stock",
    kinds.ForbidBacklog: "planning no backlog",
    kinds.ResizeStore: "a bigger store",
    kinds.ShortenChangeovers: "shorter changeovers",
    kinds.Subcontract: "subcontracting",
    kinds.BuyIn: "buying",
}
_HOURS: dict[type, str] = {
    kinds.LimitOvertime: "Overtime",
    kinds.AddShift: "A shift",
    kinds.Subcontract: "Subcontracted work",
}
_UNPRICED: dict[type, str] = {
    kinds.ExpediteReceipt: "No fee for expediting is counted.",
    kinds.LiftFreeze: "Changing lots that were fixed is counted as free.",
    kinds.UseSafetyStock: "The safety stock is given up for the whole horizon, with no price on the risk.",
    kinds.ResizeStore: "No rent is counted for the space.",
    kinds.ShortenChangeovers: "What it takes to shorten them is not counted.",
    kinds.BuyIn: "The price is a stand-in: a unit's hours at the overtime price. The supplier gets its components.",
}


def _later_orders(before: Result, after: Result) -> int:
    return order_count(delay.now for delay in delays(before, after))


def _kinds(remedy: Remedy) -> set[type]:
    return set(map(type, remedy.case.changes))


def _makes_needless(part: Remedy, whole: Remedy) -> bool:
    """It does as much with fewer means and hardly more hours, or it does more for no more money."""
    if _kinds(part) < _kinds(whole) and part.harm.weight <= whole.harm.weight:
        return whole.hours >= _SPARING_SHARE * part.hours
    is_priced = (_kinds(part) - _kinds(whole)).isdisjoint(_UNPRICED)  # else its cost is not all that it takes
    does_more = part.harm.weight != whole.harm.weight and np.less_equal(part.harm.weight, whole.harm.weight).all()
    return is_priced and bool(does_more) and part.cost <= whole.cost + 0.005


def _added_hours(problem: Problem, case: Case) -> float:
    return float(case.result.problem.capacity.sum() - problem.capacity.sum())


def _overtime_hours(problem: Problem, case: Case) -> Floats:
    """Resource x period: those worked beyond the old limit, within the new one."""
    worked = np.minimum(case.result.evaluation.overtime, case.result.problem.max_overtime)[: len(problem.resources)]
    return (worked - problem.max_overtime).clip(0)


def _title_parts(problem: Problem, case: Case) -> Iterator[str]:
    for kind in dict.fromkeys(map(type, case.changes)):
        changes = [change for change in case.changes if type(change) is kind]
        where = listing(list(dict.fromkeys(getattr(change, "resource", "") for change in changes)))
        if kind is kinds.LimitOvertime:
            yield f"work {number(_overtime_hours(problem, case).sum())} h of overtime on {where}"
        elif shifts := [change for change in changes if isinstance(change, kinds.AddShift)]:
            yield f"add {number(sum(shift.hours * len(shift.periods) for shift in shifts))} h of shifts on {where}"
        elif bought := [change for change in changes if isinstance(change, kinds.Subcontract)]:
            periods = when(*dict.fromkeys(change.period for change in bought))
            yield f"subcontract {number(sum(change.hours for change in bought))} h of {where} in {periods}"
        elif stores := [change for change in changes if isinstance(change, kinds.ResizeStore)]:
            had = dict(zip(problem.stores, map(number, problem.store_capacity), strict=True))
            sizes = [f"{each.store} from {had[each.store]} to {number(each.capacity)}" for each in stores]
            yield f"enlarge {listing(sizes)}"
        elif isinstance(first := changes[0], kinds.ShortenChangeovers):
            yield f"shorten changeovers on {listing(first.resources)} by {number(first.percent)}%"
        elif items := [item for change in changes if isinstance(change, kinds.BuyIn) for item in change.items]:
            yield f"buy {listing(items)} as well"
        elif len(changes) > 1:
            yield f"expedite {count(len(changes), 'receipt')}"
        else:
            words = changes[0].describe()
            yield words[0].lower() + words[1:]
