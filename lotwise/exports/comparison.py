"""Workbooks that set plans side by side: a comparison of scenarios, and a sweep."""

from collections.abc import Sequence
from pathlib import Path
from typing import IO

import pandas as pd
from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.worksheet.worksheet import Worksheet

from lotwise.data.changes import ScaleCapacity
from lotwise.data.points import Case, SweepPoint
from lotwise.exports.cells import BOLD, DECIMAL, WRAPPED, add_table, new_workbook, set_widths
from lotwise.reports.comparisons.comparison import by_resource, figures
from lotwise.reports.comparisons.curve import curve_sentence, curve_table
from lotwise.reports.comparisons.moves import moved_lots
from lotwise.reports.comparisons.verdict import verdict
from lotwise.text.formatting import number

Target = str | Path | IO[bytes]
_MOST_ROWS = 1_048_575


def export_comparison(cases: Sequence[Case], target: Target) -> None:
    """The first case is the one that the others are measured against."""
    workbook, (reference, *others) = new_workbook(), cases
    answers = [(reference.name, _changes(reference), "The others are measured against this one.", "")]
    answers += [(case.name, _changes(case), *verdict(reference, case)[1:]) for case in others]
    wrap(add_table(workbook, "Answers", ["Scenario", "Changes", "Answer", "Detail"], answers), [30, 45, 55, 55])
    _add_figures(workbook, cases)
    moves = [moved_lots(reference.result, case.result).assign(Scenario=case.name) for case in others]
    if moves:
        table = pd.concat(moves).fillna("")
        _add_frame(workbook, "Moved lots", table[["Scenario", *max((each.columns[:-1] for each in moves), key=len)]])
    workbook.save(target)


def export_sweep(resource: str, points: Sequence[SweepPoint], target: Target) -> None:
    workbook = new_workbook()
    wrap(
        add_table(workbook, "Answer", ["Resource", "Answer"], [(resource, curve_sentence(resource, points))]), [25, 90]
    )
    _add_frame(workbook, "Sweep", curve_table(points))
    results = sorted(dict(points).items())
    cases = [Case(f"{number(percent)}%", (ScaleCapacity(resource, percent),), 0, result) for percent, result in results]
    _add_figures(workbook, cases)
    workbook.save(target)


def _changes(case: Case) -> str:
    return "\n".join(change.describe() for change in case.changes) or "None"


def _add_figures(workbook: Workbook, cases: Sequence[Case]) -> None:
    table = figures(cases)
    sheet = add_table(
        workbook, "Figures", ["Figure", *table.columns], table.itertuples(), [None, *[DECIMAL] * len(cases)]
    )
    sheet.auto_filter.ref = None
    for total in sheet[2]:
        total.font = BOLD
    kinds, last = int(table.index.isin(list(cases[0].costs)).sum()), len(cases) + 1
    chart = BarChart(barDir="col", grouping="stacked", overlap=100)
    chart.add_data(Reference(sheet, 1, 3, last, 2 + kinds), from_rows=True, titles_from_data=True)
    chart.set_categories(Reference(sheet, 2, 1, last, 1))
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.y_axis.number_format, chart.width, chart.height = "#,##0", 20, 9
    sheet.add_chart(chart, f"A{len(table) + 4}")
    _add_frame(workbook, "Resources", by_resource(cases))
    _add_frame(workbook, "Shortages", pd.concat(map(_shortages, cases)))


def _shortages(case: Case) -> pd.DataFrame:
    problem, short = case.result.problem, case.result.evaluation.short
    cells = zip(*short.nonzero(), strict=True)
    rows = [(case.name, problem.items[item], problem.periods[period], short[item, period]) for item, period in cells]
    return pd.DataFrame(rows, columns=["Scenario", "Item", "Period", "Units short"])


def _add_frame(workbook: Workbook, title: str, table: pd.DataFrame) -> None:
    for part, first in enumerate(range(0, max(1, len(table)), _MOST_ROWS), 1):
        rows = table.iloc[first : first + _MOST_ROWS].itertuples(index=False)
        add_table(workbook, title if part == 1 else f"{title} {part}", list(table), rows, [DECIMAL] * table.shape[1])


def wrap(sheet: Worksheet, widths: Sequence[float]) -> None:
    set_widths(sheet, widths)
    for row in sheet.iter_rows(min_row=2):
        for text in row:
            text.alignment = WRAPPED
