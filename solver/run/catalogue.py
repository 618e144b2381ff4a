"""The methods in planners' words, for menus and help texts."""

from typing import Literal, NamedTuple

from solver.model.models import MODELS


class Entry(NamedTuple):
    title: str
    description: str
    kind: Literal["search", "rule", "bound"]  # a rule is blind to capacity; a bound says what no plan can beat
    models: tuple[str, ...] = MODELS


def _bound(title: str, description: str) -> Entry:
    return Entry(title, description, "bound", ("plsp",))


CATALOGUE = {
    "auto": Entry("Automatic", "The recommended search: a plan at once, improved for as long as you allow.", "search"),
    "fix-and-optimize": Entry(
        "Fix and optimize", "Re-plans one item, resource or BOM line at a time while the rest stays put.", "search"
    ),
    "relax-and-fix": Entry(
        "Relax and fix", "Settles the setups a few periods at a time, with a rough view of the later ones.", "search"
    ),
    "ant-system": Entry(
        "Ant system",
        "Plans the items one after another, and learns which order gives the cheapest plan.",
        "search",
        ("mlclsp", "clspl", "mlls"),
    ),
    "exact": Entry("Exact", "Looks for the proven best plan; it finishes only on small plants.", "search"),
    "lot-for-lot": Entry("Lot for lot", "Makes each period's need in that period, as plain MRP does.", "rule"),
    "best-period-order": Entry(
        "Best period order", "Every lot covers the same number of periods; the cheapest number wins.", "rule"
    ),
    "silver-meal": Entry("Silver-Meal", "Lets a lot grow for as long as its cost per period falls.", "rule"),
    "wagner-whitin": Entry(
        "Wagner-Whitin", "The cheapest lots for each item on its own, level by level down the BOM.", "rule"
    ),
    "cumulative-wagner-whitin": Entry(
        "Cumulative Wagner-Whitin", "Wagner-Whitin, with each lot also charged for its components' setups.", "rule"
    ),
    "partly-cumulative-wagner-whitin": Entry(
        "Partly cumulative Wagner-Whitin",
        "Wagner-Whitin, with each lot also charged for the setups of components not needed then anyway.",
        "rule",
    ),
    "randomised-wagner-whitin": Entry(
        "Randomised Wagner-Whitin",
        "Partly cumulative Wagner-Whitin, tried again and again with a random share of the components' setups.",
        "rule",
    ),
    "sequenced-wagner-whitin": Entry(
        "Sequenced Wagner-Whitin",
        "Randomised Wagner-Whitin, with a share that rises or falls from the first item planned to the last.",
        "rule",
    ),
    "lp-bound": _bound("LP bound", "The least cost if a machine could be partly set up for several items."),
    "plant-location-bound": _bound("Plant location bound", "The LP bound, sharpened by tracing each lot to a demand."),
    "uncapacitated-bound": _bound("Uncapacitated bound", "The least cost if the machines had unlimited hours."),
    "lagrangean-bound": _bound("Lagrangean bound", "The uncapacitated bound, sharpened by pricing machine hours."),
}
