"""What each table and column means, for the template and the Data page."""

TABLE_MEANINGS = {
    "demand": "What customers need and when: a column per period, or a list of item, period and quantity.",
    "bom": "What each item is made from: one row per parent and component.",
    "items": "Costs, stock and lot rules. With this table, every item named elsewhere must be on it.",
    "routing": "The resources that an item needs, a row for each. An item with no row is bought in.",
    "resources": "The machines, lines or teams whose time is limited.",
    "capacity": "Regular hours per resource and period, where they are not the same in every period.",
    "receipts": "Open orders that will arrive whatever the plan says.",
    "stock": "Stock on hand. Several rows for an item add up.",
    "overtime": "The overtime limit per resource and period, where it is not the same in every period.",
    "locks": "Lots that the plan must keep, by start period. A quantity of 0 forbids a lot.",
}
_ITEM = "The part number or name, spelled the same in every table."
_RESOURCE = "The resource's name, spelled the same in every table."
COLUMN_MEANINGS = {
    "demand": {
        "item": _ITEM,
        "period": "A number, a label such as 2027-W09 or Mar 2027, or a date. Add as many period columns as you need.",
    },
    "bom": {
        "parent": "The item that is made.",
        "component": "The item that goes into it.",
        "quantity": "Component units for one parent unit, or for the base quantity if there is one.",
        "base_quantity": "Optional. The number of parent units that the quantity is for, such as 100.",
        "scrap_percent": "Optional. Extra component need in percent: 5 means 5 % more.",
    },
    "items": {
        "item": _ITEM,
        "description": "Optional. Shown beside the part number.",
        "unit": "Optional. The unit of measure, such as pcs or kg. It is shown, never converted.",
        "setup_cost": "The cost of one setup or one purchase order, whatever the lot's size.",
        "holding_cost": "The cost of keeping one unit in stock for one period.",
        "lead_time": "Optional. Whole periods from a lot's start to its arrival.",
        "initial_stock": "Optional. Units on hand before the first period.",
        "safety_stock": "Optional. Units to keep in stock at the end of every period.",
        "min_lot": "Optional. The smallest lot that may be made.",
        "lot_multiple": "Optional. Lots are whole multiples of this, such as a pallet. Enter 1 for whole pieces.",
        "backlog_cost": "Optional. The cost of one unit delivered one period late. Empty: lateness is a shortage.",
    },
    "routing": {
        "item": _ITEM,
        "resource": _RESOURCE,
        "unit_time": "Hours for one unit.",
        "setup_time": "Optional. Hours for one setup.",
    },
    "resources": {
        "resource": _RESOURCE,
        "overtime_cost": "The cost of one hour beyond capacity.",
        "max_overtime": "Optional. The most overtime hours in a period. 0: none at all. Empty: no limit.",
        "capacity": "Regular hours in every period. A figure in the Capacity table takes its place.",
        "initial_setup": "Optional. The item that the resource is set up for when the plan starts.",
    },
    "capacity": {"resource": _RESOURCE, "period": "The same periods as in Demand. Enter 0 for a shutdown."},
    "receipts": {"item": _ITEM, "period": "The period or date of arrival.", "quantity": "Units that arrive."},
}
_TITLES = {
    "min_lot": "Minimum lot",
    "max_overtime": "Overtime limit (h)",
    "scrap_percent": "Scrap %",
    "unit_time": "Unit time (h)",
    "setup_time": "Setup time (h)",
    "capacity": "Capacity (h)",
    "lead_time_days": "Lead time (days)",
    "lead_time_weeks": "Lead time (weeks)",
    "phantom_parent": "Parent is a phantom",
    "done": "Already delivered",
}


def column_title(name: str) -> str:
    return _TITLES.get(name) or name.replace("_", " ").capitalize()
