"""Whether a folder takes new files, and writing one whole or not at all."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

DISK_FULL = "The disk is full. Free some space and try again: what was saved before is safe."


def try_writing(folder: Path) -> None:
    """Raises `OSError` if it does not.

    On Windows `os.access` ignores access lists, and `tempfile`, which believes it, tries two billion names.
    """
    probe = folder / f"lotwise-{uuid.uuid4().hex[:12]}.tmp"
    probe.touch(exist_ok=False)
    probe.unlink()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A scrap file to write to. It takes the place of `path` once it is complete, and is deleted otherwise."""
    target = Path(path).resolve()
    scrap = target.with_name(f"lotwise-{uuid.uuid4().hex[:12]}.tmp{Path(path).suffix}")
    try:
        yield scrap
        with scrap.open("ab") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scrap)
        scrap.replace(target)
    finally:
        scrap.unlink(missing_ok=True)


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
