"""Two weeks of a planner's routine, as the guide tells them.

LOTWISE_WEEKS may name another plant's folder with week-1 and week-2 in it, and LOTWISE_MONDAY its first day.
"""

import csv
import os
import re
from datetime import date, timedelta
from pathlib import Path

from openpyxl import load_workbook
from playwright.sync_api import expect

from lotwise.text.dates import day_words
from tests.browser.driver import ROOT

WINCHES = ROOT / "sample_data" / "winch_works"
WEEKS, MONDAY = Path(os.environ.get("LOTWISE_WEEKS") or WINCHES), os.environ.get("LOTWISE_MONDAY")


def sees(planner, text):
    expect(planner.page.get_by_test_id("stMain")).to_contain_text(text)
    planner.settle()


def released_orders(planner):
    planner.go("Release")
    planner.click("Release this plan")
    sees(planner, "Released on")
    with planner.download("Order list for the ERP").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["action"] != "set up only"]


def upload_week(planner, week, monkeypatch):
    """Choosing the files is a click."""
    if MONDAY:
        monkeypatch.setenv("LOTWISE_TODAY", str(date.fromisoformat(MONDAY) + timedelta(weeks=week - 1)))
        planner.server.restart()
        planner.visit("plan" * (week > 1))
    if week > 1:
        planner.go("Data")
    planner.page.locator("input[type=file]").set_input_files(sorted((WEEKS / f"week-{week}").iterdir()))
    planner.page.evaluate("countClick()")


def test_raw_files_to_released_orders_in_few_clicks_then_a_breakdown(planner, monkeypatch):
    page, clicks = planner.page, []
    page.expose_function("countClick", lambda: clicks.append(1))
    page.add_init_script("addEventListener('pointerdown', () => countClick(), true)")
    page.set_viewport_size({"width": 1366, "height": 768})
    planner.visit()
    upload_week(planner, 1, monkeypatch)
    planner.click("Go to Plan")
    page.get_by_role("spinbutton", name="Time budget (seconds)").fill("10" if MONDAY else "1")
    page.keyboard.press("Enter")
    planner.settle()
    planner.await_plan(planner.button("Solve").click)
    expect(page.locator(".st-key-agenda")).to_be_in_viewport(ratio=1)
    expect(page.locator(".st-key-timetable .barlayer")).to_be_in_viewport()
    first = released_orders(planner)
    assert len(clicks) == 6 and {row["action"] for row in first} == {"new"}

    planner.choose("Import lists for", "ERPNext")
    label = page.get_by_text(re.compile(r"^Material requests to manufacture \(")).inner_text()
    imported = [row[5].split(",")[0] for row in list(load_workbook(planner.download(label)).active.values)[1:]]
    assert imported == [
        row["id"] for row in first if row["period"] == first[0]["period"] and row["make_or_buy"] == "make"
    ]

    clicks.clear()
    upload_week(planner, 2, monkeypatch)
    sees(planner, "The plan now starts in")
    week = page.get_by_role("combobox", name="The plan starts in").input_value()
    planner.await_plan(planner.button("Solve again").click)
    second = released_orders(planner)
    assert len(clicks) == 6 and min(row["period"] for row in second) >= week > first[0]["period"]
    before = {row["id"]: row for row in first}
    lasting = [row for row in second if row["action"] != "new"]
    assert 2 * len(lasting) > len(second)
    assert all(before[row["id"]]["period"] == row["was_period"] for row in lasting)
    if WEEKS == WINCHES:
        break_down_and_release_again(planner, week, second)


def break_down_and_release_again(planner, week, second):
    page = planner.page
    planner.go("What-if")
    planner.choose("Resource", "LATHE")
    monday = date.fromisoformat(f"{week}-1")
    down = f"LATHE down from {day_words(monday)} to {day_words(monday + timedelta(4))}"
    planner.choose("Down from", day_words(monday))
    page.get_by_role("spinbutton", name="Number of days").fill("5")
    page.keyboard.press("Enter")
    planner.settle()
    planner.click("Get the answer")
    planner.button("Choose this remedy").first.click()
    expect(planner.button("Choose this remedy")).to_have_count(0)
    third = released_orders(planner)
    assert {row["id"] for row in third} >= {row["id"] for row in second if float(row["quantity"])}
    assert all(row["reason"] for row in third if row["action"] != "keep")
    sees(planner, "3 released plans")
    sees(planner, f"The data holds, from released plans: {down}")
    expect(page.get_by_role("combobox", name="Scenario")).to_have_value(re.compile(r"^LATHE down, \d+ \w+, remedy 1$"))

    planner.go("Data")
    sees(planner, f"{down} · released")
    planner.button("Remove").last.click()
    expect(page.get_by_text(f"{down} · released")).to_have_count(0)
    planner.tab("Library")
    page.locator("[class*=st-key-Delete_data_set] button").filter(visible=True).click()
    expect(page.get_by_role("dialog")).to_contain_text("and its 3 releases")
