"""What a sweep needs from the machines that it runs on."""

from collections.abc import Callable
from typing import Any, Protocol

from solver.model.result import Result
from solver.solve import solve

Job = dict[str, Any]  # the arguments of `solve`


class SweepError(RuntimeError):
    """The workers or the cluster could not do the sweep."""


def run_job(job: Job, stop: Callable[[], bool]) -> Result:
    return solve(**job, stop=stop)


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> Result: ...


class Pool(Protocol):
    slots: int  # how many jobs can run at once

    def submit(self, job: Job) -> Pending: ...

    def check(self) -> None:
        """Raises `SweepError` if waiting is of no more use."""

    def stop(self) -> None:
        """Asks the running jobs to return their best plans."""

    def close(self) -> None: ...
