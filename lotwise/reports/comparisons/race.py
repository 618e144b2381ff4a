"""Several methods on one problem, as a table and a sentence."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from lotwise.text.formatting import listing, money
from solver.model.result import Result
from solver.run.offers import serves_as_well

_OUTCOMES = {"optimal": "Proven best", "feasible": "Fits", "over-capacity": "Over capacity"}


class Entry(NamedTuple):
    """A method's run. `note` says why it has no result, or that it is still going."""

    method: str
    result: Result | None
    note: str = ""


def race_table(entries: Sequence[Entry]) -> pd.DataFrame:
    """A plan that does not fit or delivers less than the best is not measured against it."""
    best = _best(entries)
    rows = []
    for method, result, note in entries:
        row: dict[str, object] = {"Method": method, "Outcome": "No plan", "Note": note}
        if result:
            cost = result.cost.total
            level = best and serves_as_well(result, best) and best.cost.total
            remarks = [text for text in result.warnings if text not in result.problem.warnings]
            row |= {
                "Outcome": _OUTCOMES[result.status],
                "Total cost": cost,
                "Above best (%)": 100 * (cost / best.cost.total - 1) if best and level else None,
                "Lower bound": result.lower_bound,
                "Gap (%)": 100 * (1 - result.lower_bound / cost) if result.lower_bound is not None and cost else None,
                "Overflow": result.evaluation.overflow,
                "Shortage": result.shortage,
                "Found after (s)": result.history[-1].seconds if result.history else None,
                "Ran for (s)": result.seconds,
                "Note": " ".join(filter(None, [note, *remarks])),
            }
        rows.append(row)
    figures = ["Total cost", "Above best (%)", "Lower bound", "Gap (%)", "Shortage", "Found after (s)", "Ran for (s)"]
    if any(row.get("Overflow") for row in rows):
        figures.insert(figures.index("Shortage"), "Overflow")
    return pd.DataFrame(rows, columns=["Method", "Outcome", *figures, "Note"]).astype(dict.fromkeys(figures, float))


def best_bound(entries: Sequence[Entry]) -> float | None:
    """The highest bound that holds for the best plan: each holds for plans that deliver as well as its own."""
    best = _best(entries)
    results = [result for _, result, _ in entries if result and (best is None or serves_as_well(best, result))]
    return max((result.lower_bound for result in results if result.lower_bound), default=None)


def race_sentence(entries: Sequence[Entry]) -> str:
    best, bound = _best(entries), best_bound(entries)
    if best is None:
        return "No method has a plan that fits the capacity."
    winners = [method for method, result, _ in entries if result and _ties(result, best)]
    floor = f" No plan that delivers as well can cost less than {money(bound)}." if bound else ""
    short = " It overflows a store." * bool(best.evaluation.overflow) + " It has a shortage." * bool(best.shortage)
    return f"The best plan costs {money(best.cost.total)} and comes from {listing(winners)}.{short}{floor}"


def _best(entries: Sequence[Entry]) -> Result | None:
    best = None
    for _, result, _ in entries:
        if result and result.evaluation.feasible and (best is None or result.evaluation.beats(best.evaluation)):
            best = result
    return best


def _ties(result: Result, best: Result) -> bool:
    return serves_as_well(result, best) and result.cost.total <= best.cost.total * (1 + 1e-7)
