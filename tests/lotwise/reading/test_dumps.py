"""Dumps of an ERP's tables: lines are joined to their headers, and keys to part numbers."""

import pytest

from lotwise.data.account import accounts_of, doubts_of
from solver.timetable.calendar import without_timetable

MARCH = {"bucket": "week", "horizon_start": "2027-03-01", "horizon_length": 3}
HEADER = "OrderID,Customer,DueDate,Status\n1,Ada,2027-03-03,Open\n2,Bo,2027-03-10,Cancelled\n3,Ada,2027-03-17,Open"
LINES = "OrderID,LineNo,Item,Qty\n1,1,Pump,10\n1,2,Fan,4\n2,1,Pump,99\n3,1,Pump,7"
ORDERED = {"Pump": [10, 0, 7], "Fan": [4, 0, 0]}


def by_item(problem, figures):
    return {item: each for item, each in zip(problem.items, figures.tolist(), strict=True) if each and each != [0] * 3}


@pytest.mark.parametrize(
    "tables",
    [
        {"sales order header.csv": HEADER, "sales order lines.csv": LINES},
        {"lines.csv": LINES, "orders.csv": HEADER},
        {
            "dump.xlsx": {
                name: [row.split(",") for row in rows.split("\n")] for name, rows in (("Kopf", HEADER), ("Pos", LINES))
            }
        },
        {
            "sale_order.csv": "id,name,commitment_date,state\n1,S1,2027-03-03,sale\n2,S2,2027-03-10,cancel\n3,S3,2027-03-17,sale",
            "sale_order_line.csv": "id,order_id,product_id,product_uom_qty\n3,1,Pump,10\n2,1,Fan,4\n1,2,Pump,99\n4,3,Pump,7",
        },
        {
            "Sales Order.csv": "name,customer,delivery_date,docstatus\nS1,A,2027-03-03,1\nS2,B,2027-03-10,2\nS3,A,2027-03-17,1",
            "Sales Order Item.csv": "name,parent,item_code,qty\nk,S1,Pump,10\nl,S1,Fan,4\nm,S2,Pump,99\nn,S3,Pump,7",
        },
        {
            "Sales Header.csv": "No.,Shipment Date,Status,Amount\n1,2027-03-03,Open,50\n3,2027-03-17,Released,70",
            "Sales Line.csv": "Document No.,Type,No.,Quantity\n1,Item,Pump,10\n1,Item,Fan,4\n3,Item,Pump,7",
        },
        {
            "VBAK.csv": "VBELN,KUNNR,GBSTK\n0001,7,A\n0002,8,C\n0003,7,B",
            "VBAP.csv": "VBELN,POSNR,MATNR,KWMENG\n1,10,Pump,17\n1,20,Fan,4\n2,10,Pump,99",
            "VBEP.csv": "VBELN,POSNR,ETENR,EDATU,WMENG\n1,10,1,20270303,10\n1,10,2,20270317,7\n1,20,1,20270303,4\n2,10,1,20270310,99",
        },
    ],
)
def test_order_lines_take_their_date_and_status_from_their_header(files, tables):
    problem = files.read(tables, **MARCH)
    assert files.demand(problem) == ORDERED
    assert "Joined with" in accounts_of(problem)[0].joined[0] and not files.warned(problem, "Skipped")


def test_lines_with_no_header_are_named_and_counted(files):
    tables = {"order header.csv": HEADER + "\n8,Cy,2027-03-03,Open", "order lines.csv": LINES + "\n9,1,Pump,50"}
    problem = files.read(tables, **MARCH)
    assert files.demand(problem) == ORDERED and "'9'" in doubts_of(problem)[0]
    assert accounts_of(problem)[0].joined[0].endswith("With no partner: 1 row here, and 1 row there.")


def test_a_fault_in_a_header_is_told_at_its_own_cell(files):
    tables = {"order header.csv": HEADER.replace("2027-03-17", "soon"), "order lines.csv": LINES}
    assert files.refusal(tables, **MARCH).startswith("order header.csv, cell C4: 'soon'")


def test_a_production_order_does_not_take_the_header_of_the_sales_order_that_it_names(files):
    orders = "Work Order,Sales Order,Item,Qty,Finish Date\nW1,2,Pump,5,2027-03-02"
    header, lines = (text.replace("OrderID", "Sales Order") for text in (HEADER, LINES))
    problem = files.read({"sales orders.csv": header, "sales lines.csv": lines, "work orders.csv": orders}, **MARCH)
    assert problem.production_orders[["period", "quantity"]].tolist() == [(0, 5)]


def test_saps_tables(files):
    problem = files.read(
        {
            "demand.csv": "item,2027-W09\nPump,10",
            "MARA.csv": "MATNR,MEINS\nPump,ST\nSeal,ST\nOil,L",
            "MARC.csv": "MATNR,WERKS,BESKZ,PLIFZ,WEBAZ,AUSSS\nPump,1000,E,0,0,25\nSeal,1000,F,5,3,0\nOil,1000,F,0,0,0",
            "MAKT.csv": "MATNR,SPRAS,MAKTX\nPump,E,Water pump\nSeal,E,Lip seal\nOil,E,Gear oil",
            "MARD.csv": "MATNR,WERKS,LGORT,LABST\nSeal,1000,0001,30",
            "MAST.csv": "MATNR,WERKS,STLNR,STLAL\nPump,1000,00077,1\nPump,1000,00077,2",
            "STKO.csv": "STLNR,STLAL,BMENG,BMEIN\n00077,1,10,ST\n00077,2,1,ST",
            "STAS.csv": "STLNR,STLAL,STLKN\n00077,1,1\n00077,1,2\n00077,2,3",
            "STPO.csv": "STLNR,STLKN,POSNR,IDNRK,MENGE,MEINS\n00077,1,0010,Seal,20,ST\n00077,2,0020,Oil,400,ML\n00077,3,0010,Seal,9,ST",
            "MAPL.csv": "MATNR,WERKS,PLNNR,PLNAL\nPump,1000,5001,1",
            "PLPO.csv": "PLNNR,PLNKN,VORNR,ARBID,BMSCH,VGW01,VGE01,VGW02,VGE02\n5001,1,0010,901,10,30,MIN,2,H",
            "CRHD.csv": "OBJID,ARBPL\n901,Press",
            "capacity.csv": "resource,2027-W09,2027-W10,2027-W11\nPress,40,40,40",
            "EKKO.csv": "EBELN,LIFNR,LOEKZ\n45001,V1,\n45002,V1,L",
            "EKPO.csv": "EBELN,EBELP,MATNR,MENGE,LOEKZ\n45001,10,Seal,50,\n45002,10,Seal,70,",
            "EKET.csv": "EBELN,EBELP,ETENR,EINDT,MENGE,WEMNG\n45001,10,1,20270302,20,5\n45001,10,2,20270316,30,0\n45002,10,1,20270302,70,0",
            "AFKO.csv": "AUFNR,GSTRP,GLTRP,GAMNG,IGMNG,IASMG,GLTRI\n1,20270301,20270309,12,3,1,00000000\n2,20270201,20270209,40,0,0,20270210",
            "AFPO.csv": "AUFNR,POSNR,MATNR\n1,1,Pump\n2,1,Pump",
        },
        **MARCH,
    )
    assert files.bom(problem) == {("Pump", "Seal"): 2.5, ("Pump", "Oil"): 0.05}
    assert by_item(problem, problem.receipts) == {"Seal": [15, 0, 30]}
    assert by_item(problem, without_timetable(problem).lead_time) == {"Seal": 2} and by_item(
        problem, problem.initial_stock
    ) == {"Seal": 30}
    assert problem.production_orders[["period", "quantity"]].tolist() == [(1, 8)]
    assert (problem.resources, problem.unit_time[0, 0], problem.setup_time[0, 0]) == (("Press",), 0.25, 0.5)


def test_tables_in_the_manner_of_adventure_works(files):
    problem = files.read(
        {
            "Production.Product.csv": """ProductID,Name,ProductNumber,MakeFlag,SafetyStockLevel,StandardCost,SizeUnitMeasureCode,DaysToManufacture,ModifiedDate
1,Bike,BK-1,1,4,500,CM,4,2020-01-01
2,Wheel,WH-1,1,0,50,,1,2020-01-01
3,Spoke,SP-1,0,0,0,,0,2020-01-01
4,Trike,TR-1,1,0,600,CM,4,2020-01-01""",
            "Production.BillOfMaterials.csv": """BillOfMaterialsID,ProductAssemblyID,ComponentID,StartDate,EndDate,UnitMeasureCode,BOMLevel,PerAssemblyQty
11,,1,2020-01-01,,EA,0,1
12,2,3,2020-01-01,2021-01-01,EA,2,30
13,4,2,2020-01-01,,EA,1,3
14,1,2,2020-01-01,,EA,1,2
15,2,3,2021-01-02,,EA,2,36
16,,4,2020-01-01,,EA,0,1""",
            "Production.ProductInventory.csv": "ProductID,LocationID,Shelf,Bin,Quantity\n3,1,A,1,100\n3,6,B,2,50",
            "Production.Location.csv": "LocationID,Name,CostRate,Availability\n1,Tool Crib,0,0\n6,Storage,0,0",
            "Production.ProductCostHistory.csv": "ProductID,StartDate,EndDate,StandardCost\n1,2020-01-01,2021-01-01,450\n1,2021-01-02,,480",
            "Production.TransactionHistory.csv": "TransactionID,ProductID,TransactionDate,TransactionType,Quantity\n1,1,2026-05-01,S,3",
            "Production.ProductModel.csv": "ProductModelID,Name\n1,Road",
            "Production.WorkOrder.csv": """WorkOrderID,ProductID,OrderQty,StockedQty,ScrappedQty,StartDate,EndDate,DueDate
1,2,20,19,1,2027-01-04,2027-01-14,2027-01-15
2,2,8,0,0,2027-03-01,,2027-03-09""",
            "Production.WorkOrderRouting.csv": "WorkOrderID,ProductID,OperationSequence,LocationID,ScheduledStartDate,ScheduledEndDate,ActualResourceHrs\n1,2,1,6,2027-01-04,2027-01-15,4.1",
            "Purchasing.ProductVendor.csv": "ProductID,BusinessEntityID,AverageLeadTime,StandardPrice,MinOrderQty,UnitMeasureCode\n3,70,14,0.5,100,CS\n3,71,19,0.4,20,CS",
            "Purchasing.PurchaseOrderHeader.csv": "PurchaseOrderID,RevisionNumber,Status,VendorID,OrderDate,ShipDate\n1,1,4,70,2026-01-01,2026-01-10\n2,1,2,70,2027-02-20,2027-03-01",
            "Purchasing.PurchaseOrderDetail.csv": "PurchaseOrderID,PurchaseOrderDetailID,DueDate,OrderQty,ProductID,ReceivedQty\n1,1,2026-01-15,500,3,470\n2,2,2027-03-16,300,3,0",
            "Sales.SalesOrderHeader.csv": "SalesOrderID,RevisionNumber,OrderDate,DueDate,ShipDate,Status,CustomerID\n7,8,2026-01-01,2026-01-13,2026-01-08,5,1\n8,8,2027-02-25,2027-03-09,,1,2",
            "Sales.SalesOrderDetail.csv": "SalesOrderID,SalesOrderDetailID,OrderQty,ProductID,UnitPrice\n7,1,9,1,900\n8,2,6,1,900\n8,3,2,4,990",
            "Sales.SalesOrderHeaderSalesReason.csv": "SalesOrderID,SalesReasonID\n7,1\n7,2",
        },
        **MARCH,
    )
    assert files.demand(problem) == {"BK-1": [0, 6, 0], "TR-1": [0, 2, 0]}
    assert files.bom(problem) == {("BK-1", "WH-1"): 2, ("TR-1", "WH-1"): 3, ("WH-1", "SP-1"): 36}
    assert by_item(problem, problem.initial_stock) == {"SP-1": 150}
    assert by_item(problem, problem.receipts) == {"SP-1": [0, 0, 300]}
    assert problem.production_orders[["item", "period", "quantity"]].tolist() == [(1, 1, 8)]
    assert (without_timetable(problem).lead_time.tolist(), problem.min_lot[2], problem.safety_stock[0]) == (
        [1, 1, 2, 1],
        100,
        4,
    )
    assert files.warned(problem, "'ComponentID' is looked up under 'ProductID' in Production.Product.csv")


def test_odoos_tables(files):
    problem = files.read(
        {
            "demand.csv": "item,2027-W09\nPump,10",
            "product_product.csv": "id,default_code,product_tmpl_id\n1,Pump,2\n2,Seal,1",
            "mrp_bom.csv": "id,product_tmpl_id,product_qty,active\n5,2,4,t\n6,2,1,f",
            "mrp_bom_line.csv": "id,bom_id,product_id,product_qty\n1,5,2,8\n2,6,2,3",
            "stock_quant.csv": "id,product_id,location_id,quantity\n1,2,8,30\n2,2,5,70",
            "stock_location.csv": "id,name,usage\n8,Stock,internal\n5,Out,customer",
        }
    )
    assert files.bom(problem) == {("Pump", "Seal"): 2} and by_item(problem, problem.initial_stock) == {"Seal": 30}


def test_erpnexts_tables(files):
    problem = files.read(
        {
            "demand.csv": "item,2027-W09\nPump,10",
            "BOM.csv": "name,item,quantity,is_default\nB1,Pump,10,1\nB2,Pump,1,0",
            "BOM Item.csv": "name,parent,item_code,qty\nx,B1,Seal,20\ny,B2,Seal,7",
            "BOM Operation.csv": "name,parent,workstation,time_in_mins\nz,B1,Press,300",
        }
    )
    assert files.bom(problem) == {("Pump", "Seal"): 2} and problem.unit_time[0, 0] == pytest.approx(0.5)


def test_a_key_that_looks_like_another_items_number_is_still_a_key(files):
    items = "ItemID,Item Number,Standard Cost\n1,2,5\n2,3,5\n3,1,5"
    problem = files.read({"items.csv": items, "demand.csv": "Item Number,1\n1,9", "stock.csv": "ItemID,Qty\n1,4"})
    assert files.demand(problem) == {"1": [9]} and by_item(problem, problem.initial_stock) == {"2": 4}


def test_a_key_with_no_partner_is_an_error(files):
    items, bom = "ProductID,ProductNumber,Setup Cost\n1,A,5\n2,B,5", "ParentID,ComponentID,Qty\n1,2,1\n1,7,1"
    assert "bom.csv, cell B3: '7' is not in" in files.refusal(
        {"items.csv": items, "bom.csv": bom, "demand.csv": "item,1\nA,1"}
    )
