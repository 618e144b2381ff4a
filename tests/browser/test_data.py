"""The Data page: mapping, remembering, refusing and editing."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from lotwise.data.samples import SAMPLES
from lotwise.reading import build_problem
from lotwise.store import data_sets
from lotwise.store.database import Database

MARKED_UP = ("<b>x</b>", "[a](b)")


@pytest.fixture
def offer(planner, tmp_path):
    """Puts CSV files into the uploader, whether or not they will load."""

    def upload(contents):
        for name, text in contents.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        planner.page.locator("input[type=file]").set_input_files([tmp_path / name for name in contents])

    return upload


def stored(planner, name):
    with closing(Database(planner.server.folder / "data")) as db:
        return build_problem(data_sets.tables(db, next(each.id for each in data_sets.listed(db) if each.name == name)))


def shows(planner, text):
    expect(planner.page.get_by_test_id("stMain")).to_contain_text(text)
    planner.settle()


def test_a_mapped_column_gives_a_plan_with_names_shown_as_typed(planner, offer):
    page = planner.page
    planner.visit()
    offer(
        {
            "orders 01.csv": "Gizmo,Week,Qty\n<b>x</b>,1,5\n<b>x</b>,2,7",
            "bom.csv": "parent,component,quantity\n<b>x</b>,[a](b),2",
            "routing.csv": "item,resource,unit_time\n<b>x</b>,[a](b),1\n[a](b),<b>x</b>,1",
            "resources.csv": "resource,capacity,overtime_cost\n[a](b),4,1\n<b>x</b>,4,1",
        }
    )
    shows(planner, "no column was recognised as item")
    expect(planner.button("Load data")).to_be_disabled()
    planner.choose("Item", "Gizmo")
    shows(planner, "The data can be planned as it is")
    planner.click("Load data")
    shows(planner, "[a](b) is loaded above its capacity")
    page.get_by_role("tab", name="BOM picture").click()
    expect(page.locator(".bartext")).to_have_text(["<b>x</b>", "[a](b) × 2"])
    planner.solve(1)
    for title in ("Plan", "Capacity", "Stock and cost", "What-if", "Release", "Data"):
        planner.go(title)
        for name in MARKED_UP if title in ("Plan", "Capacity") else ():
            shows(planner, name)
        assert not page.locator("a[href='b'], b:text-is('x'), tspan[style*=bold]:text-is('x')").count(), title

    offer({"orders 02.csv": "Gizmo,Week,Qty\n<b>x</b>,2,5\n<b>x</b>,4,7"})
    shows(planner, "3 periods, W2 to W4")


def paste(planner, column, row, text):
    """Into the grid that is in view. Its cells are on a canvas, so the arrow keys lead there."""
    page = planner.page
    planner.context.grant_permissions(["clipboard-read", "clipboard-write"])
    grid = page.get_by_test_id("stDataFrame").filter(visible=True).last
    expect(grid.get_by_test_id("glide-cell-1-0")).to_be_attached()
    grid.click(position={"x": 50, "y": 52})
    chosen = grid.locator("[aria-selected=true][data-testid^=glide-cell]")
    expect(chosen).to_have_count(1)
    first = int(chosen.get_attribute("data-testid").split("-")[2])
    for key in ["ArrowRight"] * (column - first) + ["ArrowDown"] * row:
        before = chosen.get_attribute("data-testid")
        page.keyboard.press(key)
        expect(chosen).not_to_have_attribute("data-testid", before)
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")


def test_a_review_outlasts_a_reload_and_a_change_of_data_set_and_leads_to_its_cell(planner, offer):
    page = planner.page
    planner.open_sample(SAMPLES[0].name)
    rows = "A,03/04/2027,1\n" * 210
    offer({"demand.csv": f"item,due,qty\n{rows}A,05/04/2027,tbd"})
    shows(planner, "Your loaded data is untouched")
    planner.choose("Date order", "Day first: 31/01/2027")
    shows(planner, "1 problem to settle")
    page.reload()
    shows(planner, "Cell C212: 'tbd' is not a number")
    planner.click("Later")
    shows(planner, "4 items, 2 with demand")
    planner.click("Continue")
    paste(planner, 3, 4, "5")
    expect(planner.button("Load data")).to_be_enabled()
    planner.load(planner.button("Load data").click)
    offer({"bom.csv": "parent,component,quantity\nA,B,2"})
    shows(planner, "1 BOM line")

    planner.visit()
    page.get_by_role("tab", name="What was read").click()
    planner.click("Change how the files are read")
    planner.choose("Data set", SAMPLES[0].name)
    shows(planner, "This goes into demand.")
    planner.load(planner.button("Load data").click)
    assert stored(planner, "demand").demand[0].tolist() == [210, 5]


def test_pasted_figures_are_read_as_a_file_is_and_a_faulty_one_holds_up_no_other(planner, offer):
    planner.visit()
    planner.load(lambda: offer({"demand.csv": "item,W1,W2,W30\nA,1,1,0\nB,1,1,0"}))
    paste(planner, 2, 0, "-5")
    shows(planner, "Plans leave out what is faulty here")
    planner.go("Plan")
    shows(planner, "A faulty edit is left out of this plan. demand.csv, cell B2")
    planner.visit()
    paste(planner, 2, 1, "2,5\t0,75")
    assert any(planner.settle() or stored(planner, "demand").demand[1, 0] != 1 for _ in range(100))
    planner.click("Remove a period")
    planner.click("Remove")
    shows(planner, "2 periods, W1 to W2")
    assert stored(planner, "demand").demand.tolist() == [[1, 1], [2.5, 0.75]]
    planner.click("Undo what is faulty")
    expect(planner.button("Go to Plan")).to_be_visible()


def test_an_unknown_status_is_asked_once_and_rates_replace_the_stand_ins(planner, offer):
    page = planner.page
    files = {
        "sales orders.csv": "Order,Item,Week,Qty,Status\nS1,A,1,5,Open\nS2,A,2,70,Parked\nS3,A,2,9,Shipped",
        "items.csv": "Item,Unit Price,Lead time\nA,52,0",
        "routing.csv": "item,resource,unit_time,setup_time\nA,Saw,0.1,2",
    }
    planner.visit()
    planner.load(lambda: offer(files))
    shows(planner, "'Parked' in 1 row (quantity 70)")
    shows(planner, "1 row with Status 'Shipped' (quantity 9)")
    planner.click("Leave them out")
    shows(planner, "1 row with 'Parked', at your word (quantity 70)")
    for label, rate in (("Carrying rate, % a year", "10"), ("Hourly rate", "30")):
        page.get_by_role("spinbutton", name=label).fill(rate)
        page.get_by_role("spinbutton", name=label).press("Enter")
        planner.settle()
    shows(planner, "a carrying rate of 10 % a year")
    shows(planner, "Setup costs are setup time × hourly rate")
    planner.load(lambda: offer({"sales orders.csv": files["sales orders.csv"].replace("70", "80")}))
    shows(planner, "1 row with 'Parked', at your word (quantity 80)")
    expect(planner.button("Leave them out")).to_have_count(0)


def test_the_size_of_a_box_is_asked_once(planner, offer):
    files = {"orders.csv": "Order,Item,Week,Qty,Unit\nS1,Seal,1,5,BOX", "stock.csv": "Item,Qty,Unit\nSeal,8,pcs"}
    planner.visit()
    offer(files)
    planner.page.get_by_role("spinbutton", name="pcs in one BOX of Seal").fill("12")
    planner.click("Use these")
    planner.load(planner.button("Load data").click)
    planner.load(lambda: offer(files))
    shows(planner, "BOX to pcs")
