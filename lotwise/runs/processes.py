"""Runs jobs on local processes, each of which is this module started afresh."""

import contextlib
import subprocess
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, Any

from lotwise.runs.pipes import STOP, Parent, receive, send, start_child
from lotwise.runs.pool import Job, SweepError

_ATTEMPTS = 2


class LocalPool:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._waiters = ThreadPoolExecutor(slots, "lotwise-sweep")
        self._own = threading.local()
        self._lock = threading.Lock()
        self._workers: list[subprocess.Popen[bytes]] = []
        self._stopped = False

    def submit(self, job: Job) -> Future[Any]:
        return self._waiters.submit(self._run, job)

    def check(self) -> None:
        """A lost worker shows in its job's result."""

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._workers:
                with contextlib.suppress(OSError):
                    send(worker.stdin, STOP)

    def close(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._workers:
                worker.kill()
        self._waiters.shutdown(cancel_futures=True)
        for worker in self._workers:
            with contextlib.suppress(OSError), worker:  # closes the pipes and waits
                pass

    def _run(self, job: Job) -> Any:
        for _ in range(_ATTEMPTS):
            try:
                reply = receive(self._hand_over(job))
            except (OSError, EOFError):
                self._own.worker = None
                continue
            if isinstance(reply, Exception):
                raise reply
            return reply
        raise SweepError("A worker process ended twice. If memory ran out, use fewer threads.")

    def _hand_over(self, job: Job) -> IO[bytes]:
        with self._lock:
            if self._stopped:
                raise SweepError("The work was stopped.")
            if getattr(self._own, "worker", None) is None:
                self._own.worker = start_child(__name__)
                self._workers.append(self._own.worker)
            send(self._own.worker.stdin, job)
        return self._own.worker.stdout


def _serve(parent: Parent) -> None:
    while True:
        try:
            parent.reply(parent.jobs.get()(stop=parent.stopped.is_set))
        except Exception as error:
            parent.reply(error)


if __name__ == "__main__":
    _serve(Parent())
