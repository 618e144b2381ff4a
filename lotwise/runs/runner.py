"""The queue of runs: as many at once as there are cores, and workers kept ready for the next."""

import dataclasses
import subprocess
import threading
from functools import partial
from typing import Any

from lotwise.data.points import Point
from lotwise.runs.job import Job, dismiss
from lotwise.runs.pipes import start_child
from lotwise.store import plans
from lotwise.store.database import Database
from lotwise.store.records import Run

_WORKER = "lotwise.runs.worker"
_SPARES = 2  # a what-if solves its scenario and the base side by side


class Runner:
    """Any thread may call it."""

    def __init__(self, db: Database, cores: int) -> None:
        self.cores = cores
        self._db = db
        self._jobs: dict[int, Job] = {}
        self._errors: dict[int, str] = {}  # a full disk cannot take them
        self._lock = threading.RLock()
        self._spares: list[subprocess.Popen[bytes]] = []
        self._closed = False

    def prepare(self) -> None:
        """Starts workers ahead of need, so that the next run does not wait for Python to load."""
        with self._lock:
            while len(self._spares) < min(_SPARES, self.cores) and not self._closed:
                self._spares.append(start_child(_WORKER))

    def submit(self, run: Run, call: partial[Any]) -> None:
        """`call` is of `solve`, or makes several plans. A scenario's new solve stops its earlier one."""
        with self._lock:
            for job in list(self._jobs.values()):
                if run.purpose == "plan" and job.sets_plan and job.run.scenario_id == run.scenario_id:
                    job.sets_plan = False
                    self.stop(job.run)
            self._jobs[run.id] = Job(self._db, run, call)
            self._advance()

    def live(self, run: Run) -> Run:
        """The run as it stands now."""
        job = self._jobs.get(run.id)
        if job:
            return dataclasses.replace(run, state=job.state)
        run = plans.get(self._db, run.id) if run.state in ("queued", "running", "interrupted") else run
        return dataclasses.replace(run, state="failed", error=self._errors[run.id]) if run.id in self._errors else run

    def progress(self, run: Run) -> list[Point] | None:
        """The best so far, or None once the run has ended."""
        job = self._jobs.get(run.id)
        return job.points if job else None

    def percents(self, run: Run) -> int:
        """How many points a sweep that is under way will have."""
        job = self._jobs.get(run.id)
        return len(job.call.keywords["percents"]) if job else 0

    def wait(self, run: Run, seconds: float) -> bool:
        """Whether the run has ended within this time."""
        job = self._jobs.get(run.id)
        return not job or job.ended.wait(seconds)

    def stop(self, run: Run) -> None:
        with self._lock:
            job = self._jobs.get(run.id)
            if job and job.state == "queued":
                self._forget(job)
                plans.end(self._db, run, "stopped")
            elif job:
                job.stop()

    def close(self) -> None:
        """Stops every run, saves its best plan, and ends the workers."""
        with self._lock:
            self._closed = True
            runs = [job.run for job in self._jobs.values()]
            for run in runs:
                self.stop(run)
            while self._spares:
                dismiss(self._spares.pop())
        for run in runs:
            self.wait(run, 10)

    def _advance(self) -> None:
        share = max(1, self.cores // max(1, len(self._jobs)))
        for job in list(self._jobs.values())[: self.cores]:
            if job.state == "queued" and not self._closed:
                job.state = "running"
                job.call = partial(job.call, threads=job.call.keywords.get("threads") or share)
                threading.Thread(target=self._follow, args=(job,), name="lotwise-run", daemon=True).start()

    def _follow(self, job: Job) -> None:
        try:
            job.follow(self._worker())
        except OSError as error:
            plans.end(self._db, job.run, "failed", f"The search process could not be started: {error}")
        finally:
            with self._lock:
                self._forget(job)
                self._advance()
        if not self._jobs:
            self.prepare()

    def _worker(self) -> subprocess.Popen[bytes]:
        with self._lock:
            while self._spares:
                spare = self._spares.pop(0)
                if spare.poll() is None:
                    return spare
                dismiss(spare)
        return start_child(_WORKER)

    def _forget(self, job: Job) -> None:
        if job.error:
            self._errors[job.run.id] = job.error
        del self._jobs[job.run.id]
        job.ended.set()
