"""Progress on standard error, and Ctrl-C as a request to stop."""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from lotwise.cli.output import tell
from lotwise.text.formatting import money, number
from solver.model.result import Result

_LOG_SECONDS = 2.0


@contextmanager
def progress(total: float) -> Iterator[Callable[[float, str], None]]:
    """Yields `show(done, text)`: a bar on a terminal, and a line now and then in a log. `total` may be infinite."""
    if not sys.stderr.isatty():
        yield _log()
        return
    bounded = 0 < total < math.inf
    layout = "{percentage:3.0f}% |{bar:20}| {elapsed} {desc}" if bounded else "{elapsed} {desc}"
    with tqdm(total=total if bounded else None, bar_format=layout, leave=False, dynamic_ncols=True) as bar:

        def show(done: float, text: str) -> None:
            bar.n = min(done, total)
            bar.set_description_str(text)

        yield show


def describe(result: Result) -> str:
    parts = [f"cost {money(result.cost.total)}"]
    if result.shortage:
        parts.append(f"shortage {number(result.shortage)}")
    if result.lower_bound:
        parts.append(f"bound {money(result.lower_bound)}")
    return f"{', '.join(parts)} - {result.step}"


@contextmanager
def ctrl_c_stops() -> Iterator[Callable[[], bool]]:
    """Yields whether Ctrl-C was pressed. Wherever it lands, work goes on until it has a plan to keep."""
    pressed = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)


def _log() -> Callable[[float, str], None]:
    started, due, last = time.monotonic(), 0.0, ""

    def show(done: float, text: str) -> None:
        nonlocal due, last
        elapsed = time.monotonic() - started
        if elapsed >= due and text != last:
            due, last = elapsed + _LOG_SECONDS, text
            tell(f"{elapsed:5.1f} s  {text}")

    return show
