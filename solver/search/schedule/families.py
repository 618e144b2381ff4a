"""Random groups of items whose lots depend on each other."""

import numpy as np

from solver.model.problem import Bools, Problem


def related_items(
    problem: Problem, seed_item: int, size: int, random: np.random.Generator, seen: Bools | None = None
) -> list[int]:
    """About `size` items: a subtree of the BOM around the seed, then subtrees that share a component or a resource.

    Subtrees that are not `seen` yet are preferred.
    """
    chosen: dict[int, None] = {}
    for _ in range(4 * size):
        top = seed_item
        while problem.parents_of[top] and random.random() < 0.6:
            top = _any(problem.parents_of[top], random)
        queue = [seed_item if seen is not None and seen[top] else top, seed_item]
        for item in queue:
            # A subtree may overshoot: a component that is held pins its parents.
            if item not in chosen and len(chosen) < 1.5 * size:
                chosen[item] = None
                queue += [component for component, _ in problem.components_of[item]]
        if len(chosen) >= size:
            break
        for _ in range(1 if seen is None else 6):
            seed_item = _neighbour(problem, list(chosen)[random.integers(len(chosen))], random)
            if seen is not None and not seen[seed_item] and seed_item not in chosen:
                break
    return list(chosen)


def _neighbour(problem: Problem, item: int, random: np.random.Generator) -> int:
    parents, resources = problem.parents_of[item], problem.resources_of[item]
    if parents and (not resources or random.random() < 0.5):
        return _any(parents, random)
    if resources:
        return int(random.choice(np.flatnonzero(problem.uses[random.choice(resources)])))
    return int(random.integers(len(problem.items)))


def _any(lines: list[tuple[int, float]], random: np.random.Generator) -> int:
    return lines[random.integers(len(lines))][0]
