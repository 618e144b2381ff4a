"""A press that makes a bracket an hour, for 10 brackets a week. The best plan is two lots of 20, for 220."""

import openpyxl
import pytest
from playwright.sync_api import expect

from lotwise.reading.clean import clean_tables
from lotwise.store import data_sets, plans, scenarios
from lotwise.store.database import Database
from solver.model.problem import Problem
from solver.model.records import CUSTOMER_ORDER, records
from solver.solve import solve

PRESS, BRACKET = "[a](b)", "<b>x</b>"
PLANT = Problem.build(
    [BRACKET], ["W1", "W2", "W3", "W4"], [PRESS], demand=10, setup_cost=100, holding_cost=1,
    unit_time=1, capacity=20, overtime_cost=9, max_overtime=10,
)  # fmt: skip


@pytest.fixture
def store(server):
    db = Database(server.folder / "data")
    yield db
    db.close()


@pytest.fixture
def plant(store):
    base = data_sets.create(store, "Brackets", clean_tables(PLANT))
    plans.add(store, base.id, solve(PLANT, method="exact", threads=1))
    return base.data_set


def sees(planner, text):
    expect(planner.page.get_by_test_id("stMain").get_by_text(text).first).to_be_visible()
    planner.settle()


def gets_answer(planner, name, text):
    """On a busy machine the quick search may end before it has proved its plan."""
    expect(planner.page.get_by_role("heading", level=3)).to_have_text([name])
    proven, longer = planner.page.get_by_text("These plans are proven best"), planner.button("Search longer")
    planner.settle()
    expect(planner.button("Stop")).to_have_count(0)
    expect(proven.or_(longer)).to_be_visible()
    if longer.is_visible():
        longer.click()
    expect(proven).to_be_visible()
    sees(planner, text)


def fill(planner, label, text):
    field = planner.page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")
    planner.settle()


def open_tab(planner, title, text):
    planner.page.get_by_role("tab", name=title).click()
    sees(planner, text)


def test_a_resource_down_for_two_weeks_is_compared_exported_and_kept(plant, planner, store):
    planner.visit("what_if")
    fill(planner, "Number of periods", "2")
    planner.choose("Down from", "W2")
    planner.click("Get the answer")
    # 30 in W1 with 10 h of overtime, and 10 in W4: 200 for setups, 30 for holding and 90 for overtime.
    answer, name = "It costs 100 more (45.5%). Every order is on time.", f"{PRESS} down, W2"
    gets_answer(planner, name, answer)
    planner.click("Keep this answer")

    def exported():
        planner.tab("Compare")
        sees(planner, f"{name}: {answer}")
        expect(planner.page.locator(".js-plotly-plot")).to_contain_text(name)
        return {
            sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(planner.download("Export to Excel"))
        }

    sheets = exported()
    assert sheets["Figures"][:2] == [("Figure", "Base", name), ("Total cost", pytest.approx(220), pytest.approx(320))]
    assert [row[3:5] for row in sheets["Moved lots"][1:]] == [("W3", "W1"), ("W3", "W4")]

    planner.server.restart()
    planner.visit("what_if")
    sees(planner, answer)
    assert exported() == sheets

    rolled = PLANT.replace(periods=("W4", "W5", "W6", "W7"))
    data_sets.save_tables(store, plant.id, plant.revision, clean_tables(rolled))
    planner.visit("what_if")
    sees(planner, f"The change '{PRESS} down in W2 and W3' is not applied: the data has no period 'W2'")
    sees(planner, "The answer is out of date.")
    planner.solve(1)
    planner.go("What-if")
    sees(planner, "No difference in cost.")


def test_pasted_hours_advice_and_overrides_are_priced_and_undone(plant, planner):
    planner.context.grant_permissions(["clipboard-read", "clipboard-write"])
    planner.visit("capacity")
    grid = planner.page.get_by_test_id("stDataFrame")
    expect(grid.get_by_test_id("glide-cell-1-0")).to_be_attached()
    grid.click(position={"x": 10, "y": 52})
    planner.page.evaluate("text => navigator.clipboard.writeText(text)", "17,5\t5\r\n")
    expect(grid.get_by_test_id("glide-cell-0-0")).to_have_attribute("aria-selected", "true")
    planner.page.keyboard.press("ArrowRight")
    expect(grid.get_by_test_id("glide-cell-1-0")).to_have_attribute("aria-selected", "true")
    planner.page.keyboard.press("ControlOrMeta+v")
    sees(planner, f"{PRESS} has 17.5 h in W1 and 5 h in W2")
    planner.click("Get the answer")
    gets_answer(planner, name := f"Hours of {PRESS}, W1", "It costs 22.50 more")

    planner.go("Capacity")
    open_tab(planner, "Where to add hours", f"The best place that was tried: 8 h more on {PRESS} in W1.")
    planner.button("Open this plan").first.click()
    gets_answer(planner, f"{name} + 1 more", "Worth it if a shift costs less than 22.50")

    planner.choose("Scenario", "Base")
    planner.go("Plan")
    planner.choose("Explain or change a lot", BRACKET)
    planner.page.get_by_text("Resize", exact=True).click()
    fill(planner, "Quantity", "10")
    planner.click("Resize the lot")
    sees(planner, "Later than before: 2 orders")
    planner.await_plan(planner.button("Mend the rest around it").click)
    planner.go("What-if")
    locked = f"{BRACKET} by hand, W1", "Price of overruling: It costs 90 more"
    gets_answer(planner, *locked)

    planner.choose("Down from", "W1")
    planner.click("Get the answer")
    expect(planner.page.get_by_test_id("stAlertContentError")).to_contain_text(BRACKET)
    expect(planner.button("Undo")).to_have_count(2)
    planner.button("Undo").last.click()
    gets_answer(planner, *locked)


def test_a_sweep_and_a_comparison_of_methods(plant, planner):
    planner.visit("capacity")
    open_tab(planner, "Capacity sweep", "Overtime limits stay as they are")
    for label, text in (("From (%)", "100"), ("To (%)", "200"), ("In steps of", "100"), ("Seconds each", "30")):
        fill(planner, label, text)
    planner.click("Run the sweep")
    sees(planner, f"Raising {PRESS} from 100% to 200% lowers the cost from 220 to 160.")

    planner.go("What-if")
    expect(planner.page.get_by_role("tab", name="Compare methods")).to_have_count(0)
    planner.as_analyst()
    planner.tab("Compare methods")
    fill(planner, "Seconds each", "30")
    planner.click("Compare methods")
    sees(planner, "No plan that delivers as well can cost less than 220")
    expect(planner.page.locator(".js-plotly-plot")).to_contain_text("Lot for lot")


def test_questions_are_drafts_that_leave_kept_plans_alone(planner, store):
    base = data_sets.create(store, "Brackets", clean_tables(PLANT))
    plans.add(store, base.id, solve(PLANT, method="lot-for-lot"))
    before = scenarios.listed(store, base.data_set.id)
    planner.visit("what_if")
    planner.choose("Down from", "W3")
    planner.click("Get the answer")
    # Against the best plan for the base, 220, and not its own 400: the second lot of 20 moves up to W2.
    name = f"{PRESS} down, W3"
    sees(planner, "The answer rests on a plan for “Base” that costs 180 less than its own.")
    gets_answer(planner, name, "It costs 20 more")
    sees(planner, "Lots against the current plan: 2 resized, 2 cancelled and 0 kept.")
    planner.page.get_by_text("Something else", exact=True).click()
    fill(planner, "Capacity (% of now)", "200")  # one lot: 100, and 60 for holding
    planner.click("Get the answer")
    gets_answer(planner, f"{name} + 1 more", f"Against “{name}”: It saves 80")
    planner.click("Discard")
    gets_answer(planner, name, "It costs 20 more")
    assert scenarios.listed(store, base.data_set.id) == before
    assert len(plans.listed(store, base.id, "plan")) == 1
    planner.click("Use that plan")
    assert plans.get(store, scenarios.get(store, base.id).plan_id).cost == pytest.approx(220)


def test_a_breakdown_ends_in_a_remedy_and_orders_are_protected_and_promised(planner, store):
    orders = records(CUSTOMER_ORDER, period=[1, 1], quantity=15, order=["*S1*", "S2"], customer=["Acme", "Bolt"])
    tight = PLANT.replace(demand=[[0, 30, 0, 0]], capacity=27, max_overtime=0, customer_orders=orders)
    base = data_sets.create(store, "Orders", clean_tables(tight))
    plans.add(store, base.id, solve(tight, method="exact", threads=1))
    planner.visit("what_if")
    planner.choose("Down from", "W2")
    planner.click("Get the answer")
    sees(planner, f"1. Work 3 h of overtime on {PRESS}")

    planner.go("Customer orders")
    sees(planner, "1 of 2 orders is late, for Bolt.")
    planner.click("Protect this customer")
    sees(planner, "Every order of Bolt is on time. That delays 1 order (*S1* of Acme).")
    planner.click("When can we promise it?")
    sees(planner, "Promise W3: that delays nobody.")
    planner.click("Discard")

    planner.go("What-if")
    planner.button("Choose this remedy").first.click()
    sees(planner, "Everything would be on time")
    _, chosen = scenarios.listed(store, base.data_set.id)
    # One lot of 30 in W1: a setup, 30 for holding and 27 for overtime.
    assert plans.get(store, chosen.plan_id).cost == pytest.approx(157)

    planner.go("Customer orders")
    planner.choose("Item", BRACKET)
    fill(planner, "Quantity", "40")
    planner.click("Find a date")
    sees(planner, "Promise W4: that delays nobody.")
    planner.click("Promise this date")
    sees(planner, "All 3 orders are on time.")
