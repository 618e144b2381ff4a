"""The `lotwise` command."""

import contextlib
import io
import os
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

BAD_INPUT = 2
INTERRUPTED = 130
_PATTERNS_ARRIVE = os.name == "nt"  # other systems' shells expand them


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page cannot print every item name
    code = run(sys.argv[1:])
    with contextlib.suppress(OSError):
        sys.stderr.flush()
        sys.stdout.flush()
    # A search can be inside a solver call that nothing interrupts, and Python would wait for it on the way out.
    if any(thread.name.startswith("lotwise-search") for thread in threading.enumerate()):
        os._exit(code)
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Runs one command and returns its exit code."""
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED


def _run(arguments: Sequence[str]) -> int:
    from lotwise.cli.arguments import parser
    from lotwise.cli.commands import COMMANDS, Refusal
    from lotwise.cli.output import tell
    from lotwise.cli.wildcards import expanded
    from solver.model.problem import ProblemError
    from solver.run.folders import DISK_FULL, is_disk_full

    try:
        options = parser().parse_args(arguments)
        if _PATTERNS_ARRIVE and "files" in options:
            options.files = expanded(options.files)
        COMMANDS[options.command](options)
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            tell(leaving.code)
            return BAD_INPUT
        return leaving.code or 0
    except (ProblemError, Refusal) as error:
        tell(str(error))
        return BAD_INPUT
    except OSError as error:
        if not is_disk_full(error):
            raise
        tell(DISK_FULL)
        return BAD_INPUT
    return 0
