import numpy as np
import pytest

from solver.first_plans.construct import lot_for_lot
from solver.first_plans.erp.constant_stocks import constant_for_timing, with_constant_stocks
from solver.first_plans.erp.rules import erp_plans
from solver.model.instance import instance_of
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.rules.evaluate import evaluate

PLANT = Problem.build(
    ["A", "B", "part"], "12345678", bom=[(0, 2, 1), (1, 2, 2)],
    demand=[[40, 60, 0, 80, 50, 30, 70, 40], [20, 30, 25, 10, 40, 35, 0, 30], [0] * 8],
    setup_cost=200, holding_cost=1, lead_time=[0, 1, 0], initial_stock=[0, 35, 0],
    forecast_error=[30, 20, 0], fill_rate=[98, 97, 0], reaction_time=3,
)  # fmt: skip


def test_lot_for_lot_needs_the_stock_of_the_textbook():
    """A surprise exceeds one standard deviation by 0.08332 of it on average."""
    problem = instance_of(
        Problem.build("A", "123", demand=100, forecast_error=20, fill_rate=100 - 20 * 0.08332, reaction_time=1)
    )
    assert with_constant_stocks(problem, lot_for_lot).safety_stock == pytest.approx([20], abs=0.25)


def test_every_rule_reaches_the_targets_and_lot_for_lot_just_so():
    rates = {name: evaluate(PLANT, "mlls", plan).fill_rates[:2] for name, plan in erp_plans(PLANT)}
    assert all((each >= [98, 97]).all() for each in rates.values())
    assert rates["lot for lot"] == pytest.approx([98, 97], abs=0.05)


def test_a_target_out_of_reach_does_not_pile_up_stock():
    stocks = with_constant_stocks(
        instance_of(PLANT.replace(initial_stock=[0, 20, 0], fill_rate=[0, 99.5, 0])), lot_for_lot
    )
    assert 0 < stocks.safety_stock[1] < 30


def test_the_stock_for_a_timing_is_the_least_that_reaches_the_target():
    def planned(stock):
        """Lots in periods 1, 4 and 7, each up to the demand before the next and the stock."""
        lots = np.zeros(PLANT.shape)
        lots[0, [0, 3, 6]] = 100 + stock, 160, 110
        return evaluate(PLANT, "mlls", Plan.from_lots(lots))

    least, never, none = constant_for_timing(PLANT, planned(50))
    assert planned(least).fill_rates[0] >= 98 - 1e-6 > planned(least - 0.01).fill_rates[0]
    assert np.isnan([never, none]).all()
