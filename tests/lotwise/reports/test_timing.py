from math import nan

from lotwise.reports.timing import lot_reasons

PRESS = {"resources": ["Press"], "unit_time": 1}


def reasons(result, item=0, period=0):
    return {reason.kind: reason.text for reason in lot_reasons(result, item, period)}


def test_a_lot_that_is_needed_on_arrival_is_not_early(planned):
    assert list(reasons(planned("A", [[10, 0]], demand=[[0, 10]], lead_time=1))) == ["in time"]


def test_building_safety_stock_is_not_early(planned):
    result = planned("A", [[15, 10]], demand=10, safety_stock=5)
    assert list(reasons(result)) == list(reasons(result, period=1)) == ["in time"]


def test_early_to_save_setups(planned):
    assert reasons(planned("A", [[60, 0, 0]], demand=[[10, 20, 30]], capacity=99, setup_time=2, **PRESS)) == {
        "early": "50 of this lot is early: it is needed in W2 and W3. Holding it until then costs 80.",
        "setup": "It saves 2 setups in W2 and W3, worth 200 and 4 h.",
    }


def test_early_because_the_resource_is_full(planned):
    found = reasons(planned("A", [[20, 25]], demand=[[10, 35]], capacity=25, **PRESS))
    assert list(found) == ["early", "resource"]
    assert found["resource"] == "Press is too full in W2: the work takes 10 h, and 0 h are free."


def test_a_whole_lot_pushed_forward_by_another_item_saves_no_setup(planned):
    result = planned("AB", [[10, 0], [0, 20]], demand=[[0, 10], [0, 20]], capacity=25, **PRESS)
    assert list(reasons(result)) == ["early", "resource"]


def test_a_full_resource_is_no_reason_where_capacity_is_ignored(planned):
    assert list(reasons(planned("A", [[20, 0]], "mlls", demand=10, capacity=1, **PRESS))) == ["early", "setup"]


def test_early_to_use_a_carried_setup(planned):
    result = planned("A", [[5, 10, 0]], "clspl", carried=[(0, 1)], demand=[[5, 0, 10]], capacity=99, **PRESS)
    assert list(reasons(result, period=1)) == ["early", "carryover"]


def test_early_because_the_one_changeover_is_taken(planned):
    result = planned("AB", [[5, 0], [0, 5]], "plsp", demand=[[0, 5], [0, 5]], capacity=99, **PRESS)
    assert "one changeover in W2" in reasons(result)["changeover"]


def test_a_minimum_lot(planned):
    found = reasons(planned("A", [[50, 0]], demand=[[10, 30]], min_lot=50, units=["kg"]))
    assert list(found) == ["early", "surplus", "lot rule", "setup"]
    assert found["surplus"].startswith("10 kg of it") and "at least 50 kg" in found["lot rule"]


def test_locks(planned):
    assert list(reasons(planned("A", [[20, 0]], demand=10, locked_lots=[[20, nan]]))) == ["early", "lock", "setup"]
    forbidden = reasons(planned("A", [[20, 0]], demand=10, locked_lots=[[nan, 0]]))
    assert list(forbidden) == ["early", "lock", "setup"] and "W2" in forbidden["lock"]


def test_early_to_use_up_dearer_components(planned):
    data = {"bom": [(0, 1, 1)], "holding_cost": [1, 5], "initial_stock": [0, 10], "demand": [[0, 10], [0, 0]]}
    assert list(reasons(planned("AB", [[10, 0], [0, 0]], **data))) == ["early", "components"]


def test_no_reason_is_invented(planned):
    assert list(reasons(planned("A", [[10, 0]], demand=[[0, 10]], capacity=99, **PRESS))) == ["early", "open"]


def test_a_late_lot_names_what_held_it_back(planned):
    result = planned("A", [[5, 10]], demand=[[8, 7]], capacity=[[5, 10]], max_overtime=0, **PRESS)
    assert reasons(result, period=1) == {
        "late": "3 of this lot is for demand that is already late. "
        "Press has no room for more of A in W1: no hours are free."
    }


def test_planned_backlog_is_a_choice(planned):
    assert (
        "planned backlog, at 2 per"
        in reasons(planned("A", [[0, 15]], demand=[[8, 7]], backlog_cost=2), period=1)["late"]
    )


def test_a_batch_that_is_also_rounded_up(planned):
    found = reasons(planned("A", [[50, 0]], demand=[[10, 35]], lot_multiple=10))
    assert list(found) == ["early", "surplus", "lot rule", "setup"] and "a multiple of 10" in found["lot rule"]
