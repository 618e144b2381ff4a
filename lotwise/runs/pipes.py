"""Child processes that talk over their standard streams and end when their parent does.

`multiprocessing` would run the caller's script or the Streamlit app again in each child. A child here is a module,
started afresh. However the parent ends, on any system, its end of the pipe closes, and the child leaves.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from typing import IO, Any

STOP = "stop"


def start_child(module: str) -> subprocess.Popen[bytes]:
    # In a group of its own, so that Ctrl-C reaches the parent alone, which then asks for the best plans.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def send(stream: IO[bytes] | None, message: object) -> None:
    assert stream is not None
    stream.write(pickle.dumps(message))
    stream.flush()


def receive(stream: IO[bytes] | None) -> Any:
    """Raises `EOFError` once the other side is gone."""
    assert stream is not None
    try:
        return pickle.load(stream)
    except (OSError, pickle.UnpicklingError) as error:
        raise EOFError from error


class Parent:
    """The child's side: the jobs that have come in, whether a stop has, and the way back."""

    def __init__(self) -> None:
        # The pipes move off the standard streams: a solver may print, and on Windows a pending read of standard
        # input blocks the loading of extension modules.
        self._requests, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        nowhere = os.open(os.devnull, os.O_RDWR)
        os.dup2(nowhere, 0)
        os.dup2(nowhere, 1)
        self.jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.stopped = threading.Event()
        threading.Thread(target=self._listen, daemon=True).start()

    def reply(self, message: object) -> None:
        try:
            send(self._replies, message)
        except OSError:
            os._exit(0)

    def _listen(self) -> None:
        try:
            while True:
                message = receive(self._requests)
                if message == STOP:
                    self.stopped.set()
                else:
                    self.jobs.put(message)
        finally:
            os._exit(0)
