"""The played weeks as a workbook."""

from lotwise.exports.cells import DECIMAL, add_table, new_workbook
from lotwise.exports.comparison import Target, wrap
from lotwise.exports.sheets import add_report
from lotwise.risk.weeks import report
from lotwise.risk.weeks.outcome import Outcome


def export_weeks(outcome: Outcome, target: Target) -> None:
    workbook, summary = new_workbook(), report.summary(outcome)
    lines = [("Answer", report.verdict(outcome)), ("Played", report.method(outcome)), ("Figures", report.HOW_TO_READ)]
    lines += [("Note", caution) for caution in report.cautions(outcome.problem, outcome.terms)]
    wrap(add_table(workbook, "Answer", ["Topic", "Lotwise against the ERP rule"], lines), [12, 110])
    add_table(workbook, "Figures", list(summary), summary.itertuples(index=False), [DECIMAL] * summary.shape[1])
    add_report(workbook, "Runs", report.by_run(outcome))
    add_report(workbook, "Items", report.by_item(outcome))
    workbook.save(target)
