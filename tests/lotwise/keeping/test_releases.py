"""What a released plan counted on is data from then on."""

import pytest

from lotwise.data.account import doubts_of
from lotwise.data.changes import (
    AddLine,
    AddShift,
    BuyIn,
    Freeze,
    LiftFreeze,
    LockLot,
    PromiseOrder,
    RushOrder,
    ScaleCapacity,
    ScaleDemand,
    ShortenChangeovers,
    Subcontract,
    TakeDown,
    UseSafetyStock,
    apply_changes,
)
from lotwise.exports.workbook import workbook_bytes
from lotwise.keeping.releases import release
from lotwise.reports.report import Report
from lotwise.reports.week.differences import Earlier, differences
from lotwise.store import plans, releases, scenarios
from lotwise.week.releasing import is_current_plan, unsteady
from solver.model.records import PROTECTED
from solver.solve import solve
from tests.lotwise.keeping.desk import PLANT, sales, week

ORDERS = {f"S{at}": ("A", at, 10) for at in range(9, 15)}
DOWN = TakeDown("Saw", (week(10), week(11)))


@pytest.fixture
def plant(desk):
    desk.upload(PLANT | sales(ORDERS))
    return desk


def roll(plant, to, **more):
    plant.upload(sales({name: order for name, order in ORDERS.items() if order[1] >= to} | more))
    assert plant.problem.periods[0] == week(to)


@pytest.mark.parametrize("number", ["SO1", "Enquiry"])
def test_a_promised_order_counts_once_when_the_erp_has_it_and_stays_protected(plant, number):
    plant.release(RushOrder("B", week(12), 60, number, PROTECTED))
    roll(plant, 10)
    assert plant.problem.demand[1].tolist() == [0, 0, 60, 0, 0]
    roll(plant, 11, SO1=("B", 12, 60))
    orders = plant.problem.customer_orders
    assert plant.problem.demand[1].tolist() == [0, 60, 0, 0]
    assert orders[orders["item"] == 1][["order", "priority"]].tolist() == [("SO1", PROTECTED)]


def test_a_breakdown_holds_for_every_scenario_from_any_start_until_it_is_over_or_removed(plant):
    other = scenarios.create(plant.db, plant.id, "More hours", [DOWN, AddShift("Saw", 8, (week(13),))])
    plant.release(DOWN)
    assert scenarios.get(plant.db, other.id).changes == other.changes[1:]
    plant.set(horizon_start="2027-03-15")
    assert plant.problem.capacity.tolist() == [[0, 400, 400, 400]]
    plant.set(horizon_start="2027-03-22")
    assert plant.problem.capacity.all() and plant.tables.entries[0].is_over(plant.problem)
    plant.set(horizon_start=None)
    assert plant.problem.capacity[0, :4].tolist() == [400, 0, 0, 400]
    plant.set(entries=())
    assert plant.problem.capacity.all()


def test_a_released_draft_is_kept_and_the_base_has_its_plan(plant):
    draft = plant.release(DOWN, AddShift("Saw", 8, (week(9),)))
    base, kept = scenarios.listed(plant.db, plant.id)
    assert (kept.id, kept.name) == (draft.id, draft.name)
    assert apply_changes(plant.problem, "mlclsp", kept.changes).problem.capacity[0, 0] == 408
    ((_, plan),) = plans.results(plant.db, base.plan_id)
    assert is_current_plan(plan, plant.problem)
    result = releases.result(plant.db, releases.listed(plant.db, plant.id)[0].id)
    assert not differences(Earlier(result.problem, result.plan.lots, result.evaluation.stock), plant.problem)


def test_a_promised_date_outlasts_the_orders_old_week(plant):
    plant.upload(sales(ORDERS | (late := {"S9": ("A", 9, 3)})))
    plant.release(PromiseOrder("S9", "A", week(9), week(12)))
    plant.set(horizon_start="2027-03-08")
    assert plant.problem.demand[0].tolist() == [10, 10, 13, 10, 10]
    roll(plant, 11, **late)
    assert plant.problem.demand[0].tolist() == [10, 13, 10, 10]
    roll(plant, 12)
    assert not plant.tables.entries


def test_a_remedy_ends_with_its_breakdown(plant):
    plant.release(DOWN, UseSafetyStock(("A",)))
    roll(plant, 11)
    assert plant.problem.safety_stock[0] == 0
    roll(plant, 12)
    assert plant.problem.safety_stock[0] == 4


@pytest.mark.parametrize(
    "change",
    [
        Subcontract("Saw", 20, week(9), 99, apart=True),
        AddLine("Saw 2", "Saw"),
        BuyIn(("A",), 1, 0),
        ScaleDemand(120),
        LockLot("A", week(10), 12),
        LiftFreeze((week(9),)),
    ],
)
def test_whatever_is_released_the_plan_is_then_up_to_date_and_raises_no_doubt(plant, change):
    scenario = scenarios.draft(plant.db, plant.base, [TakeDown("Saw", (week(9),)), change])
    posed = apply_changes(plant.problem, "mlclsp", scenario.changes).problem
    plan = solve(posed, method="exact", threads=1)
    release(plant.db, scenario, scenario.data_set.revision, plan)
    assert is_current_plan(plan, plant.problem) and not doubts_of(plant.problem)


def test_a_frozen_lot_that_becomes_an_order_counts_once_and_a_lifted_freeze_comes_back(plant):
    plant.release(Freeze((week(9), week(10)), (("A", week(9), 14), ("A", week(10), 10))))
    plant.upload({"production orders.csv": "order,item,period,quantity\nM1,A,2027-03-10,10"})
    assert plant.problem.locked_lots[0, :2].tolist() == [14, 0]
    plant.set(entries=(), frozen=2)
    plant.release(LiftFreeze((week(9),)))
    assert plant.problem.frozen_periods == 2


def test_another_order_does_not_swallow_a_promise_and_one_that_might_be_it_is_named(plant):
    plant.release(RushOrder("A", week(11), 10, "SO777", PROTECTED))
    roll(plant, 10, S20=("A", 15, 10))
    assert plant.problem.demand[0].tolist() == [10, 20, 10, 10, 10, 10]
    assert any(
        "on top of the new demand for that item, S20 (10 in 2027-W15)" in text for text in doubts_of(plant.problem)
    )


def test_entries_outlast_a_shorter_horizon_and_a_longer_one(plant):
    plant.release(PromiseOrder("S14", "A", week(14), week(13)), RushOrder("A", week(13), 10, "E1", PROTECTED))
    before = plant.problem
    plant.set(horizon_length=3)
    assert any("E1" in text and "beyond the last period" in text for text in doubts_of(plant.problem))
    plant.set(horizon_length=None)
    assert plant.problem == before


def test_an_enquiry_that_gets_a_new_date_keeps_it_and_its_protection_lasts_as_its_order_does(plant):
    plant.release(RushOrder("B", week(9), 60, "E1", PROTECTED))
    plant.release(PromiseOrder("E1", "B", week(9), week(11)))
    roll(plant, 10)
    assert plant.problem.demand[1].tolist() == [0, 60, 0, 0, 0]
    roll(plant, 11, E1=("B", 14, 60))
    roll(plant, 13, E1=("B", 14, 60))
    assert plant.problem.customer_orders["priority"].min() == PROTECTED


@pytest.mark.parametrize(
    "changes",
    [
        [AddShift("Saw", 8, (week(10),)), ScaleCapacity("Saw", 50, (week(13),)), RushOrder("B", week(11), 7)],
        [AddLine("Saw 2", "Saw"), Subcontract("Saw", 20, week(9), 99, apart=True), ScaleDemand(120)],
        [ShortenChangeovers((), 50), RushOrder("B", week(12), 60, "E1", PROTECTED)],
    ],
)
def test_an_export_that_holds_the_entries_does_not_get_them_twice(plant, changes):
    plant.upload({"routing.csv": "item,resource,unit_time,setup_time\nA,Saw,1,4\nB,Saw,1,4"})
    plant.release(*changes)
    before = plant.problem
    plant.upload({"plan.xlsx": workbook_bytes(Report(solve(before, method="lot-for-lot")))})
    assert unsteady(plant.problem) == unsteady(before) and not doubts_of(plant.problem)


def test_a_shift_that_the_new_calendar_holds_counts_once(plant):
    plant.release(AddShift("Saw", 8, (week(11),)), AddShift("Saw", 5, (week(12),)))
    plant.upload({"capacity.csv": "resource,period,capacity\nSaw,2027-W09,400\nSaw,2027-W11,408"})
    assert plant.problem.capacity[0, 2:4].tolist() == [408, 405]
