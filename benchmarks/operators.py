"""What each operator of the default search is worth: the mean change in cost and shortage when it is taken out.

    python -m benchmarks.operators FOLDER... --reference reference.csv [--seconds 5] [--seeds 3] [--spread N]

The reference file is that of `benchmarks.run`. The general annealer always stays, since it alone knows every rule.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import lotwise
from benchmarks.run import chosen_rows
from benchmarks.steady import row
from solver.run.compiled import compile_all, preload
from solver.search.schedule.blocks import Blocks
from solver.search.schedule.schedule import Schedule
from solver.search.schedule.sharing import Operator, most_due


@contextmanager
def _without_vector_annealer() -> Iterator[None]:
    """It keeps only its quick runs, which are the first plans that a planner sees."""

    def others(operators: Sequence[Operator], memory: float) -> Operator:
        return most_due([operator for operator in operators if not isinstance(operator, Blocks)], memory)

    with patch.object(Schedule, "_vector_leads", lambda _: False), patch(f"{Schedule.__module__}.most_due", others):
        yield


Variant = Callable[[], AbstractContextManager[object]]
WITHOUT: dict[str, Variant] = {
    "the vector annealer": _without_vector_annealer,
    "switching": partial(patch, "solver.search.schedule.switching.SWITCH_CELLS", 0),
    "family setups": partial(patch, "solver.search.schedule.flagging.FEW_FLAGS", 0),
    "fix-and-optimize": partial(patch, "solver.search.schedule.polishing.Polisher.can_refine", False),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER", help="a folder of workbooks, or one of them")
    parser.add_argument("--reference", type=Path, required=True)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--spread", type=int, help="run only this many, evenly spaced")
    options = parser.parse_args()

    variants: list[Variant] = [nullcontext, *WITHOUT.values()]
    compile_all()
    preload()
    print(row("Plant", "Range of the seeds", *(f"Without {name}" for name in WITHOUT)))
    print(row("---", *["--:"] * (1 + len(WITHOUT))))
    for plant in chosen_rows(options):
        solve = partial(
            lotwise.solve,
            lotwise.read(options.reference.parent / plant["file"], timetable="none"),
            plant["model"],
            threads=2,
        )
        figures = []
        for variant in variants:
            with variant():
                results = [solve(time_limit=options.seconds, seed=seed) for seed in range(options.seeds)]
            figures.append(np.array([(result.cost.total, result.shortage) for result in results]))
        usual = figures[0].mean(0)
        changes = (_percent(each.mean(0) - usual, usual, "+") for each in figures[1:])
        print(row(Path(plant["file"]).stem, _percent(np.ptp(figures[0], 0), usual, ""), *changes), flush=True)


def _percent(change: np.ndarray, usual: np.ndarray, sign: str) -> str:
    """Of cost, and in brackets of shortage."""
    cost = f"{100 * change[0] / (usual[0] or 1):{sign}.1f} %"
    if usual[1]:
        return f"{cost} ({100 * change[1] / usual[1]:{sign}.0f} %)"
    return cost + f" ({change[1]:,.0f} short)" * bool(change[1])


if __name__ == "__main__":
    main()
