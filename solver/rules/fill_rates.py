"""With a forecast error, some demand is expected to be missed. What exceeds the item's target is a shortfall."""

import numpy as np

from solver.model.problem import Problem
from solver.model.uncertainty import Surprises, allowed_misses, expected_misses, has_target, is_uncertain, surprises_of
from solver.rules.frame.ledger import Ledger, above
from solver.rules.frame.rule import Rule, first_of


class FillRates(Rule):
    name = "target fill rates"

    def user(self, problem: Problem, model: str) -> str | None:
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
