"""What sweeps and played weeks need from the machines that they run on."""

from collections.abc import Callable
from typing import Any, Protocol

from solver.solve import solve

Job = dict[str, Any]  # the arguments of `solve`, or of its "task", a function that also takes `stop`


class SweepError(RuntimeError):
    """The workers or the cluster could not do the work."""


def run_job(job: Job, stop: Callable[[], bool]) -> Any:
    arguments = dict(job)
    return arguments.pop("task", solve)(**arguments, stop=stop)


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> Any: ...


class Pool(Protocol):
    slots: int  # how many jobs can run at once

    def submit(self, job: Job) -> Pending: ...

    def check(self) -> None:
        """Raises `SweepError` if waiting is of no more use."""

    def stop(self) -> None:
        """Asks the running jobs to return their best plans."""

    def close(self) -> None: ...
