"""Times the reading of large files. Run from the repository's root: python -m benchmarks.reading [WORKBOOK...]"""

from __future__ import annotations

import csv
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from lotwise.exports.cells import new_workbook
from lotwise.reading import read

ORDER_LINES = 100_000


def order_lists(folder: Path) -> list[Path]:
    """The same orders for 5,000 items over two years, as a workbook and as a German CSV file."""
    random = np.random.default_rng(0)
    draws = (random.integers(1, top, ORDER_LINES).tolist() for top in (5001, 900, 720, 5000))
    header = ["Order", "Line", "Customer", "Item", "Description", "Due date", "Quantity", "Unit"]
    rows = [
        [
            f"SO-{at // 4}",
            at % 4,
            f"C{who}",
            f"P{item:05}",
            f"Part {item}",
            date(2027, 1, 4) + timedelta(day),
            n / 2,
            "pcs",
        ]
        for at, (item, who, day, n) in enumerate(zip(*draws, strict=True))
    ]
    workbook = new_workbook(write_only=True)
    sheet = workbook.create_sheet("Orders")
    for row in (header, *rows):
        sheet.append(row)
    workbook.save(folder / "orders.xlsx")
    with (folder / "orders.csv").open("w", newline="", encoding="cp1252") as file:
        german = ([*row[:5], f"{row[5]:%d.%m.%Y}", str(row[6]).replace(".", ","), row[7]] for row in rows)
        csv.writer(file, delimiter=";").writerows([header, *german])
    return [folder / "orders.xlsx", folder / "orders.csv"]


def main(workbooks: list[str]) -> None:
    print("| File | Items × periods | Seconds | CPU seconds |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for path in [*map(Path, workbooks), *order_lists(Path(folder))]:
            wall, cpu = time.perf_counter(), time.process_time()
            items, periods = read(path).shape
            wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
            print(f"| {path.name} | {items:,} × {periods} | {wall:.1f} | {cpu:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
