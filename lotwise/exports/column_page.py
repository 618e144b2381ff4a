"""The docs' page of tables and columns."""

import sys
from pathlib import Path

from lotwise.data.declarations import KINDS

_OPENING = """# Tables and columns

Written from the declarations in `lotwise/data/columns/`, which also list the headings that each column is known by.
[The workbook](workbook.md) says how files are read."""


def column_page() -> str:
    lines = [_OPENING]
    for kind in KINDS.values():
        lines += ["", f"## {kind.title}", "", kind.help, "", "| Column | Holds |", "|---|---|"]
        lines += [f"| `{name}` | {column.about} |" for name, column in kind.columns.items()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(column_page(), encoding="utf-8")
