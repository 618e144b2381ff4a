"""Where the fast operators apply. They know neither shop rules nor target fill rates, unlike the general annealer."""

import numpy as np

from solver.model.batches import is_irregular
from solver.model.changeovers import changeovers_of
from solver.model.problem import Bools, Instance, per_problem
from solver.model.uncertainty import has_target


def has_plain_setups(problem: Instance) -> bool:
    """Whether lots and their setups make a whole plan. Its stock may still expire or overflow."""
    return not (_has_ways(problem) | _is_sequenced(problem) | has_target(problem) | is_irregular(problem)).any()


@per_problem
def plain_items(problem: Instance) -> Bools:
    """Those whose lots bear on no shop rule and no target, neither their own nor a component's."""
    limited = np.isfinite(problem.shelf_life) | (problem.store >= 0) | has_target(problem) | _has_ways(problem)
    limited |= is_irregular(problem)
    parent, component = problem.links
    return ~(limited | _is_sequenced(problem) | np.isin(np.arange(len(limited)), parent[limited[component]]))


def _has_ways(problem: Instance) -> Bools:
    own = (problem.supplies >= 0) | (problem.extra_cost + problem.min_after_setup > 0)
    return np.isin(problem.product, problem.product[own])


def _is_sequenced(problem: Instance) -> Bools:
    return problem.uses.T @ (changeovers_of(problem).sequenced | (problem.setup_crew >= 0))
