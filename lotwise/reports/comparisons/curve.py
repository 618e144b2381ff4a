"""A sweep as a table and a sentence."""

from collections.abc import Sequence

import pandas as pd

from lotwise.data.points import SweepPoint
from lotwise.reports.comparisons.noise import noise
from lotwise.reports.without_money import Tally, contrast, stand_in_sentence
from lotwise.text.formatting import money, number
from solver.model.result import Result
from solver.run.offers import differs, overload, serves_as_well, urgent_lateness

PERCENT, COST, SHORTAGE, SHORTFALL = "Capacity (%)", "Total cost", "Shortage", "Below safety stock"


def curve_table(points: Sequence[SweepPoint]) -> pd.DataFrame:
    rows = [
        (percent, result.cost.total, result.shortage, result.evaluation.shortfall, result.evaluation.overtime.sum())
        for percent, result in _ascending(points)
    ]
    return pd.DataFrame(rows, columns=[PERCENT, COST, SHORTAGE, SHORTFALL, "Overtime (h)"])


def curve_sentence(resource: str, points: Sequence[SweepPoint]) -> str:
    """Where shortage ends, and where more capacity stops paying."""
    points = _ascending(points)
    top = points[-1].result
    if not top.evaluation.feasible:
        return f"Even at {number(points[-1].percent)}% of {resource}, this method's plan does not fit the capacity."
    served = [point for point in points if serves_as_well(point.result, top)]
    enough = next(point for point in served if point.result.cost.total - top.cost.total <= noise(point.result, top))
    least, saving = served[0], served[0].result.cost.total - enough.result.cost.total
    sentences, caveat = [], stand_in_sentence(top.problem)
    if overload(top):
        sentences.append(f"Production orders do not fit even at {number(points[-1].percent)}% of {resource}.")
    if top.shortage:
        sentences.append(f"Orders are late even at {number(points[-1].percent)}% of {resource}.")
    if least is not points[0]:
        below = points[len(points) - len(served) - 1]
        sentences.append(f"At {number(below.percent)}% and below, {_loss(below.result, top)}.")
    if enough is not least:
        span = f"from {number(least.percent)}% to {number(enough.percent)}%"
        gain = (
            f"gives {contrast(Tally.of(enough.result), Tally.of(least.result))}" if caveat else f"saves {money(saving)}"
        )
        sentences.append(f"Raising {resource} {span} {gain}.")
    if enough is not points[-1]:
        sentences.append(f"More than {number(enough.percent)}% of {resource} saves nothing that counts.")
    if any(point.result.cost.total < least.result.cost.total - 0.005 for point in points[: -len(served)]):
        sentences.append("The plans with less capacity are cheaper only because they deliver less.")
    answer = " ".join(sentences) or f"At {number(least.percent)}% of {resource} the plan costs {money(top.cost.total)}."
    return f"{answer} {caveat}".rstrip()


def _ascending(points: Sequence[SweepPoint]) -> list[SweepPoint]:
    return sorted(points, key=lambda point: point.percent)


def _loss(result: Result, top: Result) -> str:
    if not result.evaluation.feasible:
        return "the plan does not fit"
    if differs(overload(result), overload(top)):
        return "production orders lack more hours" if overload(top) else "production orders do not fit"
    if result.shortage <= top.shortage and any(differs(*pair) for pair in urgent_lateness(result, top).values()):
        return "more of a high priority is late"
    if differs(result.shortage, top.shortage):
        return "more is late" if top.shortage else "orders are late"
    return "safety stock is used up"
