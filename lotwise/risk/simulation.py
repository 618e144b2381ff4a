"""Plays a fixed plan through many draws, a batch at a time, so that memory does not grow with their number."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lotwise.risk.draws import Luck, luck_of
from lotwise.risk.floor import Floor
from lotwise.risk.shipping import Book, Shipping, book_of
from lotwise.risk.stockroom import Stockroom
from lotwise.risk.variation import MOST_DRAWS, USUAL_DRAWS, Variation
from lotwise.risk.work import Work, work_of
from solver.model.evaluation import COST_PARTS
from solver.model.models import has_capacity
from solver.model.problem import Floats, ProblemError
from solver.model.result import Result
from solver.model.uncertainty import reaction_time_of
from solver.search.timed.relaxation import relaxed

QUANTILES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
LOW, MEDIAN, HIGH = 0, 2, 4
# A quantile is the mean of the batches' own, which from this size on is off by far less than it scatters.
_LEAST_BATCH, _LARGEST_BATCH = 250, 1_000
_BATCH_CELLS = 50_000  # small plants take larger batches, or the time would go on Python's overhead
_PAIRED = 2_000  # the draws whose totals are kept, to set two plans side by side


class Figures(NamedTuple):
    """Means over the draws, chances, and ranges, whose last axis is `QUANTILES`. Fill rates are shares."""

    cost_parts: Floats  # by `COST_PARTS`
    cost_range: Floats
    fill_range: Floats
    overtime_range: Floats
    demand: Floats  # by item
    missed_squared: Floats
    item_fill_range: Floats
    missed: Floats  # item x period: not shipped in its period
    miss_chance: Floats
    late: Floats  # still open at the period's end
    stock: Floats
    stock_range: Floats
    above_capacity: Floats  # resource x period
    overtime_chance: Floats
    slip_chance: Floats  # that work has to wait for a later period
    order_chance: Floats  # by customer order: that it is not complete when due
    order_missed: Floats


@dataclass(frozen=True, eq=False)
class Stress:
    result: Result
    variation: Variation
    draws: int
    figures: Figures
    fill_rates: Floats  # of each of the first draws
    costs: Floats

    @property
    def reaction_time(self) -> int:
        return _reaction_time(self.result, self.variation)

    @property
    def cost(self) -> float:
        return float(self.figures.cost_parts.sum())

    @property
    def overtime(self) -> float:
        return float(self.figures.above_capacity.sum()) * has_capacity(self.result.model)

    @property
    def fill_rate(self) -> float:
        return float(_filled(self.figures.missed.sum(keepdims=True), self.figures.demand.sum(keepdims=True)).item())

    @property
    def item_fill_rates(self) -> Floats:
        return _filled(self.figures.missed.sum(1), self.figures.demand)

    @property
    def item_errors(self) -> Floats:
        """The standard errors of `item_fill_rates`, which come of taking only so many draws."""
        figures = self.figures
        spread = np.sqrt((figures.missed_squared - figures.missed.sum(1) ** 2).clip(0) / self.draws)
        return np.divide(spread, figures.demand, out=np.zeros(len(spread)), where=figures.demand > 0)


def simulate(
    result: Result, variation: Variation, draws: int = USUAL_DRAWS, on_progress: Callable[[int], None] | None = None
) -> Stress:
    if not 1 <= draws <= MOST_DRAWS:
        raise ProblemError(f"The number of draws must be from 1 to {MOST_DRAWS:,}, not {draws:,}.")
    result = relaxed(result)
    work, book, luck = work_of(result), book_of(result), luck_of(result.problem, variation)
    size = min(max(_BATCH_CELLS // len(work.item), _LEAST_BATCH), _LARGEST_BATCH)
    batches, paired = -(-draws // size), np.zeros((2, 0))
    sums: list = [0.0] * len(Figures._fields)
    for first, end in pairwise(draws * batch // batches for batch in range(batches + 1)):
        figures, totals = _batch(result, variation, work, book, luck, range(first, end))
        sums = [so_far + (end - first) * new for so_far, new in zip(sums, figures, strict=True)]
        paired = np.hstack([paired, totals])[:, :_PAIRED]
        if on_progress:
            on_progress(end)
    return Stress(result, variation, draws, Figures(*(each / draws for each in sums)), *paired)


def _batch(
    result: Result, variation: Variation, work: Work, book: Book, luck: Luck, numbers: range
) -> tuple[Figures, Floats]:
    """The figures of these draws, and each one's fill rate and cost."""
    problem = result.problem
    room = Stockroom(result, _reaction_time(result, variation), len(numbers))
    floor = Floor(result, work, luck, numbers)
    shipping = Shipping(problem, book, variation.errors(problem), luck, numbers)
    costs = {part: np.zeros(len(numbers)) for part in COST_PARTS}
    overtime, periods = np.zeros(len(numbers)), []
    backlog_cost = np.where(np.isfinite(problem.backlog_cost), problem.backlog_cost, 0)
    for period in range(len(problem.periods)):
        room.open(period)
        floor.work(period, room)
        shipping.ship(period, room, floor)
        costs["disposal"] += _priced(problem.disposal_cost[room.perishables], room.dispose(period))
        costs["holding"] += _priced(problem.holding_cost, room.stock)
        costs["backlog"] += _priced(backlog_cost, shipping.late)
        if has_capacity(result.model):
            costs["overtime"] += _priced(problem.overtime_cost, floor.above_capacity)
            overtime += floor.above_capacity.sum(0)
        stocks = shipping.late.mean(1), room.stock.mean(1), _range(room.stock)
        periods.append(
            (*stocks, floor.above_capacity.mean(1), (floor.above_capacity > 0).mean(1), floor.slipped.mean(1))
        )
    costs["backlog"] += _priced(np.where(problem.may_lapse, problem.unmet_cost, 0), shipping.late)
    costs["setup"] += result.cost.setup
    costs["production"] += floor.extra_cost
    parts = np.array(list(costs.values()))
    cost, fill = parts.sum(0), _filled(shipping.missed.sum(0), shipping.demand.sum(0))
    late, stock, stock_range, above, overtime_chance, slip_chance = (
        np.stack(each, 1) for each in zip(*periods, strict=True)
    )
    figures = Figures(
        parts.mean(1), _range(cost), _range(fill), _range(overtime),
        shipping.demand.mean(1), (shipping.missed**2).mean(1), _range(_filled(shipping.missed, shipping.demand)),
        shipping.mean_missed, shipping.miss_chance, late, stock, stock_range,
        above, overtime_chance, slip_chance, shipping.order_chance, shipping.order_missed,
    )  # fmt: skip
    return figures, np.array([fill, cost])


def _reaction_time(result: Result, variation: Variation) -> int:
    return min(variation.reaction_time or reaction_time_of(result.problem), len(result.periods))


def _priced(prices: Floats, amounts: Floats) -> Floats:
    return np.einsum("i,id->d", prices, amounts)  # `@` would wake BLAS threads


def _filled(missed: Floats, demand: Floats) -> Floats:
    return 1 - np.divide(missed, demand, out=np.zeros(missed.shape), where=demand > 0).clip(0, 1)


def _range(values: Floats) -> Floats:
    """Over the last axis. Sorting is several times quicker than `np.quantile`."""
    count, ordered = values.shape[-1], np.sort(values)
    place = (QUANTILES * (count + 1) - 1).clip(0, count - 1)
    below, above = ordered[..., np.floor(place).astype(int)], ordered[..., np.ceil(place).astype(int)]
    return below + place % 1 * (above - below)
