"""Two weeks of a planner's routine, as the guide tells them.

LOTWISE_WEEKS may name another plant's folder with week-1 and week-2 in it, and a resource called LATHE.
"""

import csv
import os
import re
from datetime import date, timedelta
from pathlib import Path

from playwright.sync_api import expect

from lotwise.text.dates import day_words
from tests.browser.driver import ROOT

WEEKS = Path(os.environ.get("LOTWISE_WEEKS") or ROOT / "sample_data" / "winch_works")


def sees(planner, text):
    expect(planner.page.get_by_test_id("stMain")).to_contain_text(text)
    planner.settle()


def released_orders(planner):
    """Three clicks."""
    planner.go("Release")
    planner.click("Release this plan")
    sees(planner, "Released on")
    with planner.download("Order list for the ERP").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_release_roll_forward_break_down_and_release_again(planner):
    page = planner.page
    planner.upload(*sorted((WEEKS / "week-1").iterdir()))
    planner.solve(1)
    first = released_orders(planner)
    assert {row["action"] for row in first} == {"new"}
    assert all(float(row["quantity"]).is_integer() for row in first if row["make_or_buy"] == "make")

    # The second week takes seven clicks: Data, the upload, Go to Solve, Solve, and three to release.
    planner.go("Data")
    page.locator("input[type=file]").set_input_files(sorted((WEEKS / "week-2").iterdir()))
    sees(planner, "The plan now starts in")
    sees(planner, "3 new customer orders")
    week = page.get_by_role("combobox", name="The plan starts in").input_value()
    planner.click("Go to Solve")
    planner.click("Solve")
    expect(planner.button("See the plan")).to_be_visible()
    second = released_orders(planner)
    assert min(row["period"] for row in second) >= week > first[0]["period"]
    before = {row["id"]: row for row in first}
    lasting = [row for row in second if row["action"] != "new"]
    assert 2 * len(lasting) > len(second)
    assert all(before[row["id"]]["period"] == row["was_period"] for row in lasting)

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
    expect(page.get_by_role("combobox", name="Scenario")).to_have_value(re.compile("^LATHE down from Mon"))

    planner.go("Data")
    sees(planner, f"{down} · released")
    planner.button("Remove").last.click()
    expect(page.get_by_text(f"{down} · released")).to_have_count(0)
    planner.go("Library")
    page.locator("[class*=st-key-Delete_data_set] button").filter(visible=True).click()
    expect(page.get_by_role("dialog")).to_contain_text("and its 3 releases")
