import io

import numpy as np
import openpyxl
import pytest

from lotwise.data.points import Case, SweepPoint
from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.buffers import CONSTANT, buffer_table, buffers, service_table
from lotwise.reports.comparisons.comparison import figures
from lotwise.reports.comparisons.curve import curve_sentence
from lotwise.reports.comparisons.service_price import price_sentence
from lotwise.reports.comparisons.verdict import verdict
from lotwise.reports.headline import saving
from lotwise.reports.report import Report
from lotwise.reports.service.fill_rates import missed_sentence
from lotwise.reports.timing import lot_reasons
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.uncertainty import rate_text
from solver.rules.evaluate import evaluate

PLANT = Problem.build(
    "A", "1234", demand=100, setup_cost=300, holding_cost=1, forecast_error=20, fill_rate=99, reaction_time=2
)


def planned(lots, problem=PLANT):
    plan = Plan.from_lots(np.array([lots], float))
    evaluation = evaluate(problem, "mlclsp", plan)
    return Result(
        problem=problem, model="mlclsp", method="auto", status="feasible", seconds=1, plan=plan,
        evaluation=evaluation, lower_bound=None, history=(), warnings=(), step="Finished",
    )  # fmt: skip


AMPLE, BARE = planned([230, 0, 210, 0]), planned([200, 0, 200, 0])


def test_the_buffer_is_what_is_left_before_the_next_lot():
    assert buffers(AMPLE).tolist() == [[30, 30, 40, 40]]
    late = buffer_table(AMPLE, 0)["Expected to be late"].sum()
    assert 100 - late / 4 == pytest.approx(AMPLE.evaluation.fill_rates[0], abs=0.01)


def test_the_safety_stock_for_an_erp_reaches_the_target_and_less_does_not():
    stock = service_table(BARE)[CONSTANT][0]
    enough, less = (planned([200 + each, 0, 200, 0]).evaluation.beyond_target[0] for each in (stock, stock - 0.01))
    assert not enough and less


def test_a_missed_target_is_named_and_leads_the_export():
    """Each lot's last period misses 0.3989 of a deviation of 28.28."""
    sentence = missed_sentence(PLANT, BARE.evaluation)
    assert "A (94.35 instead of 99)" in sentence and not missed_sentence(PLANT, AMPLE.evaluation)
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(Report(BARE))))
    assert sentence in [row[0].value for row in book["Summary"].iter_rows(max_row=6)]
    assert "No" in [cell.value for cell in book["Fill rates"][2]] and "Buffers" in book


def test_a_missed_target_is_not_taken_for_safety_stock():
    cases = Case("Base", (), 0, AMPLE), Case("Less", (), 0, BARE)
    report = Report(BARE)
    said = [
        " ".join(verdict(*cases)[1:]),
        curve_sentence("Lathe", [SweepPoint(80, BARE), SweepPoint(100, AMPLE)]),
        saving(BARE, report.baseline).note.partition("targets,")[2],
        " ".join(figures(cases).index).lower(),
    ]
    assert all("target fill rates" in text and "safety stock" not in text for text in said), said
    assert not report.plans_compared["Targets missed"][1:].any()


def test_a_lot_is_called_a_buffer_only_where_the_target_needs_it():
    result = planned([100, 130, 100, 100], PLANT.replace(fill_rate=96))
    rate = rate_text(planned([100, 100, 130, 100]).evaluation.fill_rates[0])
    assert f"without it, {rate} of 100 units" in lot_reasons(result, 0, 1)[-1].text
    easy = planned([100, 130, 100, 100], PLANT.replace(fill_rate=80))
    assert "buffer" not in [reason.kind for reason in lot_reasons(easy, 0, 1)]


def test_the_price_is_quoted_between_targets_that_are_reached():
    points = [SweepPoint(rate, planned(lots, PLANT.replace(fill_rate=rate))) for rate, lots in (
        (90, [200, 0, 200, 0]), (99, [230, 0, 210, 0]), (99.9, [230, 0, 210, 0]),
    )]  # fmt: skip
    assert price_sentence(points) == (
        "Aiming for 99 instead of 90 of 100 units on time costs 140 more (17.5%). "
        "At 99.9%, not every item reaches the target."
    )
