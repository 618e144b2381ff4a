"""Cost against fill rate, as a table and a sentence."""

from collections.abc import Sequence

import pandas as pd

from lotwise.data.points import SweepPoint
from lotwise.reports.service.fill_rates import overall_rate
from lotwise.reports.without_money import stand_in_sentence
from lotwise.text.formatting import listing, money, number, percent
from solver.model.result import Result

TARGET, RATE, COST, MISSED = "Target (%)", "Fill rate (%)", "Total cost", "Items that miss it"


def price_table(points: Sequence[SweepPoint]) -> pd.DataFrame:
    rows = [
        {
            TARGET: target,
            RATE: overall_rate(result.problem, result.evaluation),
            MISSED: _missed(result),
            COST: result.cost.total,
            "Holding stock": result.cost.holding,
            "Overtime (h)": result.evaluation.overtime.sum(),
            "Shortage": result.shortage,
        }
        for target, result in sorted(points, key=lambda point: point.percent)
    ]
    table = pd.DataFrame(rows)
    return table.drop(columns=[name for name in ("Overtime (h)", "Shortage") if not table[name].any()])


def price_sentence(points: Sequence[SweepPoint]) -> str:
    """From the lowest to the highest target that every item reaches."""
    points = sorted(points, key=lambda point: point.percent)
    reached, sentences = [point for point in points if not _missed(point.result)], []
    if len(reached) > 1:
        (low, first), (high, last) = reached[0], reached[-1]
        more, step = last.cost.total - first.cost.total, f"{number(high)} instead of {number(low)} of 100 units"
        share = f" ({percent(more / first.cost.total)})" if first.cost.total else ""
        sentences.append(
            f"Aiming for {step} on time costs {f'{money(more)} more{share}' if more > 0.005 else 'no more'}."
        )
    elif reached:
        target, result = reached[0]
        sentences.append(f"Aiming for {number(target)} of 100 units on time costs {money(result.cost.total)}.")
    if missed := [f"{number(point.percent)}%" for point in points if _missed(point.result)]:
        sentences.append(f"At {listing(missed, 8)}, not every item reaches the target.")
    return " ".join([*sentences, stand_in_sentence(points[0].result.problem)]).rstrip()


def _missed(result: Result) -> int:
    return int((result.evaluation.beyond_target > 0).sum())
