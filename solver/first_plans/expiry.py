"""Netting for goods that expire."""

import numpy as np

from solver.model.flows import arrivals_of
from solver.model.problem import Floats, Instance, Ints
from solver.rules.lot_sizes import lot_size
from solver.rules.shop.shelf_life import life_of, too_old


def fixed_supply(problem: Instance) -> Floats:
    """Item x period: the cumulative supply that no rule sizes, which is stock, receipts and locked lots."""
    locked = arrivals_of(problem, np.nan_to_num(problem.locked_lots))
    return problem.initial_stock[:, None] + (problem.receipts + locked).cumsum(1)


def expired(problem: Instance, items: Ints | slice, supply: Floats, gross: Floats) -> Floats:
    """Item x period: how much of these items' cumulative supply has expired by then, if the oldest is used first."""
    return np.maximum.accumulate((too_old(problem, items, supply) - gross.cumsum(1)).clip(0), 1)


def kept_fresh(problem: Instance, item: int, supply: Floats, gross: Floats, lots: Floats) -> Floats:
    """An item's free lots, made anew if they would let more expire than its `fixed_supply` does alone.

    A lot then starts whenever stock runs out, and lasts until the next of `lots` or for its shelf life.
    """
    horizon, lead, life = len(lots), int(problem.lead_time[item]), int(life_of(problem)[item])
    due, noise = gross.cumsum(), 1e-9 + 1e-11 * gross.sum()

    def net(made: Floats) -> tuple[Floats, Floats]:
        total = supply + np.pad(made.cumsum(), (lead, 0))[:horizon]
        return total, expired(problem, slice(item, item + 1), total[None], gross[None])[0]

    fresh = np.zeros(horizon)
    if (net(lots)[1] <= net(fresh)[1] + noise).all():
        return lots
    starts = np.flatnonzero(np.isnan(problem.locked_lots[item]) & problem.arrives_in_time[item]).tolist()
    planned, lack = np.append(np.flatnonzero(lots), horizon), None
    for start, following in zip(starts, [*starts[1:], horizon], strict=False):
        if lack is None:
            total, gone = net(fresh)
            lack = due + gone + problem.safety_stock[item] * (life > 0) - total
        usable = lack[start + lead : start + lead + life + 1]
        if usable[: following - start].max() > noise:
            wanted = usable[: planned[planned > start][0] - start].max()
            fresh[start], lack = lot_size(problem, item, max(wanted, problem.min_after_setup[item]), up=True), None
    return fresh
