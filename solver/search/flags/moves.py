"""Changes to a pattern of flags, which is flag x period, drawn by what each kind has gained lately."""

import itertools
from collections.abc import Iterator

import numpy as np

from solver.model.problem import Bools, Floats, Instance, Ints

LONGEST_CYCLE = 4  # periods, of the regular patterns that are tried first
FLAG_PRIOR, FLAG_MEMORY = (6, 200, 2e-3), 1 - 1 / 40_000  # a kind of move's draws, work and gain; what a pivot leaves
LEAST_FLAG_SHARE = 0.15  # of the mean: plants differ tenfold in which kinds pay, but none is starved
RELATIVE_JOINS = 0.8

# Who is changed, and how: flipped, swapped with the next period, or taken further while the stretch between closes up.
_WHO = ("one", "rivals", "relatives", "lead", "rival leads", "lead and shared", "lead against shared")
_KINDS = [*itertools.product(_WHO, ("flip", "swap")), ("one", "far"), ("lead", "far"), ("all", "swap")]


class FlagMoves:
    """A flag's relatives are those of the items above and below its own, and its rivals share a resource with it.

    A lead has no relative above it. Good patterns have the flags below one lead in step with it. Those that several
    leads share are in step with all of them only where hours allow.
    """

    def __init__(self, problem: Instance, members: Bools, random: np.random.Generator) -> None:
        below = np.eye(len(problem.items), dtype=bool)[problem.product]
        for item in reversed(problem.parents_first):
            for component, _ in problem.components_of[item]:
                below[item] |= below[component]
        self._rivals = (members @ problem.uses.T) @ (problem.uses @ members.T) | np.eye(len(members), dtype=bool)
        feeds = (members @ below)[:, problem.product] @ members.T & ~self._rivals
        above = (feeds & ~feeds.T).sum(0)
        self._relatives, self._is_lead = feeds | feeds.T, above == above.min()
        self._leads = feeds.T & self._is_lead & ~self._is_lead[:, None]  # flag x lead
        self._random, self._follows = random, 1 / self._leads.sum(1).clip(1)
        self._is_shared = self._follows < 1
        self._drawn, self._work, self._gain = np.ones((3, len(_KINDS))) * np.array(FLAG_PRIOR)[:, None]

    def cycles(self, horizon: int) -> Iterator[Bools]:
        """Patterns in which the leads take turns, with the shared flags in step or taking turns too."""
        turn = np.arange(horizon) + np.where(self._is_shared, self._is_shared.cumsum(), self._is_lead.cumsum())[:, None]
        for length in range(1, LONGEST_CYCLE + 1):
            for own in (turn % length == 0, turn % (length + 1) > 0):
                in_step = np.where(self._leads.sum(1)[:, None], self._leads @ own, own)
                yield from (in_step, np.where(self._is_shared[:, None], own, in_step))

    def kinds(self, count: int) -> Ints:
        """A kind's share of the work follows its gain for the work."""
        rate: Floats = self._gain / self._work
        odds = (rate / rate.mean() + LEAST_FLAG_SHARE) * self._drawn / self._work
        return self._random.choice(len(odds), count, p=odds / odds.sum())

    def book(self, kind: int, work: float, gain: float) -> None:
        fading = FLAG_MEMORY**work
        for sums, amount, prior in zip((self._drawn, self._work, self._gain), (1, work, gain), FLAG_PRIOR, strict=True):
            sums[kind] += amount
            sums += (prior - sums) * (1 - fading)

    def applied(self, kind: int, flags: Bools) -> Bools:
        (who, how), random, new = _KINDS[kind], self._random, flags.copy()
        period, far = random.integers(flags.shape[1], size=2).tolist()
        chosen = self._chosen(who, flags[:, period])
        if how == "flip":
            new[chosen, period] = ~flags[chosen, period]
        else:
            first, last = sorted((period, far if how == "far" else max(0, period + 1 - 2 * (far % 2))))
            new[chosen, first : last + 1] = np.roll(flags[chosen, first : last + 1], 1 if first < period else -1, 1)
        if "lead" not in who:
            return new
        changed = self._leads @ (new != flags)
        follows = changed & (~self._is_shared | (who == "lead and shared"))[:, None]
        new = np.where(follows, self._leads @ new, new)
        if who == "lead against shared":
            for shared in random.permutation(np.flatnonzero(self._is_shared))[:1]:
                new[shared] = np.where(changed[shared], flags[chosen[-1]], flags[shared])
        return new

    def _chosen(self, who: str, raised: Bools) -> Ints:
        """A rival stands the other way in the period, and a relative the same way."""
        random, among = self._random, np.flatnonzero(self._is_lead | ("lead" not in who))
        if who == "all":
            return among
        flag = among[random.integers(len(among))]
        if who == "relatives":
            joins = random.random(len(raised)) < RELATIVE_JOINS * self._follows
            return np.append(np.flatnonzero(self._relatives[flag] & (raised == raised[flag]) & joins), flag)
        rivals = np.flatnonzero(self._rivals[flag] & (raised != raised[flag]) & ("rival" in who))
        return np.append(random.permutation(rivals)[:1], flag)
