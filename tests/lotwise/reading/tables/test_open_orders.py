"""What is still to come from open orders, when it comes, and which components they still take."""

import pytest

from lotwise.reading import build_problem
from lotwise.reading.clean import clean_tables
from solver.model.instance import order_flows
from tests.lotwise.reading.tables.trials import trials

MARCH = {"horizon_start": "2027-03-01"}
PUMPS = {"demand.csv": "item,2027-W09,2027-W10\nA,10,20", "bom.csv": "parent,component,quantity\nA,Seal,2"}


@trials("""
# Work Order -> [25, 0]
ID,Item To Manufacture,Qty To Manufacture,Manufactured Qty,Process Loss Qty,Expected Delivery Date
W1,A,100,60,15,2027-03-03
# COOIS -> [3, 0]
Order,Material,Target Qty,Confirmed Yield,Confirmed Scrap,Basic finish date
1,A,10,5,2,2027-03-03
# jobs -> [0, 6]
Job,Part,Qty,Due Date,Actual End Date
1,A,30,2027-03-02,2027-02-26
2,A,6,2027-03-09,
# work orders -> [0, 6]
Work Order,Product,Order Qty,End Date,Due Date
1,A,30,2027-01-14,2027-01-15
2,A,6,,2027-03-09
# planned work orders -> [30, 6]
Work Order,Product,Order Qty,End Date,Due Date
1,A,30,2027-03-03,2027-03-12
2,A,6,,2027-03-09
# open_works_orders -> [4, 0]
Works Order,Item No,Order Qty,Qty Completed,Finish Date,Status
WO-1,A,9,5,2027-03-02,Started
# mrp.production -> [0, 40]
Reference,Product,Quantity To Produce,Scheduled Date,State
WH/MO/1,A,40,2027-03-02,Confirmed
# production orders -> [7, 40]
Order,Item,Quantity,Start Date,Deadline
1,A,40,2027-03-02,
2,A,5,2027-03-02,2027-03-04
3,A,2,2027-02-16,
""")
def test_what_production_orders_bring(files, trial, monkeypatch):
    monkeypatch.setenv("LOTWISE_TODAY", "2027-03-01")
    beside = {"demand.csv": PUMPS["demand.csv"], "items.csv": "item,lead_time\nA,1"}
    trial.check(files, lambda problem: order_flows(problem).arrivals[0].tolist(), beside, **MARCH)


@trials("""
# purchase orders -> [4, 6]
PO Number,Item,Quantity,Delivery Date,Confirmed Delivery Date
P1,A,6,2027-03-02,2027-03-09
P2,A,4,2027-03-02,
# open po -> [4, 6]
PO,Item,Qty,Promised Date,Requested Date,Due Date
P1,A,6,2027-03-09,2027-03-01,2027-03-02
P2,A,4,,2027-03-01,2027-03-02
# Purchase Lines -> [200, 5]
Document No.,No.,Quantity,Qty. to Receive,Quantity Received,Expected Receipt Date
1,A,200,0,0,2027-03-03
2,A,8,1,3,2027-03-10
# Purchase Lines short -> [0, 1] ? next posting
Document No.,No.,Quantity,Qty. to Receive,Expected Receipt Date
1,A,200,0,2027-03-03
2,A,8,1,2027-03-10
# receipts -> [30, 0]
Reference,Product,Demand,Source Location,Destination Location,Date Scheduled,Status
IN1,A,30,Partners/Vendors,WH/Stock,2027-03-03,Available
X4,A,50,WH/Stock/Shelf 1,WH/Stock/Shelf 2,2027-03-04,Available
X5,A,7,Partners/Customers,WH/Stock,2027-03-04,Available
X6,A,9,WH/Stock,Partners/Vendors,2027-03-04,Available
# stock.move -> [30, 0]
Reference,Product,Demand,Date Scheduled,Status
WH/IN/00009,A,30,2027-03-03,Available
WH/INT/00004,A,50,2027-03-04,Available
WH/RET/00001,A,5,2027-03-04,Available
# incoming -> [30, 0]
Product,Quantity,Operation Type,Scheduled Date
A,30,Acme: Receipts,2027-03-03
A,50,Acme: Internal Transfers,2027-03-04
A,5,Acme: Returns,2027-03-04
# inbound -> [30, 5]
Product,Quantity,From,To,ETA
A,30,Nordic Steel,Main,2027-03-03
A,5,Fennick,Main,2027-03-09
# purchases -> [30, 0]
Item,Qty,Required By,Is Return
A,30,2027-03-03,0
A,5,2027-03-03,1
""")
def test_what_receipts_bring(files, trial):
    trial.check(files, lambda problem: problem.receipts[0].tolist())


@trials("""
# Sales Lines -> [200, 5]
Document No.,No.,Quantity,Qty. to Ship,Quantity Shipped,Shipment Date,Promised Delivery Date
1,A,200,0,0,2027-03-03,2027-03-08
2,A,8,5,3,2027-03-10,2027-03-15
# sales orders -> [4, 6]
Order,Item,Qty,Requested Delivery Date,Confirmed Delivery Date
1,A,6,2027-03-02,2027-03-09
2,A,4,2027-03-02,
""")
def test_what_customers_wait_for(files, trial):
    trial.check(files, lambda problem: problem.demand[0].tolist(), {}, bucket="week")


STARTED = "Order,Item,Quantity,Finish Date,Status\n1,A,20,2027-03-03,In Progress"
ISSUED = (
    "ID,Item,Qty To Manufacture,Material Transferred for Manufacturing,Manufactured Qty,Due Date\n1,A,400,{},2027-03-03"
)


@pytest.mark.parametrize(
    ("name", "orders", "stock", "free"),
    [
        ("work orders", STARTED, "Item,On Hand\nSeal,50", 50),
        ("work orders", STARTED, "Item,On Hand,Reserved\nSeal,50,40", 10),
        ("work orders", STARTED, "Item,On Hand,Reserved\nSeal,70,60", 30),
        ("work orders", STARTED, "Item,Quantity,Available Quantity\nSeal,50,10", 10),
        ("work orders", STARTED, "Item,Warehouse,Qty\nSeal,Stores - AC,10\nSeal,Work In Progress - AC,40", 10),
        ("work orders", STARTED.replace("In Progress", "Released"), "Item,On Hand,Reserved\nSeal,50,40", 10),
        ("mrp.production", STARTED, "Item,On Hand\nSeal,50", 10),
        ("mrp.production", STARTED, "Item,On Hand,Reserved\nSeal,50,40", 10),
        ("Work Order", ISSUED.format("20,0"), "Item,Qty\nSeal,0", -760),
        ("Work Order", ISSUED.format("100,30"), "Item,Warehouse,Qty\nSeal,WIP,140\nSeal,Stores,600", 0),
        ("Work Order", ISSUED.format("400,30"), "Item,Qty\nSeal,5", 5),
    ],
)
def test_an_orders_components_count_once(files, name, orders, stock, free):
    problem = files.read(PUMPS | {f"{name}.csv": orders, "stock.csv": stock})
    assert problem.initial_stock[1] - order_flows(problem).needs[1].sum() == free
    assert build_problem(clean_tables(problem)).production_orders.tolist() == problem.production_orders.tolist()


@pytest.mark.parametrize(
    "stock",
    [
        "Product,Available Quantity,Quantity,Reserved Quantity\nA,20,50,30",
        "Product,Free To Use,Reserved\nA,20,30",
        "Product,Available Qty,Qty\nA,20,50",
    ],
)
def test_stock_that_is_reserved_for_the_demand_serves_it(files, stock):
    assert files.read(PUMPS | {"stock.csv": stock}).initial_stock[0] == 50


@pytest.mark.parametrize(("status", "seals"), [("Purchase Order", 20), ("RFQ", 0), ("Done", 0)])
def test_the_purchase_of_a_component_is_not_the_lot_that_it_names(files, status, seals):
    current = "item,period,quantity,id\nA,2027-W09,10,LWAAAAAAAA"
    purchases = (
        f"Order,Product,Quantity,Expected Arrival,Source Document,Status\nP1,Seal,20,2027-03-02,LWAAAAAAAA,{status}"
    )
    problem = files.read(PUMPS | {"purchase orders.csv": purchases}, current=files.write("plan.csv", current))
    assert (problem.current_lots[0, 0], problem.receipts[1, 0]) == (10, seals)
