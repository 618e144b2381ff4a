"""The SQLite file: where it lies, how it is opened and brought up to date, and its transactions."""

import contextlib
import json
import os
import sqlite3
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from lotwise.store.schema import STEPS
from solver.run.folders import DISK_FULL, is_disk_full, replacing

FOLDER_VARIABLE = "LOTWISE_DATA_DIR"
FILE_NAME = "lotwise.db"


class StoreError(Exception):
    """Something could not be saved or opened. The message is for the planner."""


class Conflict(StoreError):
    """What was to be saved has been changed or deleted since it was read."""


def data_folder() -> Path:
    """Python from the Microsoft Store redirects AppData to a folder that is deleted with it, so it gets another."""
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen).expanduser()
    usual, safe = user_data_path("lotwise", appauthor=False), Path.home() / ".lotwise"
    if "WindowsApps" not in sys.base_prefix and not (safe / FILE_NAME).exists():
        return usual
    if (usual / FILE_NAME).exists() and not (safe / FILE_NAME).exists():
        safe.mkdir(mode=0o700, exist_ok=True)
        with replacing(safe / FILE_NAME) as copy, contextlib.closing(Database(usual)) as old:
            old.rows("VACUUM INTO ?", str(copy))
    return safe


class Database:
    """Any thread may use it, and several processes may open the same file."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._lock = threading.RLock()
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = sqlite3.connect(self.path, timeout=30, isolation_level=None, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise self._failure(error) from error
        self._connection.row_factory = sqlite3.Row
        try:
            self.rows("PRAGMA auto_vacuum = FULL")  # a new file gives back the space of what is deleted
            self._migrate()
            self.rows("PRAGMA foreign_keys = ON")
        except StoreError:
            self.close()
            raise

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def rows(self, statement: str, *values: Any) -> list[sqlite3.Row]:
        """Runs one statement and returns what it selects."""
        with self._lock:
            try:
                return self._connection.execute(statement, values).fetchall()
            except sqlite3.Error as error:
                raise self._failure(error) from error

    def insert(self, statement: str, *values: Any) -> int:
        """Runs an INSERT and returns the new row's id."""
        with self._lock:
            self.rows(statement, *values)
            return self.rows("SELECT last_insert_rowid()")[0][0]

    def one(self, statement: str, *values: Any) -> sqlite3.Row:
        """The row that the caller has seen before."""
        rows = self.rows(statement, *values)
        if not rows:
            raise Conflict("This has been deleted in another tab or window.")
        return rows[0]

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, with no other writer in between. An inner transaction is part of the outer one."""
        with self._lock:
            if self._connection.in_transaction:
                yield
                return
            self.rows("BEGIN IMMEDIATE")
            try:
                yield
                self.rows("COMMIT")
            finally:
                self._connection.rollback()

    def recall(self, key: str) -> Any:
        rows = self.rows("SELECT value FROM settings WHERE key = ?", json.dumps(key))
        return json.loads(rows[0][0]) if rows else None

    def remember(self, key: str, value: Any) -> None:
        self.rows("INSERT OR REPLACE INTO settings VALUES (?, ?)", json.dumps(key), json.dumps(value))

    def _migrate(self) -> None:
        with self.transaction():
            version = self.rows("PRAGMA user_version")[0][0]
            if version > len(STEPS):
                raise StoreError(f"{self.path} was saved by a newer Lotwise. Update Lotwise to open it.")
            for reached, step in enumerate(STEPS[version:], version + 1):
                for statement in (*step, f"PRAGMA user_version = {reached}"):
                    self.rows(statement)

    def _failure(self, error: Exception) -> StoreError:
        if is_disk_full(error) or getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            return StoreError(f"Nothing more can be saved in {self.path.parent}. {DISK_FULL}")
        return StoreError(
            f"Lotwise cannot use its store {self.path}: {error}. Check that the folder can be written to and the disk "
            "has room, put back a backup of the file, or choose another folder with --data-dir."
        )
