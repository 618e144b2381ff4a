import numpy as np
import pytest

from lotwise.data import changes as c
from lotwise.whatif.grid import grid_changes
from lotwise.whatif.overrides import freeze, with_change, without_overrides
from solver.model.problem import ProblemError
from solver.model.records import CUSTOMER_ORDER, records
from solver.solve import solve

NAN, INF = np.nan, np.inf
EFFECTS = [
    (c.ScaleCapacity("Press", 50), "capacity", [10, 10, 10], "Press at 50% capacity in every period"),
    (
        c.AddShift("Press", 8, ("W1", "W3"), 40),
        "capacity",
        [28, 20, 28],
        "8 h more on Press in W1 and W3, at 40 a shift",
    ),
    (c.TakeDown("Press", ("W2",)), "capacity", [20, 0, 20], "Press down in W2"),
    (c.TakeDown("Press", ("W2",)), "max_overtime", [10, 0, 10], "Press down in W2"),
    (c.SetCapacity("Press", (("W3", 7.5),)), "capacity", [20, 20, 7.5], "Press has 7.5 h in W3"),
    (c.LimitOvertime("Press", None, ("W1",)), "max_overtime", [INF, 10, 10], "Unlimited overtime on Press in W1"),
    (c.LimitOvertime("Press", 0), "max_overtime", [0, 0, 0], "No overtime on Press in every period"),
    (c.PriceOvertime("Press", 12), "overtime_cost", [12], "Overtime on Press at 12 an hour"),
    (c.ScaleDemand(120, periods=("W2",)), "demand", [10, 12, 10], "All demand at 120% in W2"),
    (c.RushOrder("Bracket", "W1", 5), "demand", [15, 10, 10], "Rush order for 5 of Bracket, due in W1"),
    (c.LockLot("Bracket", "W2", 0), "locked_lots", [NAN, 0, NAN], "No lot of Bracket in W2"),
    (c.Freeze(("W1", "W2"), (("Bracket", "W1", 20),)), "locked_lots", [20, 0, NAN], "Lots frozen in W1 and W2"),
    (c.Subcontract("Press", 5, "W2", 45), "capacity", [20, 25, 20], "Subcontract 5 h of Press in W2"),
]
ORDERS = records(CUSTOMER_ORDER, period=[0, 1], quantity=4, order=["S1", "S2"], customer="Acme", priority=2)
STOCKED = {
    "receipts": [[0, 0, 7]], "safety_stock": 3, "backlog_cost": 2, "locked_lots": [[10, NAN, 0]], "frozen_periods": 2,
    "customer_orders": ORDERS,
}  # fmt: skip
ON_STOCKED = [
    (c.ExpediteReceipt("Bracket", "W3", "W1"), "receipts", [7, 0, 0]),
    (c.UseSafetyStock(("Bracket",)), "safety_stock", [0]),
    (c.ForbidBacklog(("Bracket",)), "backlog_cost", [INF]),
    (c.LiftFreeze(("W1", "W2")), "locked_lots", [NAN, NAN, 0]),
    (c.LiftFreeze(("W2",)), "frozen_periods", [1]),
    (c.Protect("S2"), "priority", [2, 0]),
    (c.Protect(customer="Acme"), "priority", [0, 0]),
    (c.PromiseOrder("S1", "Bracket", "W1", "W3"), "demand", [6, 10, 14]),
    (c.PromiseOrder("S1", "Bracket", "W1", "W3"), "period", [2, 1]),
    (c.RushOrder("Bracket", "W1", 5, "A longer name", 1), "order", ["S1", "S2", "A longer name"]),
    (c.RushOrder("Bracket", "W1", 5, "R", 1), "priority", [2, 2, 1]),
]


@pytest.mark.parametrize(("change", "field", "expected"), ON_STOCKED)
def test_a_change_to_orders_stock_or_freezes_does_what_it_says(press, change, field, expected):
    problem = c.apply_changes(press.replace(**STOCKED), "mlclsp", [change]).problem
    found = problem.customer_orders[field] if field in CUSTOMER_ORDER else getattr(problem, field)
    np.testing.assert_array_equal(np.ravel(found), expected)


@pytest.mark.parametrize(
    "change",
    [c.Protect("S9"), c.PromiseOrder("S9", "Bracket", "W2", "W3"), c.ExpediteReceipt("Bracket", "W2", "W1")],
)
def test_a_change_to_an_order_or_receipt_that_is_gone_is_left_out(press, change):
    variant = c.apply_changes(press.replace(**STOCKED), "mlclsp", [change])
    assert variant.misfits and variant.problem == press.replace(**STOCKED)


@pytest.mark.parametrize(("change", "field", "expected", "words"), EFFECTS)
def test_a_change_does_what_it_says(press, change, field, expected, words):
    np.testing.assert_array_equal(getattr(c.apply_changes(press, "mlclsp", [change]).problem, field).ravel(), expected)
    assert change.describe() == words


def test_every_kind_of_change_survives_storage():
    changes = (*(effect[0] for effect in EFFECTS + ON_STOCKED), c.SwitchCarryover(True))
    changes += (
        c.AddLine("B", "A", 3),
        c.BuyIn(("A",), 2, 1),
        c.ShortenChangeovers((), 20, True),
        c.ResizeStore("S", 9),
    )
    changes += (c.LockLot("A", "W1", 5, "Line 2"), c.Freeze(("W1",), (("A", "W1", 5, "Line 2"),)))
    changes += (c.MoveOrder("P1", "A", "W2", "W1"), c.CancelOrder("P1", "A", "W2"))
    assert {type(change) for change in changes} == set(c.Change.__subclasses__())
    assert c.changes_from_json(c.changes_to_json(changes)) == changes


def test_the_first_stored_format_still_reads_and_a_later_one_is_refused():
    stored = '{"version": 1, "changes": [{"kind": "TakeDown", "resource": "Press", "periods": ["W2"]}]}'
    assert c.changes_from_json(stored) == (c.TakeDown("Press", ("W2",)),)
    for later in (stored.replace(": 1", ": 2"), stored.replace("TakeDown", "Move")):
        with pytest.raises(ProblemError, match="newer Lotwise"):
            c.changes_from_json(later)


@pytest.mark.parametrize("hours", [-1, NAN, INF])
def test_senseless_numbers_are_refused(hours):
    with pytest.raises(ProblemError, match="0 or more"):
        c.SetCapacity("Press", (("W1", hours),))


def test_a_shift_in_every_period_leaves_a_resource_down_and_is_not_paid_there(press):
    changes = [c.TakeDown("Press", ("W2",)), c.AddShift("Press", 8, cost=40), c.LimitOvertime("Press", 5)]
    variant = c.apply_changes(press, "mlclsp", changes)
    assert variant.problem.capacity.tolist() == [[28, 0, 28]]
    assert variant.problem.max_overtime.tolist() == [[5, 0, 5]]
    assert variant.extra_cost == 80


def test_carryover_switches_between_the_two_main_models_only(press):
    assert c.apply_changes(press, "mlclsp", [c.SwitchCarryover(True)]).model == "clspl"
    assert c.apply_changes(press, "clspl", [c.SwitchCarryover(False)]).model == "mlclsp"
    assert "PLSP" in c.apply_changes(press, "plsp", [c.SwitchCarryover(False)]).misfits[0]


def test_a_change_that_no_longer_fits_is_named_and_not_half_applied(press):
    changes = [c.TakeDown("Press", ("W1",)), c.RushOrder("Bracket", "W2", 5), c.AddShift("Lathe", 8, cost=9)]
    variant = c.apply_changes(press.replace(periods=("W2", "W3", "W4")), "mlclsp", changes)
    assert list(variant.misfits) == [0, 2]
    assert "'Press down in W1' is not applied: the data has no period 'W1'" in variant.misfits[0]
    assert "no resource 'Lathe'" in variant.misfits[2]
    assert variant.problem.warnings == tuple(variant.misfits.values())
    assert variant.problem.capacity.tolist() == [[20, 20, 20]]
    assert variant.problem.demand.tolist() == [[15, 10, 10]]
    assert variant.extra_cost == 0


def test_a_breakdown_that_began_before_the_horizon_holds_inside_it(press):
    variant = c.apply_changes(press.replace(periods=("W2", "W3", "W4")), "mlclsp", [c.TakeDown("Press", ("W1", "W2"))])
    assert not variant.misfits and variant.problem.capacity.tolist() == [[0, 20, 20]]


def test_a_new_lock_replaces_the_old_one_on_the_same_lot():
    down, other = c.TakeDown("Press"), c.LockLot("Bracket", "W2", 5)
    changes = with_change((c.LockLot("Bracket", "W1", 5), down, other), c.LockLot("Bracket", "W1", 7))
    assert changes == (down, other, c.LockLot("Bracket", "W1", 7))
    assert without_overrides(changes) == (down,)


def test_replanning_keeps_frozen_lots_and_pays_for_them(press, planned):
    frozen = c.apply_changes(press, "mlclsp", [freeze(planned([10, 10, 10]).result, 2)]).problem
    result = solve(frozen, method="exact", threads=1)
    assert result.plan.lots.tolist() == [[10, 10, 10]]
    assert result.cost.total == 300


def test_overrides_that_cannot_hold_are_named(press):
    locked = c.apply_changes(press, "mlclsp", [c.LockLot("Bracket", "W2", 10), c.TakeDown("Press", ("W2",))]).problem
    with pytest.raises(ProblemError, match="Bracket.*W2|W2.*Bracket"):
        solve(locked, method="exact", threads=1)


def test_the_grid_reads_what_excel_pastes_and_skips_what_is_unchanged(press):
    cells = {(0, 2): "1,200.5", (0, 0): "37,5", (0, 1): "20.00"}
    assert grid_changes(press, cells) == [c.SetCapacity("Press", (("W1", 37.5), ("W3", 1200.5)))]
    assert grid_changes(press.replace(capacity=20 / 3), {(0, 0): "6.67"}) == []


@pytest.mark.parametrize("text", [None, "", "lots", "-8", "80%", "1,200"])
def test_the_grid_names_a_cell_that_it_cannot_be_sure_of(press, text):
    with pytest.raises(ProblemError, match="Press in W2"):
        grid_changes(press, {(0, 1): text})
