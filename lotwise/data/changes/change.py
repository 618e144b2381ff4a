"""What all changes have in common."""

from __future__ import annotations

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lotwise.data.changes.draft import Draft
from lotwise.text.formatting import when
from solver.model.problem import ProblemError


@dataclass(frozen=True)
class Change(ABC):
    """Class and field names are the stored format."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            object.__setattr__(self, field.name, _checked(getattr(self, field.name)))

    @abstractmethod
    def describe(self) -> str:
        """The change in a planner's words, as plain text."""

    @abstractmethod
    def apply(self, draft: Draft) -> None:
        """Raises `Misfit` before it has altered anything."""


def during(periods: Sequence[str]) -> str:
    if len(periods) > 3:
        return f"in {len(periods)} periods from {periods[0]} to {periods[-1]}"
    return f"in {when(*periods)}" if periods else "in every period"


def _checked(value: Any) -> Any:
    """Sequences as tuples and numbers as plain floats, so that changes compare, hash and store alike."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, list | tuple):
        return tuple(map(_checked, value))
    if not (math.isfinite(value) and value >= 0):
        raise ProblemError(f"A change needs a number of 0 or more, not {value:g}.")
    return float(value)
