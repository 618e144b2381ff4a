"""Whether a folder takes new files."""

import uuid
from pathlib import Path


def try_writing(folder: Path) -> None:
    """Raises `OSError` if it does not.

    On Windows `os.access` ignores access lists, and `tempfile`, which believes it, tries two billion names.
    """
    probe = folder / f"lotwise-{uuid.uuid4().hex[:12]}.tmp"
    probe.touch(exist_ok=False)
    probe.unlink()
