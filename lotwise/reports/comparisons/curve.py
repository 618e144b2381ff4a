"""A sweep as a table and a sentence."""

from collections.abc import Iterator, Sequence

import pandas as pd

from lotwise.data.points import SweepPoint
from lotwise.reports.comparisons.noise import noise
from lotwise.reports.service.fill_rates import is_about_targets
from lotwise.reports.without_money import Tally, contrast, stand_in_sentence
from lotwise.text.formatting import listing, money, number
from solver.model.result import Result
from solver.run.offers import differs, overload, serves_as_well, urgent_lateness

PERCENT, COST, SHORTAGE, SHORTFALL = "Capacity (%)", "Total cost", "Shortage", "Below safety stock"
BACKLOG, OVERFLOW = "Planned backlog", "Overflow"
BEYOND_TARGET = "Late beyond the target fill rates"


def curve_table(points: Sequence[SweepPoint]) -> pd.DataFrame:
    rows = [
        (
            percent,
            result.cost.total,
            result.shortage,
            (result.evaluation.late - result.evaluation.short).sum(),
            result.evaluation.below_safety.sum(),
            result.evaluation.beyond_target.sum(),
            result.evaluation.overtime.sum(),
            result.evaluation.overflow,
        )
        for percent, result in _ascending(points)
    ]
    table = pd.DataFrame(
        rows, columns=[PERCENT, COST, SHORTAGE, BACKLOG, SHORTFALL, BEYOND_TARGET, "Overtime (h)", OVERFLOW]
    )
    return table.drop(columns=[name for name in (BACKLOG, BEYOND_TARGET, OVERFLOW) if not table[name].any()])


def curve_sentence(resource: str, points: Sequence[SweepPoint]) -> str:
    """Where shortage ends, and where more capacity stops paying. Every cost in it stands in the table."""
    points = _ascending(points)
    top = points[-1].result
    if not top.evaluation.feasible:
        return f"Even at {number(points[-1].percent)}% of {resource}, this method's plan does not fit the capacity."
    first = max((at + 1 for at, point in enumerate(points) if not serves_as_well(point.result, top)), default=0)
    sentences = [*_on_delivery(resource, points, first), *_on_cost(resource, points[first:])]
    least = points[first]
    if cheaper := [point for point in points[:first] if point.result.cost.total < least.result.cost.total - 0.005]:
        where = listing([f"{number(point.percent)}%" for point in cheaper])
        sentences.append(f"At {where} the plan costs less than at {number(least.percent)}%, but delivers less.")
    answer = " ".join(sentences) or f"At {number(least.percent)}% of {resource} the plan costs {money(top.cost.total)}."
    return f"{answer} {stand_in_sentence(top.problem)}".rstrip()


def _on_delivery(resource: str, points: list[SweepPoint], first: int) -> Iterator[str]:
    """From the point at `first` on, all deliver as well as the last."""
    most, top = points[-1]
    if overload(top):
        yield f"Production orders do not fit even at {number(most)}% of {resource}."
    if top.shortage and first < len(points) - 1:
        least = number(points[first].percent)
        yield f"From {least}% on, more hours of {resource} leave the shortage at {number(top.shortage)}."
    elif top.shortage:
        yield f"Orders are late even at {number(most)}% of {resource}."
    if first:
        below = points[first - 1]
        loss = _loss(below.result, top)
        alike = first > 1 and all(_loss(point.result, top) == loss for point in points[:first])
        yield f"At {number(below.percent)}%{' and below' * alike}, {loss}."


def _on_cost(resource: str, served: list[SweepPoint]) -> Iterator[str]:
    least, cheapest = served[0], min(served, key=lambda point: point.result.cost.total)
    lowest, unpriced = cheapest.result.cost.total, stand_in_sentence(least.result.problem)
    enough = next(point for point in served if point.result.cost.total - lowest <= noise(point.result, cheapest.result))
    cost, share = enough.result.cost.total, f"{number(enough.percent)}%"
    if enough is not least:
        gain = f"lowers the cost from {money(least.result.cost.total)} to {money(cost)}"
        if unpriced:
            gain = f"lowers the cost, with {contrast(Tally.of(enough.result), Tally.of(least.result))}"
        yield f"Raising {resource} from {number(least.percent)}% to {share} {gain}."
    if enough is served[-1]:
        return
    if money(cost) == money(lowest):
        yield f"More than {share} of {resource} saves nothing."
    else:
        yield (
            f"Beyond {share} of {resource} the cost falls only from {money(cost)} to {money(lowest)}, "
            "which luck in the search can cause too."
        )


def _ascending(points: Sequence[SweepPoint]) -> list[SweepPoint]:
    return sorted(points, key=lambda point: point.percent)


def _loss(result: Result, top: Result) -> str:
    if not result.evaluation.feasible:
        return "the plan does not fit"
    if differs(overload(result), overload(top)):
        return "production orders lack more hours" if overload(top) else "production orders do not fit"
    if differs(result.evaluation.overflow, top.evaluation.overflow):
        return "the stores overflow more" if top.evaluation.overflow else "a store overflows"
    if result.shortage <= top.shortage and any(differs(*pair) for pair in urgent_lateness(result, top).values()):
        return "more of a high priority is late"
    if differs(result.shortage, top.shortage):
        return "more is late" if top.shortage else "orders are late"
    if is_about_targets(result.evaluation, top.evaluation):
        return "target fill rates are missed" + " by more" * bool(top.evaluation.beyond_target.any())
    return "safety stock is used up"
