"""The lists for Odoo and ERPNext, read with openpyxl as both of them do."""

import io
from datetime import date, datetime

import pandas as pd
import pytest
from openpyxl import load_workbook

import lotwise
from lotwise.exports.erp_lists import ERPS, import_lists
from lotwise.reports.report import Report

ORDERS = pd.DataFrame(
    [
        ("LWAAAAAAAA", "Make", "SOAP", "Bar", 200.0, "case", "W9", date(2027, 3, 1), date(2027, 3, 5), ""),
        ("LWBBBBBBBB", "Buy", "OIL", "Palm oil", 62.5, "kg", "W9", date(2027, 3, 2), date(2027, 3, 15), "Mill"),
        ("LWCCCCCCCC", "Make", "SOAP", "Bar", 0.0, "case", "W10", date(2027, 3, 8), date(2027, 3, 12), ""),
        ("LWDDDDDDDD", "Buy", "BOX", "", 30.0, "", "W10", date(2027, 3, 8), date(2027, 3, 9), ""),
    ],
    pd.MultiIndex.from_tuples([(0, 0), (1, 0), (0, 1), (2, 1)], names=["item", "period"]),
    ["ID", "Make or buy", "Item", "Description", "Quantity", "Unit", "Start", "Start date", "Due date", "Supplier"],
)
UNDATED = ORDERS.drop(columns=["Start date", "Due date"])
REQUEST = (
    "material_request_type", "transaction_date", "items.item_code", "items.qty", "items.schedule_date",
    "items.description", "items.uom",
)  # fmt: skip
WORK_ORDER = "ID,Item To Manufacture,Qty To Manufacture,Planned Start Date,Item Description,Status"
PURCHASE_ORDER = "ID,Item Code (Items),Quantity (Items),Required By (Items),Description (Items),Status"
each_erp = pytest.mark.parametrize("erp", ERPS)


def sheets(erp, orders):
    return [load_workbook(io.BytesIO(each.content())).active for each in import_lists(erp, orders)]


def tables(erp, orders):
    return [list(sheet.values) for sheet in sheets(erp, orders)]


def column(table, *endings):
    [at] = [at for at, heading in enumerate(table[0]) if heading.endswith(endings)]
    return [row[at] for row in table[1:]]


def march(day, hour=0):
    return datetime(2027, 3, day, hour)


def test_odoo_gets_manufacturing_orders_and_requests_for_quotation():
    make, buy = tables("Odoo 19", ORDERS)
    assert make[0] == ("origin", "product_id", "product_qty", "date_start", "product_uom_id")
    assert make[1:] == [("LWAAAAAAAA", "SOAP", 200, march(1, 12), "case")]
    assert buy[0][:3] == ("origin", "partner_id", "date_order")
    assert buy[0][3:] == tuple(
        f"order_line/{name}" for name in ("product_id", "product_qty", "date_planned", "product_uom_id")
    )
    assert tables("Odoo 17 or 18", ORDERS)[1][0] == (*buy[0][:-1], "order_line/product_uom")
    assert buy[1:] == [
        ("LWBBBBBBBB", "Mill", march(2, 12), "OIL", 62.5, march(15, 12), "kg"),
        ("LWDDDDDDDD", "Unknown supplier", march(8, 12), "BOX", 30, march(9, 12), None),
    ]


def test_erpnext_gets_material_requests():
    make, buy = tables("ERPNext", ORDERS)
    assert make == [REQUEST, ("Manufacture", march(1), "SOAP", 200, march(5), "LWAAAAAAAA, Bar", "case")]
    assert buy == [
        REQUEST,
        ("Purchase", march(2), "OIL", 62.5, march(15), "LWBBBBBBBB, Palm oil, Mill", "kg"),
        ("Purchase", march(8), "BOX", 30, march(9), "LWDDDDDDDD", None),
    ]


def test_odoo_is_shown_the_time_of_day():
    assert sheets("Odoo 19", ORDERS)[0]["D2"].number_format == "yyyy-mm-dd hh:mm:ss"


@each_erp
def test_no_heading_is_the_erps_own_key(erp):
    headings = {heading.casefold() for table in tables(erp, ORDERS) for heading in table[0]}
    assert not {each.replace("/", ".").split(".")[-1] for each in headings} & {"id", "name", "external id", "reference"}


@each_erp
def test_only_lists_with_something_to_order_are_offered(erp):
    assert [each.rows for each in import_lists(erp, ORDERS)] == [1, 2]
    assert [each.rows for each in import_lists(erp, ORDERS.iloc[1:])] == [2]
    for nothing in (ORDERS.iloc[:0], UNDATED.iloc[:0], ORDERS.assign(Quantity=1e-9)):
        assert import_lists(erp, nothing) == []


@each_erp
@pytest.mark.parametrize("name", ["00123", "=A1", "Ü", "1E5", "#N/A"])
def test_text_stays_text(erp, name):
    for sheet in sheets(erp, ORDERS.assign(Item=name)):
        assert [cell.data_type for cell in sheet[2] if cell.value == name] == ["s"]


def test_the_planner_is_told_of_a_missing_supplier():
    [unknown] = import_lists("Odoo 19", ORDERS.iloc[[1]].drop(columns="Supplier"))
    [known] = import_lists("Odoo 19", ORDERS.iloc[[1]])
    assert "Unknown supplier" in unknown.where
    assert "Unknown supplier" not in known.where


@each_erp
def test_a_plant_may_have_no_suppliers_descriptions_or_units(erp):
    _, buy = tables(erp, ORDERS.drop(columns=["Supplier", "Description", "Unit"]))
    assert column(buy, "origin", "description") == ["LWBBBBBBBB", "LWDDDDDDDD"]
    assert all(None not in row for row in buy)


def test_with_no_dates_odoo_sets_its_own():
    make, buy = tables("Odoo 19", UNDATED.drop(columns="Unit"))
    assert make == [("origin", "product_id", "product_qty"), ("LWAAAAAAAA (start W9)", "SOAP", 200)]
    assert buy[0] == ("origin", "partner_id", "order_line/product_id", "order_line/product_qty")


def test_with_no_dates_erpnext_gets_today(monkeypatch):
    monkeypatch.setenv("LOTWISE_TODAY", "2027-03-20")
    make, _ = tables("ERPNext", UNDATED)
    assert make == [REQUEST, ("Manufacture", march(20), "SOAP", 200, march(20), "LWAAAAAAAA (start W9), Bar", "case")]


@each_erp
def test_a_lot_due_beyond_the_calendar_gets_the_last_day_known(erp):
    _, buy = tables(erp, ORDERS.assign(**{"Due date": [*ORDERS["Due date"].iloc[:3], None]}))
    assert column(buy, "date_planned", "schedule_date")[-1].date() == date(2027, 3, 15)


def test_the_totals_are_those_of_the_order_list():
    orders = Report(lotwise.solve(lotwise.read("sample_data/soap_works.xlsx"), time_limit=1)).to_release
    for erp in ERPS:
        for kind, table in zip(("Make", "Buy"), tables(erp, orders), strict=True):
            found = pd.Series(column(table, "qty")).groupby(column(table, "product_id", "item_code")).sum()
            wanted = orders[orders["Make or buy"] == kind].groupby("Item")["Quantity"].sum()
            assert found.to_dict() == pytest.approx(wanted[wanted > 0].to_dict())


@pytest.mark.parametrize(
    ("erp", "at", "name", "headings"),
    [
        ("Odoo 19", 0, "mrp.production", "Reference,Product,Quantity To Produce,Start,Source,State"),
        ("Odoo 19", 1, "purchase.order", "Order Reference,Product,Quantity,Expected Arrival,Source Document,Status"),
        ("Odoo 19", 1, "purchase.order", "Order Reference,Product,Quantity,Expected Arrival,Source,Status"),
        ("ERPNext", 0, "Work Order", WORK_ORDER),
        ("ERPNext", 1, "Purchase Order", PURCHASE_ORDER),
    ],
)
@pytest.mark.parametrize("orders", [ORDERS, UNDATED], ids=["dated", "undated"])
def test_next_week_the_order_is_known_for_the_lot(tmp_path, orders, erp, at, name, headings):
    lot, reference = orders.iloc[at], column(tables(erp, orders)[at], "origin", "description")[0]
    files = {
        "demand": f"item,2027-W09,2027-W10\n{lot.Item},0,20",
        name: f'{headings}\nN1,{lot.Item},5,2027-03-09,"{reference}",Draft',
        "plan": f"item,period,quantity,id\n{lot.Item},2027-W09,20,{lot.ID}",
    }
    for title, text in files.items():
        (tmp_path / f"{title}.csv").write_text(text)
    problem = lotwise.read(tmp_path / "demand.csv", tmp_path / f"{name}.csv", current=tmp_path / "plan.csv")
    assert problem.receipts.sum() + problem.production_orders["quantity"].sum() == 5
    assert not (problem.current_lots > 0).any()
