"""A made-up maker of hand carts, set up in Tryton, and a week of its work."""

import csv
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import proteus

from examples.tryton.database import find, log_in_again, new, saved

MONDAY = date(2027, 3, 1)
WEEK = timedelta(7)
# Code: name, unit, cost price, weeks of lead time, stock
PRODUCTS = {
    "CART": ("Platform cart", "Unit", 190, 0, 30),
    "TRUCK": ("Sack truck", "Unit", 120, 0, 10),
    "FRAME": ("Welded frame", "Unit", 60, 1, 15),
    "WHEELSET": ("Wheel set", "Unit", 45, 0, 40),
    "AXLE": ("Axle", "Unit", 12, 1, 100),
    "WHEEL": ("Wheel, 200 mm", "Unit", 11, 2, 120),
    "TUBE": ("Steel tube", "Meter", 5, 1, 200),
    "BAR": ("Round bar", "Kilogram", 2, 1, 60),
}
# Output: the quantity that the BOM makes, and its inputs
BOMS: dict[str, tuple[int, dict[str, float]]] = {
    "CART": (1, {"FRAME": 1, "WHEELSET": 2}),
    "TRUCK": (1, {"FRAME": 1, "WHEELSET": 1}),
    "WHEELSET": (1, {"AXLE": 1, "WHEEL": 2}),
    "FRAME": (1, {"TUBE": 3.5}),
    "AXLE": (10, {"BAR": 12}),
}
SUPPLIERS = {"WHEEL": ("Rollo Wheels", "Castor Trading"), "TUBE": ("North Steel",), "BAR": ("North Steel",)}
MINIMUM_STOCK = {"WHEEL": 40}
# Customer, days from Monday to shipping, lines
SALES = (
    ("Depot Direct", 3, {"CART": 25, "TRUCK": 30}),
    ("Garden World", 10, {"CART": 30}),
    ("Movers Supply", 17, {"TRUCK": 45}),
    ("Depot Direct", 22, {"CART": 40, "TRUCK": 20}),
    ("Garden World", 31, {"CART": 35}),
    ("Movers Supply", 37, {"TRUCK": 60}),
    ("Depot Direct", 45, {"CART": 50, "TRUCK": 25}),
    ("Garden World", 52, {"CART": 30, "TRUCK": 30}),
)


def set_up() -> None:
    _company()
    for name in sorted({sale[0] for sale in SALES}.union(*SUPPLIERS.values())):
        saved("party.party", name=name)
    for code in PRODUCTS:
        _product(code)
    for code in BOMS:
        _bom_and_routing(code)
    for customer, days, lines in SALES:
        _confirm(_sale(customer, days, lines))
    _sale("Garden World", 24, {"CART": 500}).click("quote")  # no order yet, so no demand
    _orders_from_before()


def work_week(monday: date) -> None:
    """Places and starts what is planned for the week, and receives, finishes and ships what is due in it."""
    end = monday + WEEK
    for purchase in find("purchase.purchase", state="draft"):
        if purchase.reference and purchase.purchase_date < end:
            _confirm(purchase)
    for purchase in find("purchase.purchase", state="processing"):
        if purchase.delivery_date < end:
            _receive(purchase)
    productions = find("production", state="running") + find("production", state="draft")
    begun = [each for each in productions if each.planned_start_date < end]
    for production in sorted(begun, key=lambda each: -list(BOMS).index(each.product.code)):  # components first
        _start(production)
        if production.planned_date < end:
            production.click("do")
    for shipment in find("stock.shipment.out", state="waiting"):
        if shipment.planned_date < end:
            _advance(shipment, waiting="assign_try", assigned="pick", picked="pack", packed="do")
            _require(shipment, "done")


def _company() -> None:
    wizard = proteus.Wizard("company.company.config")
    wizard.execute("company")
    wizard.form.party = saved("party.party", name="Handcart Works")
    wizard.form.currency = saved("currency.currency", name="Euro", code="EUR", symbol="€")
    wizard.execute("add")
    log_in_again()


def _product(code: str) -> None:
    name, unit, cost, weeks, stock = PRODUCTS[code]
    template = new(
        "product.template", name=name, code=code, type="goods", default_uom=find("product.uom", name=unit)[0]
    )
    template.producible, template.purchasable = code in BOMS, code in SUPPLIERS
    template.salable = any(code in lines for *_, lines in SALES)
    template.lead_time = timedelta(0)  # without one, Tryton ships every sale today
    template.save()
    product = template.products[0]
    product.cost_price = Decimal(cost)
    if code in BOMS:
        product.production_lead_times.new(lead_time=weeks * WEEK)
    for later, supplier in enumerate(SUPPLIERS.get(code, ())):
        product.product_suppliers.new(party=find("party.party", name=supplier)[0], lead_time=(weeks + later) * WEEK)
    product.save()
    if code in MINIMUM_STOCK:
        least, warehouse = MINIMUM_STOCK[code], find("stock.location", type="warehouse")[0]
        levels = {"min_quantity": least, "target_quantity": least}
        saved("stock.order_point", product=product, type="purchase", location=warehouse, **levels)
    places = {"from_location": find("stock.location", type="lost_found")[0], "to_location": _storage()}
    saved("stock.move", product=product, quantity=stock, effective_date=MONDAY - WEEK, **places).click("do")


def _bom_and_routing(code: str) -> None:
    product, (made, inputs) = _named(code), BOMS[code]
    bom = new("production.bom", name=product.name)
    bom.outputs.new(product=product, quantity=made)
    for component, quantity in inputs.items():
        bom.inputs.new(product=_named(component), quantity=quantity)
    bom.save()
    routing = new("production.routing", name=product.name)
    routing.boms.append(find("production.bom", id=bom.id)[0])
    with Path(__file__).with_name("routing.csv").open(encoding="utf-8") as file:
        for name in (row["resource"] for row in csv.DictReader(file) if row["item"] == code):
            known = find("production.routing.operation", name=name)
            routing.steps.new(operation=known[0] if known else saved("production.routing.operation", name=name))
    routing.save()
    product.boms.new(bom=bom, routing=routing)
    product.save()


def _sale(customer: str, days: int, lines: dict[str, int]) -> Any:
    sale = new("sale.sale", party=find("party.party", name=customer)[0], invoice_method="manual")
    sale.shipping_date = MONDAY + timedelta(days)
    for code, quantity in lines.items():
        sale.lines.new(product=_named(code), quantity=quantity).unit_price = Decimal(2 * PRODUCTS[code][2])
    sale.save()
    return sale


def _orders_from_before() -> None:
    """A purchase and a production that are under way, and a draft of each that nobody has decided on."""
    for quantity, is_decided in ((200, True), (5000, False)):
        purchase = new("purchase.purchase", party=find("party.party", name="Rollo Wheels")[0], invoice_method="manual")
        purchase.delivery_date = MONDAY + timedelta(2)
        purchase.lines.new(product=_named("WHEEL"), quantity=quantity).unit_price = Decimal(11)
        purchase.save()
        if is_decided:
            _confirm(purchase)
    for quantity, days in ((20, 1), (700, 29)):
        frame = _named("FRAME")
        due = MONDAY + timedelta(days)
        production = saved("production", planned_date=due, product=frame, bom=frame.boms[0].bom, quantity=quantity)
        if production.planned_start_date < MONDAY:
            _start(production)


def _confirm(order: Any) -> None:
    order.click("quote")
    order.click("confirm")
    _require(order, "processing")


def _receive(purchase: Any) -> None:
    shipment = new("stock.shipment.in", supplier=purchase.party)
    shipment.incoming_moves.extend(find("stock.move", id=move.id)[0] for move in purchase.moves)
    shipment.click("receive")
    shipment.click("do")


def _start(production: Any) -> None:
    if not production.inputs:  # the import does not fill in the materials
        form = "type bom product unit quantity inputs outputs company location warehouse"
        production.click("reset_bom", change=form.split())
    _advance(production, draft="wait", waiting="assign_try", assigned="run")
    _require(production, "running")


def _advance(record: Any, **buttons: str) -> None:
    for state, button in buttons.items():
        if record.state == state:
            record.click(button)


def _require(record: Any, state: str) -> None:
    """Tryton assigns only what is in stock, so a plan that lacks a part stops here."""
    if record.state != state:
        raise RuntimeError(f"{record.rec_name} is {record.state}, and should be {state}.")


def _named(code: str) -> Any:
    return find("product.product", code=code)[0]


def _storage() -> Any:
    return find("stock.location", type="warehouse")[0].storage_location
