"""Times the stress test of a plan. Run from the repository's root: python -m benchmarks.simulation WORKBOOK...

All four kinds of variation are drawn. The exit status is 1 if 1,000 draws on up to 500 items take more than 5 CPU
seconds, or if twice the draws take more memory.
"""

import argparse
import sys
import time
import tracemalloc
from pathlib import Path

import lotwise
from lotwise.risk.simulation import simulate
from lotwise.risk.variation import Variation
from solver.model.result import Result
from solver.solve import unsearched

ROUGH = Variation(forecast_error=20, yield_loss=2, setup_spread=25, breakdowns=5, reaction_time=3)
DRAWS, ITEMS, SECONDS = 1_000, 500, 5.0


def megabytes(result: Result, draws: int) -> float:
    tracemalloc.start()
    simulate(result, ROUGH, draws)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbooks", nargs="+", type=Path, metavar="WORKBOOK")
    parser.add_argument("--model", default="mlclsp")
    parser.add_argument("--seconds", type=float, help="for the search (default: its first plan is tested)")
    options, passed = parser.parse_args(), True
    print("| Plant | Items | Lots | CPU seconds | MB | MB with twice the draws |\n|---|--:|--:|--:|--:|--:|")
    for workbook in options.workbooks:
        problem = lotwise.read(workbook)
        if options.seconds:
            result = lotwise.solve(problem, options.model, time_limit=options.seconds)
        else:
            result = unsearched(problem, options.model, "auto", None)
        cpu = time.thread_time()
        simulate(result, ROUGH, DRAWS)
        cpu, once, twice = time.thread_time() - cpu, megabytes(result, DRAWS), megabytes(result, 2 * DRAWS)
        passed &= twice <= 1.05 * once and (cpu <= SECONDS or len(problem.items) > ITEMS)
        sizes = f"{len(problem.items):,} | {(result.plan.lots > 0).sum():,}"
        print(f"| {workbook.stem} | {sizes} | {cpu:.1f} | {once:.0f} | {twice:.0f} |", flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
