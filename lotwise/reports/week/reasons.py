"""Why a lot differs from the current plan's: what would go wrong if that one action were left undone."""

import numpy as np

from lotwise.reports.week.actions import CANCEL, KEEP, NEW, PULL_IN, PUSH_OUT, Action
from lotwise.text.formatting import number, quantity, when
from solver.model.models import has_capacity
from solver.model.problem import Floats
from solver.model.result import Result

_HAIR = 1e-6


class Reasons:
    def __init__(self, result: Result) -> None:
        self.result, self.problem = result, result.problem
        evaluation = result.evaluation
        self.position = evaluation.stock - evaluation.late
        self.regular = result.problem.capacity - evaluation.load

    def of(self, action: Action) -> str:
        if action.kind == KEEP:
            return ""
        undone = np.zeros(len(self.problem.periods))  # what the item's lots would be more
        undone[action.period] -= action.quantity
        undone[action.was_in or 0] += action.was
        found = self._rule(action) or self._need(action.item, undone) or self._hours(action, undone)
        return found or self._components(action.item, undone) or self._economy(action, undone)

    def _rule(self, action: Action) -> str:
        problem, item = self.problem, action.item
        if any(not np.isnan(problem.locked_lots[item, at]) for at in (action.period, action.was_in) if at is not None):
            return "You have locked or forbidden this lot."
        if action.was_in is None:
            return ""
        if not problem.arrives_in_time[item, action.was_in]:
            return "As it was, it would arrive after the last period."
        step = problem.lot_multiple[item]
        if action.was < problem.min_lot[item] - _HAIR or (
            step and abs(action.was / step - round(action.was / step)) > _HAIR
        ):
            return f"{number(action.was)} breaks the minimum lot or the lot multiple."
        return ""

    def _need(self, item: int, undone: Floats) -> str:
        problem, now = self.problem, self.position[item]
        then = now + self._arrived(item, undone)
        for floor, lack in ((0.0, "be missing"), (problem.safety_stock[item], "be missing from the safety stock")):
            worse = (floor - then).clip(0) - (floor - now).clip(0)
            if (worse > _HAIR).any():
                period = int((worse > _HAIR).argmax())
                more = " more" * bool(now[period] < floor - _HAIR)
                amount = quantity(worse[period], problem.units[item])
                return f"Otherwise {amount}{more} would {lack} in {when(problem.periods[period])}."
        return ""

    def _hours(self, action: Action, undone: Floats) -> str:
        problem, item, period = self.problem, action.item, action.was_in
        if period is None or undone[period] <= 0 or not has_capacity(self.result.model):
            return ""
        plan = self.result.plan
        is_set_up = plan.setup[item, period] or plan.carried[item, period]
        for resource in problem.resources_of[item]:
            hours = problem.unit_time[resource, item] * undone[period] + problem.setup_time[resource, item] * (
                not is_set_up
            )
            above, name = hours - self.regular[resource, period], problem.resources[resource]
            if above > problem.max_overtime[resource, period] + _HAIR:
                lacking = number(above - problem.max_overtime[resource, period])
                return f"As it was, {name} would lack {lacking} h in {when(problem.periods[period])}."
            if min(above, hours) > _HAIR:
                return f"As it was, it would take {number(min(above, hours))} h of overtime on {name}."
        return ""

    def _components(self, item: int, undone: Floats) -> str:
        problem, sooner = self.problem, undone.cumsum()
        for component, each in problem.components_of[item] if sooner.max() > _HAIR else ():
            lacking = (each * sooner - self.result.evaluation.stock[component]) * (sooner > _HAIR)
            if (lacking > _HAIR).any():
                period = problem.periods[int((lacking > _HAIR).argmax())]
                return f"As it was, it would need more {problem.items[component]} than is left in {when(period)}."
        return ""

    def _economy(self, action: Action, undone: Floats) -> str:
        """Nothing forces the action by itself."""
        if action.kind == CANCEL:
            is_covered = (self.position[action.item, action.period :] > -_HAIR).all()
            return "Stock and other lots cover the need." if is_covered else "Part of the other changes."
        if action.kind in (NEW, PULL_IN) or undone.sum() < 0 and action.kind != PUSH_OUT:
            return "Made ahead of need, as part of the other changes."
        is_covered = (self.position[action.item][self._arrived(action.item, undone) > _HAIR] > -_HAIR).all()
        if not is_covered:
            return "Part of the other changes."
        return "It is not needed so early." if action.kind == PUSH_OUT else "The smaller lot covers the need."

    def _arrived(self, item: int, undone: Floats) -> Floats:
        lead = min(int(self.problem.lead_time[item]), len(undone))
        return np.concatenate([np.zeros(lead), undone.cumsum()[: len(undone) - lead]])
