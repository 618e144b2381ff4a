"""A plan under way in the general annealer, with the times of its lots.

What is taken too early or delivered late costs little at first, so that lots can pass each other. Its weight grows
wherever it stays, and everywhere towards the end.
"""

from dataclasses import replace

import numpy as np

from solver.model.current import frozen_ranks
from solver.model.plan import Plan
from solver.model.problem import Bools, Instance
from solver.rules.evaluate import evaluate
from solver.search.general.days import DAYS_PER_PERIOD, days_of, starts_and_overtime, times_of
from solver.search.general.layout import starts_in
from solver.search.general.numbering import numbering_of, usual_need
from solver.search.general.walker import Walker, sizes_in
from solver.search.objective import Weights
from solver.search.timed.relaxation import Relaxation
from solver.timetable.urgency import latest_starts

WORTH = 0.03  # of a setup: the least that a period's need counts for, if holding it costs less
WEIGHT, HARD_FROM, HARDEST = (0.3, 1.2), 0.85, 1e5  # in that worth: up to the last part of a run, and at its end
GROWTH, FADING = 1.25, 0.94  # of a weight in a stage, where something is amiss and where not
MENDING = 6  # the growth in a stage once the run has ended
AIMED = 0.5  # so many moves start where something is amiss, for each that starts anywhere
DISORDER = 300  # setups: the price of a frozen lot that leaves its place in the order, or a locked one its day
OVERRUN = 10  # setups: the first weight of a whole period's


class TimedWalker(Walker):
    move_odds = np.array([2, 8, 1, 1, 1, 1, 5])

    def __init__(
        self, relaxation: Relaxation, problem: Instance, model: str, start: Plan, weights: Weights, seed: int,
        within: Bools | None = None, softness: float = 1.0,
    ) -> None:  # fmt: skip
        """`problem` is the relaxation with its days. With less `softness`, every weight is higher from the start."""
        setup, items = sizes_in(problem).setup_cost, numbering_of(problem).items
        paper = evaluate(relaxation.problem, model, replace(start, starts=None))
        given = np.zeros((0, 4)) if start.starts is None else start.starts
        times, turns = times_of(problem, given, latest_starts(problem, start.lots, paper), start.overtime)
        days = days_of(problem, weights, relaxation.may_slip, frozen_ranks(relaxation.given), DISORDER * setup)
        super().__init__(problem, model, start, weights, seed, within, (days, times, turns))
        needs = usual_need(problem)[items].clip(1e-9)
        self._worth = np.maximum(problem.holding_cost[items], WORTH * setup / needs)[:, None] / softness
        self._day_price = weights.lateness[-1] / DAYS_PER_PERIOD
        self._starts, self._within = self.state.starts, np.ones(problem.shape, bool) if within is None else within
        self.settle(0.0)

    def settle(self, progress: float) -> None:
        gaps, spans = self.state.times.gaps, self.state.times.spans
        least = WEIGHT[0] * (WEIGHT[1] / WEIGHT[0]) ** min(progress / HARD_FROM, 1)
        least *= HARDEST ** max(0.0, (progress - HARD_FROM) / (1 - HARD_FROM))
        growth = MENDING if progress >= 1 else GROWTH
        for cells, weight, amiss, worth, most in (
            (gaps, "weight", "lacking", self._worth, 1e15),
            (gaps, "late_weight", "late", self._worth / self._day_price, 1.0),
            (spans, "weight", "overrun", OVERRUN * self.sizes.setup_cost, 1e18),
        ):
            grown = cells[weight] * np.where(cells[amiss] > 0, growth, FADING)
            cells[weight] = np.minimum(np.maximum(grown, least * worth), most)
        if progress > HARD_FROM:  # no plan can be had with a lack, so it must come to cost more than being late
            gaps["weight"] = np.maximum(
                gaps["weight"], self._worth * gaps["late_weight"].max() * self._day_price / self._worth.max()
            )
        aimed = starts_in(self.problem, self._amiss())
        times = min(int(AIMED * len(self._starts) / max(1, len(aimed))), 20)
        self.state = self.state._replace(starts=np.concatenate([self._starts, np.tile(aimed, times)]))

    def aim_at(self, slots: Bools) -> None:
        self.settle(1.0)
        super().aim_at(slots)
        self.state = self.state._replace(starts=np.append(self.state.starts, starts_in(self.problem, self._amiss())))

    def plan(self) -> Plan:
        plan = super().plan()
        starts, overtime = starts_and_overtime(self.problem, self.state.times, (plan.lots > 0) | plan.setup)
        return replace(plan, starts=starts, overtime=overtime)

    def _amiss(self) -> Bools:
        """Way x period: the lots that bring or take what is lacking or late, or that overrun."""
        problem, times, numbers = self.problem, self.state.times, numbering_of(self.problem)
        lacks, is_late = ((times.gaps[name] > 0)[numbers.item_of] for name in ("lacking", "late"))
        arrival = (np.arange(lacks.shape[1]) + problem.lead_time[:, None]).clip(max=lacks.shape[1] - 1)
        cells = np.take_along_axis(lacks | is_late, arrival, 1)
        cells[:, :-1] |= cells[:, 1:]
        np.logical_or.at(cells, problem.links[0], lacks[problem.links[1]])
        np.logical_or.at(cells, numbers.route_row, times.spans["overrun"][numbers.route_resource] > 0)
        return cells & self._within
