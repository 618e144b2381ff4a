"""Stock in a batch of draws: what arrives, what spoils, and what is made up for after the reaction time."""

import numpy as np

from lotwise.risk.grouping import Calendar, summed
from solver.model.instance import net_of_orders
from solver.model.problem import Floats, Ints
from solver.model.result import Result
from solver.rules.shop.shelf_life import fresh_stock, life_of


class Stockroom:
    """Arrays are item x draw."""

    def __init__(self, result: Result, reaction_time: int, draws: int) -> None:
        problem, planned = net_of_orders(result.problem), result.evaluation
        self._receipts, self._reaction_time = result.problem.receipts.copy(), reaction_time
        self._receipts[:, 0] += problem.initial_stock
        self.noise = 1e-6 + 1e-9 * (result.plan.lots + problem.demand + planned.usage).sum(1, keepdims=True)
        horizon, shape = len(problem.periods), (len(problem.items), draws)
        self.stock, self._arrived, self._surplus = np.zeros((3, *shape))
        self._coming, self._corrections = Calendar(horizon, shape), Calendar(horizon, shape)
        self._corrects = reaction_time < horizon
        self.perishables = kept = np.flatnonzero(problem.perishes)
        self._life, self._disposals = life_of(problem)[kept], planned.disposed[kept]
        self._dated = problem.expiring[kept].cumsum(1) * (np.arange(horizon) < self._life[:, None])
        expired = (planned.stock + planned.disposed - fresh_stock(problem, planned.arrivals))[kept]
        self._early_disposals = (self._disposals - expired.clip(0)).clip(0)
        self._fresh, self._ageing = np.zeros((len(kept), draws)), Calendar(horizon, (len(kept), draws))

    def open(self, period: int) -> None:
        self._arrived[:] = self._receipts[:, period, None] + self._coming.pop(period)
        if self._corrects:
            lack = self._corrections.pop(period) - self._surplus
            self._arrived += lack.clip(0)
            self._surplus = (-lack).clip(0)
        self.stock += self._arrived

    def shares(self, items: Ints, wanted: Floats) -> Floats:
        """Of what is wanted, the share that is in stock."""
        stock = self.stock[items]
        return np.divide(stock, wanted, out=np.ones(wanted.shape), where=wanted > stock + self.noise[items])

    def issue(self, items: Ints, amounts: Floats) -> None:
        self.stock[items] = (self.stock[items] - amounts).clip(0)

    def expect(self, period: int, arrival: Ints, items: Ints, good: Floats, lost: Floats) -> None:
        now = arrival == period
        found, sums = summed(items[now], good[now])
        self.stock[found] = (self.stock[found] + sums).clip(0)
        self._arrived[found] += sums
        self._coming.add(arrival[~now], items[~now], good[~now])
        self.note_surprise(arrival, items, lost)

    def note_surprise(self, periods: Ints, items: Ints, lack: Floats) -> None:
        """One reaction time later, a lack is made up for and a surplus is taken off the supply."""
        if self._corrects and lack.any():
            self._corrections.add(periods + self._reaction_time, items, lack)

    def trim(self, spoken_for: Floats) -> None:
        """Takes off the surplus that is due, as far as there is stock that nobody waits for."""
        if self._corrects:
            cut = np.minimum(self._surplus, (self.stock - spoken_for).clip(0))
            self._surplus -= cut
            self.stock -= cut
            self._arrived = (self._arrived - cut).clip(0)

    def dispose(self, period: int) -> Floats:
        """By perishable item: what expires, and what the plan disposes of before its time."""
        items, stock, arrived = self.perishables, self.stock[self.perishables], self._arrived[self.perishables]
        self._ageing.add(period + self._life, np.arange(len(items)), arrived)
        self._fresh += arrived - self._ageing.pop(period)
        kept = (
            np.minimum(stock, self._fresh - self._dated[:, period, None]) - self._early_disposals[:, period, None]
        ).clip(0)
        self.stock[items] = kept
        # Expiry is seen coming from the stock's arrival, so its correction is not later than that of its cause.
        seen = np.maximum(period - self._life, max(0, period + 1 - self._reaction_time))
        self.note_surprise(seen, items, stock - kept - self._disposals[:, period, None])
        return stock - kept
