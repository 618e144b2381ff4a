"""Random groups of items whose lots depend on each other."""

import numpy as np

from solver.model.problem import Bools, Instance

BY_FAMILY_ODDS, BY_BOM_ODDS = 0.25, 0.25  # how a slice is chosen under shop rules; the rest go by line


def related_items(
    problem: Instance, seed_item: int, size: int, random: np.random.Generator, seen: Bools | None = None
) -> list[int]:
    """About `size` items: a subtree of the BOM around the seed, then subtrees that share a component or a resource.

    Subtrees that are not `seen` yet are preferred.
    """
    chosen: dict[int, None] = {}
    for _ in range(4 * size):
        top = seed_item
        while problem.above[top] and random.random() < 0.6:
            top = _any(problem.above[top], random)
        queue = [seed_item if seen is not None and seen[top] else top, seed_item]
        for item in queue:
            # A subtree may overshoot: a component that is held pins its parents.
            if item not in chosen and len(chosen) < 1.5 * size:
                chosen[item] = None
                queue += problem.below[item]
        if len(chosen) >= size:
            break
        for _ in range(1 if seen is None else 6):
            seed_item = _neighbour(problem, list(chosen)[random.integers(len(chosen))], random)
            if seen is not None and not seen[seed_item] and seed_item not in chosen:
                break
    return list(chosen)


def related_ways(problem: Instance, seed: int, size: int, running: Bools, random: np.random.Generator) -> list[int]:
    """About `size` ways: all those of the seed's item, and of items on its lines, in its family, or near it in the BOM.

    Items that are `running` by some way come first. Half the time their components come along.
    """
    product, luck = problem.product, random.random()
    lines = np.flatnonzero(problem.holds[:, product == product[seed]].any(1))
    closeness = random.random(len(product)) + running / 2 + 8 * (product == product[seed])
    for weight, line in zip((4, 2), random.permutation(lines), strict=False):
        closeness += weight * problem.holds[line]
    if luck < BY_FAMILY_ODDS and problem.families and problem.families[seed]:
        closeness += 7 * (np.array(problem.families) == problem.families[seed])
    items = product[np.argsort(-closeness)].tolist()
    if luck > 1 - BY_BOM_ODDS and problem.links.size:
        items = product[related_items(problem, seed, size, random)].tolist()
    chosen: dict[int, None] = {}
    with_components = random.random() < 0.5
    for item in dict.fromkeys(items):
        parts = [component for component in problem.below[item] if with_components]
        chosen |= dict.fromkeys(np.flatnonzero(np.isin(product, [item, *parts])).tolist())
        if len(chosen) >= size:
            break
    return list(chosen)


def _neighbour(problem: Instance, item: int, random: np.random.Generator) -> int:
    parents, resources = problem.above[item], problem.resources_of[item]
    if parents and (not resources or random.random() < 0.5):
        return _any(parents, random)
    if resources:
        return int(random.choice(np.flatnonzero(problem.uses[random.choice(resources)])))
    return int(random.integers(len(problem.items)))


def _any(items: list[int], random: np.random.Generator) -> int:
    return items[random.integers(len(items))]
