"""A lot is 0 or at least the item's minimum, and a whole multiple of its pack size."""

import math

import numpy as np

from solver.mip.builder import ABSENT, Builder
from solver.model.batches import smallest_lots
from solver.model.evaluation import Evaluation
from solver.model.models import has_carryover
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of
from solver.rules.shop.changeovers import is_in_sequence


class LotSizes(Rule):
    name = "minimum lots or multiples"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, problem.min_lot + problem.lot_multiple > 0)

    def judge(self, ledger: Ledger) -> None:
        lots, least = ledger.plan.lots, ledger.problem.min_lot[:, None]
        multiples = _multiples(ledger.problem, lots)
        ledger.forbid("The lot of {} in {} is below its minimum.", (lots > 0) & (lots < least * (1 - 1e-7)))
        ledger.forbid("The lot of {} in {} is not a whole multiple.", abs(multiples - multiples.round()) > 1e-6)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        least, step = mip.problem.min_lot[:, None], mip.problem.lot_multiple[:, None]
        in_multiples, has_minimum = (mip.lot != ABSENT) & (step > 0), (mip.lot != ABSENT) & (least > step)
        most = np.floor(mip.largest_lot / np.where(step > 0, step, 1) + 1e-6)
        multiples = builder.variables("multiples", in_multiples, upper=most, integer=True, tie="lot")
        builder.rows(in_multiples, (1, mip.lot), (-step, multiples), lower=0, upper=0)
        may_idle = has_minimum & (has_carryover(mip.model) | is_in_sequence(mip.problem))[:, None]
        makes = builder.binaries("makes", may_idle, "setup")
        builder.rows(may_idle, (1, mip.lot), (-mip.largest_lot, makes), upper=0)
        builder.rows(may_idle, (1, makes), (-1, mip.setup), (-1, mip.carried), upper=0)
        builder.rows(has_minimum, (1, mip.lot), (-least, np.where(may_idle, makes, mip.setup)), lower=0)

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        return {"makes": plan.lots > 0, "multiples": _multiples(problem, plan.lots).round()}


def lot_size(problem: Instance, item: int, quantity: float, up: bool) -> float:
    """The nearest quantity above or below whose batches keep the item's minimum and multiple."""
    if quantity <= 1e-9:
        return 0.0
    least, step = float(problem.min_lot[item]), float(problem.lot_multiple[item])
    if up:
        quantity = max(quantity, least)
    if step:
        quantity = step * (math.ceil(quantity / step - 1e-9) if up else math.floor(quantity / step + 1e-9))
    if least and quantity > (size := float(problem.largest_batch[item])):
        count = math.ceil(quantity / size - 1e-7)
        if quantity < (fewest := count * float(smallest_lots(problem)[item])) * (1 - 1e-9):
            return fewest if up else (count - 1) * size
    return quantity if quantity >= least * (1 - 1e-9) else 0.0


def _multiples(problem: Instance, lots: Floats) -> Floats:
    step = problem.lot_multiple[:, None]
    return np.divide(lots, step, out=np.zeros(lots.shape), where=step > 0)
