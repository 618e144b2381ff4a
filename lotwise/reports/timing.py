"""Why a lot starts when it does."""

from typing import Literal, NamedTuple

import numpy as np

from lotwise.reports.pegging import overlaps
from lotwise.reports.reasons.lack import late_cause
from lotwise.text.formatting import count, money, number, quantity, when
from solver.model.models import has_capacity, has_small_buckets
from solver.model.result import Result
from solver.rules.lot_sizes import lot_size
from solver.rules.priorities import delivered_by_class, late_by_class
from solver.rules.production_orders import net_of_orders

Kind = Literal[
    "in time", "late", "early", "lock", "lot rule", "setup", "carryover", "resource", "components", "surplus", "open"
]


class Reason(NamedTuple):
    kind: Kind
    text: str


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
    cause = late_cause(result, item, arrival - 1, arrival - 1).text
    return [Reason("late", f"{lot.amount(late)} of this lot is for demand that is already late. {cause}")]


def _why_early(lot: _Lot) -> list[Reason]:
    problem, item, period = lot.result.problem, lot.item, lot.period
    early = {start: size for start, size in lot.parts.items() if start > period}
    surplus = lot.size - sum(lot.parts.values())
    reasons = [_earliness(lot, early)] if early else []
    if surplus > 1e-6 * lot.size:
        reasons.append(Reason("surplus", f"{lot.amount(surplus)} of it is not needed within the horizon."))
    if not np.isnan(problem.locked_lots[item, period]):
        return [*reasons, Reason("lock", "This lot is locked at its quantity.")]
    if not reasons:
        return []
    if _rounds_up(lot, lot.parts.get(period, 0)):
        reasons.append(_lot_rule(lot, "It cannot be smaller"))
        if period in lot.parts:
            return reasons
    elif reasons[-1].kind == "surplus" and _rounds_up(lot, lot.size - surplus):
        reasons.append(_lot_rule(lot, "That part is rounding"))
    return reasons + (_obstacles(lot, early) or [_last_resort(lot)])


def _rounds_up(lot: _Lot, needed: float) -> bool:
    """Whether the lot is the smallest that the item's rules allow for `needed`."""
    return lot_size(lot.result.problem, lot.item, max(needed, 2e-9), up=True) >= lot.size * (1 - 1e-7)


def _lot_rule(lot: _Lot, lead_in: str) -> Reason:
    problem = lot.result.problem
    rules = {"at least": problem.min_lot[lot.item], "a multiple of": problem.lot_multiple[lot.item]}
    rule = " and ".join(f"{words} {lot.amount(size)}" for words, size in rules.items() if size)
    return Reason("lot rule", f"{lead_in}: a lot must be {rule}.")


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


def _obstacles(lot: _Lot, early: dict[int, float]) -> list[Reason]:
    """What it would take to start each early part just in time, or with the item's next lot if that comes sooner."""
    problem, plan, item = lot.result.problem, lot.result.plan, lot.item
    following = next((at for at in range(lot.period + 1, len(problem.periods)) if plan.lots[item, at] > 0), None)
    moves: dict[int, float] = {}
    for start, size in early.items():
        target = min(start, following or start)
        moves[target] = moves.get(target, 0.0) + size
    locked = [at for at in moves if not np.isnan(problem.locked_lots[item, at])]
    moves = {at: size for at, size in moves.items() if at not in locked}
    reasons = [Reason("lock", f"Its lot in {lot.when(locked)} is locked or forbidden.")] if locked else []
    return reasons + _saved_setups(lot, list(moves)) + _full_resources(lot, moves)


def _saved_setups(lot: _Lot, targets: list[int]) -> list[Reason]:
    problem, plan, item = lot.result.problem, lot.result.plan, lot.item
    fresh = [at for at in targets if not (plan.setup[item, at] or plan.carried[item, at])]
    reasons = []
    if fresh and lot.period not in lot.parts:
        # Nothing is needed now, so the lot's own setup could move with it. A carried setup cannot.
        if plan.carried[item, lot.period]:
            reasons.append(Reason("carryover", "It saves a setup by running on one that is carried over."))
        fresh = fresh[1:]
    if fresh and (problem.setup_cost[item] or problem.setup_time[:, item].any()):
        cost, hours = len(fresh) * problem.setup_cost[item], len(fresh) * problem.setup_time[:, item].sum()
        worth = money(cost) + (f" and {number(hours)} h" if hours else "")
        reasons.append(Reason("setup", f"It saves {count(len(fresh), 'setup')} in {lot.when(fresh)}, worth {worth}."))
    return reasons


def _full_resources(lot: _Lot, moves: dict[int, float]) -> list[Reason]:
    result, item = lot.result, lot.item
    problem, plan, reasons = result.problem, result.plan, []
    ready, outside = plan.setup[item] | plan.carried[item], net_of_orders(problem).outside_setups
    for resource in problem.resources_of[item] if has_capacity(result.model) else []:
        name, on = problem.resources[resource], problem.uses[resource]
        free = (problem.capacity[resource] - result.evaluation.load[resource]).clip(0)
        unit, setup = problem.unit_time[resource, item], problem.setup_time[resource, item]
        hours = {at: size * unit + setup * (not ready[at]) for at, size in moves.items()}
        if full := [at for at in moves if hours[at] > free[at] * (1 + 1e-7) + 1e-9]:
            needed, left = number(sum(hours[at] for at in full)), number(round(free[full].sum(), 4))
            text = f"{name} is too full in {lot.when(full)}: the work takes {needed} h, and {left} h are free."
            reasons.append(Reason("resource", text))
        elif has_small_buckets(result.model) and (
            taken := [at for at in moves if not ready[at] and plan.setup[on, at].any()]
        ):
            reasons.append(
                Reason("resource", f"{name} needs its one changeover in {lot.when(taken)} for another item.")
            )
        elif has_small_buckets(result.model) and (
            taken := [at for at in moves if outside[resource, at] and not ready[at]]
        ):
            text = f"{name} needs its one changeover in {lot.when(taken)} for a production order."
            reasons.append(Reason("resource", text))
    return reasons


def _last_resort(lot: _Lot) -> Reason:
    problem = lot.result.problem
    held = sum(amount * problem.holding_cost[component] for component, amount in problem.components_of[lot.item])
    if held and held >= problem.holding_cost[lot.item]:
        return Reason("components", "It uses up components that cost at least as much to hold as the item itself.")
    if not problem.holding_cost[lot.item]:
        return Reason("open", "The item costs nothing to hold, so a later or smaller lot would save nothing.")
    if lot.result.status == "optimal":
        return Reason(
            "open", "No single setup or resource forces this, but it is proven that no other plan is cheaper."
        )
    return Reason("open", "No single setup or resource forces this. A longer search may change it.")
