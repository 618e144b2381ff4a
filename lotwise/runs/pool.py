"""What sweeps and played weeks need from the machines that they run on."""

from functools import partial
from typing import Any, Protocol

Job = partial[Any]  # a call that lacks only its `stop`


class SweepError(RuntimeError):
    """The workers or the cluster could not do the work."""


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
