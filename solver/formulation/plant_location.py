"""The simple plant location formulation: each period's need is traced to the lots that supply it."""

import numpy as np

from solver.formulation.standard import Formulation
from solver.mip.builder import ABSENT, Builder, shifted
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance, ProblemError
from solver.rules.shop.special_lines import SpecialLines

_MOST_SHARES = 1_000_000


class PlantLocation(Formulation):
    """The standard formulation and `share[item, s, t]`: the part of period t's echelon need that is made in s.

    The textbook form makes lots the sum of their shares and meets every need on time. Here a lot may exceed its
    shares and a need may be behind, as far as deliveries are late, so that it holds under every planning rule.
    """

    def _write(self, builder: Builder) -> None:
        require_room_for_shares(self.problem)
        if len(further := self.problem.supplies[self.problem.supplies >= 0]):
            item = self.problem.items[further[0]]
            raise ProblemError(
                f"The plant location formulation does not cover alternatives ({item}): choose the standard one."
            )
        if item := SpecialLines().user(self.problem, self.model) or "":
            raise ProblemError(
                f"The plant location formulation does not cover {SpecialLines.name} ({item}): choose the standard one."
            )
        super()._write(builder)
        self._needed, could_be_behind = _on_time_need(self.problem, self.most_late)
        self._need = np.diff(self._needed, prepend=0)
        self._need[self._need < 1e-9 * self.unit] = 0  # rounding noise must not call for a setup
        self.behind = builder.variables("behind", could_be_behind, scale=self.unit)
        self._shares(builder)
        self._behind_only_if_late(builder)

    def _shares(self, builder: Builder) -> None:
        need, periods = self._need, np.arange(len(self.problem.periods))
        possible = (self.lot != ABSENT)[:, :, None] & (need > 0)[:, None, :] & (periods[:, None] <= periods)
        share = builder.variables("share", possible, upper=1)
        builder.rows(possible, (1, share), (-1, self.setup[:, :, None]), (-1, self.carried[:, :, None]), upper=0)
        met = builder.rows(need > 0, (1, self.behind), lower=need)
        builder.add(met[:, None, :], need[:, None, :], share)
        made = builder.rows(possible.any(2), (1, self.lot), lower=0)
        builder.add(made[:, :, None], -need[:, None, :], share)

    def _behind_only_if_late(self, builder: Builder) -> None:
        """Production is behind a new need only by the item's own late demand and by what its parents are behind."""
        there, lead = self.behind != ABSENT, self.problem.lead_time
        parent, component, quantity = self.problem.bom_arrays
        rows = builder.rows(there & (self._need > 0), (1, self.behind), (-1, shifted(self.late, -lead)), upper=0)
        builder.add(rows[component], -quantity[:, None], shifted(self.behind[parent], -lead[component]))
        builder.rows(there & (self._need == 0), (1, self.behind), (-1, shifted(self.behind, 1)), upper=0)

    def _columns_of(self, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        """Shares first in, first out."""
        made, needed, need = plan.lots.cumsum(1), self._needed[:, None, :], self._need[:, None, :]
        common = np.minimum(made[:, :, None], needed) - np.maximum((made - plan.lots)[:, :, None], needed - need)
        share = np.divide(common, need, out=np.zeros(common.shape), where=need > 0).clip(0, 1)
        return super()._columns_of(plan, evaluation) | {"share": share, "behind": (self._needed - made).clip(0)}


def share_count(problem: Instance) -> int:
    items, periods = problem.shape
    return items * periods * (periods + 1) // 2


def require_room_for_shares(problem: Instance) -> None:
    if share_count(problem) > _MOST_SHARES:
        raise ProblemError("This plant is too large for the plant location formulation: choose the standard one.")


def _on_time_need(problem: Instance, most_late: Floats) -> tuple[Floats, Bools]:
    """Item x start period: what must have started by then if nothing is late, and whether less may have."""
    lack = (problem.demand - problem.receipts).cumsum(1) - problem.initial_stock[:, None]
    may_wait = most_late > 0
    needed, behind = np.zeros(problem.shape), np.zeros(problem.shape, bool)
    for item in problem.parents_first:
        lead = int(problem.lead_time[item])
        starts = max(0, len(problem.periods) - lead)
        needed[item, :starts], behind[item, :starts] = lack[item, lead:].clip(0), may_wait[item, lead:]
        needed[item], behind[item] = np.maximum.accumulate(needed[item]), np.maximum.accumulate(behind[item])
        for component, quantity in problem.components_of[item]:
            lack[component] += quantity * needed[item]
            may_wait[component] |= behind[item]
    return needed, behind
