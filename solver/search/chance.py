"""Random numbers in kernels: the top bits of a 64-bit linear congruential generator, kept in `work.random`."""

from typing import Any

import numpy as np

from solver.run.compiled import inlined


@inlined
def draw(work: Any, count: int) -> int:
    work.random[0] = work.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(((work.random[0] >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(work: Any) -> float:
    return (draw(work, 1 << 30) + 0.5) / (1 << 30)


@inlined
def draw_step(work: Any) -> int:
    """One period earlier or later, or now and then two."""
    luck = draw(work, 10)
    return (1 + (luck > 7)) * (2 * (luck & 1) - 1)
