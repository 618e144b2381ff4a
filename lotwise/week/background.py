"""Played weeks that go on while the dashboard's pages are redrawn. They are kept in memory only."""

import threading
import traceback
from collections.abc import Hashable

from lotwise.risk.weeks.terms import Terms
from lotwise.runs.pool import SweepError
from lotwise.week.playing import Standing, play
from solver.model.problem import ProblemError
from solver.model.result import Result

_KEPT = 8


class Playing:
    """`stamp` is the caller's, to tell later which plan was played."""

    def __init__(self, result: Result, terms: Terms, scheduler: str | None, stamp: Hashable) -> None:
        self.terms, self.stamp, self.error = terms, stamp, ""
        self.standing = Standing(0.0, "Starting", None)
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._play, args=(result, scheduler), name="lotwise-weeks", daemon=True)
        self._thread.start()

    @property
    def active(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join(1)

    def _play(self, result: Result, scheduler: str | None) -> None:
        try:
            play(result, self.terms, scheduler=scheduler, on_progress=self._note, stop=self._stopped.is_set)
        except (ProblemError, SweepError) as error:
            self.error = str(error)
        except Exception as error:
            traceback.print_exc()
            self.error = (
                f"Playing failed ({type(error).__name__}: {error}). The window that runs Lotwise has the details."
            )

    def _note(self, standing: Standing) -> None:
        self.standing = standing


_playing: dict[Hashable, Playing] = {}
_lock = threading.Lock()


def latest(key: Hashable) -> Playing | None:
    return _playing.get(key)


def start(key: Hashable, result: Result, terms: Terms, scheduler: str | None, stamp: Hashable) -> None:
    """In place of the last one under this key. Beyond a few keys, the oldest is forgotten."""
    with _lock:
        for old in {key, *list(_playing)[:-_KEPT]} & set(_playing):
            _playing.pop(old).stop()
        _playing[key] = Playing(result, terms, scheduler, stamp)
