"""The store and the queue that all the tabs of one server share."""

import threading
from pathlib import Path

from lotwise.runs.runner import Runner
from lotwise.store.database import Database, data_folder
from solver.solve import cores

_opened: dict[Path, tuple[Database, Runner]] = {}
_lock = threading.Lock()


def database() -> Database:
    return _open()[0]


def runner() -> Runner:
    return _open()[1]


def close() -> None:
    with _lock:
        while _opened:
            db, queue = _opened.popitem()[1]
            queue.close()
            db.close()


def _open() -> tuple[Database, Runner]:
    folder = data_folder()
    with _lock:
        if folder not in _opened:
            db = Database(folder)
            _opened[folder] = db, Runner(db, cores())
        return _opened[folder]
