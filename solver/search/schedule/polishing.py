"""Polishing jobs: small MIPs and LPs on the best plan. They know every rule, and alone can trade for service."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solver.first_plans.construct import repaired
from solver.first_plans.economic import economic_lots
from solver.formulation.improve import best_quantities, improve, refitted
from solver.formulation.neighbourhoods import cells, lots_around, with_carryovers
from solver.formulation.standard import Formulation
from solver.mip.builder import read
from solver.mip.highs import Effort
from solver.mip.ranked import solve_ranked
from solver.model.changeovers import order_of
from solver.model.evaluation import Evaluation
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Bools, Instance, Ints
from solver.model.uncertainty import has_target
from solver.rules.evaluate import evaluate
from solver.rules.rulebook import has_shop_rules
from solver.rules.shop.blocks import arc_count
from solver.run.search import Candidate
from solver.search.objective import is_too_dear
from solver.search.schedule.families import related_items, related_ways
from solver.search.schedule.jobs import Budget, Finding, Job
from solver.search.schedule.sharing import Account

WHOLE_LP_CELLS = 4_000  # up to here a linear program over all lots is quick
RELAXED_SECONDS = 0.03  # what the LP relaxation of a small plant takes
WINDOWS = (3, 5, 8, 16, 52)  # periods; the fewer, the more items
FIRST_SLICE_CELLS = 50.0  # adapts until a slice takes the time aimed at
SLICES_PER_RUN, SLICE_SECONDS = 40, (0.1, 0.6)  # many small slices beat a few large ones
POLISH_NODES, POLISH_GAP = 100, 2e-5  # most gains come in the first nodes
AIM_AT_TROUBLE = 0.5  # the odds that a slice ends at a shortage or shortfall
MOST_SLICED_ARCS = 150_000  # possible changeovers; with more, the order is held and slices change only quantities
HELD_LP_CELLS = 30_000  # under shop rules, up to here the linear program for a plan's setups is worth its time
LAST_WORD_SHARE = 0.15  # the MIP buys service at any cost, so annealing ends a run that falls short


class Polisher:
    def __init__(self, budget: Budget, random: np.random.Generator) -> None:
        self.budget, self.search, self.random, self.problem = budget, budget.search, random, budget.search.problem
        self.account = Account()
        self._formulation: Formulation | None = None
        self._is_shop = has_shop_rules(self.problem)
        self._size = dict.fromkeys(WINDOWS, FIRST_SLICE_CELLS)
        self._aim = float(np.clip(budget.total / SLICES_PER_RUN, *SLICE_SECONDS))  # seconds per MIP

    @property
    def holds_order(self) -> bool:
        """Whether the plant has so many possible changeovers that slices leave setups and order as they are."""
        return arc_count(self.problem, self.search.model) > MOST_SLICED_ARCS

    @property
    def formulation(self) -> Formulation:
        shortage = self.search.best.evaluation.shortage_limit
        known = self._formulation or Formulation(self.problem, self.search.model, shortage, self.holds_order)
        self._formulation = known.tightened(shortage)
        return self._formulation

    def finisher(self) -> Callable[[Plan], Plan]:
        """A function for any thread that makes a plan fit, with the best quantities for its setups if that is quick."""
        problem, search = self.problem, self.search
        in_order = self._is_shop or has_target(problem).any()
        if problem.demand.size > (HELD_LP_CELLS if in_order else WHOLE_LP_CELLS):
            return lambda plan: repaired(problem, search.model, plan)
        if in_order:
            return partial(self._finish_in_order, Formulation(problem, search.model, order_held=True))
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

    def _finish_in_order(self, formulation: Formulation, plan: Plan) -> Plan:
        """It keeps every setup and the running order, unless no quantities make them fit."""
        search = self.search

        def fitted(plan: Plan) -> Candidate:
            effort = Effort(search.remaining, search.over, quick=True, nodes=POLISH_NODES)
            return refitted(search, formulation, Candidate(plan, evaluate(self.problem, search.model, plan)), effort)

        found = fitted(plan)
        return (found if found.evaluation.feasible else fitted(repaired(self.problem, search.model, plan))).plan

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

        return Job(RELAXED_SECONDS, work)

    def level_by_level(self, give_up: Callable[[], bool]) -> Job:
        """Economic lots with no compiled code, made to fit, and mended until they deliver as well as the best plan."""
        problem, search, finish, (random,) = self.problem, self.search, self.finisher(), self.random.spawn(1)
        service = np.add(search.best.evaluation.service, 1e-6)

        def work() -> Finding:
            found, formulation = search.assess(finish(Plan.from_lots(economic_lots(problem, search.model)))), None
            while found.evaluation.feasible and any(found.evaluation.service > service) and not give_up():
                formulation = formulation or Formulation(problem, search.model, found.evaluation.shortage_limit)
                setups = self._setups(found, int(random.choice(WINDOWS[:3])), random, 1.0)
                effort = Effort(min(self._aim, search.remaining), search.over, quick=True, nodes=POLISH_NODES)
                found = improve(search, formulation, found, effort, setups, lots_around(problem, setups))
            return lambda _: search.offer(found.plan)

        return Job(self._aim, work)

    @property
    def can_refine(self) -> bool:
        """The MIP buys service at any cost, so annealing has the last word in a run that falls short."""
        budget = self.budget
        return not any(self.search.best.evaluation.service) or budget.left >= LAST_WORD_SHARE * budget.total

    def refinement(self) -> Job:
        start, formulation = self.search.best, self.formulation
        window = int(self.random.choice(WINDOWS))
        setups = self._setups(start, window, self.random, AIM_AT_TROUBLE)
        lots, seconds = lots_around(self.problem, setups), self.budget.deadline(3 * self._aim)
        effort = Effort(
            seconds,
            self.search.over,
            quick=True,
            nodes=POLISH_NODES,
            gap=POLISH_GAP,
            seed=int(self.random.integers(2**31)),
        )

        def work() -> Finding:
            found = improve(self.search, formulation, start, effort, setups & (not formulation.order_held), lots)

            def apply(took: float) -> None:
                if self.budget.timed:
                    size = self._size[window] * float(np.clip(self._aim / took, 0.3, 3)) ** 0.25
                    self._size[window] = min(max(size, 8), self.problem.demand.size)
                self.merge(start, found)

            return apply

        return Job(self._aim, work)

    def _setups(self, start: Candidate, window: int, random: np.random.Generator, aimed: float) -> Bools:
        """A family of items over some periods, with the odds `aimed` just before a shortage or shortfall."""
        problem, (items, horizon), evaluation = self.problem, self.problem.shape, start.evaluation
        count = min(items, max(1, round(self._size[window] / min(window, horizon))))
        length = min(horizon, max(2, round(self._size[window] / count)))
        item, end = random.integers([0, length // 2], [items, horizon + length // 2 + 1]).tolist()
        troubles = np.argwhere(evaluation.short + evaluation.below_safety + _misses(problem, evaluation) > 0)
        if len(troubles) and random.random() < aimed:
            item, period = troubles[random.integers(len(troubles))]
            end = period + 1 - problem.lead_time[item] + random.integers(1 + length // 3)
        end = int(np.clip(end, length, horizon))
        if self._is_shop:
            chosen = related_ways(problem, int(item), count, start.plan.lots[:, end - length : end].sum(1) > 0, random)
        else:
            chosen = related_items(problem, int(item), count, random)[:count]
        setups = cells(problem, chosen, end - length, end)
        return with_carryovers(problem, start.plan, setups) if has_carryover(self.search.model) else setups

    def merge(self, start: Candidate, found: Candidate) -> None:
        """Offers what was found, and where the best plan has moved on since `start`, the same changes to that."""
        if found is start or is_too_dear(start.evaluation, found.evaluation):
            return
        if (best := self.search.best).plan is not start.plan:
            self.search.offer(_with_changes(best, start, found))
        self.search.offer(found.plan)


def _misses(problem: Instance, evaluation: Evaluation) -> Bools:
    """Item x period: where an item that misses its target has less stock than it usually has."""
    level = evaluation.stock - evaluation.late
    return (evaluation.beyond_target > 0)[:, None] & (level <= level.mean(1, keepdims=True)) & (problem.demand > 0)


def _with_changes(best: Candidate, start: Candidate, found: Candidate) -> Plan:
    now, was, new = best.plan, start.plan, found.plan
    setup = np.where(new.setup != was.setup, new.setup, now.setup)
    carried = np.where(new.carried != was.carried, new.carried, now.carried)
    lots = (now.lots + new.lots - was.lots).round(9).clip(0)
    disposals = best.evaluation.disposed + found.evaluation.disposed - start.evaluation.disposed
    order = _merged_order(*(order_of(each.evaluation.sequence) for each in (best, start, found)))
    return Plan(lots, setup, carried, order, None if new.disposals is None else disposals.round(9).clip(0))


def _merged_order(now: Ints, was: Ints, new: Ints) -> Ints:
    """The new order on each resource and period in which it has changed, and elsewhere the present one."""

    def pairs(order: Ints) -> set[tuple[int, ...]]:
        opens = np.diff(order[:, :2], axis=0, prepend=-1).any(1)
        return set(map(tuple, np.column_stack([order, np.where(opens, -1, np.roll(order[:, 2], 1))]).tolist()))

    changed = {pair[:2] for pair in pairs(was) ^ pairs(new)}
    return np.vstack([new[[(resource, period) in changed for resource, period, _ in new.tolist()]], now])
