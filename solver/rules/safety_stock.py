"""Stock below its safety level is a shortfall, which ranks after shortage and before cost."""

import numpy as np

from solver.mip.builder import ABSENT, SHORTFALL, Builder, shifted
from solver.model.demand_classes import demand_classes
from solver.model.evaluation import Evaluation
from solver.model.flows import by_products_of, per_item
from solver.model.plan import Plan
from solver.model.problem import Instance
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Decisions, Rule, first_of


class SafetyStock(Rule):
    name = "safety stock"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, problem.safety_stock > 0)

    def judge(self, ledger: Ledger) -> None:
        ledger.below_safety = above(ledger.problem.safety_stock[:, None] - ledger.stock, ledger.noise)
        ledger.shortfall = float(ledger.below_safety.sum())

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        problem, safety = mip.problem, mip.problem.safety_stock[:, None]
        kept = np.broadcast_to(safety > 0, problem.shape)
        below = builder.variables("below_safety", kept, upper=safety, scale=mip.unit)
        builder.rows(kept, (1, mip.stock), (1, below), lower=safety)
        builder.minimise(SHORTFALL, 1, below)
        # Backlog is no shortage, so keeping stock from waiting customers would pass for safety stock. While demand
        # waits, the shelf is empty, or else the wait goes on with no delivery until parents have emptied it.
        tempted = kept & (np.isfinite(problem.backlog_cost) | (problem.importance == 0))[:, None] & (mip.late != ABSENT)
        # Stock is rightly kept for a higher priority that may not wait, or that would else go without in the end.
        classes = demand_classes(problem)
        keeps_back = classes.demand[classes.strict].any((0, 2)) | (mip.most_late[:, -1] > 0)
        tempted &= ~(classes.mixed & keeps_back)[:, None]
        is_late, is_empty = builder.binaries("is_late", tempted), builder.binaries("is_empty", tempted)
        most_made = per_item(problem, mip.most_useful)[:, 0] + by_products_of(problem, mip.most_useful).sum(1)
        most_held = (problem.initial_stock + problem.receipts.sum(1) + most_made)[:, None]
        builder.rows(tempted, (1, mip.late), (-mip.most_late, is_late), upper=0)
        builder.rows(tempted, (1, mip.stock), (most_held, is_empty), upper=most_held)
        builder.rows(tempted, (1, is_late), (-1, is_empty), (-1, shifted(is_late, -1)), upper=0)
        due = problem.demand.cumsum(1)
        builder.rows(
            shifted(is_late, 1) != ABSENT,
            (1, shifted(mip.late, 1)), (-1, mip.late), (due, shifted(is_late, 1)), (-due, shifted(is_empty, 1)),
            upper=due - problem.demand,
        )  # fmt: skip

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        return {
            "below_safety": evaluation.below_safety,
            "is_late": evaluation.late > 0,
            "is_empty": evaluation.stock == 0,
        }
