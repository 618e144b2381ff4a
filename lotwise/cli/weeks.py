"""`lotwise simulate --weeks`: plays the weeks forward against the ERP's rule."""

import json
import math
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from lotwise.cli import output
from lotwise.cli.progress import progress
from lotwise.risk.variation import USUAL_DRAWS, Variation
from lotwise.risk.weeks import report
from lotwise.risk.weeks.outcome import Figure, Outcome
from lotwise.risk.weeks.terms import Terms
from lotwise.week.playing import play
from solver.model.problem import Problem, ProblemError
from solver.solve import cores, solve

_KEYS = ("lotwise", "erp")
_FIRST_PLAN = 8  # times a re-plan's iterations, since it has no plan to start from
_ONLY_FOR_WEEKS = dict.fromkeys(("runs", "periods", "rule", "scheduler"), "goes only with --weeks")
_NOT_FOR_WEEKS = {
    "draws": "does not go with --weeks: give --runs",
    "time_limit": "does not go with --weeks, whose runs can be repeated exactly: give --iterations",
    **dict.fromkeys(("variant", "formulation", "engine"), "does not go with --weeks"),
    **dict.fromkeys(
        ("yield_loss", "setup_spread", "breakdowns", "breakdown_length"),
        "does not go with --weeks, which draws only demand",
    ),
}


def misfit(options: Namespace) -> str:
    """Says which flag belongs to the other mode of the command, if one does."""
    given = vars(options) | {"draws": None if options.draws == USUAL_DRAWS else options.draws}
    for name, advice in (_NOT_FOR_WEEKS if options.weeks else _ONLY_FOR_WEEKS).items():
        if given[name] is not None:
            return f"--{name.replace('_', '-')} {advice}."
    return ""


def played(options: Namespace, problem: Problem, stop: Callable[[], bool]) -> Outcome | None:
    """Prints the answer. None where it was stopped before a run had finished."""
    if options.actual_error is None and not problem.forecast_error.any():
        raise ProblemError("The data has no forecast error to draw demand with. Give one with --forecast-error.")
    variation = Variation(options.seed or 0, options.actual_error)
    names = ("runs", "periods", "frozen", "change_cost", "rule", "method", "iterations")
    given = {name: value for name in names if (value := getattr(options, name)) is not None}
    terms = Terms(variation, **given).checked(problem)
    output.warn(report.cautions(problem, terms))
    if not options.scheduler:
        seconds = terms.seconds_for(problem, max(1, cores() if options.threads is None else options.threads))
        output.tell(f"This takes about {report.duration(seconds)}. Ctrl-C keeps the runs that have finished.")
    effort = _FIRST_PLAN * terms.iterations_for(problem)
    with progress(1) as show:
        show(0, "Making the first plan")
        first = solve(problem, options.model, terms.method, iterations=effort, threads=1, stop=stop)
        outcome = play(first, terms, options.threads, options.scheduler, lambda now: show(now.share, now.words), stop)
    if outcome is None:
        output.tell("Stopped before a run had finished.")
    else:
        output.answer(json.dumps(_record(outcome)) if options.json else _text(outcome))
    return outcome


def _text(outcome: Outcome) -> str:
    words = report.summary_in_words(outcome)
    table = output.columns([list(words), *words.to_numpy().tolist()], "<>>><")
    return "\n".join([report.verdict(outcome), report.method(outcome), "", table, "", report.HOW_TO_READ])


def _record(outcome: Outcome) -> dict[str, Any]:
    problem, terms = outcome.problem, outcome.terms
    demand, rates = outcome.on_time_by_item()
    stocks = outcome.rule.safety_stock.tolist()
    return {
        "model": outcome.model,
        "seed": terms.variation.seed,
        "runs": [number + 1 for number in outcome.runs],
        "stopped": len(outcome.runs) < terms.runs,
        "periods": problem.periods[: terms.periods_in(problem)],
        "frozen": terms.frozen,
        "iterations": terms.iterations_for(problem),
        "rule": outcome.rule.name,
        "safety_stocks": {item: stock for item, stock in zip(problem.items, stocks, strict=False) if stock},
        "verdict": report.verdict(outcome),
        "figures": {name: _figure(figure) for name, figure in outcome.figures.items()},
        "fill_rates": {
            problem.items[item]: dict(zip(_KEYS, rates[:, item].tolist(), strict=True)) for item in demand.nonzero()[0]
        },
        "warnings": [*problem.warnings, *report.cautions(problem, terms)],
    }


def _figure(figure: Figure) -> dict[str, Any]:
    policies = {
        key: {"mean": runs.mean(), "low": runs.min(), "high": runs.max(), "runs": runs.tolist()}
        for key, runs in zip(_KEYS, figure.values, strict=True)
    }
    margin = figure.margin if math.isfinite(figure.margin) else None
    return policies | {"difference": figure.difference, "margin": margin, "within_noise": figure.is_noise}
