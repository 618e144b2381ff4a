"""One function per command. Each imports its heavy parts itself, which keeps the others quick to start."""

import math
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import solver.price
import solver.solve
from lotwise.cli import output, week
from lotwise.cli.arguments import READING_OPTIONS, SEARCH_OPTIONS
from lotwise.cli.progress import ctrl_c_stops, describe, progress
from lotwise.data.account import accounts_of
from lotwise.data.findings import InputError
from lotwise.runs.pool import SweepError
from solver.model.current import has_current
from solver.model.models import gives_timetable, usual_model
from solver.model.problem import Problem
from solver.model.result import Result
from solver.run.folders import DISK_FULL, is_disk_full, replacing, try_writing
from solver.run.options import DEFAULT_SECONDS


class Refusal(Exception):
    """Bad input or arguments, with a message that says what to do."""


def dashboard(options: Namespace) -> None:
    from lotwise.server.serve import serve

    serve(**_given(options, ("port", "host", "data_dir")))


def solve(options: Namespace) -> None:
    for path, suffixes in (
        (options.out, (".xlsx",)),
        (options.write_model, (".mps", ".lp")),
        (options.orders, (".csv",)),
        (options.work_lists, (".xlsx",)),
    ):
        _require_writable(path, suffixes, options.files)
    if options.out and options.work_lists and options.out.resolve() == options.work_lists.resolve():
        raise Refusal(f"Cannot write both the plan and the work lists to {options.out}. Choose two names.")
    problem = _read(options)
    if (
        options.current
        and not options.json
        and (news := week.differences_text(options.current, problem, options.model))
    ):
        output.answer(news)
    if options.write_model:
        from solver.formulation.model_file import write_model

        with _writing(options.write_model) as scrap:
            write_model(problem, options.model, scrap, **_given(options, ("formulation",)))
    with ctrl_c_stops() as stopped:
        result = _solved(problem, options, stopped)
        if options.json:
            output.answer(output.plan_json(result))
        else:
            from lotwise.cli.summary import plan_text

            output.answer(plan_text(result))
        for path, content in week.files_of(result, options.out, options.orders, options.work_lists):
            with _writing(path) as scrap:
                scrap.write_bytes(content)
        if not (options.json or options.out or options.orders):
            output.tell("Add --out PLAN.xlsx to get the lots.")


def price(options: Namespace) -> None:
    problem = _read(options)
    _require_current(problem, options)
    priced = solver.price.price(problem, options.model)
    output.warn(priced.warnings)
    output.answer(output.price_json(priced, problem) if options.json else output.price_text(priced, problem))


def check(options: Namespace) -> None:
    from lotwise.reading import build_problem, read_tables

    with _reading():
        tables = read_tables(*options.files, **_given(options, READING_OPTIONS))
        try:
            problem = build_problem(tables)
        except InputError:
            output.answer(output.account_text([table.account() for table in tables.parts], tables.skipped))
            raise
    output.answer(output.account_text(accounts_of(problem), tables.skipped))
    output.warn(problem.warnings)
    if options.current and (
        news := week.differences_text(options.current, problem, usual_model(problem), in_full=True)
    ):
        output.answer(news)
    output.answer(f"The data can be planned: {output.problem_text(problem)}.")


def template(options: Namespace) -> None:
    from lotwise.exports.template import write_template

    _require_writable(options.out, (".xlsx",))
    if options.out.exists() and options.out.stat().st_size:
        raise Refusal(f"{options.out} exists and may hold your data. Choose another name, or delete it first.")
    with _writing(options.out) as scrap:
        write_template(scrap)


def compile_search(_: Namespace) -> None:
    from solver.run.compiled import compile_with_progress

    if fault := compile_with_progress():
        raise Refusal(fault)
    output.tell("The search is compiled.")


def sweep(options: Namespace) -> None:
    from lotwise.whatif import sweep as sweeps

    _require_writable(options.out, (".xlsx",), options.files)
    problem, total = _read(options), len(options.capacity)
    with ctrl_c_stops() as stopped:
        try:
            with progress(total) as show:
                show(0, f"0 of {total} capacities planned")
                points = sweeps.sweep(
                    problem,
                    options.resource,
                    options.capacity,
                    on_progress=lambda done: show(len(done), f"{len(done)} of {total} capacities planned"),
                    stop=stopped,
                    **_given(options, (*SEARCH_OPTIONS, "scheduler")),
                )
        except SweepError as error:
            raise Refusal(error) from None
        output.warn(text for point in points for text in point.result.warnings if text not in problem.warnings)
        output.answer(output.sweep_json(points) if options.json else output.sweep_text(points))
        if options.out:
            from lotwise.exports.comparison import export_sweep

            with _writing(options.out) as scrap:
                export_sweep(options.resource, points, scrap)


def service(options: Namespace) -> None:
    from lotwise.cli.service import prices
    from lotwise.exports.risk import export_prices

    _require_writable(options.out, (".xlsx",), options.files)
    problem = _read(options)
    with ctrl_c_stops() as stopped:
        try:
            points = prices(options, problem, _given(options, (*SEARCH_OPTIONS, "scheduler")), stopped)
        except SweepError as error:
            raise Refusal(error) from None
        if options.out:
            with _writing(options.out) as scrap:
                export_prices(points, scrap)


def estimate(options: Namespace) -> None:
    from lotwise.cli.service import errors
    from lotwise.exports.risk import error_file

    _require_writable(options.out, (".csv",), [*options.files, *(options.plant or ())])
    with _reading():
        found = errors(options, _given(options, ("date_order", "decimal", "encoding")))
    if options.out:
        if not found.errors:
            raise Refusal(f"There is no estimate to write to {options.out}. Give a longer history.")
        with _writing(options.out) as scrap:
            scrap.write_bytes(error_file(found.errors))


def simulate(options: Namespace) -> None:
    from lotwise.cli import stress, weeks

    _require_writable(options.out, (".xlsx",), [*options.files, *filter(None, [options.current])])
    if misfit := weeks.misfit(options):
        raise Refusal(misfit)
    if options.weeks:
        _play_weeks(options)
        return
    variation = stress.variation_of(options)
    problem = _read(options)
    if options.current:
        _require_current(problem, options)
        result = stress.current_plan(problem, options)
    else:
        with ctrl_c_stops() as stopped:
            result = _solved(problem, options, stopped)
    tested = stress.answer(result, variation, options)
    if options.out:
        with _writing(options.out) as scrap:
            scrap.write_bytes(stress.workbook(tested))


def _play_weeks(options: Namespace) -> None:
    from lotwise.cli import weeks
    from lotwise.exports.risk import export_weeks

    for_later_plans = {} if options.current else {"frozen": None, "change_cost": None}
    problem = _read(Namespace(**vars(options) | for_later_plans))
    with ctrl_c_stops() as stopped:
        try:
            outcome = weeks.played(options, problem, stopped)
        except SweepError as error:
            raise Refusal(error) from None
        if outcome and options.out:
            with _writing(options.out) as scrap:
                export_weeks(outcome, scrap)


def question(options: Namespace) -> None:
    from lotwise.cli import promise, remedies

    _require_writable(options.out, (".xlsx",), options.files)
    answer, problem = {"remedies": remedies, "promise": promise}[options.command].answer, _read(options)
    with ctrl_c_stops() as stopped:
        cases = answer(options, problem, _given(options, SEARCH_OPTIONS), stopped)
        if options.out:
            from lotwise.exports.comparison import export_comparison

            with _writing(options.out) as scrap:
                export_comparison(cases, scrap)


COMMANDS: dict[str | None, Callable[[Namespace], None]] = {
    None: dashboard,
    "solve": solve,
    "price": price,
    "check": check,
    "template": template,
    "compile": compile_search,
    "sweep": sweep,
    "service": service,
    "estimate": estimate,
    "simulate": simulate,
    "remedies": question,
    "promise": question,
}


def _given(options: Namespace, names: Sequence[str]) -> dict[str, Any]:
    """The flags that were set. The functions behind them know the defaults."""
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def _solved(problem: Problem, options: Namespace, stopped: Callable[[], bool]) -> Result:
    with progress(options.time_limit or (math.inf if options.iterations else DEFAULT_SECONDS)) as show:
        result = solver.solve.solve(
            problem,
            on_progress=lambda best: show(best.seconds, describe(best)),
            stop=stopped,
            **_given(options, SEARCH_OPTIONS),
        )
    output.warn(warning for warning in result.warnings if warning not in problem.warnings)
    return result


def _require_current(problem: Problem, options: Namespace) -> None:
    if not has_current(problem):
        raise Refusal(f"{options.current} has no lot inside the horizon, so there is nothing to {options.command}.")


def _read(options: Namespace) -> Problem:
    from lotwise.reading import read

    if not options.current and options.frozen:
        raise Refusal("--frozen keeps the lots of the current plan. Name that with --current FILE.")
    if options.lead_times and not gives_timetable(vars(options).get("model"), vars(options).get("method") or "auto"):
        options.timetable = "none"  # so that holds are rounded with the lead times
    with _reading():
        problem = read(*options.files, **_given(options, READING_OPTIONS))
    output.warn_of_data(problem)
    options.model = vars(options).get("model") or usual_model(problem)
    return problem


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Refusal(error) from None


def _require_writable(path: Path | None, suffixes: Sequence[str], inputs: Sequence[Path] = ()) -> None:
    """Finds out before the search, and without touching the file, whether its result can be written."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise Refusal(f"Cannot write {path}: the name must end in {' or '.join(suffixes)}.")
    try:
        if not path.parent.is_dir():
            raise Refusal(f"Cannot write {path}: there is no folder {path.parent}.")
        if path.exists():
            if any(given.exists() and path.samefile(given) for given in inputs):
                raise Refusal(f"Cannot write {path}: it is one of the input files. Choose another name.")
            path.open("ab").close()
        try_writing(path.parent)
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    try:
        with replacing(path) as scrap:
            yield scrap
    except OSError as error:
        raise _unwritable(path, error) from None
    output.tell(f"Wrote {path}")


def _unwritable(path: Path, error: OSError) -> Refusal:
    remedy = "Close it if it is open in another program, or choose another name or folder."
    if is_disk_full(error):
        return Refusal(f"Cannot write {path}. {DISK_FULL}")
    return Refusal(f"Cannot write {path}: {error.strerror or error}. {remedy}")
