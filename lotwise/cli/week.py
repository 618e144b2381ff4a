"""The weekly routine on the command line: what is different since the last plan, and the files to release."""

from collections.abc import Iterator
from pathlib import Path

from solver.model.problem import Problem
from solver.model.result import Result


def differences_text(current: Path, problem: Problem, model: str, in_full: bool = False) -> str:
    """Nothing where the current plan is a mere list, which does not hold the data that it was made for."""
    from lotwise.reading import InputError, read
    from lotwise.reading.current_plan import is_export
    from lotwise.reports.week.differences import Earlier, difference_sentences, difference_table, differences
    from solver.price import price

    try:
        before = read(current, current=current) if is_export(current) else None
    except InputError:
        return f"The data in {current.name} cannot be read, so it is not compared with today's."
    if before is None:
        return ""
    priced = price(before, model)
    found = differences(Earlier(before, (priced.plan.by_way or priced.plan).lots, priced.evaluation.stock), problem)
    lines = [f"Since {current.name}:", *(f"  {line}" for line in difference_sentences(before, problem, found))]
    return "\n".join([*lines, *([difference_table(found).to_string(index=False)] if in_full and found else [])])


def files_of(
    result: Result, plan: Path | None, orders: Path | None, lists: Path | None
) -> Iterator[tuple[Path, bytes]]:
    if not (plan or orders or lists):
        return
    from lotwise.exports.order_file import order_file
    from lotwise.exports.shop_lists import work_lists
    from lotwise.exports.workbook import workbook_bytes
    from lotwise.reports.report import Report

    report = Report(result)
    if plan:
        yield plan, workbook_bytes(report)
    if orders:
        yield orders, order_file(result.problem, report.to_release)
    if lists:
        yield lists, work_lists(report)
