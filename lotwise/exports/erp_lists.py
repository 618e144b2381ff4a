"""The orders as files that Odoo and ERPNext import as they are, a document for each lot.

The headings are the ERPs' field names, which hold in every language. The unit is named where the data has one,
since both would else take a purchase to be in the item's purchase unit, such as drums for kilograms.
"""

import io
from collections.abc import Callable
from datetime import datetime, time
from functools import partial
from typing import NamedTuple

import pandas as pd

from lotwise.data.clock import today
from lotwise.exports.cells import add_table, new_workbook
from lotwise.reports.orders import BUY, MAKE

ERPS = ("Odoo 19", "Odoo 17 or 18", "ERPNext")

_NO_SUPPLIER = "Unknown supplier"
_ODOO_FIELDS = {
    MAKE: {
        "ID": "origin", "Item": "product_id", "Quantity": "product_qty", "Start date": "date_start",
        "Unit": "product_uom_id",
    },
    BUY: {
        "ID": "origin", "Supplier": "partner_id", "Start date": "date_order", "Item": "order_line/product_id",
        "Quantity": "order_line/product_qty", "Due date": "order_line/date_planned",
        "Unit": "order_line/product_uom_id",
    },
}  # fmt: skip


class ImportList(NamedTuple):
    title: str
    where: str
    rows: int
    content: Callable[[], bytes]


def import_lists(erp: str, orders: pd.DataFrame) -> list[ImportList]:
    """What to make and what to buy, each only if there is any. `orders` are rows of `orders_to_release`."""
    write = _erpnext if erp == "ERPNext" else partial(_odoo, erp)
    lots = orders.reset_index(drop=True).round({"Quantity": 6})
    if "Due date" in lots:  # both need one, and a lot due beyond the calendar has none
        last = max([*lots["Start date"], *lots["Due date"].dropna()], default=None)
        lots["Due date"] = lots["Due date"].where(lots["Due date"].notna(), last)
    else:  # nothing else would tell the ERP's user when
        lots["ID"] = [f"{name} (start {start})" for name, start in zip(lots["ID"], lots["Start"], strict=True)]
    parts = {kind: lots[(lots["Make or buy"] == kind) & (lots["Quantity"] > 0)] for kind in (MAKE, BUY)}
    return [write(kind, part) for kind, part in parts.items() if len(part)]


def _odoo(erp: str, kind: str, lots: pd.DataFrame) -> ImportList:
    """Odoo reads a time in the importing user's zone. At noon, it is the same day for nearly every other user."""
    days = {name: [datetime.combine(day, time(12)) for day in lots[name]] for name in lots.filter(like=" date")}
    lots = lots.assign(**days, Supplier=[name or _NO_SUPPLIER for name in lots.get("Supplier", [""] * len(lots))])
    if kind == MAKE and "Alternative" in lots:  # no field that Odoo imports would say which line was chosen
        lots["ID"] = [f"{name}, on {line}" for name, line in zip(lots["ID"], lots["Resources"], strict=True)]
    table = pd.DataFrame({field: lots[name] for name, field in _ODOO_FIELDS[kind].items() if name in lots})
    if erp == "Odoo 17 or 18":
        table = table.rename(columns={"order_line/product_uom_id": "order_line/product_uom"})
    if kind == MAKE:
        where = "Import under Manufacturing > Operations > Manufacturing Orders, then confirm them."
        return _listed("Manufacturing orders", where, table)
    where = "Import under Purchase > Orders > Requests for Quotation, and check the prices before you confirm"
    if (lots["Supplier"] == _NO_SUPPLIER).any():
        where += f"; first create a contact “{_NO_SUPPLIER}”, which stands in until you choose the vendor"
    return _listed("Requests for quotation", f"{where}.", table)


def _erpnext(kind: str, lots: pd.DataFrame) -> ImportList:
    """A request needs no BOM number or supplier, and hands its description on to the order that is made from it."""
    purpose, document = ("Manufacture", "work orders") if kind == MAKE else ("Purchase", "purchase orders")
    way = "Supplier" if kind == BUY and "Supplier" in lots else "Alternative"
    texts = lots.filter(["ID", "Description", way]).itertuples(index=False)
    columns = {
        "material_request_type": purpose,
        "transaction_date": lots.get("Start date", today()),
        "items.item_code": lots["Item"],
        "items.qty": lots["Quantity"],
        "items.schedule_date": lots.get("Due date", today()),
        "items.description": [", ".join(filter(None, row)) for row in texts],
    }
    columns |= {"items.uom": lots["Unit"]} if "Unit" in lots else {}
    where = f"Insert with Data Import as Material Request, submit them, and create the {document} from them."
    return _listed(f"Material requests to {purpose.lower()}", where, pd.DataFrame(columns))


def _listed(title: str, where: str, table: pd.DataFrame) -> ImportList:
    return ImportList(title, where, len(table), partial(_workbook, table))


def _workbook(table: pd.DataFrame) -> bytes:
    """Odoo drops a cell's time unless its format shows one."""
    workbook, buffer = new_workbook(write_only=True), io.BytesIO()
    formats = ["yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else None for value in table.iloc[0]]
    add_table(workbook, "Orders", list(table), table.itertuples(index=False), formats)
    workbook.save(buffer)
    return buffer.getvalue()
