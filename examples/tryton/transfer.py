"""Files out of Tryton and into it, by the calls that its client's Export and Import dialogs make."""

import csv
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import proteus

from examples.tryton.database import find

# File: the model, and the fields to pick in the Export dialog
MASTER_DATA = {
    "Products.csv": (
        "product.product",
        "code name default_uom cost_price production_lead_times/lead_time product_suppliers/lead_time "
        "order_points/min_quantity",
    ),
    "BOMs.csv": ("production.bom", "name outputs/product outputs/quantity inputs/product inputs/quantity inputs/unit"),
}
WEEKLY = {
    "Stock.csv": ("stock.products_by_locations", "product quantity default_uom"),
    "Sale Lines.csv": (
        "sale.line",
        "sale/number sale/party product quantity unit shipping_date moves_progress sale_state",
    ),
    "Purchase Lines.csv": (
        "purchase.line",
        "purchase/number purchase/reference purchase/party product quantity unit delivery_date moves_progress "
        "purchase_state",
    ),
    "Productions.csv": ("production", "number reference product quantity unit planned_start_date planned_date state"),
}


def export(files: dict[str, tuple[str, str]], folder: Path, today: date) -> None:
    """Every record, whatever its state, as the client saves it with "Use locale format" off."""
    folder.mkdir(exist_ok=True)
    context = _context() | {"locations": [find("stock.location", type="warehouse")[0].id], "stock_date_end": today}
    for name, (model, fields) in files.items():
        served = proteus.config.get_config().get_proxy(model)
        ids = served.search([], 0, None, [("id", "ASC")], context)
        rows = served.export_data(ids, fields.split(), True, context)
        with (folder / name).open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows(
                [cell.total_seconds() if isinstance(cell, timedelta) else cell for cell in row] for row in rows
            )


def load(orders: list[dict[str, str]]) -> None:
    """Rows of Lotwise's order list become draft productions and purchases, with their IDs as Reference."""
    _import("production", [_production(order) for order in orders if order["make_or_buy"] == "make"])
    _import("purchase.purchase", [_purchase(order) for order in orders if order["make_or_buy"] == "buy"])


def _production(order: dict[str, str]) -> dict[str, str]:
    way = find("product.product", code=order["item"])[0].boms[0]
    return {
        "reference": order["id"],
        "product": order["item"],
        "quantity": order["quantity"],
        "unit": order["unit"],
        "planned_start_date": order["start_date"],
        "planned_date": order["due_date"],
        "bom": way.bom.name,
        "routing": way.routing.name,
    }


def _purchase(order: dict[str, str]) -> dict[str, str]:
    product = find("product.product", code=order["item"])[0]
    supplier = product.product_suppliers[0].party
    return {
        "reference": order["id"],
        "purchase_date": order["start_date"],
        "delivery_date": order["due_date"],
        "party": supplier.name,
        "invoice_address": supplier.name,
        "invoice_method": "manual",
        "lines/product": order["item"],
        "lines/quantity": order["quantity"],
        "lines/unit": order["unit"],
        "lines/unit_price": str(product.cost_price),
    }


def _import(model: str, records: list[dict[str, str]]) -> None:
    if records:
        rows = [list(record.values()) for record in records]
        proteus.config.get_config().get_proxy(model).import_data(list(records[0]), rows, _context())


def _context() -> dict[str, Any]:
    return dict(proteus.config.get_config().context)
