"""Runs jobs on an existing Dask cluster. The scheduler gives a lost worker's job to another."""

import contextlib
import time
import uuid
from concurrent.futures import CancelledError
from typing import Any

from lotwise.runs.pool import Job, SweepError
from solver.model.problem import ProblemError

CONNECT_SECONDS = 5.0
NO_WORKER_SECONDS = 30.0
_SAME_INSTALL = "Its scheduler and workers need the same versions of Lotwise and Python as this machine."


class ClusterPool:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise SweepError(
                'Working on a cluster needs Dask: install it with pip install "dask[distributed]", '
                "or leave out the scheduler to work on this machine."
            ) from None
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise SweepError(
                f"No Dask scheduler answers at '{address}'. Check that it is running and that the address looks "
                "like tcp://host:8786, or leave out the scheduler to work on this machine."
            ) from error
        self._stop = distributed.Event(f"lotwise-stop-{uuid.uuid4().hex}", self._client)
        self._checked = self._staffed = time.monotonic()
        self._running: list[_Pending] = []
        self.slots = max(1, self._threads())

    def submit(self, job: Job) -> "_Pending":
        # Wrapped, so that Dask does not search the job's names and arrays for task keys.
        future = self._client.submit(_Task(job, self._stop.name), key=f"lotwise-{uuid.uuid4().hex}")
        self._running = [pending for pending in self._running if not pending.done()]
        self._running.append(_Pending(future, self._address))
        return self._running[-1]

    def check(self) -> None:
        now = time.monotonic()
        if now - self._checked < 1:
            return
        self._checked = now
        if self._threads():
            self._staffed = now
        elif now - self._staffed > NO_WORKER_SECONDS:
            raise SweepError(f"The Dask cluster at '{self._address}' has no workers. Start some and try again.")

    def stop(self) -> None:
        with contextlib.suppress(OSError, RuntimeError, AttributeError):
            self._stop.set()

    def close(self) -> None:
        if not all(pending.done() for pending in self._running):
            self.stop()
        self._client.close()

    def _threads(self) -> int:
        with contextlib.suppress(OSError, CancelledError):
            if self._client.status == "running":
                return sum(self._client.nthreads().values())
        raise _lost(self._address)


class _Task:
    def __init__(self, job: Job, stop_name: str) -> None:
        self.job, self.stop_name = job, stop_name

    def __call__(self) -> Any:
        from distributed import Event, get_client

        return self.job(stop=Event(self.stop_name, get_client()).is_set)


class _Pending:
    def __init__(self, future: Any, address: str) -> None:
        self._future, self._address = future, address

    def done(self) -> bool:
        return self._future.done() and self._future.status != "lost"

    def result(self) -> Any:
        try:
            return self._future.result()
        except ProblemError:
            raise
        except (CancelledError, OSError) as error:
            raise _lost(self._address) from error
        except Exception as error:
            raise SweepError(f"The Dask cluster at '{self._address}' failed: {error} {_SAME_INSTALL}") from error


def _lost(address: str) -> SweepError:
    return SweepError(f"The Dask scheduler at '{address}' stopped answering. Start it and try again.")
