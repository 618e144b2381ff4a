from contextlib import closing

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from lotwise.reading.clean import clean_tables
from lotwise.store import data_sets, plans
from lotwise.store.database import Database
from solver.model.problem import Problem
from solver.model.records import PRODUCTION_ORDER, records
from solver.solve import solve
from tests.solver.timetable.dated_plants import line, timed

BOLD, LINK, PRESS = "<b>x</b>", "[a](b)", ":red[Press] :smile: www.a.de $1$ -> a@b.de"


@pytest.fixture
def edit_data(server):
    """Saves a plan, and yields a function that edits its data.

    The press makes 10 of BOLD a week and 2 more in overtime, so 30 due in W2 leave 6 short.
    """
    problem = Problem.build(
        [BOLD, LINK], ["W1", "W2"], [PRESS], bom=[(0, 1, 2)], demand=[[0, 30], [0, 0]], setup_cost=100,
        holding_cost=[3, 1], unit_time=[[1, 0]], capacity=10, max_overtime=2, overtime_cost=5,
    )  # fmt: skip
    with closing(Database(server.folder / "data")) as db:
        scenario = data_sets.create(db, "Presses", clean_tables(problem))
        plans.add(db, scenario.id, solve(problem, method="exact", time_limit=300, threads=1))
        edited = clean_tables(problem.replace(capacity=20))
        yield lambda: data_sets.save_tables(db, scenario.data_set.id, scenario.data_set.revision, edited)


def click_bar(planner, chart, trace, bar):
    """Plotly listens on a layer above the bars, so this clicks the place rather than the element."""
    shape = planner.page.locator(f".st-key-{chart} .barlayer .trace").nth(trace).locator("path").nth(bar)
    tip = planner.page.locator(f".st-key-{chart} .hovertext")
    for _ in range(60):  # a chart that is still being laid out misses the pointer
        planner.settle()
        planner.page.mouse.move(0, 0)
        shape.hover(force=True)
        planner.page.wait_for_timeout(400)
        if tip.count():
            break
    expect(tip).to_be_visible()
    shape.click(force=True)


def test_production_orders_and_stand_in_costs_show_on_the_plan(planner, server):
    problem = Problem.build(
        ["Pump", "Fan"], ["W1", "W2", "W3"], ["Line"], demand=[[0, 12, 4], [2, 0, 2]], setup_cost=100, holding_cost=1,
        unit_time=1, setup_time=1, capacity=12, max_overtime=0, provenance={"stand_ins": ["setup cost 100"]},
        production_orders=records(PRODUCTION_ORDER, period=1, quantity=13, order="P7"),
    )  # fmt: skip
    with closing(Database(server.folder / "data")) as db:
        scenario = data_sets.create(db, "Pumps", clean_tables(problem))
        plans.add(db, scenario.id, solve(problem, method="exact", time_limit=300, threads=1))
    planner.visit("plan")
    main = planner.page.get_by_test_id("stMain")
    expect(main).to_contain_text("Production orders alone need 2 h more of Line in W2")
    expect(main).to_contain_text("As many setups")
    expect(main).to_contain_text("Costs rest on stand-ins (setup cost 100)")
    click_bar(planner, "schedule", trace=3, bar=0)
    expect(main).to_contain_text("Already decided for W2: 13 in 1 production order (P7)")
    planner.go("Capacity")
    expect(planner.page.locator(".st-key-load")).to_contain_text("Production orders")
    expect(main).to_contain_text("Production orders take 14 h, 2 h more than there are.")


def test_a_planner_reads_explains_and_exports_a_short_plan(planner, edit_data):
    page = planner.page
    planner.visit("plan")
    main = page.get_by_test_id("stMain")
    expect(late := main.locator(".st-key-agenda summary").first).to_contain_text(
        f"1 item is short, first in W2: {BOLD}."
    )
    late.click()
    cause = main.get_by_test_id("stTable").first
    expect(cause).to_be_visible()
    expect(cause).to_contain_text(f"has no room for more of {BOLD} in W2")
    assert PRESS in cause.inner_text().replace("\u2060", "") and not cause.get_by_role("link").count()

    click_bar(planner, "schedule", trace=2, bar=1)
    expect(main).to_contain_text(f"12 of {BOLD}, started in W2")

    page.get_by_role("tab", name="Lots by item").click()
    click_bar(planner, "lots", trace=0, bar=2)
    expect(main).to_contain_text(f"48 of {LINK}, started in W1")
    expect(main).to_contain_text("It saves 1 setup in W2, worth 100.")
    expect(planner.button("Move the lot")).to_be_visible()

    page.get_by_label("Search items").fill("no such part")
    page.get_by_label("Search items").press("Enter")
    expect(main).to_contain_text("No item matches")

    orders = load_workbook(planner.download("Export to Excel"))["Orders"]
    assert [(row[0], round(row[1])) for row in list(orders.values)[1:]] == [(LINK, 48), (BOLD, 12), (BOLD, 12)]

    planner.go("Capacity")
    expect(page.locator(".st-key-utilisation")).to_contain_text("120%")
    expect(main).to_contain_text("no work can move to before the plan's start")
    page.get_by_text("Totals by resource").click()
    expect(main.get_by_test_id("stDataFrame")).to_be_visible()

    planner.go("Plan")
    expect(page.get_by_label("Search items")).to_have_value("no such part")

    edit_data()
    planner.visit("plan")
    expect(main).to_contain_text("This plan is out of date")
    summary = load_workbook(planner.download("Export to Excel"))["Summary"]
    assert any(str(row[0]).startswith("Out of date") for row in summary.values)


def test_a_crowded_plant_opens_on_its_bottleneck_and_drills_down_to_a_lot(planner, server):
    """The oven has 8 lots of 2 h and then 8 of 3 h, in 20 h a week. The saw has room."""
    problem = Problem.build(
        [f"P{at}" for at in range(9)], ["W1", "W2"], ["Saw", "Oven"], demand=[[2, 3]] * 8 + [[7, 5]], setup_cost=1,
        holding_cost=1, unit_time=[[0] * 8 + [1], [1] * 8 + [0]], capacity=20, overtime_cost=5,
    )  # fmt: skip
    with closing(Database(server.folder / "data")) as db:
        scenario = data_sets.create(db, "Ovens", clean_tables(problem))
        plans.add(db, scenario.id, solve(problem, method="lot-for-lot"))
    planner.visit("plan")
    main = planner.page.get_by_test_id("stMain")
    expect(main).to_contain_text("Oven in W2 · 24 h of work in 20 regular hours. Overtime: 4 h.")
    click_bar(planner, "load_cells", trace=0, bar=2)
    expect(main).to_contain_text("Saw in W2 · 5 h of work")
    click_bar(planner, "period_lots", trace=0, bar=0)
    expect(main).to_contain_text("5 of P8, started in W2")
    planner.go("Stock and cost")
    main.get_by_text("Compared with economic quantity, which needs 2.11 h of overtime, on Oven in W2.").click()
    expect(main.get_by_text("Where economic quantity needs more than the regular hours")).to_be_visible()


def test_a_planner_follows_a_chain_on_the_calendar(planner, server):
    server.store("Frames", timed(line([(0, 1, 16), (1, 9, 4)], hold_days=[0, 1]), [[16, 0], [16, 4]]))
    planner.visit("plan")
    main, chart = planner.page.get_by_test_id("stMain"), planner.page.locator('.st-key-timetable[data-stale="false"]')
    for words in ("Today", "Mon 1", "Sun 14", "Day off", "For late demand", "Late order", "Frame"):
        expect(chart).to_contain_text(words)
    click_bar(planner, "timetable", trace=2, bar=0)
    expect(main).to_contain_text("16 of Frame, started on Thu 4 Mar 2027")
    lit = "chart => chart.querySelector('.js-plotly-plot')._fullData.find(each => each.name == 'Run').marker.opacity"
    expect(chart).to_contain_text("Selected lot")
    assert list(chart.evaluate(f"chart => Array.from(({lit})(chart))")).count(1) == 2

    planner.choose("Start on", "Fri 5 Mar 2027")
    planner.click("Move the lot")
    box = main.locator(".st-key-by_hand")
    expect(box).to_contain_text("Of your lot of Frame in the week of Mon 1 Mar 2027, only 8 of 16 can be finished")
    planner.click("Undo")
    expect(main).to_contain_text("16 of Frame, started on Thu 4 Mar 2027")
    planner.page.get_by_text("Split", exact=True).click()
    planner.settle()
    planner.choose("Start on", "Tue 9 Mar 2027")
    planner.click("Split the lot")
    expect(box).to_contain_text("The plan costs 18 more. It spends 10 more on setups and 8 more on holding stock.")
    planner.page.reload()
    planner.settle()
    planner.await_plan(planner.button("Mend the rest around it").click)
    expect(box).to_contain_text("Changed by hand, and mended. Lot of Frame on Tue 9 Mar 2027 locked at 8")
    planner.click("Undo the mending")
    expect(box).to_contain_text("The plan costs 18 more.")
    planner.click("Undo")
    expect(planner.page.get_by_role("combobox", name="Scenario")).to_have_value("Base")

    planner.choose("Show one order's chain", "S2")
    expect(chart).not_to_contain_text("Welder")


def test_many_late_lines_are_one_list_with_the_cause_of_the_chosen_one(planner, server):
    server.store("Frames", timed(line([(0, day, 1) for day in range(7)]), [[0, 7], [0, 7]]))
    planner.visit("customer_orders")
    main = planner.page.get_by_test_id("stMain")
    expect(main).to_contain_text("S1 · 1 of Frame, due on Mon 1 Mar 2027: complete on Mon 8 Mar 2027, 7 days late.")
    grid = main.get_by_test_id("stDataFrame")
    expect(grid.get_by_test_id("glide-cell-1-6")).to_have_text("S7")
    grid.click(position={"x": 15, "y": 52 + 35 * 6})
    expect(main).to_contain_text("S7 · 1 of Frame, due on Sun 7 Mar 2027")
