"""A plan while it is being judged."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.model.evaluation import COST_PARTS, Cost, Evaluation, Timetable, Violation
from solver.model.plan import Plan
from solver.model.problem import Bools, Floats, Instance
from solver.model.records import Records


class Ledger:
    """Each rule enters its figures, which are those of `Evaluation`, and may read the ones entered before."""

    noise: Floats  # item x 1: rounding at the item's scale
    arrivals: Floats
    usage: Floats
    delivered: Floats
    stock: Floats
    late: Floats
    short: Floats
    below_safety: Floats
    run_time: Floats
    setup_time: Floats
    above_capacity: Floats
    overtime: Floats
    shortage: float
    shortfall: float
    sequence: Records
    disposed: Floats
    stored: Floats
    overflow: float
    fill_rates: Floats
    beyond_target: Floats

    def __init__(
        self,
        problem: Instance,
        model: str,
        plan: Plan,
        arrives: Floats | None = None,
        timetable: Timetable | None = None,
    ) -> None:
        """`arrives` has the times of the lots with no routing, as far as they are known."""
        self.problem, self.model, self.plan = problem, model, plan
        self.arrives, self.timetable = arrives, timetable
        self.late_daily = np.zeros((len(problem.items), 0))
        self.days_late: tuple[float, ...] = ()
        self.costs = dict.fromkeys(COST_PARTS, 0.0)
        self.changes, self.change_charge, self.off_day = 0, 0.0, 0
        self.urgent: tuple[float, ...] = ()
        self.violations: tuple[Violation, ...] = ()

    def charge(self, kind: str, amounts: Floats) -> None:
        self.costs[kind] += float(amounts.sum())

    def forbid(self, message: str, broken: Bools) -> None:
        """`broken` is item x period, and `message` has a place for each."""
        self._note(message, broken, self.problem.items, False)

    def forbid_for_lack_of_time(self, message: str, broken: Bools) -> None:
        self._note(message, broken, self.problem.items, True)

    def forbid_on_resource(self, message: str, broken: Bools, of_capacity: bool = False) -> None:
        self._note(message, broken, self.problem.resources, of_capacity)

    def closed(self) -> Evaluation:
        entered: dict[str, Any] = vars(self) | {"cost": Cost(sum(self.costs.values()), **self.costs)}
        return Evaluation(*(entered[field.name] for field in dataclasses.fields(Evaluation)))

    def _note(self, message: str, broken: Bools, rows: Sequence[str], of_capacity: bool) -> None:
        if broken.any():
            period, row = np.argwhere(broken.T)[0]
            text = message.format(rows[row], self.problem.periods[period])
            self.violations += (Violation(text, int(broken.sum()), of_capacity),)


def above(values: Floats, noise: Floats) -> Floats:
    return np.where(values > noise, values, 0.0)
