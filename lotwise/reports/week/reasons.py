"""Why a lot differs from the current plan's: what would go wrong if that one action were left undone."""

import numpy as np

from lotwise.reports.reasons.headroom import headroom_of
from lotwise.reports.service.fill_rates import would_miss
from lotwise.reports.shop.ways import in_rows
from lotwise.reports.week.actions import CANCEL, KEEP, NEW, PULL_IN, PUSH_OUT, REROUTE, SET_UP, Action
from lotwise.text.formatting import number, quantity, when
from solver.model.flows import lines_in
from solver.model.models import has_capacity
from solver.model.problem import Floats
from solver.model.result import Result
from solver.rules.lot_sizes import lot_size

_HAIR = 1e-6


class Reasons:
    def __init__(self, result: Result) -> None:
        self.result = in_rows(result)
        self.problem, evaluation = self.result.problem, result.evaluation
        self.position = evaluation.stock - evaluation.late + evaluation.disposed.cumsum(1)
        self.regular = self.problem.capacity - self.result.evaluation.load

    def of(self, action: Action) -> str:
        if action.kind in (KEEP, SET_UP):
            return ""
        undone = self._undone(action, 0, 0)
        found = self._rule(action) or self._need(action) or self._hours(action)
        return found or self._components(action.item, undone) or self._economy(action, undone)

    def _rule(self, action: Action) -> str:
        problem, item = self.problem, action.item
        if any(not np.isnan(problem.locked_lots[item, at]) for at in (action.period, action.was_in) if at is not None):
            return "You have locked or forbidden this lot."
        if action.was_in is None:
            return ""
        if not problem.arrives_in_time[action.was_way, action.was_in]:
            return "As it was, it would arrive after the last period."
        if lot_size(problem, action.was_way, action.was, up=True) > action.was * (1 + _HAIR) + _HAIR:
            return f"{number(action.was)} breaks the minimum lot or the lot multiple."
        return ""

    def _need(self, action: Action) -> str:
        problem, item = self.problem, action.item
        now = self.position[item]
        then = now + self._arrived(action)
        for floor, lack in ((0.0, "be missing"), (problem.safety_stock[item], "be missing from the safety stock")):
            worse = (floor - then).clip(0) - (floor - now).clip(0)
            if (worse > _HAIR).any():
                period = int((worse > _HAIR).argmax())
                more = " more" * bool(now[period] < floor - _HAIR)
                amount = quantity(worse[period], problem.units[item])
                return f"Otherwise {amount}{more} would {lack} in {when(problem.periods[period])}."
        level = now - self.result.evaluation.disposed[item].cumsum()
        missed = would_miss(problem, item, level, level + then - now)
        return f"Otherwise {missed}." if missed else ""

    def _hours(self, action: Action) -> str:
        problem, way, period = self.problem, action.was_way, action.was_in
        if period is None or not has_capacity(self.result.model):
            return ""
        if (more := action.was - action.quantity * ((way, period) == (action.way, action.period))) <= 0:
            return ""
        room = headroom_of(self.result, False, True)
        setups = room.setup_hours(way, period)
        for resource in room.loaded(way):
            hours = room.more_hours(resource, way, period, more) + setups.get(resource, 0)
            above, name = hours - self.regular[resource, period], problem.resources[resource]
            if above > problem.max_overtime[resource, period] + _HAIR:
                lacking = number(above - problem.max_overtime[resource, period])
                return f"As it was, {name} would lack {lacking} h in {when(problem.periods[period])}."
            if min(above, hours) > _HAIR:
                return f"As it was, it would take {number(min(above, hours))} h of overtime on {name}."
        return ""

    def _components(self, item: int, undone: Floats) -> str:
        problem, sooner = self.problem, undone.cumsum()
        for component, each, _ in lines_in(problem, item, int(sooner.argmax())) if sooner.max() > _HAIR else ():
            lacking = (each * sooner - self.result.evaluation.stock[component]) * (sooner > _HAIR)
            if (lacking > _HAIR).any():
                period = problem.periods[int((lacking > _HAIR).argmax())]
                return f"As it was, it would need more {problem.items[component]} than is left in {when(period)}."
        return ""

    def _economy(self, action: Action, undone: Floats) -> str:
        """Nothing forces the action by itself."""
        if action.kind == REROUTE:
            return "It goes by another alternative, as part of the other changes."
        if action.kind == CANCEL:
            is_covered = (self.position[action.item, action.period :] > -_HAIR).all()
            return "Stock and other lots cover the need." if is_covered else "Part of the other changes."
        if action.kind in (NEW, PULL_IN) or undone.sum() < 0 and action.kind != PUSH_OUT:
            return "Made ahead of need, as part of the other changes."
        is_covered = (self.position[action.item][self._arrived(action) > _HAIR] > -_HAIR).all()
        if not is_covered:
            return "Part of the other changes."
        return "It is not needed so early." if action.kind == PUSH_OUT else "The smaller lot covers the need."

    def _arrived(self, action: Action) -> Floats:
        return self._undone(action, *self.problem.lead_time[[action.way, action.was_way]]).cumsum()

    def _undone(self, action: Action, lead: int, was_lead: int) -> Floats:
        """What the item's lots would be more, each so many periods after its start."""
        undone, horizon = np.zeros(len(self.problem.periods) + 1), len(self.problem.periods)
        undone[min(action.period + lead, horizon)] -= action.quantity
        undone[min((action.was_in or 0) + was_lead, horizon)] += action.was
        return undone[:-1]
