"""The workbook's first sheet: what the plan costs, what is wrong with it, and where to find the rest."""

import textwrap
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from lotwise.exports.cells import BOLD, DECIMAL, HEADER_FILL, HEADER_FONT, TITLE, WHOLE, cell, set_widths
from lotwise.exports.sheets import ALARM, fit_to_page
from lotwise.reports.headline import headline, shortage_sentence, violation_sentence
from lotwise.reports.report import Report
from lotwise.reports.rivals import overload_sentence
from lotwise.reports.service.fill_rates import missed_sentence
from lotwise.reports.shop.stores import overflow_sentence
from lotwise.reports.shop.ways import lot_count
from lotwise.text.formatting import MODEL_NAMES, count, method_title, when

_ALARM = Font(name="Calibri", size=11, bold=True, color=ALARM)
_RIGHT = Alignment(horizontal="right")
_INDENTED = Alignment(horizontal="left", indent=1)
_FORMATS = {"Demand on time": "0.0%", "Overtime": '#,##0.0 "h"'}
_LINE_CHARACTERS, _NOTE_CHARACTERS = 135, 105


def add_summary(
    workbook: Workbook, report: Report, title: str, cautions: Sequence[str], guide: Mapping[str, str]
) -> None:
    """The sheet's name also tells the reader of an uploaded workbook to take only its input sheets."""
    result, problem, sheet = report.result, report.result.problem, workbook.create_sheet("Summary", 0)
    money = WHOLE if result.cost.total >= 1000 else DECIMAL
    sheet.sheet_view.showGridLines = False
    set_widths(sheet, (38, 18, 38, 60))
    fit_to_page(sheet)

    def line(*texts: str, **style: Any) -> None:
        sheet.append([cell(sheet, text, **style) for text in texts])

    def paragraph(text: str, **style: Any) -> None:
        for part in textwrap.wrap(text, _LINE_CHARACTERS):
            line(part, **style)

    def heading(label: str, *columns: str) -> None:
        style: dict[str, Any] = {"font": HEADER_FONT, "fill": HEADER_FILL}
        rest = [cell(sheet, text, alignment=_RIGHT, **style) for text in (*columns, "", "", "")[:3]]
        line()
        sheet.append([cell(sheet, label, **style), *rest])

    lots = f"{count(lot_count(report.result), 'lot')} for {count(len(problem.items), 'item')}"
    if orders := len(problem.production_orders):
        lots += f" beside {count(orders, 'production order')}"
    search = f"{MODEL_NAMES[result.model]}, method: {method_title(result.method)}, {result.seconds:.1f} s"
    line(title, font=TITLE)
    line(f"{lots}, from {when(problem.periods[0])} to {problem.periods[-1]}.")
    line(f"{search}. Exported {datetime.now():%Y-%m-%d %H:%M}.")
    alarms = overflow_sentence(result), violation_sentence(result), shortage_sentence(result)
    for alarm in filter(None, (*cautions, *alarms, missed_sentence(problem, result.evaluation))):
        line()
        paragraph(alarm, font=_ALARM)

    heading("At a glance")
    for label, value, note, amount in headline(result, report.baseline):
        shown = cell(
            sheet, value if amount is None else amount, _FORMATS.get(label, money), font=BOLD, alignment=_RIGHT
        )
        for place, part in enumerate(textwrap.wrap(note, _NOTE_CHARACTERS) or [""]):
            sheet.append([*((None, None) if place else (label, shown)), cell(sheet, part, alignment=_INDENTED)])

    heading(*report.costs.columns)
    for label, *amounts in report.costs.to_numpy().tolist():
        sheet.append([label, *(cell(sheet, amount, money) for amount in amounts)])
    totals = (cell(sheet, cost.total, money, font=BOLD) for cost in (result.cost, report.rival.evaluation.cost))
    sheet.append([cell(sheet, "Total", font=BOLD), *totals])
    paragraph(overload_sentence(problem, report.rival))

    heading("In this workbook")
    for name, about in guide.items():
        line(name, about)
    if result.warnings:
        heading("Warnings")
        for warning in result.warnings:
            paragraph(warning)
