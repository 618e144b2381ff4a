"""The constant safety stocks with which a lot-sizing rule, or a plan's timing, reaches the target fill rates."""

from collections.abc import Callable

import numpy as np

from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, Problem
from solver.model.uncertainty import Surprises, allowed_misses, expected_misses, has_target, surprises_of
from solver.rules.evaluate import evaluate

_AMPLE = 5  # standard deviations: more stock gains nothing that shows
_CLOSE = 0.01  # standard deviations: a stock so near the least one will do
_TRIES, _HALVINGS = 8, 20


def with_constant_stocks(problem: Instance, rule: Callable[[Instance], Plan]) -> Instance:
    """The problem with safety stocks in place of its targets: about the least with which the rule reaches them.

    None is below the item's own. Where no stock reaches a target, the item may miss what it must, and as much
    again as the target allows. The rule's lots move with the stocks, so all items are tried together.
    """
    if not (items := has_target(problem)).any():
        return problem
    plain = problem.replace(fill_rate=0)

    def stocked(stocks: Floats) -> Instance:
        safety_stock = problem.safety_stock.copy()
        safety_stock[items] = stocks
        return plain.replace(safety_stock=safety_stock)

    def level_with(stocks: Floats) -> Floats:
        found = evaluate(plain, "mlls", rule(stocked(stocks)))
        return (found.stock - found.late)[items]

    return stocked(_Search(problem, items).stocks(level_with))


def constant_for_timing(problem: Problem, evaluation: Evaluation) -> Floats:
    """By item, the least safety stock that reaches its target if lots arrive in the periods in which the plan's do,
    each just large enough to keep that stock until the next. nan where there is no target, or no stock reaches it.
    """
    items, found = has_target(problem), np.full(len(problem.items), np.nan)
    surprises, arrivals = _surprises(problem, items), evaluation.arrivals[items]
    without_lots = (evaluation.stock - evaluation.late)[items] - arrivals.cumsum(1)
    lowest = np.where(arrivals > 0, lowest_until_next(without_lots, arrivals > 0), np.inf)

    def level(stocks: Floats) -> Floats:
        return without_lots + np.maximum.accumulate((stocks[:, None] - lowest).clip(0), 1)

    def reaches(stocks: Floats) -> Bools:
        return expected_misses(surprises, level(stocks)).sum(1) <= allowed

    allowed = allowed_misses(problem)[items] + 1e-9 * surprises.forecast.sum(1)
    most = 2 * _AMPLE * surprises.spread.max(1)
    found[items] = np.where(reaches(most), _least(reaches, np.zeros(len(most)), most), np.nan)
    return found


def lowest_until_next(level: Floats, arrives: Bools) -> Floats:
    """Item x period: the lowest level from then until just before the next arrival."""
    lowest = level.copy()
    for period in reversed(range(level.shape[1] - 1)):
        later = np.where(arrives[:, period + 1], np.inf, lowest[:, period + 1])
        lowest[:, period] = np.minimum(level[:, period], later)
    return lowest


def _surprises(problem: Problem, items: Bools) -> Surprises:
    return Surprises(*(each[items] for each in surprises_of(problem)))


class _Search:
    """Each try takes it that the level will move as the stock does, and else halves what is left to search."""

    def __init__(self, problem: Instance, items: Bools) -> None:
        self.surprises, self.allowed = _surprises(problem, items), allowed_misses(problem)[items]
        self.scale, self.own = self.surprises.spread.max(1), problem.safety_stock[items]
        self.most = self.own + _AMPLE * self.scale
        self.too_soon = np.arange(len(problem.periods)) < problem.lead_time[items, None]

    def stocks(self, level_with: Callable[[Floats], Floats]) -> Floats:
        low, high, stocks, failures = self.own, self.most, self.own, np.zeros(len(self.own))
        for _ in range(_TRIES):
            guess, is_enough = self._guess(stocks, level_with(stocks))
            low = np.where(is_enough, low, stocks)
            high = np.where(is_enough, stocks, np.where(stocks < high, high, self.most))
            is_settled = is_enough & (stocks - np.maximum(guess, low) <= _CLOSE * self.scale) | (low >= self.most)
            if is_settled.all():
                return stocks
            failures = np.where(is_enough, 0, failures + 1)
            guess += _CLOSE * self.scale * np.where(failures > 1, 3**failures, 0.1)
            halfway = np.where(high < self.most, (low + high) / 2, high)
            stocks = np.where(is_settled, stocks, np.where((low < guess) & (guess < high), guess, halfway))
        return np.where(high < self.most, high, stocks)

    def _guess(self, stocks: Floats, level: Floats) -> tuple[Floats, Bools]:
        """The least stocks that should do, and whether these do. Where a stock cannot be kept, more will not help."""
        is_stuck = self.too_soon | (level < (stocks - 1e-6 * self.scale)[:, None])
        unavoidable = (expected_misses(self.surprises, level) * is_stuck).sum(1)
        allowed = np.where(unavoidable < self.allowed, self.allowed, unavoidable + self.allowed)

        def reaches(others: Floats) -> Bools:
            return expected_misses(self.surprises, level + (others - stocks)[:, None] * ~is_stuck).sum(1) <= allowed

        return _least(reaches, self.own, self.most), reaches(stocks)


def _least(is_enough: Callable[[Floats], Bools], low: Floats, high: Floats) -> Floats:
    high = np.where(is_enough(low), low, high)
    for _ in range(_HALVINGS):
        holds = is_enough(middle := (low + high) / 2)
        low, high = np.where(holds, low, middle), np.where(holds, middle, high)
    return high
