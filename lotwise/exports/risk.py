"""Workbooks on uncertainty: a stress test, played weeks and the price of service."""

import csv
import io
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import IO

import pandas as pd

from lotwise.data.points import SweepPoint
from lotwise.exports.cells import DECIMAL, add_table, new_workbook
from lotwise.exports.comparison import Target, wrap
from lotwise.exports.order_file import csv_field
from lotwise.exports.sheets import add_report
from lotwise.reading.values.names import protected
from lotwise.reports.comparisons.service_price import price_table
from lotwise.risk import tables, words
from lotwise.risk.tables import Contender
from lotwise.risk.weeks import report
from lotwise.risk.weeks.outcome import Outcome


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


def export_weeks(outcome: Outcome, target: Target) -> None:
    workbook, summary = new_workbook(), report.summary(outcome)
    lines = [("Answer", report.verdict(outcome)), ("Played", report.method(outcome)), ("Figures", report.HOW_TO_READ)]
    lines += [("Note", caution) for caution in report.cautions(outcome.problem, outcome.terms)]
    wrap(add_table(workbook, "Answer", ["Topic", "Lotwise against the ERP rule"], lines), [12, 110])
    add_table(workbook, "Figures", list(summary), summary.itertuples(index=False), [DECIMAL] * summary.shape[1])
    add_report(workbook, "Runs", report.by_run(outcome))
    add_report(workbook, "Items", report.by_item(outcome))
    workbook.save(target)


def export_prices(points: Sequence[SweepPoint], file: str | PathLike[str] | IO[bytes]) -> None:
    workbook = new_workbook(write_only=True)
    add_report(workbook, "Price of service", price_table(points))
    workbook.save(file)


def error_file(errors: Mapping[str, float]) -> bytes:
    rows = ((csv_field(protected(item)), f"{error:g}%") for item, error in errors.items())
    csv.writer(text := io.StringIO()).writerows([("item", "forecast_error"), *rows])
    return text.getvalue().encode(errors="replace")
