"""Netting for goods that expire."""

import numpy as np

from solver.model.flows import arrivals_of
from solver.model.problem import Floats, Instance
from solver.rules.lot_sizes import lot_size


def fixed_supply(problem: Instance) -> Floats:
    """Item x period: the cumulative supply that no rule sizes, which is stock, receipts and locked lots."""
    locked = arrivals_of(problem, np.nan_to_num(problem.locked_lots))
    return problem.initial_stock[:, None] + (problem.receipts + locked).cumsum(1)


def expired(supply: Floats, gross: Floats, life: Floats) -> Floats:
    """Item x period: how much of a cumulative supply has expired by then, if the oldest is used first."""
    horizon = supply.shape[1]
    born = np.arange(horizon) - np.minimum(life, horizon).astype(np.int64)[:, None]
    old = np.take_along_axis(supply, born.clip(0), 1) * (born >= 0)
    return np.maximum.accumulate((old - gross.cumsum(1)).clip(0), 1)


def kept_fresh(problem: Instance, item: int, supply: Floats, gross: Floats, lots: Floats) -> Floats:
    """An item's free lots, made anew if they would let more expire than its `fixed_supply` does alone.

    A lot then starts whenever stock runs out, and lasts until the next of `lots` or for its shelf life.
    """
    horizon, lead, life = len(lots), int(problem.lead_time[item]), problem.shelf_life[item : item + 1]
    due, noise = gross.cumsum(), 1e-9 + 1e-11 * gross.sum()

    def net(made: Floats) -> tuple[Floats, Floats]:
        total = supply + np.pad(made.cumsum(), (lead, 0))[:horizon]
        return total, expired(total[None], gross[None], life)[0]

    fresh = np.zeros(horizon)
    if (net(lots)[1] <= net(fresh)[1] + noise).all():
        return lots
    starts = np.flatnonzero(np.isnan(problem.locked_lots[item]) & problem.arrives_in_time[item]).tolist()
    planned, lack = np.append(np.flatnonzero(lots), horizon), None
    for start, following in zip(starts, [*starts[1:], horizon], strict=False):
        if lack is None:
            total, gone = net(fresh)
            lack = due + gone + problem.safety_stock[item] * (life > 0) - total
        usable = lack[start + lead : start + lead + int(life[0]) + 1]
        if usable[: following - start].max() > noise:
            wanted = usable[: planned[planned > start][0] - start].max()
            fresh[start], lack = lot_size(problem, item, max(wanted, problem.min_after_setup[item]), up=True), None
    return fresh
