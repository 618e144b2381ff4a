import numpy as np
import pytest

from lotwise.risk.weeks.policies import ErpRule
from lotwise.risk.weeks.shop import Shop, workable
from solver.first_plans.construct import first_plan
from solver.model.instance import instance_of
from solver.model.models import MODELS
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, PRODUCTION_ORDER, records
from solver.rules.evaluate import evaluate
from tests.solver.shop_plants import batch_shop, mixed_shop

SEEDS = range(8)


def kept(problem, model, plan, surprises=None):
    """Each period's record, if the plan is never changed."""
    shop, past = Shop.opened(problem, model), []
    for period in range(len(problem.periods)):
        surprise = np.ones(len(problem.items)) * (surprises[period] if surprises else 1)
        shop, worked = shop.work(shop.to_plan(), shop.plan or plan, surprise)
        past.append(worked)
    return past


@pytest.mark.parametrize("shop", [mixed_shop, batch_shop])
@pytest.mark.parametrize("seed", [*SEEDS, 82, 116, 123])  # the last have named disposals or orders
def test_with_no_error_a_plan_costs_what_the_evaluator_says(shop, seed):
    problem, model = shop(seed), MODELS[seed % 4]
    plan = workable(problem, model, first_plan(problem, model, None))
    expected, past = evaluate(problem, model, plan), kept(problem, model, plan)
    for part, amount in expected.cost._asdict().items():
        assert sum(getattr(worked.cost, part) for worked in past) == pytest.approx(amount, abs=1e-5), part
    assert sum(worked.overflow for worked in past) == pytest.approx(expected.overflow, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_what_an_erp_rule_gets_made_keeps_every_rule_and_loses_no_unit(seed):
    problem, model, random = mixed_shop(seed), MODELS[seed % 4], np.random.default_rng(seed)
    shop, rule = Shop.opened(problem, model), ErpRule("3 periods of supply", problem.safety_stock)
    ordered = problem.demand.copy()
    for period in range(len(problem.periods)):
        seen = shop.to_plan(frozen=seed % 3)
        plan = rule.plan(seen, model)
        assert evaluate(seen.replace(locked_lots=np.nan), model, plan).feasible
        shop, worked = shop.work(seen, plan, surprise := random.uniform(0.2, 2, len(problem.items)))
        ordered[:, period] += worked.demand * (1 - 1 / surprise)
    whole = evaluate(problem.replace(demand=ordered), model, Plan.from_lots(shop.started))
    lasts = np.isinf(problem.shelf_life)
    assert (shop.stock - shop.waiting.sum(0))[lasts] == pytest.approx((whole.stock - whole.late)[lasts, -1], abs=1e-5)
    assert not any("before it exists" in broken.message for broken in whole.violations)
    assert model == "mlls" or (whole.run_time <= problem.capacity + problem.max_overtime + 1e-6).all()


def test_where_hours_are_short_the_need_of_today_goes_before_stock_for_later():
    problem = instance_of(Problem.build("AB", "12", ["Press"], demand=10, unit_time=1, capacity=20, max_overtime=0))
    assert workable(problem, "mlclsp", Plan.from_lots(np.array([[20.0, 0], [20, 0]]))).lots.tolist() == [[10, 10]] * 2


def test_stock_keeps_its_age_and_the_planner_sees_it_expire():
    problem = Problem.build(["Milk"], "1234", demand=10, shelf_life=2, disposal_cost=3)
    shop, plan = Shop.opened(problem, "mlclsp"), Plan.from_lots(np.array([[30.0, 0, 0, 10]]))
    shop, _ = shop.work(problem, plan, np.array([0.4]))
    assert shop.to_plan().demand.tolist() == [[10, 16, 10]]
    assert [worked.cost.disposal for worked in kept(problem, "mlclsp", plan, [0.4, 1, 1, 1])] == [0, 0, 18, 0]


def test_lots_under_way_backlog_and_the_setup_reach_the_next_plan():
    problem = Problem.build(
        ["A"], "1234", ["Press"], demand=10, initial_stock=10, lead_time=2, unit_time=1, capacity=50
    )
    shop, _ = Shop.opened(problem, "clspl").work(problem, Plan.from_lots(np.array([[30.0, 0, 0, 0]])), np.array([1.5]))
    seen = shop.to_plan(frozen=1)
    assert (seen.demand.tolist(), seen.receipts.tolist()) == ([[15, 10, 10]], [[0, 30, 0]])
    assert (seen.initial_setup.tolist(), seen.frozen_periods, shop.under_way().tolist()) == ([0], 1, [30])


def test_a_waiting_order_keeps_its_priority():
    orders = records(CUSTOMER_ORDER, item=0, period=0, quantity=6, priority=1)
    problem = Problem.build(["A"], "12", demand=10, initial_stock=10, customer_orders=orders)
    shop, worked = Shop.opened(problem, "mlclsp").work(problem, Plan.from_lots(np.zeros((1, 2))), np.array([2.0]))
    assert (worked.demand.tolist(), worked.on_time.tolist()) == ([20], [10])
    assert shop.to_plan().customer_orders[["period", "quantity", "priority"]].tolist() == [(0, 2, 1)]


def test_production_orders_take_hours_and_components_but_are_no_demand():
    orders = records(PRODUCTION_ORDER, item=0, period=0, quantity=10)
    problem = Problem.build(
        ["A", "B"], "1", ["Press"], [(0, 1, 2)], demand=[10, 0], initial_stock=[0, 20], holding_cost=1,
        unit_time=[[1, 0]], capacity=6, overtime_cost=5, production_orders=orders,
    )  # fmt: skip
    (worked,) = kept(problem, "mlclsp", Plan.from_lots(np.zeros((2, 1))), [0.5])
    assert (worked.demand.tolist(), worked.overtime, worked.cost.total) == ([5, 0], 4, 4 * 5 + 5)
