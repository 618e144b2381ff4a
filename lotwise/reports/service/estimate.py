"""Each item's forecast error and bias, estimated from its history or from that of the others."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.data.history import History
from lotwise.text.formatting import count, listing, number
from solver.model.problem import Floats

ERROR, BIAS = "Forecast error (%)", "Bias (%)"
OWN, POOLED, TOO_LITTLE, UNCHANGED = "Its own history", "The other items", "Too little data", "No error to be seen"
_LEAST_OWN = 8  # periods with a forecast: an estimate from fewer may easily be off by half
_LEAST_POOLED, _LEAST_ITEMS = 24, 3
_LIKELY, _SURE = 0.9, 0.99  # of the range, and of a bias that is named
_LEAST_BIAS = 5  # percent
_LUMPY_ERROR = 60  # percent: a normal demand would then be negative in one period of twenty
_LUMPY_SHARE = 0.25  # of the periods, with a forecast and no demand or the reverse


class Estimate(NamedTuple):
    table: pd.DataFrame  # a row per item
    summary: str
    cautions: tuple[str, ...]  # on bias and lumpy demand
    notes: tuple[str, ...]  # on the data

    @property
    def errors(self) -> dict[str, float]:
        known = self.table.dropna(subset=ERROR)
        return dict(zip(known["Item"], known[ERROR].tolist(), strict=True))


class _Fit(NamedTuple):
    """In percent of the forecast."""

    periods: int = 0
    error: float = np.nan
    weight: float = np.nan  # the periods of equal size that would tell as much
    bias: float = np.nan
    is_biased: bool = False
    is_lumpy: bool = False


def estimate(history: History, items: Sequence[str] | None = None, days: float | None = None) -> Estimate:
    """For `items`, or else those of the history, and for periods that last `days`, or else as long as the history's."""
    fits = dict(zip(history.items, map(_fit, history.forecast, history.actual), strict=True))
    stretch = history.days / days if history.days and days and abs(history.days / days - 1) > 0.1 else 1
    notes, pooled = [*history.notes, *_on_period_length(history.days, days, stretch)], _pooled(list(fits.values()))
    if items is not None and (strangers := [name for name, fit in fits.items() if name not in items and fit.periods]):
        notes.append(f"In the history, but with no demand to plan: {listing(strangers, 5)}.")
        pooled = pooled if any(fits.get(name, _Fit()).periods for name in items) else np.nan
    fits = {name: fits.get(name, _Fit()) for name in (history.items if items is None else items)}
    table = pd.DataFrame([_row(name, fit, pooled, stretch**0.5) for name, fit in fits.items()])
    return Estimate(table, _summary(table), tuple(_cautions(table)), tuple(notes))


def _fit(forecast: Floats, actual: Floats) -> _Fit:
    """Periods count by their size, so that a tiny forecast cannot decide the estimate."""
    from scipy.special import stdtrit

    counts = forecast + actual > 0
    forecast, actual = forecast[counts], actual[counts]
    if not (periods := int((forecast > 0).sum())):
        return _Fit()
    error = 100 * np.sqrt(((actual - forecast) ** 2).sum() / (forecast**2).sum())
    weight, bias = (forecast**2).sum() ** 2 / (forecast**4).sum(), actual.sum() / forecast.sum() - 1
    noise = np.sqrt(((actual - (1 + bias) * forecast) ** 2).sum() * periods / max(periods - 1, 1)) / forecast.sum()
    is_biased = abs(bias) > max(_LEAST_BIAS / 100, noise * stdtrit(max(weight - 1, 1), (1 + _SURE) / 2))
    is_lumpy = error > _LUMPY_ERROR or (forecast * actual == 0).mean() > _LUMPY_SHARE
    return _Fit(periods, error, weight, 100 * bias, bool(is_biased), bool(is_lumpy))


def _pooled(fits: list[_Fit]) -> float:
    """Lumpy items say nothing of the others."""
    usable = [fit for fit in fits if fit.error > 0 and not (fit.is_lumpy and fit.periods >= _LEAST_OWN)]
    if len(usable) < _LEAST_ITEMS or sum(fit.periods for fit in usable) < _LEAST_POOLED:
        return np.nan
    return float(np.sqrt(np.average([fit.error**2 for fit in usable], weights=[fit.weight for fit in usable])))


def _row(name: str, fit: _Fit, pooled: float, scale: float) -> dict[str, object]:
    from scipy.special import chdtri

    if fit.periods < _LEAST_OWN:
        basis, fit = POOLED if pooled > 0 else TOO_LITTLE, _Fit(fit.periods, pooled)
    elif fit.error < 0.05:
        basis, fit = UNCHANGED, _Fit(fit.periods)
    else:
        basis = OWN
    low, high = fit.error * scale * np.sqrt(fit.weight / chdtri(fit.weight, np.array([1 - _LIKELY, 1 + _LIKELY]) / 2))
    figures = {ERROR: fit.error * scale, "Likely from": low, "Likely to": high, BIAS: fit.bias}
    remarks = [f"Forecast too {'low' if fit.bias > 0 else 'high'}"] * fit.is_biased + ["Lumpy"] * fit.is_lumpy
    rounded = {column: round(float(figure), 1) for column, figure in figures.items()}
    return {"Item": name, "Periods": fit.periods, **rounded, "Based on": basis, "Remark": ", ".join(remarks)}


def _summary(table: pd.DataFrame) -> str:
    own, pooled, lacking, same = (table[table["Based on"] == basis] for basis in (OWN, POOLED, TOO_LITTLE, UNCHANGED))
    sentences = []
    if len(own):
        typical = f"The typical forecast error is {number(own[ERROR].median(), 0)}%"
        sentences.append(f"{typical}, judging by the history of {count(len(own), 'item')}.")
    if len(pooled):
        few = f"{count(len(pooled), 'item has', 'items have')} fewer than {_LEAST_OWN} periods"
        sentences.append(f"{few}, so the error of all together is taken: {number(pooled[ERROR].iloc[0])}%.")
    if len(lacking):
        needs = f"{_LEAST_OWN} periods of an item, or {_LEAST_POOLED} of at least {_LEAST_ITEMS} items together"
        sentences.append(f"Too little data for {listing(list(lacking['Item']))}: it takes {needs}.")
    if len(same):
        sentences.append(f"The demand of {listing(list(same['Item']))} never differs from its forecast.")
    return " ".join(sentences)


def _cautions(table: pd.DataFrame) -> Iterator[str]:
    for side, sign, outcome in (
        ("low", "above", "fill rates will be lower"),
        ("high", "below", "stock will be higher"),
    ):
        rows = table[table["Remark"].str.contains(f"too {side}")].sort_values(BIAS, key=abs, ascending=False)
        if len(rows):
            names = listing([f"{item} ({number(abs(bias), 0)}%)" for item, bias in rows[["Item", BIAS]].to_numpy()])
            advice = f"A bias adds up from period to period, so {outcome} than planned. Correct the forecast."
            yield f"Demand runs {sign} the forecast for {names}. {advice}"
    if lumpy := list(table["Item"][table["Remark"].str.contains("Lumpy")]):
        doubt = "Buffers assume evenly scattered errors, so take these fill rates as rough."
        yield f"Demand is lumpy for {listing(lumpy)}. {doubt}"


def _on_period_length(past: float | None, days: float | None, stretch: float) -> Iterator[str]:
    if stretch != 1:
        lengths = f"The history has periods of {count(past or 0, 'day')} and the plan of {count(days or 0, 'day')}"
        yield f"{lengths}. Errors partly cancel within a period, so they are multiplied by {number(stretch**0.5)}."
    elif past and not days:
        yield f"The errors hold for periods of {count(past, 'day')}."
