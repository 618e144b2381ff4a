"""One subproblem of Summerauer's decomposition: a level's items over a window of periods."""

from dataclasses import replace

import numpy as np

from solver.formulation.plant_location import PlantLocation
from solver.formulation.standard import Formulation
from solver.mip.builder import COST, Builder, shifted
from solver.mip.highs import Effort
from solver.mip.program import Program
from solver.mip.ranked import solve_ranked
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.published.summerauer.level import Level

_BY_PERIOD = (*Instance.arrays_over("items", "periods"), *Instance.arrays_over("resources", "periods"))


class _Subproblem(Formulation):
    """The formulation of a level's first periods, with an eye on the items that are planned before and after it."""

    def __init__(self, level: Level, problem: Instance, model: str, shortage_limit: float) -> None:
        self._level, self._end = level, len(problem.periods)
        super().__init__(problem, model, shortage_limit)

    def _write(self, builder: Builder) -> None:
        super()._write(builder)
        for ready in (self.setup, self.carried):  # a lot on a carried setup needs its components all the same
            builder.minimise(COST, self._level.extra_setup_cost[:, : self._end], ready)
        self._reserve_capacity(builder)
        self._within_components(builder)
        if has_carryover(self.model):
            self._share_carryovers(builder)

    def _reserve_capacity(self, builder: Builder) -> None:
        """Formula 12c. Components may be made early, so the hours for them need only add up over time."""
        problem, level, end = self.problem, self._level, self._end
        grid, hours = np.ones(problem.capacity.shape, bool), problem.capacity.mean(1, keepdims=True)
        saved, missing = (builder.variables(name, grid, scale=hours / 16) for name in ("saved", "missing"))
        builder.minimise(COST, level.missing_hour_cost[:, None], missing)
        rows = builder.rows(
            grid, (1, saved), (-1, shifted(saved, 1)), (-1, missing), (-1, builder.columns["overtime"]),
            upper=problem.capacity - level.reserved[:, :end],
        )  # fmt: skip
        builder.add(rows[:, None], (problem.unit_time + level.reserved_unit_time)[:, :, None], self.lot)
        builder.add(rows[:, None], problem.setup_time[:, :, None] + level.reserved_setup_time[:, :, :end], self.setup)
        builder.add(rows[:, None], level.reserved_setup_time[:, :, :end], self.carried)

    def _within_components(self, builder: Builder) -> None:
        most = self._level.most_started[:, : self._end]
        rows = builder.rows(np.isfinite(most), upper=most)
        builder.add(rows[:, :, None], np.tri(self._end), self.lot[:, None, :])

    def _share_carryovers(self, builder: Builder) -> None:
        level, end, uses = self._level, self._end, self.problem.uses.T
        builder.minimise(COST, level.carry_penalty[:, None], self.carried[:, 1:])
        builder.rows(uses @ ~level.may_carry[:, :end], (1, self.carried), upper=0)
        builder.rows(uses @ ~level.may_set_up[:, :end], (1, self.setup), upper=0)
        builder.rows(~level.may_pass[:, :end], (1, builder.columns["undisturbed"]), upper=0)


class _LocatedSubproblem(_Subproblem, PlantLocation):
    pass


def solve_window(
    level: Level, model: str, formulation_name: str, settled: Plan, end: int, shifted_in: Floats, effort: Effort
) -> Plan | None:
    """The level's plan up to period `end`, given its `settled` first periods and the demand shifted in from later."""
    cut = {field: getattr(level.problem, field)[:, :end].copy() for field in _BY_PERIOD}
    cut["demand"][:, -1] += shifted_in
    cut["locked_lots"][:, : settled.lots.shape[1]] = settled.lots
    problem = level.problem.replace(periods=level.problem.periods[:end], **cut)
    kind = _LocatedSubproblem if formulation_name == "plant-location" else _Subproblem
    for shortage_limit in (0, np.inf):  # the first is much the tighter, and nearly always holds a plan
        formulation = kind(level, problem, model, shortage_limit)
        values = solve_ranked(_with_setups_kept(formulation, settled), None, effort)
        if values is not None:
            return formulation.plan_of(values)
    return None


def _with_setups_kept(formulation: Formulation, settled: Plan) -> Program:
    """The last settled period may still gain a setup, to be carried into the window."""
    program, first = formulation.program, settled.lots.shape[1]
    lower, upper = np.append(program.lower, 0), np.append(program.upper, 0)  # the extra entry takes absent columns
    for columns, decided in (formulation.setup, settled.setup), (formulation.carried, settled.carried):
        lower[columns[:, :first]] = decided
        upper[columns[:, :first][:, :-1]] = decided[:, :-1]
    return replace(program, lower=lower[:-1], upper=upper[:-1])
