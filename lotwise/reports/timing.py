"""Why a lot starts when it does."""

from typing import Literal, NamedTuple

import numpy as np

from lotwise.data.provenance import period_noun
from lotwise.reports.days.dates import arrival_periods
from lotwise.reports.days.waits import lot_wait
from lotwise.reports.pegging import made_before, overlaps, pegs
from lotwise.reports.reasons.causes import Kind, Limit, merged
from lotwise.reports.reasons.headroom import Headroom, headroom_of, hold_on, unsteady
from lotwise.reports.reasons.lack import late_cause
from lotwise.reports.reasons.words import describe
from lotwise.reports.service.fill_rates import would_miss
from lotwise.reports.shop.running_order import slots, steps_in
from lotwise.reports.shop.ways import by_words, in_rows
from lotwise.text.formatting import count, listing, money, number, quantity, when
from solver.model.changeovers import changeovers_of
from solver.model.flows import batch_counts, lines_in
from solver.model.result import Result, Solution
from solver.rules.priorities import delivered_by_class, late_by_class

_HELD = {"lock": "This lot is locked at its quantity.", "freeze": "This lot is in a frozen period."}


class Reason(NamedTuple):
    """A finding has no limits. Those of all of a lot's reasons, lifted together, would make a better plan possible."""

    kind: Kind | Literal["in time", "late", "early", "surplus", "buffer", "open", "wait"]
    text: str
    limits: tuple[Limit, ...] = ()


class _Lot(NamedTuple):
    """`parts` maps each start period that would be just in time to the quantity needed for it."""

    result: Solution
    way: int
    period: int
    parts: dict[int, float]
    by: str  # words for the way, where the item has several

    @property
    def item(self) -> int:
        return int(self.result.problem.product[self.way])

    @property
    def lead(self) -> int:
        return int(arrival_periods(self.result, self.way, self.period)) - self.period

    @property
    def room(self) -> Headroom:
        return headroom_of(self.result, False, True)

    @property
    def size(self) -> float:
        return float(self.result.plan.lots[self.way, self.period])

    def amount(self, value: float) -> str:
        return quantity(value, self.result.problem.units[self.item])

    def when(self, periods: list[int]) -> str:
        return when(*(self.result.periods[period] for period in periods))

    def reason(self, kind: Kind, text: str, periods: list[int], resource: int = -1, hours: float = 0.0) -> Reason:
        return Reason(kind, text, (Limit(kind, self.item, tuple(periods), resource, hours),))


def lot_reasons(result: Result, way: int, period: int) -> list[Reason]:
    """How much of the lot is late and why, then how much is early and what a later start would run into."""
    rows = in_rows(result)
    lot = _Lot(rows, way, period, _needed_parts(rows, way, period), by_words(result.problem, way))
    in_time = Reason("in time", "This lot is not early: all of it is needed as soon as it arrives.")
    wait = lot_wait(result, way, period).text if result.evaluation.timetable else ""
    return ((_lateness(lot) + _why_early(lot)) or [in_time]) + [Reason("wait", wait)] * bool(wait)


def _lateness(lot: _Lot) -> list[Reason]:
    result, item = lot.result, lot.item
    arrival = min(lot.period + lot.lead, len(result.periods) - 1)
    net, still_open = result.problem, result.evaluation.late
    waiting, delivered = late_by_class(net, still_open)[:, item], delivered_by_class(net, still_open)[:, item]
    ahead = made_before(result, lot.way, lot.period) - result.evaluation.arrivals[item, :arrival].sum()
    late = min(lot.size, np.minimum(waiting[:, arrival - 1], delivered[:, arrival]).sum() - (ahead > 1e-6) * ahead)
    if not (arrival and late > 0):
        return []
    cause = late_cause(result, item, arrival - 1, arrival - 1)
    return [
        Reason("late", f"{lot.amount(late)} of this lot is for demand that is already late. {cause.text}", cause.limits)
    ]


def _why_early(lot: _Lot) -> list[Reason]:
    problem, period = lot.result.problem, lot.period
    early = {start: size for start, size in lot.parts.items() if start > period}
    surplus = lot.size - sum(lot.parts.values())
    reasons = [_earliness(lot, early)] if early else []
    if surplus > 1e-6 * lot.size:
        reasons.append(_surplus(lot, surplus))
    held = [Reason(limit.kind, _HELD[limit.kind], (limit,)) for limit in hold_on(problem, lot.way, period)]
    if not reasons:
        return held
    moves = _moves(lot, early)
    buffer = _as_buffer(lot, moves, surplus)
    if _rounds_up(lot, lot.parts.get(period, 0)):
        reasons.append(_lot_rule(lot, "It cannot be smaller"))
    elif reasons[-1].kind == "surplus" and _rounds_up(lot, lot.size - surplus):
        reasons.append(_lot_rule(lot, "That part is rounding"))
    elif not all(_is_allowed(lot, *each) for each in _after(lot, moves).items()):
        reasons.append(_lot_rule(lot, "It cannot be split as it is needed"))
    reasons += held + _obstacles(lot, moves) + _dearer_components(lot)
    return reasons + buffer if buffer or any(reason.limits for reason in reasons) else [*reasons, _last_resort(lot)]


def _as_buffer(lot: _Lot, moves: dict[int, float], surplus: float) -> list[Reason]:
    """What would become of the fill rate if the early parts started later, and the surplus not at all."""
    problem, evaluation = lot.result.problem, lot.result.evaluation
    level, lead = (evaluation.stock - evaluation.late)[lot.item], lot.lead
    then = level.copy()
    then[lot.period + lead :] -= surplus
    for start, size in moves.items():
        then[lot.period + lead : start + lead] -= size
    missed = would_miss(problem, lot.item, level, then)
    return [Reason("buffer", f"That stock is a buffer against the forecast error: without it, {missed}.")] * bool(
        missed
    )


def _surplus(lot: _Lot, amount: float) -> Reason:
    found = pegs(lot.result, lot.way, lot.period) if lot.result.evaluation.disposed[lot.item].any() else []
    fate = "within the horizon"
    if gone := sum(peg.quantity for peg in found if peg.disposed is not None and len(peg.path) == 1):
        fate = f"in time, and {'' if np.isclose(gone, amount) else lot.amount(gone) + ' '}is disposed of"
    return Reason("surplus", f"{lot.amount(amount)} of it is not needed {fate}.")


def _is_allowed(lot: _Lot, period: int, size: float) -> bool:
    return size <= 1e-9 or lot.room.allowed(lot.way, period, size) <= size * (1 + 1e-7)


def _rounds_up(lot: _Lot, needed: float) -> bool:
    """Whether the lot is the smallest that the item's rules allow for `needed`."""
    return lot.room.allowed(lot.way, lot.period, max(needed, 2e-9)) >= lot.size * (1 - 1e-7)


def _lot_rule(lot: _Lot, lead_in: str) -> Reason:
    problem = lot.result.problem
    rules = {"at least {}": problem.min_lot, "a multiple of {}": problem.lot_multiple}
    rules["at least {} after a setup"] = problem.min_after_setup
    rule = " and ".join(words.format(lot.amount(sizes[lot.way])) for words, sizes in rules.items() if sizes[lot.way])
    what = "each batch" if lot.size > problem.largest_batch[lot.way] else "a lot"
    return lot.reason("lot rule", f"{lead_in}: {what} must be {rule}.", [lot.period])


def _needed_parts(result: Solution, way: int, period: int) -> dict[int, float]:
    """What is disposed of takes its turn in the stock, but is no need."""
    problem, evaluation, item = result.problem, result.evaluation, result.problem.product[way]
    gone = evaluation.disposed[item]
    drawn = (evaluation.usage[item] + evaluation.delivered[item] + gone - problem.receipts[item]).cumsum()
    needed = np.maximum.accumulate((drawn + problem.safety_stock[item] - problem.initial_stock[item]).clip(0))
    each, made = np.diff(needed, prepend=0), made_before(result, way, period)
    uses = np.column_stack([(each - gone).clip(0), np.minimum(each, gone)]).ravel()
    parts: dict[int, float] = {}
    for use, (low, high) in overlaps(uses, (made, made + result.plan.lots[way, period])):
        due, is_disposal = divmod(use, 2)
        if not is_disposal:
            start = max(period, due - int(arrival_periods(result, way, period)) + period)
            parts[start] = parts.get(start, 0.0) + high - low
    return parts


def _earliness(lot: _Lot, early: dict[int, float]) -> Reason:
    problem, total = lot.result.problem, sum(early.values())
    holding = problem.holding_cost[lot.item] * sum(size * (start - lot.period) for start, size in early.items())
    share = "All of this lot is" if total >= lot.size * (1 - 1e-7) else f"{lot.amount(total)} of this lot is"
    needed = lot.when([start + lot.lead for start in early])
    text = f"{share} early: it is needed in {needed}. Holding it until then costs {money(holding)}."
    joined = [at for at in _moves(lot, early) if at not in early or lot.lead]
    following = [at for at in joined if lot.result.plan.lots[lot.way, at] > 0]
    return Reason(
        "early", text + f" Made later, it would go with the next lot, in {lot.when(following)}." * bool(following)
    )


def _moves(lot: _Lot, early: dict[int, float]) -> dict[int, float]:
    """Each early part would start just in time, or with the item's next lot if that comes sooner."""
    lots = lot.result.plan.lots[lot.way]
    following = next((at for at in range(lot.period + 1, len(lots)) if lots[at] > 0), None)
    moves: dict[int, float] = {}
    for start, size in early.items():
        target = min(start, following or start)
        moves[target] = moves.get(target, 0.0) + size
    return moves


def _after(lot: _Lot, moves: dict[int, float]) -> dict[int, float]:
    """The item's lots that the moves change, as they would then be."""
    lots = lot.result.plan.lots[lot.way]
    return {lot.period: lot.parts.get(lot.period, 0.0)} | {at: lots[at] + size for at, size in moves.items()}


def _obstacles(lot: _Lot, moves: dict[int, float]) -> list[Reason]:
    held = merged(limit for at in moves for limit in hold_on(lot.result.problem, lot.way, at))
    fixed, steady = (
        [Reason(limit.kind, describe(lot.room, [limit], lot.item), (limit,)) for limit in limits]
        for limits in (held, unsteady(lot.result, lot.way, _after(lot, moves)))
    )
    return (
        fixed
        + _saved_batches(lot, moves)
        + _saved_setups(lot, list(moves))
        + _kept_setups(lot, list(moves))
        + _full_resources(lot, moves)
        + steady
    )


def _saved_batches(lot: _Lot, moves: dict[int, float]) -> list[Reason]:
    problem, after = lot.result.problem, _after(lot, moves)
    sizes = np.array([list(after.values()), lot.result.plan.lots[lot.way, list(after)]])
    then, now = batch_counts(problem, sizes, lot.way).sum(1)
    has_price = problem.batch_time[:, lot.way].any() or problem.max_lot[lot.way]
    text = f"It fills its batches: made later, it would take {count(then - now, 'batch', 'batches')} more."
    return [lot.reason("batch", text, list(moves))] if has_price and then > now else []


def _saved_setups(lot: _Lot, targets: list[int]) -> list[Reason]:
    fresh = [at for at in targets if lot.room.needs_setup(lot.way, at)]
    reasons = []
    if fresh and lot.period not in lot.parts:
        # Nothing is needed now, so the lot's own setup could move with it. A carried setup cannot.
        if lot.result.plan.carried[lot.way, lot.period]:
            text = "It saves a setup by running on one that is carried over."
            reasons.append(lot.reason("carryover", text, [lot.period]))
        else:
            reasons += _better_changeover(lot, fresh[0])
        fresh = fresh[1:]
    cost, hours = np.reshape([_setup_in(lot, at) for at in fresh], (-1, 2)).sum(0)
    if cost > 0 or hours > 0:
        worth = money(cost) + (f" and {number(hours)} h" if hours else "")
        text = f"It saves {count(len(fresh), 'setup')}{lot.by} in {lot.when(fresh)}, worth {worth}."
        reasons.append(lot.reason("setup", text, fresh))
    return reasons


def _setup_in(lot: _Lot, period: int) -> tuple[float, float]:
    """What a setup in that period adds in cost and hours: in its place if it has one, or else in the cheapest."""
    problem = lot.result.problem
    cost, hours = problem.setup_cost[lot.way], 0.0
    for resource in problem.resources_of[lot.way]:
        more = 0.0, problem.setup_time[resource, lot.way]
        if changeovers_of(problem).sequenced[resource]:
            own = np.flatnonzero(steps_in(lot.result, resource, period)["way"] == lot.way)
            places = [at for at in slots(lot.result, resource, period, lot.way) if at.place in own or not len(own)]
            more = min((at.cost, at.hours + at.later_hours) for at in places)
        cost, hours = cost + more[0], hours + more[1]
    return cost, hours


def _better_changeover(lot: _Lot, later: int) -> list[Reason]:
    cost, hours = np.subtract(_setup_in(lot, later), _setup_in(lot, lot.period))
    more = [f"cost {money(cost)} more"] * bool(cost >= 0.005) + [f"take {number(hours)} h more"] * bool(hours >= 0.005)
    text = f"It fits the running order here: in {lot.when([later])} its changeovers would {listing(more)}."
    return [lot.reason("setup", text, [later])] if more else []


def _kept_setups(lot: _Lot, targets: list[int]) -> list[Reason]:
    room, problem = lot.room, lot.result.problem
    fresh = [at for at in targets if room.needs_setup(lot.way, at)]
    others = ((int(problem.product[other]), at) for at in fresh for other in sorted(room.interrupted(lot.way, at)))
    lost = merged(Limit("carryover", item, (at,)) for item, at in others)
    names = listing([problem.items[one.item] for one in lost])
    text = f"A later start would break the setup that is carried over for {names}."
    return [Reason("carryover", text, lost)] if lost else []


def _full_resources(lot: _Lot, moves: dict[int, float]) -> list[Reason]:
    problem, way, room, reasons = lot.result.problem, lot.way, lot.room, []
    fresh = [at for at in moves if room.needs_setup(way, at)]
    for resource in room.loaded(way):
        name, free = problem.resources[resource], room.free[resource]
        hours = {
            at: room.more_hours(resource, way, at, size) + room.setup_hours(way, at).get(resource, 0)
            for at, size in moves.items()
        }
        if full := [at for at in moves if hours[at] > free[at] * (1 + 1e-7) + 1e-9]:
            needed, left = sum(hours[at] for at in full), number(round(free[full].sum(), 4))
            text = f"{name} is too full in {lot.when(full)}: the work takes {number(needed)} h, and {left} h are free."
            crew = "" if problem.uses[resource, way] else "The setup crew "
            reasons.append(lot.reason("resource", crew + text, full, resource, needed))
        if taken := [at for at in fresh if room.engaged[resource, at] and problem.holds[resource, way]]:
            other = "a production order" if problem.outside_setups[resource, taken].all() else "other work"
            text = f"{name} needs its one changeover in {lot.when(taken)} for {other}."
            reasons.append(lot.reason("changeover", text, taken, resource))
    return reasons


def _dearer_components(lot: _Lot) -> list[Reason]:
    problem = lot.result.problem
    held = sum(
        amount * problem.holding_cost[component] for component, amount, _ in lines_in(problem, lot.way, lot.period)
    )
    if held and held >= problem.holding_cost[lot.item]:
        text = "It uses up components that cost at least as much to hold as the item itself."
        return [lot.reason("components", text, [lot.period])]
    return []


def _last_resort(lot: _Lot) -> Reason:
    problem = lot.result.problem
    if lot.result.evaluation.timetable and lot.period + 1 in lot.parts:
        later = f"a lot of the next {period_noun(problem)}"
        return Reason("open", f"No timetable was found in which {later} is there by the day it is needed.")
    if not problem.holding_cost[lot.item]:
        return Reason("open", "The item costs nothing to hold, so a later or smaller lot would save nothing.")
    if lot.result.status == "optimal":
        return Reason("open", "No single setup or resource forces this, but it is proven that no other plan is better.")
    return Reason("open", "No single setup or resource forces this. A longer search may change it.")
