"""Files headed as ERP systems head them. The contents are our own."""

import pytest

from solver.timetable.calendar import without_timetable

SAP_LIST = """\
04.01.2027                  Dynamic List Display                  1
--------------------------------------------------------------------
|Sales Document|Item|Material|Doc. Date |Deliv.Date|Order Quantity|SU|
|------------------------------------------------------------------|
|     70001    |  10|PUMP    |14.12.2026|05.01.2027|     1.200,000|EA|
|     70001    |  20|VALVE   |14.12.2026|19.01.2027|        30,000|EA|
|*             |    |        |          |          |     1.230,000|EA|
--------------------------------------------------------------------
"""


def test_sap(files):
    problem = files.read(
        {
            "VA05.txt": SAP_LIST,
            "cs12.xls": (
                "Material\tPUMP\nPlant\t1000\n\n"
                "Explosion level\tItem Number\tComponent number\tComp. Qty (CUn)\tComponent unit\tItem category\n"
                ".1\t0010\tROTOR\t1,000\tEA\tL\n..2\t0010\tSTEEL\t2,500\tKG\tL\n.1\t0020\t\t1,000\tEA\tT\n"
                ".1\t0030\tVALVE\t2,000\tEA\tL\n"
            ).encode("utf-16"),
            "export.xlsx": {
                "Sheet1": [
                    ["Material", "Plant", "Planned Deliv. Time", "In-house production", "Rounding value"],
                    *(["PUMP", 1000, 0, 0, 10], ["ROTOR", 1000, 0, 5, 0], ["VALVE", 1000, 14, 0, 0], ["STEEL", 1000]),
                ]
            },
            "MB52.csv": "Material;Storage Location;Unrestricted\nSTEEL;01;10,5\nSTEEL;02;4\nOIL;01;3",
        },
        bucket="week",
    )
    assert files.demand(problem) == {"PUMP": [1200, 0, 0], "VALVE": [0, 0, 30]}
    assert files.bom(problem) == {("PUMP", "ROTOR"): 1, ("ROTOR", "STEEL"): 2.5, ("PUMP", "VALVE"): 2}
    assert (problem.lead_time.tolist(), problem.initial_stock.tolist()) == ([0, 1, 2, 0], [0, 0, 0, 14.5])


@pytest.mark.parametrize(
    "bom",
    [
        "Material,Item,Component,Quantity,Base quantity\nA,0010,X,4,2",
        "Material,Alternative BOM,Component,Quantity\nA,1,X,2\nA,2,Y,9",
        "MATNR,POSNR,IDNRK,MENGE,BMENG\nA,0010,X,200,100",
        "Material;Pos.;Komponente;Menge;Basismenge;Ausschuss (%)\nA;10;X;1,6;1;25",
        "Parent Item,Item,Qty per\nA,X,2",
        "Finished Good,Raw Material,Usage\nA,X,2",
        "Artikel;Material;Menge\nA;X;2",
        "Product,Material,Qty\nA,X,2",
        "Assembly,Part No.,Quantity per,Quantity\nA,X,2,200",
        "Parent,Quantity,Component,Quantity\nA,5,X,10",
        "PARENT_ITEM,childItem,QtyPer\nA,X,2",
        "Stücklistenkopf;Artikelnummer;Menge\nA;X;2",
    ],
)
def test_bom_headings(files, bom):
    assert files.bom(files.read({"one.csv": "item,1\nA,1", "two.csv": bom})) == {("A", "X"): 2}


def test_odoo(files):
    problem = files.read(
        {
            "sale.order.csv": (
                "Order Reference,Customer,Order Date,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity\n"
                "S1,Inn,2026-12-01 09:00:00,2027-01-05 10:00:00,Sales Order,[T1] Table,2.0\n"
                ",,,,,[K1] Leg kit,1.0\n"
                "S2,Bar,2026-12-02 09:00:00,2027-01-12 10:00:00,Cancelled,[T1] Table,50.0\n"
                ",,,,,[K1] Leg kit,50.0\n"
                "S3,Bar,2026-12-02 09:00:00,2027-01-12 10:00:00,Sales Order,[T1] Table,3.0\n"
            ),
            "Bill of Material (mrp.bom).csv": (
                "Reference,Product,Quantity,BoM Type,BoM Lines/Component,BoM Lines/Quantity\n"
                ",[T1] Table,2,Manufacture this product,[K1] Leg kit,2\n,,,,Top,2\n"
                ",[K1] Leg kit,1,Kit,[L1] Leg,4\n"
                "old,[T1] Table,1,Manufacture this product,Top,7\n"
            ),
            "product.template.csv": "Internal Reference,Name,On Hand\nT1,Table,1\nL1,Leg,8\nP1,Top,0\nK1,Leg kit,",
            "purchase.order.csv": "Vendor,Expected Arrival,Order Lines/Product,Order Lines/Quantity\n"
            "V,2027-01-13,[L1] Leg,9",
        },
        bucket="week",
    )
    assert files.demand(problem) == {"T1": [2, 3], "L1": [4, 0]}
    assert files.bom(problem) == {("T1", "L1"): 4, ("T1", "P1"): 1}
    assert (problem.initial_stock.tolist(), problem.receipts[1].tolist()) == ([1, 8, 0], [0, 9])


def test_erpnext(files):
    problem = files.read(
        {
            "Sales Order.csv": (
                "ID,Customer,Date,Delivery Date,Item Code (Items),Item Name (Items),Delivery Date (Items),"
                "Quantity (Items),Delivered Qty (Items)\n"
                "SO-1,Inn,20-12-2026,18-01-2027,T,Table,04-01-2027,5,1\n,,,,T,Table,18-01-2027,2,0\n"
            ),
            "BOM.csv": (
                "ID,Item,Quantity,Is Active,Is Default,ID (Items),Item Code (Items),Qty (Items),UOM (Items)\n"
                "BOM-T-001,T,1,1,0,a,LEG,9,Nos\n,,,,,b,OLD,9,Nos\nBOM-T-002,T,2,1,1,c,LEG,8,Nos\n,,,,,d,TOP,2,Nos\n"
            ),
            "Item.csv": "ID,Item Code,Lead Time in days,Minimum Order Qty\nT,T,0,0\nLEG,LEG,8,50\nTOP,TOP,,",
        },
        bucket="week",
    )
    assert (files.demand(problem), files.bom(problem)) == ({"T": [4, 0, 2]}, {("T", "LEG"): 4, ("T", "TOP"): 1})
    assert (without_timetable(problem).lead_time.tolist(), problem.min_lot.tolist()) == ([0, 2, 0], [0, 50, 0])


def test_business_central(files):
    sheets = {
        "Sales Lines": [
            ["Document No.", "Type", "No.", "Description", "Quantity", "Shipment Date", "Outstanding Quantity"],
            ["S1", "Item", 1000, "Bicycle", 9, "1/25/2027", 6],
            ["S1", "G/L Account", 6810, "Freight", 1, "1/25/2027", 1],
        ],
        "Production BOM Lines": [
            ["Production BOM No.", "Line No.", "Type", "No.", "Quantity per", "Scrap %"],
            *(["PB-1", 10000, "Item", "1100", 2, 5], ["PB-1", 20000, "Production BOM", "PB-2", 2, 0]),
            ["PB-2", 10000, "Item", "1200", 3, 0],
        ],
        "Items": [
            ["No.", "Description", "Type", "Inventory", "Production BOM No.", "Routing No.", "Lead Time Calculation"],
            *(["1000", "Bicycle", "Inventory", 1, "PB-1", "R-1"], ["1100", "Wheel", "Inventory", 0, None, None, "2W"]),
            ["1200", "Bolt", "Inventory", 0],
        ],
        "Routing Lines": [
            ["Routing No.", "Operation No.", "Type", "No.", "Setup Time", "Run Time", "Run Time Unit of Meas. Code"],
            *(["R-1", 10, "Work Center", 100, 30, 6, "MINUTES"], ["R-1", 20, "Work Center", 100, 0, 12, "MINUTES"]),
        ],
        "Work Centers": [["No.", "Name", "Capacity (h)", "Overtime cost"], [100, "Assembly", 40, 50]],
    }
    problem = files.read({"bc.xlsx": sheets}, bucket="week")
    assert (files.demand(problem), files.bom(problem)) == ({"1000": [6]}, {("1000", "1100"): 2.1, ("1000", "1200"): 6})
    assert (problem.resources, problem.lead_time.tolist()) == (("100",), [0, 2, 0])
    assert (problem.unit_time[0, 0], problem.setup_time[0, 0]) == pytest.approx((0.3, 0.5))


def test_german_workbook(files):
    problem = files.read(
        {
            "Primärbedarf.csv": "Artikel-Nr.;Rückstand;KW 02/2027;KW 03/2027\nGehäuse;5;1.200;-".encode("cp1252"),
            "Artikelstamm.csv": "Artikel-Nr.;Ruestkosten (€);Lagerkosten pro Stück und Woche\nGehäuse;1.250,00 €;0,05",
            "Arbeitsplan.csv": "Artikel;Arbeitsplatz;Rüstzeit [min];Stückzeit in Sek.\nGehäuse;Presse;90;36",
            "Maschinen.csv": "Maschine;Kapazität (h);Überstundenkosten;max. Überstunden\nPresse;37,5;45,-;unbegrenzt",
        }
    )
    assert files.demand(problem) == {"Gehäuse": [1205, 0]}
    figures = problem.setup_cost[0], problem.holding_cost[0], problem.setup_time[0, 0], problem.unit_time[0, 0]
    assert figures == pytest.approx((1250, 0.05, 1.5, 0.01))
    assert (problem.capacity.tolist(), problem.overtime_cost[0]) == ([[37.5, 37.5]], 45)
