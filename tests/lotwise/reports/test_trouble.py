from math import nan

from lotwise.reports.trouble import late_cause, overtime_peaks, safety_shortfalls, shortages

HARD = {"resources": ["Saw", "Press"], "max_overtime": 0}
SOFT = {"resources": ["Press"], "overtime_cost": 10}


def why(table):
    (text,) = table["Why"]
    return text


def test_each_unbroken_shortage_is_a_row(planned):
    result = planned("A", [[0, 0, 15, 0]], demand=5, unit_time=1, capacity=[[0, 0, 15, 0]] * 2, **HARD)
    assert shortages(result).drop(columns="Why").to_numpy().tolist() == [
        ["A", "W1", "W2", 10, 0],
        ["A", "W4", "W4", 5, 5],
    ]


def test_planned_backlog_is_listed_and_is_a_shortage_only_if_it_stays_open(planned):
    result = planned("AB", [[0, 10], [0, 7]], demand=5, backlog_cost=1)
    assert shortages(result)[["Item", "Open at the end", "Kind"]].to_numpy().tolist() == [
        ["B", 3, "Shortage"],
        ["A", 0, "Planned backlog"],
    ]


def test_short_because_of_its_own_lead_time(planned):
    result = planned("A", [[10, 0, 0]], demand=[[0, 10, 0]], lead_time=2)
    assert why(shortages(result)) == "The lead time of A is 2 periods, so no new lot of it arrives before W3."


def test_short_because_of_a_lead_time_two_levels_down(planned):
    lots, demand = [[0, 0, 5], [0, 5, 0], [5, 0, 0]], [[0, 5, 0], [0] * 3, [0] * 3]
    result = planned("ABC", lots, bom=[(0, 1, 1), (1, 2, 1)], lead_time=[0, 1, 1], demand=demand)
    assert why(shortages(result)).startswith("It lacks component C, whose lead time is 1 period")


def test_short_because_of_the_one_full_resource_of_two(planned):
    result = planned("A", [[10, 10]], demand=[[10, 15]], unit_time=1, capacity=[99, 10], **HARD)
    assert why(shortages(result)) == "Press has no room for more of A in W2: no hours are free."


def test_short_because_a_components_resource_is_full(planned):
    data = {"bom": [(0, 1, 2)], "unit_time": [[1, 0], [0, 1]], "capacity": [99, 10], "demand": [[8], [0]]}
    assert why(shortages(planned("AB", [[5], [10]], **data, **HARD))).startswith(
        "Press has no room for more of component B"
    )


def test_a_component_in_stock_is_not_blamed_for_its_lead_time(planned):
    data = {"bom": [(0, 1, 1)], "unit_time": [[1, 0], [0, 0]], "capacity": 5, "demand": [[8], [0]]}
    result = planned("AB", [[5], [0]], lead_time=[0, 3], initial_stock=[0, 50], **data, **HARD)
    assert why(shortages(result)).startswith("Saw has no room for more of A")


def test_a_shortage_that_outlasts_the_lead_time_names_both_causes(planned):
    result = planned("A", [[5, 5, 0]], demand=10, lead_time=1, unit_time=1, capacity=[5, 99], **HARD)
    assert "lead time of A" in why(shortages(result)) and "Saw has no room" in why(shortages(result))


def test_short_because_the_minimum_lot_does_not_fit(planned):
    result = planned("A", [[0]], demand=5, min_lot=20, unit_time=1, capacity=[10, 99], **HARD)
    assert why(shortages(result)) == "Saw has no room for more of A in W1: that takes 20 h, and 10 h are free."


def test_short_because_of_a_forbidden_lot(planned):
    result = planned("A", [[0, 5]], demand=[[5, 0]], locked_lots=[[0, nan]])
    assert why(shortages(result)) == "The lot of A in W1 is locked or forbidden."


def test_a_shortage_with_no_cause_is_not_given_one(planned):
    assert why(shortages(planned("A", [[0]], demand=5))).startswith("No resource, component or lead time")
    assert why(shortages(planned("A", [[0]], demand=5, unit_time=1, capacity=99, **HARD))).startswith("No resource")


def test_stock_below_its_safety_level(planned):
    table = safety_shortfalls(planned("A", [[5, 0]], safety_stock=5, lead_time=1))
    assert table.iloc[0].tolist()[:4] == ["A", "W1", "W1", 5] and "lead time" in why(table)


def test_overtime_in_the_first_period(planned):
    table = overtime_peaks(planned("AB", [[4], [9]], demand=[4, 9], unit_time=1, capacity=10, **SOFT))
    assert table.iloc[0].tolist()[:5] == ["Press", "W1", 3, 30, "B and A"] and "before the plan's start" in why(table)


def test_overtime_because_the_resource_is_full_before(planned):
    result = planned("A", [[10, 15]], demand=[[10, 15]], unit_time=1, capacity=10, **SOFT)
    assert why(overtime_peaks(result)) == "Press lacks the hours, and is full before then."


def test_overtime_because_a_component_cannot_come_sooner(planned):
    data = {"bom": [(0, 1, 1)], "lead_time": [0, 1], "unit_time": [[1, 0]], "demand": [[0, 15], [0, 0]]}
    result = planned("AB", [[0, 15], [15, 0]], capacity=10, **data, **SOFT)
    assert why(overtime_peaks(result)).startswith("A cannot start earlier in regular hours. It lacks component B")


def test_overtime_by_choice(planned):
    result = planned("A", [[0, 15, 0]], demand=[[0, 12, 3]], unit_time=1, capacity=10, status="optimal", **SOFT)
    text = why(overtime_peaks(result))
    assert "10 h free earlier" in text and "costs at least as much" in text and "3 h of the work is made ahead" in text


def test_free_hours_are_not_blamed_where_a_component_is_missing(planned):
    data = {"bom": [(0, 1, 1)], "unit_time": [[0.5, 0], [0, 1]], "demand": [[7, 0], [0, 0]]}
    cause = late_cause(planned("AB", [[0, 7], [0, 7]], capacity=[[7.22, 9], [0, 9]], **data, **HARD), 0, 0)
    assert [limit[:4] for limit in cause.limits] == [("resource", 1, (0,), 1)]
    assert cause.text == "Press has no room for more of component B in W1: no hours are free."


def test_free_hours_in_an_earlier_period_are_accounted_for(planned):
    data = {"bom": [(0, 1, 1)], "unit_time": [[0.5, 0], [0, 0]], "demand": [[0, 7, 0], [0] * 3], "lead_time": [0, 1]}
    result = planned("AB", [[0, 0, 7], [7, 0, 0]], capacity=[[7.22, 0, 9]], **data, **HARD)
    assert late_cause(result, 0, 1).text.endswith("Where it has room in time, component B is missing.")


def test_backlog_by_choice_for_steadiness_and_by_a_freeze(planned):
    def cause(**data):
        return late_cause(planned("A", [[0, 9]], demand=[[4, 5]], backlog_cost=2, status="optimal", **data), 0, 0)

    assert cause().kinds == {"backlog"} and "cheaper to deliver late, at 2 per" in cause().text
    assert cause(current_lots=[[0, 9]]).kinds == {"backlog", "steady"}
    assert cause(current_lots=[[0, 9]], change_cost=0).kinds == {"backlog"}
    assert cause(current_lots=[[0, 9]], frozen_periods=1).text.startswith("The plan is frozen in W1")


def test_planned_backlog_is_listed_dearest_first(planned):
    result = planned("AB", [[0, 1, 0], [0, 0, 9]], demand=[[1, 0, 0], [0, 9, 0]], backlog_cost=2)
    assert shortages(result)["Item"].tolist() == ["B", "A"]
