"""The current plan of a shop: its price, its freeze and its changes."""

import numpy as np
import pytest

from lotwise.data.changes import TakeDown
from solver.formulation.freeze import effective_locks
from solver.model.problem import Problem
from solver.model.records import CHANGEOVER, listed
from solver.price import price
from solver.solve import solve, unsearched
from tests.lotwise.whatif.shop import PAINT, best, changed, lots_of, with_lots

LIGHT_FIRST = [("White", 1, 4, "Line 1"), ("Black", 1, 4, "Line 1"), ("White", 2, 4, "Line 2"), ("Black", 2, 4, "")]
DARK_FIRST = [LIGHT_FIRST[1], LIGHT_FIRST[0], *LIGHT_FIRST[2:]]


def test_a_plan_is_priced_on_its_lines_and_in_its_order():
    light, dark = price(with_lots(LIGHT_FIRST), "mlclsp"), price(with_lots(DARK_FIRST), "mlclsp")
    assert (light.evaluation.cost.setup, light.evaluation.cost.production, light.broken) == (5, 8, ())
    assert dark.evaluation.cost.setup == 20 + 0
    assert dark.broken == ("Line 1 needs more overtime in W1 than is allowed.",)


def test_a_list_that_goes_item_by_item_gets_a_good_order():
    assert price(with_lots(sorted(DARK_FIRST)), "mlclsp").evaluation.cost.setup == 5
    assert price(with_lots(DARK_FIRST).replace(current_ways=PAINT.current_ways), "mlclsp").evaluation.cost.setup == 10


def test_one_list_holds_the_order_of_two_resources():
    rows = [("", "", "", 1, 9), ("", "B", "A", 0, 0), ("", "A", "C", 0, 0)]
    base = Problem.build(
        "ABC", ["W1"], ["Mixer", "Filler"], demand=1, unit_time=[[1, 0, 1], [1, 1, 0]], capacity=9,
        changeovers=listed(CHANGEOVER, rows),
    )  # fmt: skip
    lots = lots_of(best(base=base))
    assert [lot[0] for lot in lots] == ["B", "A", "C"]
    assert price(with_lots(lots, base)).evaluation.cost.total == 0


@pytest.mark.parametrize("model", ["mlclsp", "clspl", "plsp"])
@pytest.mark.parametrize("seed", range(3))
def test_pricing_a_best_plan_gives_its_cost_back(seed, model):
    draw = np.random.default_rng(seed)
    base = PAINT.replace(
        demand=draw.integers(0, 7, (2, 2)), initial_stock=draw.integers(0, 12, 2), shelf_life=[2, 9], disposal_cost=2,
        setup_cost=4, setup_time=[[1, 1], [0, 0]], setup_crew=[1, -1], max_overtime=2, initial_setup=[1, -1],
        stores=["Shed"], store_capacity=3, store=0, min_lot=[5, 0],
    )  # fmt: skip
    result = best(base=base, model=model)
    priced = price(with_lots(lots_of(result), base), model)
    assert not priced.broken
    assert priced.evaluation.rank == pytest.approx(result.evaluation.rank, abs=1e-4)


def test_stock_that_would_overflow_is_disposed_of_even_if_it_is_needed_later():
    base = PAINT.replace(
        initial_stock=[8, 4], shelf_life=9, disposal_cost=1, stores=["Shed"], store_capacity=1, store=0
    )
    found = price(with_lots([("Black", 2, 4, "")], base)).evaluation
    assert (found.overflow, found.shortage, found.cost.disposal) == pytest.approx((0, 3, 3), abs=1e-4)


@pytest.mark.parametrize("lots", [LIGHT_FIRST, DARK_FIRST])
def test_frozen_lots_keep_their_lines_and_get_an_order_that_fits(lots):
    result = solve(with_lots(lots, frozen_periods=2), method="exact", threads=1)
    assert sorted(lots_of(result)) == sorted([("Black", 1, 4, ""), *LIGHT_FIRST[::2], LIGHT_FIRST[3]])
    assert (result.cost.total, result.warnings) == (13, ())


def test_a_frozen_lot_that_no_longer_fits_may_change_line():
    problem = with_lots(LIGHT_FIRST, PAINT.replace(capacity=[[8, 10], [10, 10]]), frozen_periods=1)
    assert np.count_nonzero(effective_locks(problem, "mlclsp")[:, 0] == 4) == 1
    down = changed(TakeDown("Line 2", ("W2",)), base=with_lots(LIGHT_FIRST, frozen_periods=2))
    result = solve(down, "mlclsp", "exact", threads=1)
    assert ("White", 2, 4, "Line 1") in lots_of(result) and not result.evaluation.changes
    assert result.warnings[0].startswith("The frozen lot of 4 White (Line 2) in W2 is released.")


def test_a_search_starts_from_the_current_lines_with_new_quantities():
    first = unsearched(
        with_lots(LIGHT_FIRST, PAINT.replace(demand=[[4, 9], [4, 4]]), change_cost=50), "mlclsp", "auto", None
    )
    assert ("White", 2, 9, "Line 2") in lots_of(first) and not first.shortage


@pytest.mark.parametrize(("cost", "changes"), [(0, 1), (50, 0)])
def test_the_change_cost_counts_lots_and_not_lines(cost, changes):
    lots = [("White", 1, 8, "Line 2"), ("Black", 1, 4, ""), ("Black", 2, 4, "")]
    result = solve(with_lots(lots, change_cost=cost), method="exact", threads=1)
    assert result.evaluation.changes == changes
    assert ("White", 1, 4, "Line 1") in lots_of(result) or cost
