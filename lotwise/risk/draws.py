"""Random draws that depend only on the seed, the draw's number, a name and a period's label.

So scenarios with other plans, hours, items or lines meet the same luck. A generator's stream cannot give that, since
each number in it depends on how many came before. Here a draw is a hash of its place, which picks one of 65,536 equally
likely values.
"""

import hashlib
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lotwise.risk.variation import Variation
from solver.model.problem import Floats, Problem

_RANKS = (np.arange(2**16) + 0.5) / 2**16
_PER_HASH = 4  # draws of 16 bits


class Source:
    """One kind of draw for some names. `values` are the equally likely outcomes, in rising order."""

    def __init__(self, kind: str, seed: int, names: Sequence[str], periods: Sequence[str], values: Floats) -> None:
        self._keys = _mixed(_hashes(f"{kind} {seed}", periods)[:, None] + _hashes(kind, names))
        self._values = values

    def draw(self, period: int, numbers: range, rows: np.ndarray | slice = slice(None)) -> Floats:
        """Name x draw, for consecutive draws."""
        if self._values[0] == self._values[-1]:
            return np.full((len(self._keys[period, rows]), len(numbers)), self._values[0])
        first, skipped = divmod(numbers.start, _PER_HASH)
        counters = _mixed(np.arange(first, -(-numbers.stop // _PER_HASH), dtype=np.uint64) + np.uint64(1))
        ranks = _mixed(self._keys[period, rows, None] + counters).astype("<u8", copy=False).view("<u2")
        return self._values.take(ranks[:, skipped : skipped + len(numbers)])


class Luck(NamedTuple):
    demand: Source
    yields: Source
    setups: Source
    uptimes: Source


def luck_of(problem: Problem, variation: Variation) -> Luck:
    return Luck(*(kind(problem, variation) for kind in (demand_surprises, yields, setup_factors, uptimes)))


def demand_surprises(problem: Problem, variation: Variation) -> Source:
    """By item, in standard deviations."""
    return Source("demand", variation.seed, problem.items, problem.periods, _normal())


def yields(problem: Problem, variation: Variation) -> Source:
    """By item and start: the share of a lot that is good. Small losses are the rule and large ones rare."""
    good = (1 + np.log(_RANKS) * variation.yield_loss / 100).clip(0)
    return Source("yield", variation.seed, problem.items, problem.periods, good)


def setup_factors(problem: Problem, variation: Variation) -> Source:
    """By item: a setup's time as a multiple of the planned one. It is lognormal, and 1 on average."""
    variance = np.log1p((variation.setup_spread / 100) ** 2)
    factors = np.exp(np.sqrt(variance) * _normal() - variance / 2)
    return Source("setup", variation.seed, problem.items, problem.periods, factors)


def uptimes(problem: Problem, variation: Variation) -> Source:
    """By resource: the share of its regular hours that breakdowns leave."""
    lengths = -np.log(_RANKS / max(variation.breakdowns / 100, _RANKS[0])) * variation.breakdown_length / 100
    return Source("breakdown", variation.seed, problem.resources, problem.periods, 1 - lengths.clip(0, 1))


def drawn_demand(problem: Problem, variation: Variation, number: int) -> Floats:
    """Item x period: the demand of one draw. What it falls below zero is taken off the periods that follow."""
    source, numbers = demand_surprises(problem, variation), range(number, number + 1)
    surprises = np.hstack([source.draw(period, numbers) for period in range(len(problem.periods))])
    so_far = (problem.demand * (1 + variation.errors(problem)[:, None] / 100 * surprises)).cumsum(1)
    return np.diff(np.maximum.accumulate(so_far.clip(0), 1), prepend=0)


@cache
def _normal() -> Floats:
    from scipy.special import ndtri  # slow to import

    return ndtri(_RANKS)


def _hashes(salt: str, names: Sequence[str]) -> NDArray[np.uint64]:
    texts = (f"{salt}\n{name}".encode(errors="replace") for name in names)
    return np.frombuffer(b"".join(hashlib.blake2b(text, digest_size=8).digest() for text in texts), "<u8")


def _mixed(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64's finaliser."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
