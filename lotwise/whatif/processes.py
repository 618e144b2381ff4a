"""Runs a sweep's jobs on local processes.

`multiprocessing` would run the caller's script or the Streamlit app again in each worker. These workers are this
module, started afresh. They talk over their standard streams, and end when the parent's end of the pipe closes.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO

from lotwise.whatif.pool import Job, SweepError
from solver.result import Result
from solver.solve import solve

_STOP = "stop"
_ATTEMPTS = 2


class LocalPool:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._waiters = ThreadPoolExecutor(slots, "lotwise-sweep")
        self._own = threading.local()
        self._lock = threading.Lock()
        self._workers: list[subprocess.Popen[bytes]] = []
        self._stopped = False

    def submit(self, job: Job) -> Future[Result]:
        return self._waiters.submit(self._run, job)

    def check(self) -> None:
        """A lost worker shows in its job's result."""

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._workers:
                with contextlib.suppress(OSError):
                    _send(worker.stdin, _STOP)

    def close(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._workers:
                worker.kill()
        self._waiters.shutdown(cancel_futures=True)
        for worker in self._workers:
            with contextlib.suppress(OSError), worker:  # closes the pipes and waits
                pass

    def _run(self, job: Job) -> Result:
        for _ in range(_ATTEMPTS):
            try:
                reply = pickle.load(self._hand_over(job))
            except (OSError, EOFError, pickle.UnpicklingError):
                self._own.worker = None
                continue
            if isinstance(reply, Exception):
                raise reply
            return reply
        raise SweepError("The sweep's worker process ended twice. If memory ran out, sweep with fewer threads.")

    def _hand_over(self, job: Job) -> IO[bytes]:
        with self._lock:
            if self._stopped:
                raise SweepError("The sweep was stopped.")
            if getattr(self._own, "worker", None) is None:
                self._own.worker = _start_worker()
                self._workers.append(self._own.worker)
            _send(self._own.worker.stdin, job)
        return self._own.worker.stdout


def _start_worker() -> subprocess.Popen[bytes]:
    # In a group of its own, so that Ctrl-C reaches the parent alone, which then asks for the best plans.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _send(stream: IO[bytes] | None, message: object) -> None:
    assert stream is not None
    stream.write(pickle.dumps(message))
    stream.flush()


def _listen(requests: IO[bytes], jobs: queue.SimpleQueue[Job], stopped: threading.Event) -> None:
    try:
        while True:
            message = pickle.load(requests)
            if message == _STOP:
                stopped.set()
            else:
                jobs.put(message)
    finally:
        os._exit(0)


def _serve() -> None:
    # The pipes move off the standard streams: a solver may print, and on Windows a pending read of standard input
    # blocks the loading of extension modules.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    stopped = threading.Event()
    threading.Thread(target=_listen, args=(requests, jobs, stopped), daemon=True).start()
    while True:
        reply: Result | Exception
        try:
            reply = solve(**jobs.get(), stop=stopped.is_set)
        except Exception as error:
            reply = error
        _send(replies, reply)


if __name__ == "__main__":
    _serve()
