import tracemalloc

import numpy as np
import pytest

from lotwise.reports.late_orders import late_orders
from lotwise.risk.draws import demand_surprises, setup_factors, uptimes, yields
from lotwise.risk.simulation import HIGH, LOW, QUANTILES, simulate
from lotwise.risk.variation import Variation
from solver.model.evaluation import COST_PARTS
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, CUSTOMER_ORDER, PRODUCTION_ORDER, WAY, WAY_ROUTE
from solver.solve import unsearched
from tests.lotwise.risk.plans import planned
from tests.solver.random_plants import with_batch_rules
from tests.solver.shop_plants import listed, mixed_shop_as_given

WEEKS, DRAWS = ["W1", "W2", "W3"], range(200)


def drawn(kind, problem, variation, period=0):
    return kind(problem, variation).draw(period, DRAWS)


@pytest.mark.parametrize("seed", range(40))
def test_with_no_variation_it_gives_the_evaluators_figures(seed):
    problem = mixed_shop_as_given(seed, orders=0.6)
    if seed >= 20:
        problem = with_batch_rules(problem.replace(locked_lots=np.nan), seed)
    result = unsearched(problem, MODELS[seed % 4], "auto", None)
    figures, truth = simulate(result, Variation(reaction_time=1 + seed % 5), 2).figures, result.evaluation
    assert truth.feasible
    for name in ("stock", "late", "above_capacity"):
        assert getattr(figures, name) == pytest.approx(getattr(truth, name), abs=1e-5), name
    assert figures.cost_parts == pytest.approx([getattr(truth.cost, part) for part in COST_PARTS], abs=1e-4)
    assert (figures.overtime_chance == (truth.above_capacity > 0)).all() and not figures.slip_chance.any()
    late = dict(zip(problem.customer_orders["order"], figures.order_missed, strict=True))
    assert {order: units for order, units in late.items() if units} == pytest.approx(
        {line.order: line.quantity for line in late_orders(result)}
    )


@pytest.mark.parametrize("reaction_time", [1, 2, 4, None])
def test_with_demand_alone_fill_rates_agree_with_the_expected_ones(reaction_time):
    demand = [[100] * 8, [40, 0, 90, 10, 0, 120, 30, 60], [50] * 8, [0] * 8]
    lots = [
        [330, 0, 0, 200, 0, 310, 0, 0],
        [150, 0, 0, 0, 0, 215, 0, 0],
        [70, *[50] * 7],
        [700, 0, 0, 400, 0, 620, 0, 0],
    ]
    problem = Problem.build(
        list("ABCD"), list("12345678"), bom=[(0, 3, 2)],
        demand=demand, forecast_error=[20, 35, 70, 0], reaction_time=reaction_time,
    )  # fmt: skip
    result = planned(problem, lots)
    stress = simulate(result, Variation(seed=1), 5_000)
    gaps = abs(stress.item_fill_rates - result.evaluation.fill_rates / 100)[:3]
    assert (gaps < 3 * stress.item_errors[:3]).all() and stress.item_errors.max() < 0.006
    assert result.evaluation.fill_rates[:3].max() < 99.9


def test_a_components_lost_yield_holds_up_its_parent_until_it_is_made_up_for():
    problem = Problem.build(["Bike", "Wheel"], WEEKS, bom=[(0, 1, 2)], demand=[[0, 10, 0], [0, 0, 0]], lead_time=[0, 1])
    variation = Variation(yield_loss=10, reaction_time=1)
    figures = simulate(planned(problem, [[0, 10, 0], [20, 0, 0]]), variation, len(DRAWS)).figures
    wheels = drawn(yields, problem, variation)[1]
    bikes, bikes_later = (drawn(yields, problem, variation, period)[0] for period in (1, 2))
    assert figures.missed[0] == pytest.approx([0, (10 - 10 * wheels * bikes).mean(), 0], abs=1e-5)
    # In W3 the lost wheels and bikes are replaced, and only the rest of the lot loses some again.
    assert figures.late[0, 2] == pytest.approx((10 * (1 - wheels) * (1 - bikes_later)).mean(), abs=1e-5)


def line(**fields):
    """A lot of 8 takes 2 + 8 of the line's 10 hours."""
    usual = {"demand": [[8, 0, 0]], "unit_time": 1, "setup_time": 2, "capacity": 10, "overtime_cost": 5}
    return Problem.build(["A"], WEEKS, ["Line"], **usual | fields)


def test_a_long_setup_takes_overtime_up_to_the_limit_and_then_delays_the_lot():
    problem, variation = line(max_overtime=0.5), Variation(setup_spread=40)
    stress = simulate(planned(problem, [[8, 0, 0]]), variation, len(DRAWS))
    beyond = 2 * drawn(setup_factors, problem, variation)[0] - 2
    assert stress.figures.overtime_chance[0] == pytest.approx([(beyond > 0).mean(), 0, 0])
    assert stress.figures.slip_chance[0] == pytest.approx([(beyond > 0.5).mean(), 0, 0])
    assert stress.costs == pytest.approx(5 * beyond.clip(0, 0.5))
    assert stress.figures.late[0] == pytest.approx([(beyond - 0.5).clip(0).mean(), 0, 0], abs=1e-5)


def test_a_breakdown_costs_overtime_or_units_but_nothing_where_capacity_is_ignored():
    variation = Variation(breakdowns=30, breakdown_length=40)
    lost = 10 - 10 * drawn(uptimes, line(), variation)[0]
    soft, hard = (simulate(planned(line(max_overtime=most), [[8, 0, 0]]), variation, 200) for most in (np.inf, 0))
    assert soft.costs == pytest.approx(5 * lost) and soft.fill_rate == 1
    assert hard.fill_rates == pytest.approx(1 - lost.clip(0, 8) / 8, abs=1e-5) and hard.cost == 0
    blind = simulate(planned(line(max_overtime=0), [[8, 0, 0]], "mlls"), variation, 200)
    assert (blind.cost, blind.fill_rate) == (0, 1)


def test_the_last_lot_in_the_running_order_slips_when_the_crew_runs_out_of_hours():
    problem = Problem.build(
        ["A", "B"], WEEKS, ["Line", "Crew"], demand=[[5, 0, 0]] * 2, unit_time=[[1, 1], [0, 0]],
        setup_time=[[1, 1], [0, 0]], capacity=[99, 4], max_overtime=0, holds_setup=[1, 0], setup_crew=[1, -1],
        changeovers=listed(CHANGEOVER, ("Line", "B", "A", 3, 0)),
    )  # fmt: skip
    variation = Variation(setup_spread=20)
    result = planned(problem, [[5, 0, 0]] * 2, order=np.array([[0, 0, 1], [0, 0, 0]]))
    a, b = drawn(setup_factors, problem, variation)
    assert simulate(result, variation, 200).figures.miss_chance[:, 0] == pytest.approx([(b + 3 * a > 4).mean(), 0])


def test_a_lot_suffers_the_breakdowns_of_its_own_alternative():
    problem = Problem.build(
        ["A"], WEEKS, ["Old", "New"], demand=[[10, 0, 0]], unit_time=[[1], [0]], capacity=[10, 5], max_overtime=0,
        ways=listed(WAY, (0, "Old", 0), (0, "New", 3)), way_routes=listed(WAY_ROUTE, (1, 1, 0.5, 0)),
    )  # fmt: skip
    variation = Variation(breakdowns=50)
    stress = simulate(planned(problem, [[0, 0, 0], [10, 0, 0]]), variation, 200)
    assert stress.fill_rates == pytest.approx(drawn(uptimes, problem, variation)[1], abs=1e-5)
    assert stress.cost == pytest.approx(30, abs=0.1)


def test_a_production_order_waits_for_a_component_that_falls_short():
    problem = Problem.build(
        ["A", "B"], WEEKS, bom=[(0, 1, 1)], demand=[[0, 0, 10], [0, 0, 0]],
        production_orders=listed(PRODUCTION_ORDER, (0, 2, 10, "P1", 1, False)),
    )  # fmt: skip
    variation = Variation(yield_loss=10)
    stress = simulate(planned(problem, [[0, 0, 0], [10, 0, 0]]), variation, 200)
    good = drawn(yields, problem, variation)[1] * drawn(yields, problem, variation, 1)[0]
    assert stress.fill_rates == pytest.approx(good, abs=1e-5)


def test_stock_is_kept_back_for_a_later_order_of_higher_priority():
    orders = listed(CUSTOMER_ORDER, (0, 0, 50, "Plain", "", 2), (0, 1, 50, "Urgent", "", 1))
    problem = Problem.build(["A"], WEEKS, demand=[[50, 50, 0]], customer_orders=orders)
    variation = Variation(yield_loss=5)
    figures = simulate(planned(problem, [[105, 0, 0]]), variation, 200).figures
    lack = (100 - 105 * drawn(yields, problem, variation)[0]).clip(0)
    assert figures.order_chance == pytest.approx([(lack > 0).mean(), 0])
    assert figures.order_missed == pytest.approx([lack.mean(), 0])


def test_what_low_demand_leaves_expires():
    problem = Problem.build(["A"], WEEKS, demand=[[100, 0, 0]], shelf_life=1, disposal_cost=2, holding_cost=1)
    variation = Variation(forecast_error=20)
    stress = simulate(planned(problem, [[100, 0, 0]]), variation, 200)
    left = (-20 * drawn(demand_surprises, problem, variation)[0]).clip(0)
    assert stress.figures.stock[0] == pytest.approx([left.mean(), 0, 0]) and stress.costs == pytest.approx(3 * left)


def test_a_plan_beyond_its_limits_slips_with_no_variation_at_all():
    figures = simulate(planned(line(capacity=7, max_overtime=0), [[8, 0, 0]]), Variation(), 1).figures
    assert figures.late[0] == pytest.approx([3, 0, 0], abs=1e-5)


def test_ranges_hold_the_share_of_draws_that_they_claim_and_the_seed_decides():
    result = planned(line(holding_cost=1), [[20, 0, 0]])
    stress, again, other = (simulate(result, Variation(seed, 25), 2_000) for seed in (1, 1, 2))
    assert (stress.costs[:, None] < stress.figures.cost_range).mean(0) == pytest.approx(QUANTILES, abs=0.01)
    assert stress.figures.stock_range[0, 0, [LOW, HIGH]] == pytest.approx([12 - 3.29, 12 + 3.29], abs=0.25)
    assert all(map(np.array_equal, stress.figures, again.figures)) and stress.cost != other.cost


def test_memory_does_not_grow_with_the_draws():
    result, peaks = planned(line(), [[8, 0, 0]]), []
    for draws in (1, 3_000, 8_000):
        tracemalloc.start()
        simulate(result, Variation(forecast_error=20), draws)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 30_000  # one number a draw would be 40,000 bytes more
