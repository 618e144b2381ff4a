"""Polishing jobs: small MIPs and LPs on the best plan. They know every rule, and alone can trade for service."""

from collections.abc import Callable

import numpy as np

from solver.first_plans.construct import repaired
from solver.first_plans.economic import economic_lots
from solver.formulation.improve import best_quantities, improve
from solver.formulation.neighbourhoods import cells, lots_around, with_carryovers
from solver.formulation.standard import Formulation
from solver.mip.builder import read
from solver.mip.highs import Effort
from solver.mip.ranked import solve_ranked
from solver.model.evaluation import Evaluation
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools
from solver.run.search import Candidate
from solver.search import tuning
from solver.search.schedule.families import related_items
from solver.search.schedule.jobs import Account, Budget, Finding, Job, relative_gain


class Polisher:
    def __init__(self, budget: Budget, random: np.random.Generator) -> None:
        self.budget, self.search, self.random, self.problem = budget, budget.search, random, budget.search.problem
        self.account = Account()
        self.before_use: Callable[[], None] = lambda: None  # brings the best plan up to date
        self._formulation: Formulation | None = None
        self._size = dict.fromkeys(tuning.WINDOWS, tuning.FIRST_SLICE_CELLS)
        self._aim = float(np.clip(budget.total / tuning.SLICES_PER_RUN, *tuning.SLICE_SECONDS))  # seconds per MIP

    @property
    def formulation(self) -> Formulation:
        shortage = self.search.best.evaluation.shortage_limit
        self._formulation = (self._formulation or Formulation(self.problem, self.search.model, shortage)).tightened(
            shortage
        )
        return self._formulation

    def finisher(self) -> Callable[[Plan], Plan]:
        """A function for any thread that makes a plan fit, with the best quantities for its setups if that is quick."""
        problem, search = self.problem, self.search
        if problem.demand.size > tuning.WHOLE_LP_CELLS:
            return lambda plan: repaired(problem, search.model, plan)
        usual = self.formulation

        def finish(plan: Plan) -> Plan:
            start = search.assess(repaired(problem, search.model, plan))
            if not start.evaluation.feasible:
                return plan
            formulation, shortage = usual, start.evaluation.shortage_limit
            if shortage > usual.shortage_limit:
                formulation = Formulation(problem, search.model, shortage)
            return best_quantities(search, formulation, start, Effort(search.remaining, search.over)).plan

        return finish

    def from_relaxation(self) -> Job:
        """A setup wherever the LP has a lot. With cheap setups and full resources, annealing does not get this far."""
        formulation, finish = self.formulation, self.finisher()
        effort = Effort(self.budget.deadline(self._aim), self.search.over)

        def work() -> Finding:
            solution = solve_ranked(formulation.program.relaxed(), None, effort)
            if solution is None:
                return lambda _: None
            lots = read(solution, formulation.lot)
            plan = finish(Plan.from_lots(np.where(lots > 1e-7 * formulation.unit, lots, 0)))
            return lambda _: self.search.offer(plan)

        return Job(tuning.RELAXED_SECONDS, work)

    def level_by_level(self, give_up: Callable[[], bool]) -> Job:
        """Economic lots with no compiled code, made to fit, and mended until they deliver as well as the best plan."""
        problem, search, finish, (random,) = self.problem, self.search, self.finisher(), self.random.spawn(1)
        service = np.add(search.best.evaluation.service, 1e-6)

        def work() -> Finding:
            found, formulation = search.assess(finish(Plan.from_lots(economic_lots(problem, search.model)))), None
            while found.evaluation.feasible and any(found.evaluation.service > service) and not give_up():
                formulation = formulation or Formulation(problem, search.model, found.evaluation.shortage_limit)
                setups = self._setups(found, int(random.choice(tuning.WINDOWS[:3])), random, 1.0)
                effort = Effort(min(self._aim, search.remaining), search.over, quick=True, nodes=tuning.POLISH_NODES)
                found = improve(search, formulation, found, effort, setups, lots_around(problem, setups))
            return lambda _: search.offer(found.plan)

        return Job(self._aim, work)

    def neighbourhood(self) -> Job:
        self.before_use()
        start, formulation = self.search.best, self.formulation
        window = int(self.random.choice(tuning.WINDOWS))
        setups = self._setups(start, window, self.random, tuning.AIM_AT_TROUBLE)
        seconds = self.budget.deadline(3 * self._aim)
        effort = Effort(
            seconds,
            self.search.over,
            quick=True,
            nodes=tuning.POLISH_NODES,
            gap=tuning.POLISH_GAP,
            seed=int(self.random.integers(2**31)),
        )

        def work() -> Finding:
            found = improve(self.search, formulation, start, effort, setups, lots_around(self.problem, setups))

            def apply(took: float) -> None:
                if self.budget.timed:
                    size = self._size[window] * float(np.clip(self._aim / took, 0.3, 3)) ** 0.25
                    self._size[window] = min(max(size, 8), self.problem.demand.size)
                self.before_use()
                before = self.search.best.evaluation
                self._merge(start, found)
                self.account.book(took, relative_gain(before, self.search.best.evaluation))

            return apply

        return Job(self._aim, work)

    def _setups(self, start: Candidate, window: int, random: np.random.Generator, aimed: float) -> Bools:
        """A family of items over some periods, with the odds `aimed` just before a shortage or shortfall."""
        problem, (items, horizon), evaluation = self.problem, self.problem.shape, start.evaluation
        count = min(items, max(1, round(self._size[window] / min(window, horizon))))
        length = min(horizon, max(2, round(self._size[window] / count)))
        item, end = random.integers([0, length // 2], [items, horizon + length // 2 + 1]).tolist()
        troubles = np.argwhere((evaluation.short > 0) | (evaluation.below_safety > 0))
        if len(troubles) and random.random() < aimed:
            item, period = troubles[random.integers(len(troubles))]
            end = period + 1 - problem.lead_time[item] + random.integers(1 + length // 3)
        end = int(np.clip(end, length, horizon))
        setups = cells(problem, related_items(problem, int(item), count, random)[:count], end - length, end)
        return with_carryovers(problem, start.plan, setups) if has_carryover(self.search.model) else setups

    def _merge(self, start: Candidate, found: Candidate) -> None:
        """Offers what was found, and where the best plan has moved on since `start`, the same changes to that."""
        if found is start or _is_too_dear(start.evaluation, found.evaluation):
            return
        now, was, new = self.search.best.plan, start.plan, found.plan
        if now is not was:
            setup, carried = new.setup != was.setup, new.carried != was.carried
            lots = (now.lots + new.lots - was.lots).round(9).clip(0)
            self.search.offer(
                Plan(lots, np.where(setup, new.setup, now.setup), np.where(carried, new.carried, now.carried))
            )
        self.search.offer(new)


def _is_too_dear(before: Evaluation, after: Evaluation) -> bool:
    """The MIP buys a hair of service at any cost."""
    rise = after.objective / max(before.objective, 1e-9) - 1
    return rise > tuning.EXCHANGE * relative_gain(before, after) / tuning.SERVICE_WEIGHT
