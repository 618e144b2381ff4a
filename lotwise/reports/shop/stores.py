"""How full the stores are, and what fills them where they overflow."""

import numpy as np
import pandas as pd

from lotwise.data.provenance import period_noun
from lotwise.text.formatting import count, listing, number, when
from solver.model.problem import Floats
from solver.model.result import Result
from solver.rules.shop.stores import excess_space


def overflow_of(result: Result) -> Floats:
    """Store x period."""
    return excess_space(result.problem, result.evaluation.stored)


def space_taken(result: Result, store: int) -> Floats:
    """Item x period."""
    problem = result.problem
    return (problem.space * (problem.store == store))[:, None] * result.evaluation.stock


def fullest_first(result: Result) -> list[int]:
    peak = result.evaluation.stored.max(1) / result.problem.store_capacity.clip(1e-9)
    return np.argsort(-peak, kind="stable").tolist()


def store_fill(result: Result) -> pd.DataFrame:
    """One row per store and period, store by store."""
    problem, used = result.problem, result.evaluation.stored.ravel()
    capacity = problem.store_capacity.repeat(len(problem.periods))
    columns = {
        "Store": [name for name in problem.stores for _ in problem.periods],
        "Period": list(problem.periods) * len(problem.stores),
        "Capacity": capacity,
        "Space taken": used,
        "Utilisation": used / np.where(capacity > 0, capacity, np.nan),
        "Overflow": overflow_of(result).ravel(),
    }
    return pd.DataFrame(columns)


def overflow_sentence(result: Result) -> str:
    """Nothing where all stock fits."""
    problem, excess = result.problem, overflow_of(result)
    if not excess.any():
        return ""
    store, period = np.unravel_index(excess.argmax(), excess.shape)
    above = f"{number(excess[store, period])} above its capacity of {number(problem.store_capacity[store])}"
    worst = f"{problem.stores[store]} is {above} in {when(problem.periods[period])}"
    if np.count_nonzero(excess) == 1:
        return f"{worst}."
    names = [name for name, row in zip(problem.stores, excess, strict=True) if row.any()]
    return (
        f"Stock does not fit {listing(names)} in {count(excess.any(0).sum(), period_noun(problem))}. At worst, {worst}."
    )


def what_fills(result: Result, store: int, period: int) -> str:
    """Stock is used oldest first, so what exceeds all lots so far has not come from the plan."""
    problem, taken = result.problem, space_taken(result, store)[:, period]
    made = problem.space * result.evaluation.arrivals[:, : period + 1].sum(1)
    given, capacity = (taken - made).clip(0).sum(), problem.store_capacity[store]
    largest = [problem.items[at] for at in np.argsort(-taken, kind="stable")[:3] if taken[at]]
    text = f"In {when(problem.periods[period])} the most space goes to {listing(largest)}."
    if given > capacity:
        return f"Opening stock and open orders alone take {number(given)} of {number(capacity)}. {text}"
    return text
