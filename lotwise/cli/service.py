"""The price of service and the estimate of the forecast error, on the command line."""

import json
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import pandas as pd

from lotwise.cli import output
from lotwise.cli.progress import progress
from lotwise.data.findings import Findings
from lotwise.data.history import History
from lotwise.data.points import SweepPoint
from lotwise.data.provenance import period_bounds
from lotwise.data.settings import Settings
from lotwise.reading import contents_of, read
from lotwise.reading.current_plan import is_export
from lotwise.reading.history import period_days, read_history
from lotwise.reports.comparisons.service_price import price_sentence, price_table
from lotwise.reports.service.estimate import Estimate, estimate
from lotwise.reports.week.past_plans import history_of
from lotwise.text.formatting import number
from lotwise.whatif.service import USUAL_RATES, service_sweep
from solver.model.problem import Problem

_KEYS = ("item", "periods", "forecast_error", "likely_from", "likely_to", "bias", "based_on", "remark")


def prices(options: Namespace, problem: Problem, search: dict[str, Any], stop: Callable[[], bool]) -> list[SweepPoint]:
    rates = options.rates or USUAL_RATES
    with progress(len(rates)) as show:
        points = service_sweep(
            problem,
            rates,
            on_progress=lambda done: show(len(done), f"{len(done)} of {len(rates)} targets planned"),
            stop=stop,
            **search,
        )
    output.warn(text for point in points for text in point.result.warnings if text not in problem.warnings)
    if options.json:
        output.answer(json.dumps([output.plan_record(result) | {"fill_rate": rate} for rate, result in points]))
    else:
        output.answer(f"{_text(price_table(points))}\n{price_sentence(points)}")
    return points


def errors(options: Namespace, spelling: dict[str, Any]) -> Estimate:
    history, problem = _history(options, spelling)
    problem = read(*options.plant, **spelling) if options.plant else problem
    items = problem and [name for name, demand in zip(problem.items, problem.demand, strict=True) if demand.any()]
    found = estimate(history, items or None, period_days(problem) if problem else None)
    output.warn(found.cautions)
    if options.json:
        rows = json.loads(found.table.set_axis(_KEYS, axis=1).to_json(orient="records"))
        output.answer(json.dumps({"items": rows, "warnings": found.cautions, "notes": found.notes}))
    else:
        output.answer("\n".join([_text(found.table), found.summary, *found.notes]))
    return found


def _history(options: Namespace, spelling: dict[str, Any]) -> tuple[History, Problem | None]:
    """Exported plans also say what is planned: the last of them."""
    files = contents_of(options.files, findings := Findings())
    findings.raise_errors()
    if not all(map(is_export, options.files)):
        return read_history(files, Settings(**spelling)), None
    problems = sorted(map(read, options.files), key=lambda problem: period_bounds(problem)[:1])
    return history_of(problems), problems[-1]


def _text(table: pd.DataFrame) -> str:
    rows = [[cell if isinstance(cell, str) else number(cell) for cell in row] for row in table.itertuples(index=False)]
    sides = "".join(">" if pd.api.types.is_numeric_dtype(table[name]) else "<" for name in table)
    return output.columns([list(table), *rows], sides)
