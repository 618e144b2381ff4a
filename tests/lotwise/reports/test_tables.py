import numpy as np
import pytest

from lotwise.reports.load import busiest_first, load_by_period, load_by_resource, load_figures, load_in_detail
from lotwise.reports.lots import item_record, matching_items, order_list, work_list
from lotwise.reports.report import Report
from lotwise.reports.sequence import sequence

PRESS = {"resources": ["Press"], "unit_time": 1, "setup_time": 2, "capacity": 100}
CHAIN = [(0, 1, 1), (1, 2, 1)]


def order_in(result, period):
    jobs = sequence(result)
    return "".join(result.problem.items[item] for item in jobs[jobs.period == period]["item"])


def test_components_run_before_their_parents_and_each_lot_starts_when_the_last_ends(planned):
    result = planned("ABC", [[5], [6], [7]], bom=CHAIN, **PRESS)
    assert order_in(result, 0) == "CBA"
    assert sequence(result).start.tolist() == [0, 9, 17]


def test_the_carried_in_lot_is_first_and_the_carried_out_lot_last_whatever_the_bom_says(planned):
    lots = [[1, 1, 0, 0], [2, 1, 0, 0], [9, 1, 1, 0], [9, 1, 0, 0]]
    result = planned("ABCD", lots, "clspl", carried=[(0, 1), (2, 2)], bom=[*CHAIN, (1, 3, 1)], **PRESS)
    assert [order_in(result, period) for period in range(3)] == ["CDBA", "ADBC", "C"]


def test_small_buckets_show_the_old_item_then_the_changeover_and_idle_periods_keep_the_setup(planned):
    lots = [[4, 3, 0, 0], [0, 0, 0, 5]]
    result = planned("BA", lots, "plsp", carried=[(0, 1), (1, 2), (1, 3)], bare_setups=[(1, 1)], **PRESS)
    assert [order_in(result, period) for period in range(4)] == ["B", "BA", "A", "A"]
    work = work_list(result, sequence(result))
    assert work[["Period", "Step", "Item", "Quantity", "Setup", "Setup hours"]].to_numpy().tolist() == [
        ["W1", 1, "B", 4, "New, keep for next period", 2],
        ["W2", 1, "B", 3, "Carried over", 0],
        ["W2", 2, "A", 0, "New, keep for next period", 2],
        ["W4", 1, "A", 5, "Carried over", 0],
    ]


def test_an_item_on_two_resources_is_in_both_lanes(planned):
    jobs = sequence(planned("A", [[10]], resources=["Saw", "Press"], unit_time=[[1], [3]], capacity=99))
    assert jobs[["resource", "run_hours"]].to_numpy().tolist() == [[0, 10], [1, 30]]


def test_orders_are_due_after_their_lead_time(planned):
    data = PRESS | {"unit_time": [[1, 0]], "setup_time": [[2, 0]]}
    orders = order_list(planned("AB", [[0, 0, 5], [10, 0, 0]], bom=[(0, 1, 2)], lead_time=[0, 2], **data))
    assert orders[["Item", "Quantity", "Start", "Due", "Resources", "Run hours"]].to_numpy().tolist() == [
        ["B", 10, "W1", "W3", "Bought in", 0],
        ["A", 5, "W3", "W3", "Press", 5],
    ]


def test_the_record_of_an_item(planned):
    result = planned("A", [[20, 0, 0]], demand=[[4, 10, 20]], lead_time=1, initial_stock=5, receipts=[[0, 0, 3]])
    assert item_record(result, 0).T.to_dict("list") == {
        "Opening stock": [5, 1, 11],
        "Demand": [4, 10, 20],
        "Open orders arriving": [0, 0, 3],
        "Lots arriving": [0, 20, 0],
        "Closing stock": [1, 11, 0],
        "Late": [0, 0, 6],
        "Lots to start": [20, 0, 0],
    }


@pytest.mark.parametrize(("search", "found"), [("", [1, 1]), ("FRAME a", [1, 1]), ("(28", [1, 0]), (".*", [0, 0])])
def test_search_takes_words_literally(planned, search, found):
    problem = planned("AB", [[0], [0]], descriptions=["Frame (28 in)", "Frame bag"]).problem
    assert matching_items(problem, search).tolist() == found


def test_load_adds_up_by_resource_and_by_period(planned):
    result = planned("A", [[8, 13, 1]], overtime_cost=50, **PRESS | {"capacity": [[20, 10, 0]]})
    assert load_by_resource(result).iloc[0].tolist() == ["Press", 30, 22, 6, 28 / 30, 8, 400]
    assert load_by_period(result)["Overtime cost"].tolist() == [0, 250, 150]
    np.testing.assert_array_equal(load_in_detail(result)["Utilisation"], [0.5, 1.5, np.nan])
    assert [figure.value for figure in load_figures(result)] == ["93%", "8 h", "6 h", "2 of 3"]


def test_a_model_blind_to_capacity_still_shows_the_hours_above_it(planned):
    table = load_by_resource(planned("A", [[118]], "mlls", overtime_cost=50, **PRESS))
    assert table[["Above capacity (h)", "Overtime cost"]].iloc[0].tolist() == [20, 0]


def test_the_busiest_resource_is_the_same_in_the_headline_and_in_every_list(planned):
    data = {"resources": ["Peak", "Even"], "unit_time": 1, "capacity": [[5, 50], [10, 10]], "demand": 9}
    result = planned("A", [[9, 9]], **data)
    assert busiest_first(result) == [1, 0] and load_figures(result)[0].note.startswith("Even")


def test_the_order_list_runs_as_the_work_list_does_and_has_a_row_for_a_setup_with_no_lot(planned):
    data = {"resources": ["Press", "Saw"], "unit_time": [[1, 1, 1], [0, 2, 0]], "setup_time": [[3, 4, 5], [0, 6, 0]]}
    lots = [[1, 1], [1, 1], [0, 1]]
    result = planned("ABC", lots, "clspl", carried=[(2, 1)], bare_setups=[(2, 0)], capacity=40, demand=lots, **data)
    orders, work = order_list(result), work_list(result, sequence(result))
    assert orders["Item"].tolist() == work["Item"][work["Resource"] == "Press"].tolist() == list("ABCCAB")
    assert orders["Setup hours"].tolist() == [3, 10, 5, 0, 3, 10] and orders["Quantity"].tolist() == [1, 1, 0, 1, 1, 1]
    assert order_list(result, [1])[["Item", "Setup hours", "Run hours"]].values.tolist() == [["B", 6, 2]] * 2
    assert Report(result).to_release["Item"].tolist() == list("ABCCAB")
