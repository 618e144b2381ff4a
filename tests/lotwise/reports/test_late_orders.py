import numpy as np
import pytest

from lotwise.reports.late_orders import late_orders
from solver.model.records import CUSTOMER_ORDER, PRODUCTION_ORDER, records
from solver.solve import solve
from tests.solver.random_plants import random_plant, with_priorities


def orders(*rows):
    """Each row is order, period, quantity and priority, for the first item."""
    columns = zip(("order", "period", "quantity", "priority"), zip(*rows, strict=True), strict=True)
    return records(CUSTOMER_ORDER, customer="Ott", **dict(columns))


def lines(result):
    return [(row.order, row.quantity, row.due, row.delivered) for row in late_orders(result)]


def test_priority_goes_before_due_period_and_that_before_row_order(planned):
    book = orders(("S1", 1, 3, 2), ("S2", 0, 4, 2), ("S3", 0, 4, 2), ("S4", 1, 5, 1))
    result = planned("A", [[10, 0, 4]], demand=[[8, 8, 0]], customer_orders=book)
    assert lines(result) == [("S3", 3, 1, 3), ("S1", 3, 2, None)]
    first = {"order": "S3", "customer": "Ott", "item": "A", "quantity": 3, "due": 1, "delivered": 3}
    assert late_orders(result)[0].record() == first


def test_planned_backlog_is_late_and_waits_only_while_the_shelf_is_empty(planned):
    book = orders(("S1", 0, 4, 2), ("S2", 1, 5, 1), ("S3", 1, 2, 2))
    result = planned("A", [[4, 3, 4]], demand=[[4, 7, 0]], backlog_cost=1, customer_orders=book)
    assert (result.shortage, lines(result)) == (0, [("S2", 2, 2, 3), ("S3", 2, 2, 3)])


def test_demand_without_a_number_is_not_listed_but_takes_its_turn(planned):
    book = orders(("", 0, 2, np.inf), ("S1", 0, 3, np.inf), ("S2", 1, 1, np.inf))
    result = planned("A", [[4, 3, 9]], demand=[[9, 1, 0]], customer_orders=book)
    assert lines(result) == [("S1", 1, 1, 2), ("S2", 1, 2, 3)]


def test_a_production_order_takes_its_components_before_any_customer(planned):
    data = {"bom": [(1, 0, 1)], "production_orders": records(PRODUCTION_ORDER, item=1, period=1, quantity=3)}
    result = planned("AB", [[5, 0], [0, 0]], demand=[[5, 0], [0, 0]], customer_orders=orders(("S1", 0, 5, 1)), **data)
    assert lines(result) == [("S1", 3, 1, None)]


def test_a_plan_without_orders_has_no_rows(planned):
    assert late_orders(planned("A", [[0, 0]], demand=3)) == []


@pytest.mark.parametrize("seed", range(10))
def test_the_rows_add_up_to_the_lateness_of_the_plan(seed):
    problem = with_priorities(random_plant(seed).replace(capacity=4, max_overtime=0), seed)
    book, named = problem.customer_orders, np.zeros(problem.shape)
    np.add.at(named, (book["item"], book["period"]), book["quantity"])
    result = solve(problem.replace(demand=named), time_limit=1e-6)
    for period, late in enumerate(result.evaluation.late.sum(0), 1):
        still_open = [row for row in late_orders(result) if row.due <= period < (row.delivered or np.inf)]
        new = sum(row.quantity for row in still_open if row.due == period)
        assert new - 1e-6 <= late <= sum(row.quantity for row in still_open) + 1e-6
        assert bool(still_open) == bool(late)
