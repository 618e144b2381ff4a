"""Past forecasts beside the demand that then came."""

from typing import NamedTuple

from solver.model.problem import Floats


class History(NamedTuple):
    items: tuple[str, ...]
    forecast: Floats  # item x period; nan where the period does not count for the item
    actual: Floats
    days: float | None = None  # a period's length, where it is known
    notes: tuple[str, ...] = ()
