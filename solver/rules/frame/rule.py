"""What a planning rule is made of."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from solver.mip.builder import Builder
from solver.model.evaluation import Evaluation
from solver.model.plan import Plan
from solver.model.problem import Floats, Instance, Ints
from solver.rules.frame.ledger import Ledger


class Decisions:
    """The variables of the MIP that all rules share, and their limits. Most are item x period."""

    problem: Instance
    model: str
    unit: Floats  # an item's usual quantity in a period
    most_late: Floats
    most_useful: Floats
    largest_lot: Floats
    lot: Ints
    setup: Ints
    carried: Ints
    batches: Ints  # where their number matters
    repeats: Ints  # the batches after the first, where each takes a setup
    stock: Ints
    late: Ints
    missed: Ints  # where there is a target fill rate
    beyond_target: Ints  # item x 1
    changeover_hours: Ints  # resource x period, where there are changeovers


class Rule:
    """A rule overrides the parts that it has."""

    name: str  # for messages

    def user(self, problem: Instance, model: str) -> str | None:
        """The first item or resource, or the model, that calls for the rule. None where it plays no part."""
        return problem.items[0]

    def faults(self, problem: Instance) -> Iterable[str]:
        """Why no plan at all can keep the rule with this data, a sentence for each reason."""
        return ()

    def judge(self, ledger: Ledger) -> None:
        """Enters the rule's figures, its costs, and where the plan breaks it."""

    def bound_lots(self, problem: Instance, model: str, least: Floats, most: Floats) -> None:
        """Narrows each lot's range, in place."""

    def constrain(self, mip: Decisions, builder: Builder) -> None:
        """Adds the rule's own variables, its constraints and its share of the goals."""

    def columns(self, problem: Instance, plan: Plan, evaluation: Evaluation) -> dict[str, np.ndarray]:
        """What its own variables are in a given plan."""
        return {}


def first_of(names: Sequence[str], where: ArrayLike) -> str | None:
    return names[int(np.argmax(where))] if np.any(where) else None
