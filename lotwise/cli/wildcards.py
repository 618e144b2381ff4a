"""Patterns among the file arguments, which the shells of Windows pass on as they are."""

import glob
from collections.abc import Iterable
from pathlib import Path

from lotwise.cli.commands import Refusal


def expanded(paths: Iterable[Path]) -> list[Path]:
    return [match for path in paths for match in _matches(str(path))]


def _matches(pattern: str) -> list[Path]:
    """Brackets are ordinary letters there. Excel keeps a lock file, ~$NAME, beside a workbook that is open."""
    if "*" not in pattern and "?" not in pattern:
        return [Path(pattern)]
    found = map(Path, glob.glob(pattern.replace("[", "[[]")))  # noqa: PTH207
    if files := sorted(path for path in found if path.is_file() and not path.name.startswith("~$")):
        return files
    raise Refusal(f"{pattern}: No file matches this. Check the name and the folder.")
