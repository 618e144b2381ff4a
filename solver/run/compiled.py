"""Kernels that numba compiles, and keeping the wait for them off a run's clock. Run as a module, it compiles them."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from solver.run import compiler, kernel_cache

if TYPE_CHECKING:
    from solver.run.search import Search

COMPILING = "Compiling the fast search (first run only)"
LOADING = "Loading the fast search"
SEARCH = ("search.general", "search.vector", "search.bounds", "search.switch", "search.flags")
_POLL_SECONDS = 0.1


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


def called(function: Callable[..., Any], **options: Any) -> Any:
    """A part of a kernel that neither allocates nor can be called from Python."""
    import numba

    options |= {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", **options)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Such a part of a hot loop, merged into its caller."""
    return called(function, forceinline=True)


def is_warm(package: str) -> bool:
    """Whether the kernels are ready. The first time that they are, loading them takes most of a second."""
    return kernel_cache.load(package)


def preload() -> None:
    """Loads the default search's kernels if they are compiled. Never compiles."""
    for package in SEARCH:
        kernel_cache.load(package)


def warm_up(outlive: bool = False) -> None:
    """Returns at once, having started a compiler if one is needed. It ends with this process unless `outlive`."""
    compiler.start(_packages(), outlive)


def compiling(packages: Sequence[str], outlive: bool = True) -> Iterator[int]:
    """How many of the packages are compiled, ten times a second, until all are or compiling has failed."""
    while (done := sum(map(kernel_cache.is_marked, packages))) < len(packages) and not compiler.has_given_up():
        warm_up(outlive)
        yield done
        time.sleep(_POLL_SECONDS)


def get_ready(search: Search, packages: Sequence[str]) -> None:
    """Loads the kernels with the run's clock stopped. A run that may wait for the compiler does that too."""
    step, began = search.step, time.monotonic()
    with search.paused():
        while not search.over():
            search.step = LOADING
            if all(map(is_warm, packages)) or not search.options.wait_for_compiler or compiler.has_given_up():
                search.step = step
                return
            if kernel_cache.is_makeshift():
                search.warn(_excuse())
            for done in compiling(packages):
                waited = f"{time.monotonic() - began:.0f} s"
                search.step = f"{COMPILING}: {done} of {len(packages)} parts after {waited}. The search starts then."
                if search.over():
                    return
            time.sleep(_POLL_SECONDS)


def announce_compiling(search: Search) -> None:
    search.step = COMPILING
    search.warn(_excuse())
    warm_up(outlive=True)


def wait_until_warm(search: Search, package: str) -> bool:
    """For methods that can do nothing without their kernels. False if the run ends first."""
    step = search.step
    get_ready(search, [package])
    while not search.over() and not is_warm(package):
        announce_compiling(search)
        if compiler.has_given_up():
            kernel_cache.build(package)  # succeeds after all, or shows the error
        time.sleep(_POLL_SECONDS)
    if search.over():
        return False
    search.step = step
    return True


def compile_all() -> None:
    """Compiles in this process whatever is not cached yet."""
    for package in _packages():
        if not kernel_cache.is_marked(package):
            kernel_cache.build(package)


def compile_with_progress() -> str:
    """Compiles whatever is not cached yet, with a bar on standard error. Says what went wrong, or nothing."""
    packages = _packages()
    if kernel_cache.is_makeshift():
        return _excuse()
    if all(map(kernel_cache.is_marked, packages)):
        return ""
    from tqdm import tqdm

    print("Compiling the fast search. This takes a minute or two, once.", file=sys.stderr)
    layout = "|{bar:20}| {n} of {total} parts, {elapsed}"
    with tqdm(total=len(packages), bar_format=layout, leave=False, disable=None) as bar:
        for done in compiling(packages, outlive=False):
            bar.n = done
            bar.refresh()
    return "" if all(map(kernel_cache.is_marked, packages)) else _excuse()


def _packages() -> list[str]:
    source = kernel_cache.SOURCE
    others = sorted(".".join(module.parent.relative_to(source).parts) for module in source.rglob("warm.py"))
    return list(dict.fromkeys([*SEARCH, *others]))


def _excuse() -> str:
    if reason := compiler.failure():
        return f"Lotwise could not compile its fast search ({reason}), so plans may be much dearer. Install it again."
    if kernel_cache.is_makeshift():
        return (
            "Lotwise has to compile its fast search at every start, because it cannot write to its cache folder. "
            f"Set {kernel_cache.FOLDER_VARIABLE} to a folder that it can write to."
        )
    return (
        "This plan may be much dearer than need be: Lotwise was still compiling its fast search, once after "
        "installing, and kept to the time limit. Run 'lotwise compile', which waits for that, and solve again."
    )


if __name__ == "__main__":
    try:
        sys.exit(compile_with_progress() or 0)
    except KeyboardInterrupt:
        sys.exit(130)
