"""Compiling kernels with numba, and keeping that wait away from the planner.

A package of kernels has a module `warm` whose `compile_kernels()` calls each entry point once. A child process
runs those, so that compiling neither holds the search's interpreter lock nor ends with a short command.
"""

import contextlib
import hashlib
import importlib
import importlib.metadata
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from solver.run.search import Search

COMPILING = "Compiling the fast search (first run only)"
DEFAULT_SEARCH = ("search.anneal", "search.bounds")
_ROOT = Path(__file__).parents[1]
_SILENCE_SECONDS = 5


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compiles on first call, releases the interpreter lock, and caches the machine code."""
    import numba

    config: Any = numba.config
    usual, config.CACHE_DIR = (
        config.CACHE_DIR,
        str(_cache_folder(function.__module__.removeprefix("solver.").rpartition(".")[0])),
    )
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        config.CACHE_DIR = usual


def inlined(function: Callable[..., Any]) -> Any:
    """A part of a kernel's hot loop: merged into its caller, and so neither allocating nor callable from Python."""
    import numba

    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, error_model="numpy", **options)(function)


def is_warm(package: str) -> bool:
    return (_cache_folder(package) / "warm").exists()


def warm_up(outlive: bool = False) -> None:
    """Returns at once, having started a compiler if one is needed. It ends with this process unless `outlive`."""
    if all(map(is_warm, _packages())):
        return
    pulse = _pulse()
    if pulse.exists() and time.time() - pulse.stat().st_mtime < _SILENCE_SECONDS:
        return
    pulse.touch()
    child = subprocess.Popen(
        [sys.executable, "-m", __name__, *([] if outlive else ["--end-with-parent"])],
        cwd=_ROOT.parent, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
    )  # fmt: skip
    threading.Thread(target=child.wait, daemon=True).start()


def announce_compiling(search: Search) -> None:
    search.step = COMPILING
    search.warn("Lotwise was still compiling its fast search, once after installing. The next run will get further.")
    warm_up(outlive=True)


def wait_until_warm(search: Search, package: str) -> bool:
    """For methods that can do nothing without their kernels. False if the run ends first."""
    while not is_warm(package) and not search.over():
        announce_compiling(search)
        time.sleep(0.1)
    return not search.over()


@cache
def _load(package: str) -> None:
    importlib.import_module(f"solver.{package}.warm").compile_kernels()


def preload() -> None:
    """Loads the default search's kernels if they are compiled, which takes most of a second. Never compiles."""
    for package in filter(is_warm, DEFAULT_SEARCH):
        _load(package)


def compile_all() -> None:
    """Compiles in this process whatever is not cached yet."""
    for package in _packages():
        if not is_warm(package):
            try:
                _load(package)
            finally:
                # Marked after a failure too: the run that needs the kernels then compiles them and shows the error.
                (_cache_folder(package) / "warm").touch()


def _packages() -> list[str]:
    others = sorted(".".join(module.parent.relative_to(_ROOT).parts) for module in _ROOT.rglob("warm.py"))
    return list(dict.fromkeys([*DEFAULT_SEARCH, *others]))


def _pulse() -> Path:
    """A file that a live compiler keeps touching."""
    return _cache_folder(_packages()[0]) / "compiling"


@cache
def _cache_folder(package: str) -> Path:
    """A folder per state of the package's source: numba alone misses a change to a kernel in another file."""
    source = _ROOT.joinpath(*package.split("."))
    files = sorted([*source.glob("*.py"), *source.parent.glob("tuning.py")])  # constants are compiled in
    sources = [(str(file), file.stat().st_mtime_ns) for file in files]
    state = (sources, sys.version, platform.node(), importlib.metadata.version("numba"))
    name = f"{package}-{hashlib.sha256(repr(state).encode()).hexdigest()[:16]}"
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("lotwise", appauthor=False)) / name
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        # A private folder, which child processes learn of through the environment.
        os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="lotwise-")
        return _cache_folder(package)
    return folder


def _beat() -> None:
    while True:
        _pulse().touch()
        time.sleep(1)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_beat, daemon=True).start()
    if "--end-with-parent" in sys.argv:
        threading.Thread(target=_end_with_parent, daemon=True).start()
    compile_all()
