from openpyxl import load_workbook
from playwright.sync_api import expect

import lotwise
from lotwise.data.samples import FOLDER
from solver.solve import unsearched
from tests.browser.test_plan_pages import click_bar


def test_a_planner_reads_the_dairys_schedule_stores_and_crew(planner, server):
    problem = lotwise.read(FOLDER / "dairy.xlsx", timetable="none")
    result = unsearched(problem, "mlclsp", "auto", None)
    server.store("Dairy", result)
    planner.visit("plan")
    main, schedule = planner.page.get_by_test_id("stMain"), planner.page.locator(".st-key-schedule")
    for words in ("Changeover", "Fruit", "Hours from the start of each period"):
        expect(schedule).to_contain_text(words)
    click_bar(planner, "schedule", trace=2, bar=0)
    expect(main).to_contain_text("Why this alternative")
    expect(main).to_contain_text("Why this order")
    planner.go("Stock and cost")
    expect(planner.page.locator(".st-key-expiring")).to_contain_text("About to expire")
    planner.go("Capacity")
    expect(planner.page.locator(".st-key-crew")).to_contain_text("Setups of Cup filler 1")
    expect(planner.page.locator(".st-key-store")).to_contain_text("Capacity")
    work = load_workbook(planner.download("Export to Excel"), read_only=True)["Work list"].values
    column = next(work).index("Changeover cost")
    assert sum(row[column] for row in work) == result.evaluation.sequence["cost"].sum()
