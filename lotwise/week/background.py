"""Played weeks that go on while the dashboard's pages are redrawn. Each finished run is saved."""

import threading
import traceback
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from lotwise.risk.variation import Variation
from lotwise.risk.weeks.game import Played
from lotwise.risk.weeks.outcome import Outcome
from lotwise.risk.weeks.policies import ErpRule
from lotwise.risk.weeks.terms import Terms
from lotwise.runs.pool import SweepError
from lotwise.store import played
from lotwise.store.database import Database, StoreError
from lotwise.store.records import Scenario
from lotwise.week.playing import Standing, play
from solver.model.evaluation import Cost
from solver.model.problem import ProblemError
from solver.model.result import Result


@dataclass
class Playing:
    terms: Terms
    plan: list[int | None]  # the id and revision of the one that it began with
    standing: Standing = Standing(0.0, "Starting", None)
    error: str = ""
    stopped: threading.Event = field(default_factory=threading.Event)
    thread: threading.Thread | None = None

    @property
    def active(self) -> bool:
        return self.thread is not None and self.thread.is_alive()

    def stop(self) -> None:
        self.stopped.set()
        if self.thread:
            self.thread.join(1)

    def is_of(self, scenario: Scenario) -> bool:
        return self.plan == [scenario.plan_id, scenario.plan_revision]


_playing: dict[tuple[Database, int], Playing] = {}
_lock = threading.Lock()


def latest(db: Database, scenario: Scenario) -> Playing | None:
    if (playing := _playing.get((db, scenario.id))) or not (found := played.find(db, scenario.id)):
        return playing
    problem, saved = found
    rule = ErpRule(saved["rule"][0], np.array(saved["rule"][1]))
    runs = {int(number): tuple(map(_played, run)) for number, run in saved["runs"].items()}
    outcome = Outcome(problem, saved["model"], _terms(saved["terms"]), rule, runs)
    return Playing(_terms(saved["asked"]), saved["plan"], Standing(1.0, "", outcome))


def start(db: Database, scenario: Scenario, result: Result, terms: Terms, scheduler: str | None) -> None:
    """In place of the scenario's last one."""
    playing = Playing(terms, [scenario.plan_id, scenario.plan_revision])
    arguments = db, scenario.id, playing, result, scheduler
    playing.thread = threading.Thread(target=_play, args=arguments, name="lotwise-weeks", daemon=True)
    with _lock:
        for key in [key for key, each in _playing.items() if key == (db, scenario.id) or not each.active]:
            _playing.pop(key).stop()
        _playing[db, scenario.id] = playing
        playing.thread.start()


def _play(db: Database, scenario_id: int, playing: Playing, result: Result, scheduler: str | None) -> None:
    def note(standing: Standing) -> None:
        before, outcome, playing.standing = playing.standing.outcome, standing.outcome, standing
        if outcome and len(outcome.runs) > len(before.runs if before else ()) and not playing.stopped.is_set():
            played.save(db, scenario_id, outcome.problem, _figures(playing, outcome))

    try:
        play(result, playing.terms, scheduler=scheduler, on_progress=note, stop=playing.stopped.is_set)
    except (ProblemError, SweepError, StoreError) as error:
        playing.error = str(error)
    except Exception as error:
        traceback.print_exc()
        cause = f"{type(error).__name__}: {error}"
        playing.error = f"Playing failed ({cause}). The window that runs Lotwise has the details."


def _figures(playing: Playing, outcome: Outcome) -> dict[str, Any]:
    runs = {
        number: [each._asdict() | {"cost": each.cost._asdict()} for each in run] for number, run in outcome.runs.items()
    }
    terms = {"asked": asdict(playing.terms), "terms": asdict(outcome.terms)}
    return terms | {"plan": playing.plan, "model": outcome.model, "rule": outcome.rule, "runs": runs}


def _terms(saved: dict[str, Any]) -> Terms:
    return replace(Terms(**saved), variation=Variation(**saved["variation"]))


def _played(saved: dict[str, Any]) -> Played:
    arrays = {name: np.array(saved[name]) for name in ("demand", "on_time")}
    return Played(**{**saved, **arrays, "cost": Cost(**saved["cost"])})
