"""Turns wished-for lots into a plan that keeps the rules, by delaying whatever does not fit."""

from collections.abc import Sequence

import numpy as np

from solver.first_plans.floor import Floor
from solver.first_plans.room import Shelves
from solver.first_plans.shop_floor import ShopFloor
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance
from solver.rules.rulebook import has_shop_rules


def fit(
    problem: Instance,
    model: str,
    wanted: Floats,
    patient: bool = False,
    urgent: Sequence[Floats] = (),
    held: Plan | None = None,
    shelves: Shelves | None = None,
) -> Plan:
    """Walks forward in time, components first, cutting each lot to its components and the hard capacity.

    What is cut joins the item's next period, or if `patient` its next lot, which adds no setups to a full plant.
    Locked lots are taken as they are and served first, so only they can leave a rule broken. With carryover, the
    dearest setup that can be carried is. `urgent` are growing parts of `wanted`, which each period serves in turn.
    `held` has the setups and carryovers of the first periods, in which every lot must be locked.
    With `shelves`, lots are also cut to the room in their stores.
    """
    held = held or Plan.from_lots(np.zeros(problem.shape))
    shop = ShopFloor(problem, model, held, shelves) if has_shop_rules(problem) else Floor(problem, model, held)
    behind = [0.0] * len(problem.items)
    waits = patient & (wanted == 0) & (wanted[:, ::-1].cumsum(1)[:, ::-1] > 0)
    free = (np.isnan(problem.locked_lots) & problem.arrives_in_time & ~waits).T.tolist()
    wishes = np.where(np.isnan(problem.locked_lots), wanted, 0).T.tolist()
    in_turn = _components_first(problem)
    due = [lots.cumsum(1) for lots in urgent]
    for period in range(len(problem.periods)):
        shop.renew(period, behind)
        shop.open(period, wanted[:, period] + behind)
        for part in due:
            lack = (part[:, period] - shop.lots[:, : period + 1].sum(1)).tolist()
            for item in in_turn:
                if lack[item] > 1e-9 and free[period][item]:
                    behind[item] -= shop.make(item, period, lack[item])
        for item in in_turn:
            behind[item] += wishes[period][item]
            if behind[item] > 1e-9 and free[period][item]:
                behind[item] -= shop.make(item, period, behind[item])
    return shop.plan()


def _components_first(problem: Instance) -> list[int]:
    """And within a level, family by family, which saves changeovers."""
    families = problem.families if len(problem.changeovers) and problem.families else [""] * len(problem.items)
    return np.lexsort((np.array(families), problem.level))[::-1].tolist()
