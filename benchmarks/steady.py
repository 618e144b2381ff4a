"""How steady a re-plan is: plans each workbook, redraws its demand, and plans again with and without the first plan.

    python -m benchmarks.steady WORKBOOK... [--model M] [--seconds 10] [--spread 10] [--draws 1] [--change-cost X]

The aim is at most a tenth of the fresh plan's changes for at most 1.5 % more cost. A miss gives exit status 1.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

import lotwise
from solver.model.current import change_cost_of
from solver.model.models import MODELS
from solver.model.problem import Problem
from solver.model.result import Result
from solver.rules.evaluate import evaluate
from solver.run.compiled import compile_all, preload
from solver.run.options import DEFAULT_SECONDS

MOST_CHANGES, MOST_EXTRA_COST = 0.1, 0.015
HEADINGS = "Plant", "Lots", "Change cost", "Changes, fresh", "Changes, steady", "Extra cost", "Shortage, fresh / steady"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbooks", nargs="+", type=Path, metavar="WORKBOOK")
    parser.add_argument("--model", choices=MODELS, default="mlclsp")
    parser.add_argument("--seconds", type=float, default=DEFAULT_SECONDS, help="for each plan")
    parser.add_argument("--iterations", type=int, help="instead of seconds, for figures that repeat")
    parser.add_argument("--spread", type=float, default=10, help="each demand moves by up to so many percent")
    parser.add_argument("--draws", type=int, default=1)
    parser.add_argument("--change-cost", type=float, help="instead of the usual one")
    options = parser.parse_args()

    def plan(problem: Problem) -> Result:
        seconds = None if options.iterations else options.seconds
        return lotwise.solve(problem, options.model, time_limit=seconds, iterations=options.iterations, threads=2)

    compile_all()
    preload()
    print(row(*HEADINGS), row("---", *["--:"] * (len(HEADINGS) - 1)), sep="\n")
    missed = False
    for path in options.workbooks:
        problem = lotwise.read(path, timetable="none")
        lots = plan(problem).plan.lots
        for draw in range(options.draws):
            changed = redrawn(problem, options.spread, draw)
            again = changed.replace(current_lots=lots, change_cost=options.change_cost)
            fresh, steady = plan(changed), plan(again)
            many, few = evaluate(again, fresh.model, fresh.plan).changes, steady.evaluation.changes
            extra = steady.cost.total / (fresh.cost.total or 1) - 1
            missed |= few > MOST_CHANGES * many or extra > MOST_EXTRA_COST
            figures = (lots > 0).sum(), change_cost_of(again), many, few
            shortages = f"{fresh.shortage:,.0f} / {steady.shortage:,.0f}"
            print(row(path.stem, *(f"{figure:,g}" for figure in figures), f"{extra:+.2%}", shortages), flush=True)
    sys.exit(int(missed))


def redrawn(problem: Problem, percent: float, seed: int) -> Problem:
    """Each demand moves evenly within the spread. Whole numbers stay whole."""
    demand = problem.demand * np.random.default_rng(seed).uniform(1 - percent / 100, 1 + percent / 100, problem.shape)
    return problem.replace(demand=np.where(problem.demand % 1 == 0, demand.round(), demand))


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
