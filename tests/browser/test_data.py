"""The Data page: mapping, remembering, refusing and editing."""

import pytest
from playwright.sync_api import expect

from lotwise.data.samples import SAMPLES

MARKED_UP = ("<b>x</b>", "[a](b)")


@pytest.fixture
def offer(planner, tmp_path):
    """Puts CSV files into the uploader, whether or not they will load."""

    def upload(contents):
        for name, text in contents.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        planner.page.locator("input[type=file]").set_input_files([tmp_path / name for name in contents])

    return upload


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
    for title in ("Plan", "Capacity", "What-if", "Compare", "Library", "Compare methods", "Solve", "Data"):
        planner.go(title)
        for name in MARKED_UP if title in ("Plan", "Capacity") else ():
            shows(planner, name)
        assert not page.locator("a[href='b'], b:text-is('x'), tspan[style*=bold]:text-is('x')").count(), title

    offer({"orders 02.csv": "Gizmo,Week,Qty\n<b>x</b>,2,5\n<b>x</b>,4,7"})
    shows(planner, "3 periods, W2 to W4")


def test_a_failed_upload_keeps_the_data_and_typed_edits_are_saved(planner, offer):
    page = planner.page
    planner.open_sample(SAMPLES[0].name)
    offer({"demand.csv": "item,due,qty\nA,03/04/2027,5\nA,05/04/2027,tbd"})
    shows(planner, "Your loaded data is untouched")
    shows(planner, "demand.csv, cell C3: 'tbd' is not a number")
    planner.choose("Date order", "Day first: 31/01/2027")
    shows(planner, "1 problem to settle")
    planner.click("Discard")
    shows(planner, "4 items, 2 with demand")

    def type_into_first_item(text):
        page.get_by_test_id("stDataFrame").filter(visible=True).dblclick(position={"x": 70, "y": 52})
        page.locator("#portal textarea").fill(text)
        page.keyboard.press("Enter")

    type_into_first_item("Sead")
    shows(planner, "Did you mean 'Seat'?")
    type_into_first_item("Bar stool")
    shows(planner, "4 items, 1 with demand")
    planner.visit()
    shows(planner, "4 items, 1 with demand")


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
