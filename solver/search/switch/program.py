"""The linear program that is left once the setups are chosen, with one goal, and scaled for the simplex."""

import numpy as np
from scipy import sparse

from solver.formulation.standard import Formulation
from solver.mip.builder import ABSENT, COST
from solver.model.evaluation import Evaluation
from solver.model.problem import Floats
from solver.search.objective import Weights
from solver.search.records import NOWHERE
from solver.search.switch.simplex.records import simplex_of

_JITTER = 1e-6  # of the costs, so that ties do not stall the simplex


class QuantityProgram:
    """The MIP without its whole-number columns. Of the rows that have any, only those of capacity stay.

    Goals of service have their weights, and none may be worse than in the `known` plan.
    """

    def __init__(self, mip: Formulation, known: Evaluation, weights: Weights, seed: int) -> None:
        program, hours = mip.program, mip.named_rows["capacity"]
        kept = np.flatnonzero(~program.integer)
        rows = np.append(hours, np.setdiff1d(np.flatnonzero(abs(program.matrix) @ program.integer == 0), hours))
        service, limit = program.goals[:COST], np.array(known.service)
        limited, scale = limit > 0, program.scale[kept]
        matrix = sparse.vstack([sparse.csr_array(program.matrix)[rows], sparse.csr_array(service[limited])])
        matrix = sparse.coo_array(sparse.csc_array(matrix)[:, kept].multiply(scale))
        unit = np.zeros(matrix.shape[0])
        np.maximum.at(unit, matrix.row, abs(matrix.data))
        unit[unit == 0] = 1
        cost = (np.array([*weights.lateness, weights.shortfall, 1]) @ program.goals)[kept] * scale
        usual = program.goals[COST, kept] * scale
        self.money = float(np.median(usual[usual > 0])) if (usual > 0).any() else 1.0
        cost *= (1 + _JITTER * np.random.default_rng(seed).random(len(cost))) / self.money
        upper = np.where(service[limit == 0].any(0), 0, _delivering_as(known, mip))[kept]
        self.simplex = simplex_of(
            matrix.multiply(1 / unit[:, None]),
            cost,
            np.append(program.lower[kept] / scale, np.append(program.row_lower[rows], -np.inf * limit[limited]) / unit),
            np.append(upper / scale, np.append(program.row_upper[rows], limit[limited]) / unit),
        )
        self.lots = np.where(mip.lot == ABSENT, NOWHERE, np.searchsorted(kept, mip.lot))
        self.slacks = len(kept) + np.arange(hours.size).reshape(hours.shape)
        self.hour = 1 / unit[: hours.size].reshape(hours.shape)


def _delivering_as(known: Evaluation, mip: Formulation) -> Floats:
    """Upper bounds that stand in for the whole numbers by which no stock is kept from waiting customers."""
    upper, tempted, waits = mip.program.upper.copy(), mip.columns["is_late"] != ABSENT, known.late > 0
    upper[mip.late[tempted & ~waits]] = 0
    upper[mip.stock[tempted & waits]] = known.stock[tempted & waits]
    return upper
