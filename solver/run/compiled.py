"""Compiling kernels with numba, and keeping that wait away from the planner.

A child process compiles, so that this neither holds the search's interpreter lock nor ends with a short command.
"""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from solver.run import kernel_cache
from solver.run.search import Search

COMPILING = "Compiling the fast search (first run only)"
LOADING = "Loading the fast search"
DEFAULT_SEARCH = ("search.anneal", "search.bounds", "search.shift")
_SILENCE_SECONDS = 5
_ATTEMPTS = 2
_compilers: list[subprocess.Popen[bytes]] = []  # that this process has started


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compiles on first call, releases the interpreter lock, and caches the machine code."""
    import numba

    config: Any = numba.config
    usual, config.CACHE_DIR = (
        config.CACHE_DIR,
        str(kernel_cache.folder(function.__module__.removeprefix("solver.").rpartition(".")[0])),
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
    """Whether the kernels are ready. The first time that they are, loading them takes most of a second."""
    return kernel_cache.load(package)


def preload() -> None:
    """Loads the default search's kernels if they are compiled. Never compiles."""
    for package in DEFAULT_SEARCH:
        kernel_cache.load(package)


def warm_up(outlive: bool = False) -> None:
    """Returns at once, having started a compiler if one is needed. It ends with this process unless `outlive`."""
    if all(map(kernel_cache.is_marked, _packages())) or len(_compilers) >= _ATTEMPTS or _is_compiling():
        return
    _write("compiling")
    # In a group of its own, so that a Ctrl-C that is meant for the run does not end it.
    child = subprocess.Popen(
        [sys.executable, "-m", __name__, *([] if outlive else ["--end-with-parent"])],
        cwd=kernel_cache.SOURCE.parent, env=os.environ | {kernel_cache.FOLDER_VARIABLE: str(kernel_cache.root())},
        stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        start_new_session=True, creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )  # fmt: skip
    _compilers.append(child)
    threading.Thread(target=child.wait, daemon=True).start()


def announce_compiling(search: Search) -> None:
    search.step = COMPILING
    search.warn(_excuse())
    warm_up(outlive=True)


def wait_until_warm(search: Search, package: str) -> bool:
    """For methods that can do nothing without their kernels. False if the run ends first."""
    if search.over():
        return False
    step, search.step = search.step, LOADING
    while not is_warm(package) and not search.over():
        announce_compiling(search)
        if len(_compilers) >= _ATTEMPTS and all(child.poll() is not None for child in _compilers):
            kernel_cache.build(package)  # succeeds after all, or shows the error
        time.sleep(0.1)
    if search.over():
        return False
    search.step = step
    return True


def warn_if_still_loading(search: Search) -> None:
    """For the end of a run."""
    if search.step == LOADING and not search.remaining and not search.proven:
        search.warn("The time ran out while Lotwise was loading its fast search. Allow a few seconds more.")


def compile_all() -> None:
    """Compiles in this process whatever is not cached yet."""
    for package in _packages():
        if not kernel_cache.is_marked(package):
            kernel_cache.build(package)


def _packages() -> list[str]:
    source = kernel_cache.SOURCE
    others = sorted(".".join(module.parent.relative_to(source).parts) for module in source.rglob("warm.py"))
    return list(dict.fromkeys([*DEFAULT_SEARCH, *others]))


def _excuse() -> str:
    with contextlib.suppress(OSError):
        reason = _note("failed").read_text(encoding="utf-8")
        return f"Lotwise could not compile its fast search ({reason}), so plans may be much dearer. Install it again."
    if kernel_cache.is_makeshift():
        return (
            "Lotwise was still compiling its fast search, and has to at every start because it cannot write to its "
            f"cache folder. Set {kernel_cache.FOLDER_VARIABLE} to a folder that it can write to."
        )
    return "Lotwise was still compiling its fast search, once after installing. The next run will get further."


def _note(name: str) -> Path:
    """A live compiler keeps writing the note "compiling", and one that fails leaves its reason in "failed"."""
    return kernel_cache.folder(DEFAULT_SEARCH[0]) / name


def _write(name: str, text: str = "") -> None:
    with contextlib.suppress(OSError):  # a full disk must not end a run, and Windows refuses a file that is in use
        _note(name).parent.mkdir(parents=True, exist_ok=True)
        scrap = _note(f"{name}.{os.getpid()}")
        scrap.write_text(text, encoding="utf-8")
        scrap.replace(_note(name))


def _remove(name: str) -> None:
    with contextlib.suppress(OSError):
        _note(name).unlink()


def _is_compiling() -> bool:
    if any(child.poll() is None for child in _compilers):
        return True
    try:
        return abs(time.time() - _note("compiling").stat().st_mtime) < _SILENCE_SECONDS
    except OSError:
        return False


def _beat() -> None:
    while True:
        _write("compiling")
        time.sleep(1)


def _end_with_parent() -> None:
    # The pipe moves off standard input, where on Windows a pending read blocks the loading of extension modules.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        try:
            os.read(pipe, 1)
        finally:
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _main() -> None:
    if "--end-with-parent" in sys.argv:
        _end_with_parent()
    threading.Thread(target=_beat, daemon=True).start()
    try:
        compile_all()
        _remove("failed")
    except Exception as error:
        _write("failed", f"{type(error).__name__}: {error}".splitlines()[0][:200])
        raise
    finally:
        _remove("compiling")


if __name__ == "__main__":
    _main()
    os._exit(0)  # on Windows, closing down could wait for the pending read
