"""The child process that compiles kernels, with a process of its own per package, on all cores.

So compiling neither holds a search's interpreter lock nor has to end with a short command.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import filterfalse
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from solver.run import kernel_cache

_ATTEMPTS = 2
_ONE, _BOUND = "--one", "--end-with-parent"
_children: list[subprocess.Popen[bytes]] = []  # that this process has started


def start(packages: Sequence[str], outlive: bool) -> None:
    """Returns at once, having started a compiler if one is needed. It ends with this process unless `outlive`."""
    missing = [package for package in packages if not kernel_cache.is_marked(package)]
    if not missing or len(_children) >= _ATTEMPTS or _is_compiling():
        return
    # In a group of its own, so that a Ctrl-C that is meant for the run does not end it.
    child = _spawn(
        *missing, *([] if outlive else [_BOUND]), stderr=subprocess.DEVNULL,
        start_new_session=True, creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )  # fmt: skip
    _children.append(child)
    threading.Thread(target=child.wait, daemon=True).start()


def has_given_up() -> bool:
    return len(_children) >= _ATTEMPTS and all(child.poll() is not None for child in _children)


def failure() -> str:
    """Why the last compiler failed, or nothing if it did not."""
    try:
        return _failure_file().read_text(encoding="utf-8")
    except OSError:
        return ""


def _spawn(*arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """The child must find the source under the very same path, links included, since the cache is keyed by it."""
    path = os.pathsep.join(filter(None, [str(kernel_cache.SOURCE.parent), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {kernel_cache.FOLDER_VARIABLE: str(kernel_cache.root()), "PYTHONPATH": path}
    command = [sys.executable, "-P", "-m", "solver.run.compiler", *arguments]
    return subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, **options)


def _failure_file() -> Path:
    return kernel_cache.folder("run") / "failed"


def _lock() -> FileLock:
    """A compiler holds it for as long as it lives."""
    return FileLock(kernel_cache.folder("run") / "compiling")


def _is_compiling() -> bool:
    try:
        with _lock().acquire(blocking=False):
            return any(child.poll() is None for child in _children)
    except OSError as error:
        return isinstance(error, Timeout)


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


def _compile(package: str) -> str:
    """Why it failed, or nothing."""
    with _spawn(package, _ONE, _BOUND, stderr=subprocess.PIPE) as child:
        said = child.stderr.read().decode(errors="replace").strip() if child.stderr else ""
        code = child.wait()
    return (said.rpartition("\n")[2] or f"exit code {code}") if code else ""


def _main(arguments: list[str]) -> int:
    packages = [argument for argument in arguments if argument not in (_ONE, _BOUND)]
    if _BOUND in arguments:
        _end_with_parent()
    if _ONE in arguments:
        try:
            kernel_cache.build(*packages)
        except Exception as error:
            print(f"{type(error).__name__}: {error}".splitlines()[0][:200], file=sys.stderr, flush=True)
            return 1
        return 0
    with _lock(), ThreadPoolExecutor(os.cpu_count()) as pool:
        reasons = list(filter(None, pool.map(_compile, filterfalse(kernel_cache.is_marked, packages))))
        _failure_file().write_text("".join(reasons[:1]), encoding="utf-8")
    return len(reasons)


if __name__ == "__main__":
    os._exit(_main(sys.argv[1:]))  # on Windows, closing down could wait for the pending read
