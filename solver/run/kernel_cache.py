"""The machine code on disk: where it lies, making it, and loading it.

A package of kernels has a module `warm` whose `compile_kernels()` calls each entry point once. A folder is marked when
that has succeeded. The mark only makes loading worth a try, since the files may be damaged or for another processor.
"""

import contextlib
import hashlib
import importlib
import importlib.metadata
import os
import sys
import tempfile
import threading
from functools import cache
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from solver.run.folders import try_writing

SOURCE = Path(__file__).parents[1]
FOLDER_VARIABLE = "NUMBA_CACHE_DIR"
_MARK = "compiled"
_MAKESHIFT = "lotwise-makeshift-"
_loaded: set[str] = set()
_loading = threading.Lock()


@cache
def root() -> Path:
    wanted = Path(os.environ.get(FOLDER_VARIABLE) or user_cache_path("lotwise", appauthor=False)).absolute()
    try:
        wanted.mkdir(parents=True, exist_ok=True)
        try_writing(wanted)
    except OSError:
        wanted = Path(tempfile.mkdtemp(prefix=_MAKESHIFT))
        os.environ[FOLDER_VARIABLE] = str(wanted)  # for child processes
    return wanted


def is_makeshift() -> bool:
    """Whether the usual folder cannot be written to, so that the next command will have to compile again."""
    return root().name.startswith(_MAKESHIFT)


@cache
def folder(package: str) -> Path:
    """A folder per state of the package's source: numba alone misses a change to a kernel in another file."""
    source = SOURCE.joinpath(*package.split("."))
    files = sorted([*source.rglob("*.py"), *source.parent.glob("*.py")])  # shared constants and parts are compiled in
    sources = [(str(file), file.stat().st_mtime_ns) for file in files]
    state = (sources, sys.version, importlib.metadata.version("numba"))
    return root() / f"{package}-{hashlib.sha256(repr(state).encode()).hexdigest()[:16]}"


def is_marked(package: str) -> bool:
    return (folder(package) / _MARK).exists()


def load(package: str) -> bool:
    """Whether this process has the kernels, now or from before. It never compiles, and removes a mark that lied."""
    with _loading:
        if package not in _loaded and is_marked(package):
            try:
                with _without_compiling():
                    _call_kernels(package)
            except Exception:  # damaged files fail in any way; a fault of the code shows when it is compiled again
                with contextlib.suppress(OSError):
                    (folder(package) / _MARK).unlink()
        return package in _loaded


def build(package: str) -> None:
    """Compiles in this process whatever the folder lacks."""
    try:
        _call_kernels(package)
    except Exception:  # numba does not get past a damaged file by itself
        for file in folder(package).rglob("*.nb[ic]"):
            file.unlink(missing_ok=True)
        _call_kernels(package)
    folder(package).mkdir(parents=True, exist_ok=True)
    (folder(package) / _MARK).touch()


def _call_kernels(package: str) -> None:
    importlib.import_module(f"solver.{package}.warm").compile_kernels()
    _loaded.add(package)


def _without_compiling() -> contextlib.AbstractContextManager[object]:
    """Makes a kernel that is not in the cache an error, on this thread."""
    from numba.core import event

    thread = threading.current_thread()

    class Veto(event.Listener):
        def on_start(self, _: Any) -> None:
            if threading.current_thread() is thread:
                raise LookupError("a kernel is not in the cache")

        def on_end(self, _: Any) -> None:
            """numba requires it."""

    return event.install_listener("numba:compile", Veto())
