"""One run as the server sees it: it follows the worker's reports and saves the best plan as it goes."""

import contextlib
import subprocess
import threading
import time
from functools import partial
from typing import Any

from lotwise.data.points import Point, SweepPoint
from lotwise.runs.pipes import STOP, receive, send
from lotwise.store import plans
from lotwise.store.database import Database, StoreError
from lotwise.store.records import OF_VARIANTS, Run, State
from solver.model.result import Result

_SAVE_SECONDS = 0.5
_STOP_SECONDS, _STOP_SEVERAL_SECONDS = 0.8, 6.0
_LOST = "The search process ended unexpectedly, perhaps because memory ran out."


class Job:
    def __init__(self, db: Database, run: Run, call: partial[Any]) -> None:
        self.run, self.call = run, call
        self.state: State = "queued"
        self.points: list[Point] = []
        self.sets_plan = run.purpose == "plan"
        self.error = ""  # of the store
        self.ended = threading.Event()
        self._db = db
        self._fields: dict[str, Any] = {"problem": call.keywords.get("problem")}
        self._worker: subprocess.Popen[bytes] | None = None
        self._stopped = False
        self._unsaved = False
        self._save_due = 0.0
        self._sending = threading.Lock()

    def follow(self, worker: subprocess.Popen[bytes]) -> None:
        """Returns when the run has ended and is saved, and the worker is gone."""
        try:
            self._end(self._listen(worker))
        except StoreError as error:
            self.error = str(error)
            with contextlib.suppress(StoreError):
                plans.end(self._db, self.run, "failed", self.error)
        finally:
            dismiss(worker)

    def stop(self) -> None:
        """Asks for the best plan. A worker that does not answer in time is ended, and its last report stands."""
        with self._sending:
            self._stopped = True
            if self._worker:
                seconds = _STOP_SEVERAL_SECONDS if self.run.purpose in OF_VARIANTS else _STOP_SECONDS
                timer = threading.Timer(seconds, self._worker.kill)
                timer.daemon = True
                timer.start()
                with contextlib.suppress(OSError, ValueError):
                    send(self._worker.stdin, STOP)

    def _listen(self, worker: subprocess.Popen[bytes]) -> str:
        """Takes in reports until the worker ends, and returns what went wrong, if anything."""
        try:
            with self._sending:
                if self._stopped:
                    return ""
                send(worker.stdin, self.call)
                self._worker = worker
            while True:
                kind, content = receive(worker.stdout)
                if kind == "end":
                    return content
                self._take(kind, content)
        except (EOFError, OSError):
            return "" if self._stopped else _LOST

    def _take(self, kind: str, content: Any) -> None:
        if kind == "points":
            self.points = content
            self._save()
            return
        self._fields |= content
        self.points = [SweepPoint(100, Result(**self._fields))]
        self._unsaved |= "plan" in content
        if self._unsaved and time.monotonic() >= self._save_due:
            self._save()
        else:
            plans.get(self._db, self.run.id)  # ends the run if it has been deleted

    def _save(self) -> None:
        began = time.monotonic()
        plans.save_results(self._db, self.run, self.points, current=self.sets_plan)
        self._unsaved, self._save_due = False, began + max(_SAVE_SECONDS, 10 * (time.monotonic() - began))

    def _end(self, error: str) -> None:
        with self._db.transaction():
            if self.points:
                self._save()
            plans.end(self._db, self.run, "failed" if error else "stopped" if self._stopped else "done", error)


def dismiss(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    with contextlib.suppress(OSError), worker:  # closes the pipes and waits
        pass
