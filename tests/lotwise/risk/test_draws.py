import numpy as np
import pytest

from lotwise.risk.draws import demand_surprises, drawn_demand, setup_factors, uptimes, yields
from lotwise.risk.variation import Variation
from solver.model.problem import Problem, ProblemError

PLANT = Problem.build(["A", "B"], ["W1", "W2", "W3"], ["Line"], demand=100, forecast_error=[20, 0])
MANY = range(40_000)


def test_a_draw_depends_on_seed_number_name_and_period_alone():
    other = Problem.build(["New", "B", "A"], ["W2", "W3"], ["Added", "Line"])
    variation = Variation(seed=3, yield_loss=5, setup_spread=30, breakdowns=50)
    for kind, row in (demand_surprises, 2), (yields, 2), (setup_factors, 2), (uptimes, 1):
        mine = kind(PLANT, variation).draw(1, range(50))[0]
        assert (kind(other, variation).draw(0, range(7, 50))[row] == mine[7:]).all()
    assert (drawn_demand(PLANT, Variation(seed=3), 5) != drawn_demand(PLANT, Variation(seed=4), 5))[0].all()


def test_surprises_are_standard_normal_and_independent():
    source = demand_surprises(PLANT, Variation())
    drawn = np.vstack([source.draw(period, MANY) for period in range(3)])
    assert drawn.mean(1) == pytest.approx(0, abs=0.02)
    assert np.cov(np.vstack([drawn[:, 1:], drawn[:, :-1]])) == pytest.approx(np.eye(12), abs=0.03)
    assert (drawn > 1.645).mean() == pytest.approx(0.05, abs=0.002)


def test_the_other_kinds_have_the_stated_means_and_spreads():
    variation = Variation(yield_loss=4, setup_spread=30, breakdowns=10, breakdown_length=20)
    good, factor, up = (kind(PLANT, variation).draw(0, MANY)[0] for kind in (yields, setup_factors, uptimes))
    assert (good.mean(), factor.mean(), factor.std()) == pytest.approx((0.96, 1, 0.3), abs=0.005)
    assert ((up < 1).mean(), 1 - up[up < 1].mean()) == pytest.approx((0.1, 0.2), abs=0.01)
    assert good.max() <= 1 and up.min() >= 0
    assert all((kind(PLANT, Variation()).draw(0, MANY) == 1).all() for kind in (yields, setup_factors, uptimes))


def test_drawn_demand_is_never_negative_and_keeps_its_mean():
    plant = Problem.build(list(map(str, range(400))), list(map(str, range(50))), demand=10)
    demand = drawn_demand(plant, Variation(forecast_error=100), 0)
    assert demand.min() == 0 and demand.mean() == pytest.approx(10, abs=0.25)
    assert drawn_demand(PLANT, Variation(), 0)[1].tolist() == [100, 100, 100]


@pytest.mark.parametrize("wrong", [{"forecast_error": -1}, {"yield_loss": 101}, {"breakdowns": float("nan")}])
def test_a_figure_out_of_range_is_refused(wrong):
    with pytest.raises(ProblemError, match="must be from 0 to"):
        Variation(**wrong)
