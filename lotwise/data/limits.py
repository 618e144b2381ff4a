"""How much Lotwise takes. Each limit is checked before the memory is spent."""

from typing import NamedTuple

from lotwise.data.findings import refusal


class Limit(NamedTuple):
    most: int
    unit: str
    remedy: str

    def check(self, found: float, place: str = "") -> None:
        if found > self.most:
            raise refusal(place, f"This is too large: the limit is {self.most:,} {self.unit}. {self.remedy}")


_TRIM = "Remove the sheets, rows and columns that planning does not need."
_SPLIT = "Plan one plant or product family at a time."

MEGABYTE = 1_000_000
FILE_SIZE = Limit(100, "MB a file", _TRIM)
UNPACKED_SIZE = Limit(700, "MB a workbook when unpacked", _TRIM)
CELLS = Limit(15_000_000, "cells a file", _TRIM)  # the orders of 5,000 items on each of 120 days read back
ITEMS = Limit(50_000, "items", _SPLIT)
RESOURCES = Limit(500, "resources", "Keep the resources that can be a bottleneck.")
PERIODS = Limit(1_000, "periods", "Use longer periods or a shorter horizon.")
ITEM_PERIODS = Limit(3_000_000, "items × periods", f"Use longer periods or a shorter horizon. {_SPLIT}")
BOM_DEPTH = Limit(100, "BOM levels", "Check the parent and component columns.")
NO_LIMIT = 999_999  # as ERPs write it, for overtime and for a largest lot
LARGEST_NUMBER = 1e15
