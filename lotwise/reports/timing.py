"""Why a lot starts when it does."""

from typing import Literal, NamedTuple

import numpy as np

from lotwise.reports.pegging import overlaps
from lotwise.reports.reasons.causes import Kind, Limit, merged
from lotwise.reports.reasons.headroom import headroom_of, hold_on, unsteady
from lotwise.reports.reasons.lack import late_cause
from lotwise.reports.reasons.words import describe
from lotwise.text.formatting import count, listing, money, number, quantity, when
from solver.model.result import Result
from solver.rules.lot_sizes import lot_size
from solver.rules.priorities import delivered_by_class, late_by_class
from solver.rules.production_orders import net_of_orders

_HELD = {"lock": "This lot is locked at its quantity.", "freeze": "This lot is in a frozen period."}


class Reason(NamedTuple):
    """A finding has no limits. Those of all of a lot's reasons, lifted together, would make a better plan possible."""

    kind: Kind | Literal["in time", "late", "early", "surplus", "open"]
    text: str
    limits: tuple[Limit, ...] = ()


class _Lot(NamedTuple):
    """`parts` maps each start period that would be just in time to the quantity needed for it."""

    result: Result
    item: int
    period: int
    parts: dict[int, float]

    @property
    def size(self) -> float:
        return float(self.result.plan.lots[self.item, self.period])

    def amount(self, value: float) -> str:
        return quantity(value, self.result.problem.units[self.item])

    def when(self, periods: list[int]) -> str:
        return when(*(self.result.periods[period] for period in periods))

    def reason(self, kind: Kind, text: str, periods: list[int], resource: int = -1, hours: float = 0.0) -> Reason:
        return Reason(kind, text, (Limit(kind, self.item, tuple(periods), resource, hours),))


def lot_reasons(result: Result, item: int, period: int) -> list[Reason]:
    """How much of the lot is late and why, then how much is early and what a later start would run into."""
    lot = _Lot(result, item, period, _needed_parts(result, item, period))
    in_time = Reason("in time", "This lot is not early: all of it is needed as soon as it arrives.")
    return (_lateness(lot) + _why_early(lot)) or [in_time]


def _lateness(lot: _Lot) -> list[Reason]:
    result, item = lot.result, lot.item
    arrival = lot.period + int(result.problem.lead_time[item])
    net, still_open = net_of_orders(result.problem), result.evaluation.late
    waiting, delivered = late_by_class(net, still_open)[:, item], delivered_by_class(net, still_open)[:, item]
    late = min(lot.size, np.minimum(waiting[:, arrival - 1], delivered[:, arrival]).sum())
    if not (arrival and late):
        return []
    cause = late_cause(result, item, arrival - 1, arrival - 1)
    return [
        Reason("late", f"{lot.amount(late)} of this lot is for demand that is already late. {cause.text}", cause.limits)
    ]


def _why_early(lot: _Lot) -> list[Reason]:
    problem, item, period = lot.result.problem, lot.item, lot.period
    early = {start: size for start, size in lot.parts.items() if start > period}
    surplus = lot.size - sum(lot.parts.values())
    reasons = [_earliness(lot, early)] if early else []
    if surplus > 1e-6 * lot.size:
        reasons.append(Reason("surplus", f"{lot.amount(surplus)} of it is not needed within the horizon."))
    held = [Reason(limit.kind, _HELD[limit.kind], (limit,)) for limit in hold_on(problem, item, period)]
    if not reasons:
        return held
    moves = _moves(lot, early)
    if _rounds_up(lot, lot.parts.get(period, 0)):
        reasons.append(_lot_rule(lot, "It cannot be smaller"))
    elif reasons[-1].kind == "surplus" and _rounds_up(lot, lot.size - surplus):
        reasons.append(_lot_rule(lot, "That part is rounding"))
    elif not all(_is_allowed(lot, size) for size in _after(lot, moves).values()):
        reasons.append(_lot_rule(lot, "It cannot be split as it is needed"))
    reasons += held + _obstacles(lot, moves) + _dearer_components(lot)
    return reasons if any(reason.limits for reason in reasons) else [*reasons, _last_resort(lot)]


def _is_allowed(lot: _Lot, size: float) -> bool:
    return lot_size(lot.result.problem, lot.item, size, up=True) <= size * (1 + 1e-7)


def _rounds_up(lot: _Lot, needed: float) -> bool:
    """Whether the lot is the smallest that the item's rules allow for `needed`."""
    return lot_size(lot.result.problem, lot.item, max(needed, 2e-9), up=True) >= lot.size * (1 - 1e-7)


def _lot_rule(lot: _Lot, lead_in: str) -> Reason:
    problem = lot.result.problem
    rules = {"at least": problem.min_lot[lot.item], "a multiple of": problem.lot_multiple[lot.item]}
    rule = " and ".join(f"{words} {lot.amount(size)}" for words, size in rules.items() if size)
    return lot.reason("lot rule", f"{lead_in}: a lot must be {rule}.", [lot.period])


def _needed_parts(result: Result, item: int, period: int) -> dict[int, float]:
    problem, evaluation = net_of_orders(result.problem), result.evaluation
    drawn = (evaluation.usage[item] + evaluation.delivered[item] - problem.receipts[item]).cumsum()
    needed = np.maximum.accumulate((drawn + problem.safety_stock[item] - problem.initial_stock[item]).clip(0))
    made = result.plan.lots[item, : period + 1].cumsum()
    parts: dict[int, float] = {}
    for due, (low, high) in overlaps(np.diff(needed, prepend=0), (made[-2] if period else 0.0, made[-1])):
        start = max(period, due - int(problem.lead_time[item]))
        parts[start] = parts.get(start, 0.0) + high - low
    return parts


def _earliness(lot: _Lot, early: dict[int, float]) -> Reason:
    problem, total = lot.result.problem, sum(early.values())
    holding = problem.holding_cost[lot.item] * sum(size * (start - lot.period) for start, size in early.items())
    share = "All of this lot is" if total >= lot.size * (1 - 1e-7) else f"{lot.amount(total)} of this lot is"
    needed = lot.when([start + int(problem.lead_time[lot.item]) for start in early])
    return Reason("early", f"{share} early: it is needed in {needed}. Holding it until then costs {money(holding)}.")


def _moves(lot: _Lot, early: dict[int, float]) -> dict[int, float]:
    """Each early part would start just in time, or with the item's next lot if that comes sooner."""
    lots = lot.result.plan.lots[lot.item]
    following = next((at for at in range(lot.period + 1, len(lots)) if lots[at] > 0), None)
    moves: dict[int, float] = {}
    for start, size in early.items():
        target = min(start, following or start)
        moves[target] = moves.get(target, 0.0) + size
    return moves


def _after(lot: _Lot, moves: dict[int, float]) -> dict[int, float]:
    """The item's lots that the moves change, as they would then be."""
    lots = lot.result.plan.lots[lot.item]
    return {lot.period: lot.parts.get(lot.period, 0.0)} | {at: lots[at] + size for at, size in moves.items()}


def _obstacles(lot: _Lot, moves: dict[int, float]) -> list[Reason]:
    room = headroom_of(lot.result, False, True)
    held = merged(limit for at in moves for limit in hold_on(lot.result.problem, lot.item, at))
    fixed, steady = (
        [Reason(limit.kind, describe(room, [limit], lot.item), (limit,)) for limit in limits]
        for limits in (held, unsteady(lot.result, lot.item, _after(lot, moves)))
    )
    return (
        fixed + _saved_setups(lot, list(moves)) + _kept_setups(lot, list(moves)) + _full_resources(lot, moves) + steady
    )


def _saved_setups(lot: _Lot, targets: list[int]) -> list[Reason]:
    problem, plan, item = lot.result.problem, lot.result.plan, lot.item
    fresh = [at for at in targets if not (plan.setup[item, at] or plan.carried[item, at])]
    reasons = []
    if fresh and lot.period not in lot.parts:
        # Nothing is needed now, so the lot's own setup could move with it. A carried setup cannot.
        if plan.carried[item, lot.period]:
            text = "It saves a setup by running on one that is carried over."
            reasons.append(lot.reason("carryover", text, [lot.period]))
        fresh = fresh[1:]
    if fresh and (problem.setup_cost[item] or problem.setup_time[:, item].any()):
        cost, hours = len(fresh) * problem.setup_cost[item], len(fresh) * problem.setup_time[:, item].sum()
        worth = money(cost) + (f" and {number(hours)} h" if hours else "")
        text = f"It saves {count(len(fresh), 'setup')} in {lot.when(fresh)}, worth {worth}."
        reasons.append(lot.reason("setup", text, fresh))
    return reasons


def _kept_setups(lot: _Lot, targets: list[int]) -> list[Reason]:
    room, names = headroom_of(lot.result, False, True), lot.result.problem.items
    fresh = [at for at in targets if room.needs_setup(lot.item, at)]
    lost = merged(Limit("carryover", other, (at,)) for at in fresh for other in sorted(room.interrupted(lot.item, at)))
    text = f"A later start would break the setup that is carried over for {listing([names[one.item] for one in lost])}."
    return [Reason("carryover", text, lost)] if lost else []


def _full_resources(lot: _Lot, moves: dict[int, float]) -> list[Reason]:
    problem, item, room, reasons = lot.result.problem, lot.item, headroom_of(lot.result, False, True), []
    fresh = [at for at in moves if room.needs_setup(item, at)]
    for resource in room.route(item):
        name, free, unit = problem.resources[resource], room.free[resource], problem.unit_time[resource, item]
        hours = {at: size * unit + room.setup_hours(item, at).get(resource, 0) for at, size in moves.items()}
        if full := [at for at in moves if hours[at] > free[at] * (1 + 1e-7) + 1e-9]:
            needed, left = sum(hours[at] for at in full), number(round(free[full].sum(), 4))
            text = f"{name} is too full in {lot.when(full)}: the work takes {number(needed)} h, and {left} h are free."
            reasons.append(lot.reason("resource", text, full, resource, needed))
        if taken := [at for at in fresh if room.engaged[resource, at]]:
            other = (
                "a production order" if net_of_orders(problem).outside_setups[resource, taken].all() else "other work"
            )
            text = f"{name} needs its one changeover in {lot.when(taken)} for {other}."
            reasons.append(lot.reason("changeover", text, taken, resource))
    return reasons


def _dearer_components(lot: _Lot) -> list[Reason]:
    problem = lot.result.problem
    held = sum(amount * problem.holding_cost[component] for component, amount in problem.components_of[lot.item])
    if held and held >= problem.holding_cost[lot.item]:
        text = "It uses up components that cost at least as much to hold as the item itself."
        return [lot.reason("components", text, [lot.period])]
    return []


def _last_resort(lot: _Lot) -> Reason:
    problem = lot.result.problem
    if not problem.holding_cost[lot.item]:
        return Reason("open", "The item costs nothing to hold, so a later or smaller lot would save nothing.")
    if lot.result.status == "optimal":
        return Reason("open", "No single setup or resource forces this, but it is proven that no other plan is better.")
    return Reason("open", "No single setup or resource forces this. A longer search may change it.")
