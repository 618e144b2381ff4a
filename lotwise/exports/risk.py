"""The sheets that a stress test adds to its plan's workbook."""

from collections.abc import Sequence

import pandas as pd

from lotwise.risk import tables, words
from lotwise.risk.tables import Contender


def risk_sheets(contenders: Sequence[Contender]) -> dict[str, tuple[str, pd.DataFrame]]:
    """By title: what the sheet holds, and its table. They are about the first contender."""
    stress = contenders[0].stress
    notes = [
        *(words.findings(stress) or [words.all_clear(stress)]),
        words.assumptions(stress),
        words.RANGES,
        words.caveat(stress),
    ]
    sheets = {
        "Risk": ("The fill rate, overtime and cost over the draws of the stress test.", tables.total_table(stress)),
        "Risk notes": ("What needs a decision, and what was drawn.", pd.DataFrame({"Note": notes})),
        "Orders at risk": (
            "The chance that each is late. Those that are late by plan come last.",
            tables.order_table(stress),
        ),
        "Fill rates drawn": ("Each item's fill rate over the draws, the lowest first.", tables.item_table(stress)),
        "Stock ranges": ("The range of each item's closing stock over the draws.", tables.stock_table(stress)),
    }
    if stress.result.problem.resources:
        sheets["Overtime risk"] = "Where the work may not fit the regular hours.", tables.resource_table(stress)
    if len(contenders) > 1:
        sheets["Risk by scenario"] = "Other scenarios' plans on the same draws.", tables.scenario_table(contenders)
    return sheets
