"""A soap works as its planner would type it: dates, holidays, a monthly forecast, kettles and suppliers.

Its spring lies in the past, so the plan starts on the day of its stock list whatever the date is.
"""

from datetime import date
from typing import Any

from openpyxl import Workbook

from lotwise.exports.cells import add_table, new_workbook


def _day(month: int, day: int) -> date:
    return date(2026, month, day)


# Description, base, its kilograms a case, scent, cases a month from March to May
BARS = {
    "BAR-LAV": ("Lavender bar, case of 48", "BASE-PALM", 4.8, "SCENT-LAV", (1500, 1700, 2100)),
    "BAR-CIT": ("Citrus bar, case of 48", "BASE-PALM", 4.8, "SCENT-CIT", (1100, 1300, 1700)),
    "BAR-PURE": ("Unscented bar, case of 48", "BASE-OLIVE", 4.8, None, (700, 700, 800)),
    "BAR-GUEST": ("Guest bar, case of 200", "BASE-OLIVE", 4, "SCENT-LAV", (300, 500, 700)),
}
_BASES = {"BASE-PALM": ("Palm soap base", "OIL-PALM"), "BASE-OLIVE": ("Olive soap base", "OIL-OLIVE")}
_BOUGHT = [  # with unit, cost, days to deliver, cost of an order, and pack
    ("OIL-PALM", "Palm oil", "kg", 1.2, 14, 80, 1000),
    ("OIL-OLIVE", "Olive oil", "kg", 4.5, 14, 80, 200),
    ("LYE", "Caustic soda", "kg", 0.6, 7, 40, 500),
    ("FILTER", "Filter cloth", "pcs", 18, 7, 20, 10),
    ("SCENT-LAV", "Lavender oil", "kg", 60, 14, 30, 5),
    ("SCENT-CIT", "Citrus oil", "kg", 35, 28, 30, 5),
    ("WRAP-FILM", "Film wrapper", "pcs", 0.5, 14, 50, 500),
    ("WRAP-PAPER", "Paper wrapper", "pcs", 0.7, 14, 50, 500),
]


def _items() -> list[tuple[Any, ...]]:
    rows = [(name, text, "case", 22, 0, 90, 10) for name, (text, *_) in BARS.items()]
    rows += [(name, text, "kg", 2.5, 7, 60, 50) for name, (text, _) in _BASES.items()]
    header = ("Item", "Description", "Unit", "Unit cost", "Lead time (days)", "Setup cost", "Lot multiple")
    return [header, *rows, ("GLYCERINE", "Crude glycerine", "kg", 0.8, 0, 0, None), *_BOUGHT]


def _bom() -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = [("Parent", "Component", "Quantity", "Valid from", "Valid to", "Fixed", "By-product")]
    for name, (_, base, weight, scent, _) in BARS.items():
        rows += [(name, base, weight), *[(name, scent, 0.05)] * bool(scent)]
        rows += [(name, "WRAP-FILM", 1, None, _day(4, 12)), (name, "WRAP-PAPER", 1, _day(4, 13))]
    for name, (_, oil) in _BASES.items():
        rows += [(name, oil, 0.7), (name, "LYE", 0.1), (name, "FILTER", 1, None, None, "yes")]
        rows += [(name, "GLYCERINE", 0.08, None, None, None, "yes")]
    return rows


SHEETS: dict[str, list[tuple[Any, ...]]] = {
    "Forecast": [
        ("Item", "Mar 2026", "Apr 2026", "May 2026"),
        *((name, *months) for name, (*_, months) in BARS.items()),
    ],
    "Sales orders": [
        ("Order", "Customer", "Item", "Due date", "Quantity"),
        ("SO-301", "Chemists' chain", "BAR-LAV", _day(3, 6), 400),
        ("SO-302", "Hotel group", "BAR-GUEST", _day(3, 13), 150),
        ("SO-303", "Supermarket", "BAR-CIT", _day(3, 20), 600),
        ("SO-304", "Chemists' chain", "BAR-PURE", _day(4, 2), 300),
        ("SO-305", "Refinery", "GLYCERINE", _day(4, 24), 1000),
    ],
    "Items": _items(),
    "BOM": _bom(),
    "Routing": [
        ("Item", "Resource", "Unit time", "Setup time", "Batch time"),
        *((name, "Bar line", 0.025, 2) for name in BARS),
        *((name, "Kettle", None, 1, 8) for name in _BASES),
    ],
    "Resources": [
        ("Resource", "Hours per day", "Overtime cost", "Max batch"),
        ("Kettle", 8, 70, 1500),
        ("Bar line", 8, 55),
    ],
    "Holidays": [
        ("Date", "Until", "Resource"),
        (_day(4, 3), _day(4, 6)),
        (_day(4, 21), _day(4, 23), "Kettle"),
        (_day(5, 1),),
    ],
    "Stock": [
        ("Item", "Quantity", "Expiry", "Stock date"),
        *(
            (item, quantity, expiry, _day(3, 2))
            for item, quantity, expiry in (
                ("BAR-LAV", 450, None), ("BAR-CIT", 200, None), ("BAR-PURE", 200, None), ("BAR-GUEST", 80, None),
                ("BASE-PALM", 1500, None), ("BASE-OLIVE", 900, None), ("OIL-PALM", 7000, None),
                ("OIL-OLIVE", 3000, _day(3, 15)), ("LYE", 6000, None), ("FILTER", 20, None), ("SCENT-LAV", 50, None),
                ("SCENT-CIT", 10, None), ("WRAP-FILM", 6000, None),
            )
        ),
    ],
    "Purchase orders": [
        ("Order", "Supplier", "Item", "Due date", "Quantity"),
        ("PO-71", "Scent house", "SCENT-CIT", _day(3, 23), 60),
        ("PO-72", "Soda works", "LYE", _day(3, 9), 2000),
        ("PO-73", "Film converter", "WRAP-FILM", _day(4, 13), 3000),
    ],
    "Suppliers": [
        ("Item", "Supplier", "Price", "Lead time (days)", "Minimum order"),
        ("OIL-PALM", "Oil mill", 1.2, 14, 4000),
        ("OIL-PALM", "Wholesaler", 1.45, 7, 1000),
        ("OIL-OLIVE", "Oil mill", 4.5, 14, 1000),
        ("SCENT-CIT", "Scent house", 35, 28, 20),
    ],
}  # fmt: skip


def soap_works() -> Workbook:
    workbook = new_workbook()
    for title, (header, *rows) in SHEETS.items():
        add_table(workbook, title, header, [[*row, *[None] * (len(header) - len(row))] for row in rows])
    return workbook
