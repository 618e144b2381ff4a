"""What items, BOMs, routings and calendars mean for one another."""

import pytest

from lotwise.data.account import doubts_of
from tests.lotwise.reading.tables.trials import WEEKS, trials

MADE = WEEKS | {"bom.csv": "parent,component,quantity\nA,B,2", "routing.csv": "item,resource,unit_time\nA,Press,1"}


def per_unit(problem):
    return [sum(line.quantity for line in problem.bom), problem.unit_time.sum()]


@trials("""
# materials -> [2, 0]
Material,Procurement Type,Special Procurement
A,F,30
B,F,
# items -> [2, 0]
Item,Make or Buy
A,Subcontract
B,Buy
# Item -> [2, 0]
Item Code,Default Material Request Type,Supply Raw Materials for Purchase
A,Purchase,1
B,Purchase,0
# Item list -> [2, 1]
Item Code,Procurement,Default BOM
A,Purchase,BOM-A-001
B,Purchase,
# Item master -> [2, 1]
Item Code,Default Material Request Type
A,Purchase
B,Purchase
# parts -> [0, 0] ? Marked as bought
Part,Make or Buy
A,Buy
B,Buy
# material master -> [2.5, 1.25]
Material,Assembly scrap (%),Standard Price
A,25,80
B,0,2
# products -> [2.5, 1.25]
Product,Yield
A,0.8
B,1
# articles -> [2.5, 1.25]
Article,Process Loss %
A,20
B,
# MARC -> [2.42, 1.1]
MATNR,AUSSS,KAUSF
A,10,0
B,0,10
""")
def test_what_a_unit_takes_by_its_item(files, trial):
    trial.check(files, per_unit, MADE)


@trials("""
# mrp.bom -> [0.5, 0]
Product,Quantity,Unit of Measure,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure
A,1,Dozens,B,6,Units
# boms -> [0.5, 0]
Product,Quantity,Unit of Measure,BoM Lines/Component,BoM Lines/Quantity
A,1,Dozens,B,6
# recipes -> [0.003, 0]
Parent,Component,Quantity,Unit,Base Qty,Parent Unit
A,B,6,pcs,2,thousand
# BOM -> [2, 0.5]
ID,Item,Quantity,Item Code (Items),Qty (Items),Workstation (Operations),Operation Time (Operations)
BOM-A-001,A,10,B,20,Press,240
,,,,,Saw,60
# BOM operations -> [0, 0.5]
ID,Item,Quantity,Operation (Operations),Workstation (Operations),Operation Time (Operations)
BOM-A-001,A,10,Pressing,Press,300
# routings -> [0, 0.5]
Item,Work Centre,Run Time (min),BOM Qty
A,Press,300,10
# bom by site -> [2, 0] ? planned as one
Site,Level,Parent,Component,Quantity
North,1,A,B,2
South,1,A,B,2
# bom by company -> [2, 0] ? planned as one
Company,Parent,Component,Quantity
North,A,B,2
South,A,B,3
""")
def test_what_a_unit_takes_by_its_bom_and_routing(files, trial):
    trial.check(files, per_unit, WEEKS | {"items.csv": "item,unit\nA,Units\nB,Units"})


@trials("""
# materials -> 2
Material,Planned Delivery Time,GR Processing Time
A,7,4
# items -> 1
Item,Lead Time (days),Inspection Time (days),Safety Lead Time
A,3,2,2
# Item card -> 3
No.,Lead Time Calculation,Safety Lead Time,Inbound Whse. Handling Time
A,2W,1D,1D
# parts -> 2
Part,Lead Time,Transit Days
A,1,3
# products -> 1
Product,Transport Time (days)
A,3
""")
def test_the_parts_of_a_lead_time_add_up_before_they_are_rounded(files, trial):
    trial.check(files, lambda problem: problem.lead_time[0])


@pytest.mark.parametrize(("heading", "stock"), [("Opening Stock", 0), ("Anfangsbestand", 0), ("On Hand", 900)])
def test_beside_a_stock_list_an_opening_stock_is_stale(files, heading, stock):
    items = {"items.csv": f"Item,{heading}\nA,500\nB,900"}
    assert files.read(WEEKS | items).initial_stock.tolist() == [500, 900]
    problem = files.read(WEEKS | items | {"stock.csv": "Item,Qty\nA,10"})
    assert problem.initial_stock.tolist() == [10, stock] and files.warned(problem, "in Items", "B")


@trials("""
# factory_calendar -> [40, 32, 80, 80]
Date,Work Centre,Hours Available,Reason
2027-03-10,Press,0,Public holiday
# calendar -> [32, 40, 64, 80]
Date,Work Centre,Hours Available,Reason
2027-03-01,ALL,0,Holiday
# capacity -> [40, 26, 80, 48]
Date,Resource,Hours
2027-03-09,*,0
2027-03-10,*,0
2027-03-10,Press,2
# calendar exceptions -> [46, 8, 80, 80]
Date,Resource,Hours
2027-03-06,Press,6
2027-03-08,Press,0
2027-03-09,Press,0
2027-03-10,Press,0
2027-03-11,Press,0
2027-12-24,Press,0
# available hours -> [40, 20, 80, 80]
resource,period,quantity
Press,2027-03-08,20
# capacities -> [30, 30, 30, 30] ? capacity in Resources is not used
Resource,2027-W09,2027-W10
All,30,30
""")
def test_a_day_in_a_list_of_exceptions_changes_only_that_day(files, trial):
    resources = "Work Centre,Shifts per Day,Hours per Shift,Days per Week\nPress,1,8,5\nSaw,2,8,5"
    trial.check(files, lambda problem: problem.capacity.ravel().tolist(), WEEKS | {"work centres.csv": resources})


def test_exceptions_neither_start_the_plan_nor_make_it_daily(files):
    orders = "item,due date,quantity\nA,2027-03-02,5\nA,2027-03-11,5\nA,2027-03-17,5"
    calendar = "Date,Resource,Hours\n2027-03-10,Press,0"
    problem = files.read(
        {"demand.csv": orders, "resources.csv": "resource,capacity\nPress,40", "calendar.csv": calendar}
    )
    assert problem.capacity.tolist() == [[40, 32, 40]]


BOXES = {"items.csv": "item,unit\nA,pcs\nB,pcs", "demand.csv": "item,period,quantity,unit\nA,1,5,BOX\nB,1,2,BOX"}


def test_a_unit_with_no_factor_is_asked_for_once(files):
    (line,) = files.refusal(BOXES).splitlines()
    assert (
        line.startswith("demand.csv, cell D2: 'A' is in 'BOX'") and '--unit-factor "A:BOX=N"' in line and "D3" in line
    )


def test_an_items_own_factor_goes_before_the_units(files):
    problem = files.read(BOXES, unit_factors={"box": 10, "B:BOX": 50})
    assert files.demand(problem) == {"A": [50], "B": [100]} and not doubts_of(problem)
    assert "above 0" in files.refusal(BOXES, unit_factors={"BOX": 0})


@pytest.mark.parametrize(
    "columns", ["Sales UoM,Conversion Factor\nA,pcs,BOX,10\nB,pcs,Box,50", "Units per box\nA,pcs,10\nB,pcs,50"]
)
def test_the_item_master_may_give_the_factor(files, columns):
    assert files.demand(files.read(BOXES | {"items.csv": f"item,unit,{columns}"})) == {"A": [50], "B": [100]}
