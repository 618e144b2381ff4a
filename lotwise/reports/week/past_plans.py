"""Forecasts and actuals from successive plans, which hold no deliveries but show how each period's demand changed."""

from collections.abc import Sequence

import numpy as np

from lotwise.data.history import History
from lotwise.data.provenance import provenance_of
from lotwise.reports.week.facts import positions_in
from solver.model.problem import Floats, Problem
from solver.model.uncertainty import reaction_time_of

_METHOD = (
    "A period's demand in the plan that began with it stands for the actual. Its forecast is that of the earliest plan "
    "before it, within the reaction time. What changed during the period is not seen, so the error may be larger."
)
_OVERDUE = "Some of these plans do not tell overdue demand from their first period's own, which adds to the error."


def history_of(problems: Sequence[Problem]) -> History:
    """The oldest first. The items and the reaction time are the last one's."""
    items, lag = problems[-1].items, reaction_time_of(problems[-1])
    pairs, notes = [], [_METHOD]
    for at, now in enumerate(problems):
        ahead = [(old, period) for old in problems[:at] for period, new in positions_in(now, old).items() if not new]
        earlier = [(old, period) for old, period in ahead if period <= lag]
        if earlier and all(period for _, period in earlier):  # else the period had been begun before
            overdue = provenance_of(now).overdue
            actual = _demand(now, 0, items) - [(overdue or {}).get(name, 0) for name in items]
            pairs.append((_demand(*earlier[0], items), actual.clip(0)))
            notes += [_OVERDUE] * (overdue is None)
    forecast, actual = np.array(pairs).reshape(len(pairs), 2, len(items)).transpose(1, 2, 0)
    return History(items, forecast + 0 * actual, actual + 0 * forecast, None, tuple(dict.fromkeys(notes)))


def _demand(problem: Problem, period: int, items: Sequence[str]) -> Floats:
    known = dict(zip(problem.items, problem.demand[:, period].tolist(), strict=True))
    return np.array([known.get(name, np.nan) for name in items])
