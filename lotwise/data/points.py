"""One plan of a run. A sweep has several."""

from typing import NamedTuple

from solver.model.result import Result


class SweepPoint(NamedTuple):
    percent: float  # of the capacity; 100 outside a sweep
    result: Result
