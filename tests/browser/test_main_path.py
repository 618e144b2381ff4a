"""From a spreadsheet to an exported plan, and what is kept on the way."""

import re
from contextlib import closing

from openpyxl import load_workbook
from playwright.sync_api import expect

import lotwise
from lotwise.data.samples import SAMPLES
from lotwise.store import data_sets
from lotwise.store.database import Database

LONG = 3000
CLOCK = re.compile(r"[\d.]+ s of 3,000 s")
ODD_NAME = "<b>x</b> [a](b) *1*"


def figure(planner, label):
    return planner.page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def total_cost(planner):
    return float(figure(planner, "Total cost").inner_text().replace(",", ""))


def expect_chart(planner):
    expect(planner.page.locator(".js-plotly-plot .trace").first).to_be_attached()


def test_upload_solve_watch_stop_and_export(planner):
    page, workbook = planner.page, SAMPLES[1].path
    planner.visit("plan")  # a deep link as the server's very first visit
    expect(page.get_by_text("No data yet")).to_be_visible()
    expect(page.get_by_test_id("stSidebarNavLink")).to_have_count(6)  # Customer orders needs order numbers

    planner.upload(workbook)
    planner.start_solve(LONG, "clspl")
    expect(page.get_by_text(CLOCK)).to_be_visible()
    expect(figure(planner, "Saving against")).to_be_visible()
    expect_chart(planner)

    page.reload()
    expect(page.get_by_text(CLOCK)).to_be_visible()
    planner.go("Capacity")
    expect(page.get_by_text(CLOCK)).to_be_visible()
    summary = load_workbook(planner.download("Export to Excel"), read_only=True)["Summary"]
    assert any(str(row[0]).startswith("Unfinished") for row in summary.values if row)
    planner.go("Plan")
    planner.click("Stop")
    expect(page.get_by_text(re.compile("Stopped after .* CLSPL"))).to_be_visible()
    planner.settle()
    cost = total_cost(planner)
    expect_chart(planner)
    assert lotwise.read(planner.download("Export to Excel")) == lotwise.read(workbook)
    planner.go("Capacity")
    expect_chart(planner)

    planner.start_solve(LONG)
    expect(page.get_by_text(CLOCK)).to_be_visible()
    planner.go("Data")
    planner.tab("Library")
    expect(page.get_by_text("Plan 2")).to_be_visible()
    planner.server.restart()
    planner.visit("plan")
    expect(page.get_by_text("The last search was interrupted")).to_be_visible()
    assert total_cost(planner) <= cost


def test_three_planners_solve_at_once_and_tidy_up(new_planner, server, tmp_path):
    planners = {setup_cost: new_planner() for setup_cost in (101, 102, 103)}
    for setup_cost, planner in planners.items():
        folder = tmp_path / str(setup_cost)
        folder.mkdir()
        (folder / "demand.csv").write_text("item,1,2,3\nA,10,10,10\n", encoding="utf-8")
        (folder / "items.csv").write_text(f"item,setup_cost,holding_cost\nA,{setup_cost},1\n", encoding="utf-8")
        planner.upload(*folder.iterdir())
        planner.go("Plan")
    for planner in planners.values():
        planner.button("Solve").click()
    for setup_cost, planner in planners.items():
        expect(planner.page.get_by_text("Finished after")).to_be_visible()
        expect(figure(planner, "Total cost")).to_have_text(str(setup_cost + 20 + 10))  # one lot of 30

    first, last = planners[101], planners[103]
    first.page.reload()
    expect(figure(first, "Total cost")).to_have_text("131")

    with closing(Database(server.folder / "data")) as db:
        oldest = f"data_set_{data_sets.listed(db)[-1].id}"

    def press(action):
        last.page.locator(f".st-key-{action}_{oldest} button").filter(visible=True).click()

    last.go("Data")
    last.tab("Library")
    press("Rename")
    last.page.get_by_role("textbox", name="Name").fill(ODD_NAME)
    last.button("Save name").click()
    expect(last.page.locator(f".st-key-{oldest}").get_by_text(ODD_NAME, exact=True)).to_be_visible()
    press("Copy")
    expect(last.page.get_by_text(f"{ODD_NAME} (2)")).to_be_visible()
    press("Delete")
    expect(last.page.get_by_role("dialog")).to_contain_text(f"{ODD_NAME} will be deleted")
    expect(last.page.locator(f".st-key-{oldest}")).to_be_attached()
    last.button("Delete for good").click()
    expect(last.page.locator(f".st-key-{oldest}")).not_to_be_attached()

    first.go("Stock and cost")
    expect(first.page.get_by_text("has been deleted")).to_be_visible()
    expect(first.page.get_by_text("cost 131")).to_be_visible()  # from the copy, which is now the newest data set
