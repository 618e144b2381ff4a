"""Times the export of a plan. Run from the repository's root: python -m benchmarks.export WORKBOOK...

Each time includes working out the reports. The exit status is 1 if an export is over its target or reads back changed.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import lotwise

TARGETS = {500: 2.0, 5000: 15.0}  # CPU seconds for up to so many items


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbooks", nargs="+", type=Path, metavar="WORKBOOK")
    parser.add_argument("--seconds", type=float, default=10, help="for the search")
    options, export, passed = parser.parse_args(), lotwise.export, True
    print("| Items | Lots | Seconds | CPU seconds | Target | MB | Reads back |\n|--:|--:|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.xlsx"
        for workbook in options.workbooks:
            problem = lotwise.read(workbook)
            result = lotwise.solve(problem, time_limit=options.seconds)
            wall, cpu = time.perf_counter(), time.thread_time()
            export(result, path)
            wall, cpu = time.perf_counter() - wall, time.thread_time() - cpu
            target = next((most for items, most in TARGETS.items() if len(problem.items) <= items), None)
            same = lotwise.read(path) == problem
            passed &= same and cpu <= (target or cpu)
            sizes = f"{len(problem.items):,} | {(result.plan.lots > 0).sum():,}"
            times = f"{wall:.1f} | {cpu:.1f} | {target or ''}"
            print(f"| {sizes} | {times} | {path.stat().st_size / 1e6:.1f} | {'yes' if same else 'no'} |", flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
