"""Runs the default search on folders of workbooks, beside reference costs and `exact` on HiGHS and CBC.

    python -m benchmarks.run FOLDER... --reference reference.csv [--seconds 5] [--exact-seconds 60] [--spread 10]

The reference file has the columns file (relative to it), model and class, then any columns of costs. The class
`reaction-N` sets the reaction time. One line per plan goes to standard error, and a Markdown table of means per class
to standard output.
"""

import argparse
import csv
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import lotwise
from lotwise.cli.output import plan_json
from lotwise.reports.rivals import baseline_of
from solver.mip.pulp_io import engines
from solver.model.result import Result
from solver.run.compiled import compile_all, preload

PEERS = ("highs", "cbc")
Row = dict[str, str]


class Outcome(NamedTuple):
    costs: dict[str, float]  # auto's, the peers' and the reference's
    gap: float | None
    overtime: bool
    shortage: float
    seconds: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER", help="a folder of workbooks, or one of them")
    parser.add_argument("--reference", type=Path, required=True)
    parser.add_argument("--seconds", type=float, default=5, help="for the default search")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--exact-seconds", type=float, default=60, help="for HiGHS and CBC, side by side; 0 skips them")
    parser.add_argument("--spread", type=int, help="run only this many, evenly spaced")
    parser.add_argument("--each", action="store_true", help="a table row per workbook, not per class")
    parser.add_argument("--plans", type=Path, help="a folder for the plans as JSON, to audit them")
    options = parser.parse_args()

    rows = chosen_rows(options)
    if not rows:
        parser.error("The reference file names no workbook in those folders.")
    compile_all()
    preload()
    groups: dict[str, list[Outcome]] = defaultdict(list)
    for row in rows:
        name, outcome = f"{row['file']} {row['model']}", measure(row, options)
        print(name, outcome, file=sys.stderr, flush=True)
        groups[name if options.each else row["class"] or Path(row["file"]).parent.name].append(outcome)
    print(table(groups))


def chosen_rows(options: argparse.Namespace) -> list[Row]:
    with options.reference.open(encoding="utf-8", newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: (row["file"], row["model"]))
    folders, base = [folder.resolve() for folder in options.folders], options.reference.resolve().parent
    rows = [row for row in rows if any((base / row["file"]).is_relative_to(folder) for folder in folders)]
    count = min(len(rows), options.spread or len(rows))
    return [rows[int((pick + 0.5) * len(rows) / count)] for pick in range(count)]


def measure(row: Row, options: argparse.Namespace) -> Outcome:
    kind, _, periods = row["class"].partition("-")
    reaction_time = int(periods) if kind == "reaction" else None
    path, model = options.reference.parent / row["file"], row["model"]
    problem = lotwise.read(path, reaction_time=reaction_time, timetable="none")  # the references are by periods
    result = lotwise.solve(problem, model, time_limit=options.seconds, threads=options.threads)
    if options.plans:
        options.plans.mkdir(parents=True, exist_ok=True)
        (options.plans / f"{Path(row['file']).stem}.{model}.json").write_text(plan_json(result), encoding="utf-8")

    def exact(engine: str) -> Result:
        return lotwise.solve(problem, model, "exact", options.exact_seconds, engine=engine)

    costs = {"auto": result.cost.total, "best ERP rule": baseline_of(problem, model).rule.evaluation.cost.total}
    peers = [engine for engine in PEERS if options.exact_seconds and engine in engines()]
    with ThreadPoolExecutor(options.threads) as pool:
        costs |= {f"exact, {peer}": found.cost.total for peer, found in zip(peers, pool.map(exact, peers), strict=True)}
    costs |= {name: float(text) for name, text in row.items() if text and name not in ("file", "model", "class")}
    gap = None if result.lower_bound is None else 1 - result.lower_bound / (result.cost.total or 1)
    return Outcome(costs, gap, bool(result.evaluation.overtime.any()), result.shortage, result.seconds)


def table(groups: dict[str, list[Outcome]]) -> str:
    """A mean is shown only where every plan of the group has the figure."""
    names = list(dict.fromkeys(name for outcomes in groups.values() for o in outcomes for name in o.costs))
    lines = [["Set", "Plans", *names, "Proven gap", "With overtime", "With shortage", "Longest"]]
    lines.append(["---"] + ["--:"] * (len(lines[0]) - 1))
    for group, outcomes in groups.items():
        costs = [[o.costs[name] for o in outcomes if name in o.costs] for name in names]
        gaps = [o.gap for o in outcomes if o.gap is not None]
        lines.append([
            group,
            str(len(outcomes)),
            *(f"{fmean(each):,.2f}" if len(each) == len(outcomes) else "" for each in costs),
            f"{fmean(gaps):.1%}" if len(gaps) == len(outcomes) else "",
            str(sum(o.overtime for o in outcomes)),
            str(sum(o.shortage > 0 for o in outcomes)),
            f"{max(o.seconds for o in outcomes):.2f} s",
        ])  # fmt: skip
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    main()
