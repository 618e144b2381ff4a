"""Runs the published methods and prints their results beside the papers' own, as Markdown tables.

    python -m benchmarks.papers FOLDER [--part uncapacitated|capacitated|linked|bounds] [--jobs 2] [--seconds 20]

FOLDER holds reference.csv and the workbooks in dellaert/, derstroff-40/ and suerie-linked/. Each solve has one thread.
"""

import argparse
import csv
import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import lotwise
from solver.first_plans.netting import net_lots
from solver.formulation.window_polish import POLISHING
from solver.mip.highs import Effort
from solver.model.result import Result
from solver.published.kimms.generate import Design, designs, generate
from solver.published.kimms.linear import lp_bound, plant_location_bound
from solver.published.kimms.methods import lagrangean_bounds
from solver.published.kimms.uncapacitated import solve_uncapacitated
from solver.run.compiled import compile_all
from solver.solve import solve

# Pitakaso et al., Table 3 and section 4.3: mean cost, and the percentage of optimal plans.
PITAKASO = {
    "lot-for-lot": ("1,979.12", "0.00"),
    "best-period-order": ("972.56", "19.79"),
    "silver-meal": ("", ""),
    "wagner-whitin": ("879.68", "4.17"),
    "cumulative-wagner-whitin": ("887.03", "32.29"),
    "partly-cumulative-wagner-whitin": ("887.03", "32.29"),
    "randomised-wagner-whitin": ("812.01", "71.88"),
    "sequenced-wagner-whitin": ("811.20", ""),
    "ant-system": ("810.79", "92.71"),
}
ITERATIONS = 500
# Kimms, Table 24: mean gap in percent.
KIMMS = {"lp-bound": 48.2, "plant-location-bound": 42.5, "uncapacitated-bound": 12.5, "lagrangean-bound": 5.6}
SECONDS_FOR_A_PROOF = 60


class Instance(NamedTuple):
    path: Path
    model: str
    published: float


class Run(NamedTuple):
    cost: float
    unpolished: float
    overtime: float
    seconds: float


class Bounded(NamedTuple):
    optimum: float
    bounds: list[float]
    relaxed_optimum: float
    in_transit: float  # what Kimms's lead-time rule adds to the cost of every plan


def main() -> None:
    parts = {"uncapacitated": uncapacitated, "capacitated": capacitated, "linked": linked, "bounds": bounds}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--part", choices=parts, action="append", help="only this part; may be given several times")
    parser.add_argument("--jobs", type=int, default=2, help="solves side by side")
    parser.add_argument("--seconds", type=float, default=20, help="for each capacitated solve")
    options = parser.parse_args()
    if options.part != ["bounds"] and not (options.folder / "reference.csv").is_file():
        parser.error(f"{options.folder} has no reference.csv")
    compile_all()
    with ProcessPoolExecutor(options.jobs) as pool:
        for name in options.part or parts:
            parts[name](pool, options)


def uncapacitated(pool: Executor, options: argparse.Namespace) -> None:
    instances = instances_in(options.folder, "dellaert")
    optima = np.array([instance.published for instance in instances])
    runs = np.array(list(pool.map(run_every_rule, instances)))  # instance x method x (cost, seconds)
    rows = []
    for (method, published), (costs, seconds) in zip(PITAKASO.items(), runs.transpose(1, 2, 0), strict=True):
        optimal = f"{100 * np.mean(costs < optima + 0.011):.2f}"  # the optima are published to two decimals
        rows.append(
            [f"`{method}`", f"{costs.mean():,.2f}", published[0], optimal, published[1], f"{seconds.max():.2f}"]
        )
    rows.append(["Optimum", f"{optima.mean():,.2f}", "810.67", "", "", ""])
    print(f"dellaert, {len(instances)} instances, {ITERATIONS} iterations:")
    print_table(["Method", "Mean cost", "Paper", "Optimal %", "Paper", "Longest run (s)"], rows)


def run_every_rule(instance: Instance) -> list[tuple[float, float]]:
    problem = lotwise.read(instance.path)
    results = [solve(problem, "mlls", method, iterations=ITERATIONS, threads=1) for method in PITAKASO]
    return [(result.cost.total, result.seconds) for result in results]


def capacitated(pool: Executor, options: argparse.Namespace) -> None:
    instances = instances_in(options.folder, "derstroff-40")[3::21]  # a stride that varies every factor of the design
    compare(pool, instances, ("ant-system", "fix-and-optimize", "relax-and-fix"), options.seconds)


def linked(pool: Executor, options: argparse.Namespace) -> None:
    compare(pool, instances_in(options.folder, "suerie-linked")[1::6], ("ant-system",), options.seconds)


def compare(pool: Executor, instances: list[Instance], methods: Sequence[str], seconds: float) -> None:
    published = np.mean([instance.published for instance in instances])
    pending = {method: pool.map(partial(run_method, method, seconds), instances) for method in methods}
    rows = [["Summerauer's ant system", f"{published:,.0f}", "", "", "", ""]]
    for method, results in pending.items():
        runs = list(results)
        mean = Run(*np.mean(runs, 0))
        ours, unpolished = (f"{100 * (cost / published - 1):+.1f} %" for cost in (mean.cost, mean.unpolished))
        with_overtime = str(sum(run.overtime > 0 for run in runs))
        rows.append([f"`{method}`", f"{mean.unpolished:,.0f}", unpolished, ours, with_overtime, f"{mean.seconds:.1f}"])
    print(f"{instances[0].path.parent.name}, {len(instances)} instances, at most {seconds:g} s each:")
    print_table(["Method", "Mean cost", "Against his", "After polishing", "Then with overtime", "Mean time (s)"], rows)


def run_method(method: str, seconds: float, instance: Instance) -> Run:
    polished: list[float] = []

    def watch(report: Result) -> None:
        if report.step == POLISHING:
            polished.append(report.cost.total)

    result = solve(lotwise.read(instance.path), instance.model, method, seconds, threads=1, on_progress=watch)
    if result.shortage or result.evaluation.violations:
        raise SystemExit(f"{method} gave no valid plan without shortage for {instance.path}.")
    return Run(result.cost.total, max(polished, default=result.cost.total), result.cost.overtime, result.seconds)


def bounds(pool: Executor, options: argparse.Namespace) -> None:
    chosen = list(designs())[::5]
    solved = [bounded for bounded in pool.map(run_bounds, chosen, range(len(chosen))) if bounded]
    optimum, found, relaxed, in_transit = (np.array(column) for column in zip(*solved, strict=True))
    rows = []
    for (method, published), bound in zip(KIMMS.items(), found.T, strict=True):
        gaps = (f"{100 * np.mean((optimum - bound) / whole):.1f} %" for whole in (optimum, optimum + in_transit))
        rows.append([f"`{method}`", *gaps, f"{published} %", str(np.sum(bound > optimum * (1 + 1e-6)))])
    print(f"PLSP, {len(solved)} of {len(chosen)} generated problems (the rest have no proven optimum that is on time):")
    print_table(["Bound", "Mean gap", "Under Kimms's lead-time rule", "Paper", "Above the optimum"], rows)
    equal = np.isclose(found[:, 2], relaxed, rtol=1e-6).sum()
    print(f"The branch and bound equals the MIP of the same relaxation on {equal} of {len(solved)}.\n")


def run_bounds(design: Design, seed: int) -> Bounded | None:
    problem = generate(design, seed)
    best = solve(problem, "plsp", "exact", SECONDS_FOR_A_PROOF, threads=1)
    if best.shortage or best.status != "optimal":
        return None
    made = net_lots(problem).sum(1)
    unlimited = problem.replace(capacity=(problem.unit_time * made).sum())
    relaxed = solve(unlimited, "plsp", "exact", SECONDS_FOR_A_PROOF, threads=1)
    found = [
        lp_bound(problem, Effort(math.inf)),
        plant_location_bound(problem, Effort(math.inf)),
        solve_uncapacitated(problem, np.zeros(problem.capacity.shape), lambda: False).bound,
        max(lagrangean_bounds(problem, best.cost.total, lambda: False)),
    ]
    return Bounded(best.cost.total, found, relaxed.cost.total, (problem.holding_cost * problem.lead_time * made).sum())


def instances_in(folder: Path, name: str) -> list[Instance]:
    with (folder / "reference.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(f"{name}/")]
    return sorted(Instance(folder / row["file"], row["model"], float(row["published"])) for row in rows)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    print("", *(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()
