"""With a forecast error, some demand is expected to be missed. What exceeds the item's target is a shortfall."""

import numpy as np

from solver.mip.builder import SHORTFALL, Builder
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Instance
from solver.model.uncertainty import Surprises, allowed_misses, expected_misses, has_target, is_uncertain, surprises_of
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Decisions, Rule, first_of
from solver.rules.misses.curves import most_missed


class FillRates(Rule):
    name = "target fill rates"

    def user(self, problem: Instance, model: str) -> str | None:
        return first_of(problem.items, has_target(problem))

    def judge(self, ledger: Ledger) -> None:
        problem = ledger.problem
        ledger.fill_rates, ledger.beyond_target = np.full(len(problem.items), np.nan), np.zeros(len(problem.items))
        if not problem.forecast_error.any():
            return
        items = is_uncertain(problem)
        surprises = Surprises(*(each[items] for each in surprises_of(problem)))
        missed, forecast = (
            expected_misses(surprises, (ledger.stock - ledger.late)[items]).sum(1),
            surprises.forecast.sum(1),
        )
        ledger.fill_rates[items] = 100 * (1 - missed / forecast)
        ledger.beyond_target[items] = above(missed - allowed_misses(problem)[items], 1e-9 * forecast)
        ledger.shortfall += float(ledger.beyond_target.sum())

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        """What ties the misses to the stock depends on the use: see `misses.tangents` and `misses.chords`."""
        most, targeted = most_missed(mip.problem), has_target(mip.problem)[:, None]
        mip.missed = builder.variables("missed", most > 0, upper=most, scale=mip.unit)
        mip.beyond_target = builder.variables("beyond_target", targeted, upper=most.sum(1)[:, None], scale=mip.unit)
        rows = builder.rows(targeted, (-1, mip.beyond_target), upper=allowed_misses(mip.problem)[:, None])
        builder.add(rows, 1, mip.missed)
        builder.minimise(SHORTFALL, 1, mip.beyond_target)

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        if not has_target(problem).any():
            return {}
        missed = expected_misses(surprises_of(problem), evaluation.stock - evaluation.late)
        return {"missed": missed, "beyond_target": evaluation.beyond_target[:, None]}
