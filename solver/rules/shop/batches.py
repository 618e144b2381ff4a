"""A lot is made in the fewest batches that fit. Each keeps the minimum lot, and under a largest lot takes a setup."""

from collections.abc import Iterator

import numpy as np

from solver.mip.builder import ABSENT, COST, Builder
from solver.model.batches import in_batches, repeat_hours, repeats_of, smallest_lots
from solver.model.evaluation import Evaluation
from solver.model.flows import batch_counts
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.frame.ledger import Ledger
from solver.rules.frame.rule import Decisions, Rule, first_of

_TRACE = 1e-4  # of the usual quantity: the least by which a lot calls for one more batch


class Batches(Rule):
    name = "batches"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, in_batches(problem))

    def faults(self, problem: Instance) -> Iterator[str]:
        for way in np.flatnonzero(smallest_lots(problem) > problem.largest_batch * (1 + 1e-9)):
            yield (
                f"The largest batch of {problem.items[way]}, {problem.largest_batch[way]:g}, is below its smallest "
                f"lot, {smallest_lots(problem)[way]:g}."
            )

    def judge(self, ledger: Ledger) -> None:
        problem, lots = ledger.problem, ledger.plan.lots
        if in_batches(problem).any():
            counts = batch_counts(problem, lots)
            ledger.setup_time = ledger.setup_time + repeat_hours(problem, lots)
            ledger.charge("setup", repeats_of(problem).cost * (counts - 1).clip(0).sum(1))
            too_small = (counts > 1) & (lots < counts * smallest_lots(problem)[:, None] * (1 - 1e-7))
            ledger.forbid("The lot of {} in {} cannot be split into batches that keep its minimum.", too_small)

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        problem, counted = mip.problem, mip.batches != ABSENT
        if not counted.any():
            return
        size, most = np.minimum(problem.largest_batch[:, None], mip.largest_lot), batch_counts(problem, mip.largest_lot)
        builder.rows(counted, (1, mip.lot), (-size, mip.batches), upper=0)
        builder.rows(counted, (1, mip.batches), (-most, mip.setup), (-most, mip.carried), upper=0)
        least = smallest_lots(problem)[:, None]
        builder.rows(counted & (least > 0), (1, mip.lot), (-least, mip.batches), lower=0)
        builder.rows(
            mip.repeats != ABSENT, (1, mip.repeats), (-1, mip.batches), (1, mip.setup), (1, mip.carried), lower=0
        )
        builder.minimise(COST, repeats_of(problem).cost[:, None], mip.repeats)
        # Only with fixed lines could a batch too many pay.
        lines = problem.special_lines
        tempted = counted & np.isin(np.arange(len(size)), lines["parent"][lines["fixed"]])[:, None]
        builder.rows(tempted, (1, mip.lot), (-size, mip.batches), lower=np.minimum(_TRACE * mip.unit, size) - size)

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        counts = batch_counts(problem, plan.lots)
        return {"batches": counts, "repeats": (counts - 1).clip(0)}


def add_batches(mip: Decisions, builder: Builder, least: Floats, most: Floats) -> None:
    """The variables that count batches, for lots within this range."""
    problem = mip.problem
    fewest, count = batch_counts(problem, least), batch_counts(problem, most) * in_batches(problem)[:, None]
    mip.batches = builder.variables("batches", count > 0, fewest, count, integer=True, tie="setup")
    repeats = (count > 1) & (problem.max_lot > 0)[:, None]
    mip.repeats = builder.variables("repeats", repeats, (fewest - 1).clip(0), count - 1, tie="setup")
