"""Pieces of the sentences that describe changes and answers."""

from collections.abc import Sequence


def amount(value: float) -> str:
    """A figure that the planner typed, without trailing zeros."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if value >= 1 else f"{value:.3g}"


def listed(names: Sequence[str], most: int = 4) -> str:
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def during(periods: Sequence[str]) -> str:
    if len(periods) > 4:
        return f"in {len(periods)} periods from {periods[0]} to {periods[-1]}"
    return f"in {listed(periods)}" if periods else "in every period"
