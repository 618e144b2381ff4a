from dataclasses import replace

import pytest

from lotwise.charts.capacity_curve import capacity_curve
from lotwise.data.changes import PriceOvertime, ScaleCapacity
from lotwise.data.points import SweepPoint
from lotwise.reports.comparisons.curve import curve_sentence, curve_table
from lotwise.reports.comparisons.noise import noise
from lotwise.reports.comparisons.verdict import verdict
from lotwise.store.packing import pack_result, unpack_result
from solver.model.instance import instance_of
from solver.model.result import Improvement
from solver.run.options import Options
from solver.run.search import Search


def measured(case, **facts):
    return case._replace(result=replace(case.result, **facts))


def test_a_search_keeps_how_far_its_nearest_rival_ended(press, planned):
    plans = [planned(lots).result.plan for lots in ([10, 10, 10], [30, 0, 0], [20, 0, 10])]
    search = Search(
        instance_of(press), "auto", Options("mlclsp", 9, None, 0, 1, None, 4, "standard", "highs"), plans[0], 0
    )
    for plan in plans:
        search.offer_independent(plan)
    stored = unpack_result(pack_result(search.result("Finished")), lambda _: press)
    assert noise(stored) == pytest.approx(220 - 210)


def test_without_rivals_the_second_half_of_the_search_counts(planned):
    steps = tuple(Improvement(*step, 0) for step in ((0, 300), (0.2, 250), (0.5, 217), (0.9, 210)))
    assert noise(replace(planned([20, 0, 10]).result, history=steps)) == 7


@pytest.mark.parametrize(
    ("facts", "headline"),
    [
        ({"spread": 0.03}, "No clear difference"),
        ({"spread": 0.01}, "It saves 5"),
        ({"spread": 0.03, "lower_bound": 205.5}, "It saves 5"),
        ({"spread": 0.03, "status": "optimal"}, "It saves 5"),
    ],
)
def test_a_difference_counts_beyond_the_noise_or_the_proven_gap(planned, facts, headline):
    cases = planned([20, 0, 10]), planned([30, 0, 0], PriceOvertime("Press", 7.5))
    assert verdict(*(measured(case, **facts) for case in cases)).headline.startswith(headline)


def test_a_sweep_owns_up_to_a_small_saving_and_draws_delivery(press, planned):
    lots = {0: [10, 10, 0], 100: [20, 0, 10], 110: [30, 0, 0]}
    cases = {share: planned(made, ScaleCapacity("Press", share)) for share, made in lots.items()}
    points = [SweepPoint(share, measured(case, spread=0.05).result) for share, case in cases.items()]
    assert "Beyond 100% of Press the cost falls only from 210 to 202" in curve_sentence("Press", points)
    bars = {trace.name: list(trace.y) for trace in capacity_curve("Press", curve_table(points)).data}
    assert bars["Shortage"] == [10, 0, 0]
