import numpy as np
import pytest

from lotwise.reports.pegging import pegs, served_demands


def served(result, item, period):
    return served_demands(result, item, period).to_numpy().tolist()


def test_a_lot_serves_what_stock_and_open_orders_leave(planned):
    result = planned("A", [[0, 30, 0]], demand=[[5, 10, 20]], initial_stock=8, receipts=[[0, 2, 0]])
    assert served(result, 0, 1) == [
        ["A", "W2", 5, "On time", ""],
        ["A", "W3", 20, "On time", ""],
        ["A", "Stays in stock", 5, "", ""],
    ]


def test_a_component_is_followed_through_two_levels_and_lead_times(planned):
    lots = [[0, 0, 10, 5], [0, 30, 0, 0], [60, 30, 0, 0]]
    demand = [[0, 0, 4, 11], [0] * 4, [0] * 4]
    result = planned("ABC", lots, bom=[(0, 1, 2), (1, 2, 3)], lead_time=[0, 1, 0], demand=demand)
    assert served(result, 2, 0) == [["A", "W3", 4, "On time", "B"], ["A", "W4", 6, "On time", "B"]]
    assert served(result, 2, 1) == [["A", "W4", 5, "On time", "B"]]


def test_a_shared_component_serves_both_parents_and_its_own_spares(planned):
    result = planned("ABC", [[3, 0], [0, 4], [12, 0]], bom=[(0, 2, 1), (1, 2, 2)], demand=[[3, 0], [0, 4], [1, 0]])
    assert [row[:3] for row in served(result, 2, 0)] == [["C", "W1", 1], ["A", "W1", 3], ["B", "W2", 4]]


def test_demand_reached_by_two_ways_counts_once(planned):
    bom = [(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 1)]
    result = planned("ABCD", [[5], [5], [5], [10]], bom=bom, demand=[[5], [0], [0], [0]])
    assert [row[:3] for row in served(result, 3, 0)] == [["A", "W1", 5]]


def test_a_late_delivery_is_named(planned):
    assert served(planned("A", [[0, 7]], demand=[[3, 4]]), 0, 1) == [
        ["A", "W1", 3, "Late, in W2", ""],
        ["A", "W2", 4, "On time", ""],
    ]


@pytest.mark.parametrize("seed", range(10))
def test_a_components_lots_together_serve_each_demand_exactly_once(planned, seed):
    random = np.random.default_rng(seed)
    demand = random.integers(0, 9, 6) * 1.1

    def pulled_forward(needs):
        return np.bincount([random.integers(at + 1) for at in range(6)], needs, 6)

    top = pulled_forward(demand)
    middle = pulled_forward(0.3 * top)
    bottom = pulled_forward(7 * middle)
    result = planned("ABC", [top, middle, bottom], bom=[(0, 1, 0.3), (1, 2, 7)], demand=[demand, [0] * 6, [0] * 6])
    total = np.zeros(6)
    for period in np.flatnonzero(bottom):
        for peg in pegs(result, 2, period):
            assert peg.path == (2, 1, 0)
            total[peg.due] += peg.quantity
    assert total == pytest.approx(demand)
