"""`lotwise simulate`: how a plan fares over many draws."""

import json
from argparse import Namespace
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lotwise.cli import output
from lotwise.cli.progress import progress
from lotwise.exports.risk import risk_sheets
from lotwise.exports.workbook import workbook_bytes
from lotwise.reports.report import Report
from lotwise.risk import tables, words
from lotwise.risk.simulation import HIGH, LOW, MEDIAN, Stress, simulate
from lotwise.risk.variation import USUAL_FORECAST_ERROR, Variation
from lotwise.text.formatting import number
from solver.model.evaluation import COST_PARTS
from solver.model.problem import Floats, Problem
from solver.model.result import Result
from solver.price import price

_FLAGS = ("seed", "yield_loss", "setup_spread", "breakdowns", "breakdown_length")
_ROWS = 5


def variation_of(options: Namespace) -> Variation:
    given = {name: getattr(options, name) for name in _FLAGS if getattr(options, name) is not None}
    return Variation(forecast_error=options.actual_error, **given)


def _with_some_variation(variation: Variation, problem: Problem) -> Variation:
    """A stress test in which nothing was asked to vary, and nothing would, varies the demand."""
    if problem.forecast_error.any() or variation != Variation(variation.seed):
        return variation
    usual = number(USUAL_FORECAST_ERROR)
    output.warn([f"The data has no forecast error, so {usual}% stands in. Give yours with --forecast-error."])
    return replace(variation, forecast_error=USUAL_FORECAST_ERROR)


def current_plan(problem: Problem, options: Namespace) -> Result:
    if options.frozen or options.change_cost is not None:
        output.warn(["The current plan is tested as it stands, so --frozen and --change-cost have no effect."])
    priced = price(problem, model := options.model)
    output.warn([*priced.warnings, *priced.broken])
    status = "feasible" if priced.evaluation.feasible else "over-capacity"
    return Result(
        problem, model, "current plan", status, 0.0, priced.plan, priced.evaluation, warnings=problem.warnings
    )


def answer(result: Result, variation: Variation, options: Namespace) -> Stress:
    variation, draws = _with_some_variation(variation, result.problem), options.draws
    with progress(draws) as show:
        stress = simulate(result, variation, draws, lambda done: show(done, f"{done:,} of {draws:,} draws"))
    output.answer(json.dumps(_record(stress)) if options.json else _text(stress))
    return stress


def workbook(stress: Stress) -> bytes:
    return workbook_bytes(Report(stress.result), further=risk_sheets([tables.Contender("", stress)]))


def _text(stress: Stress) -> str:
    parts = ["\n".join(words.findings(stress) or [words.all_clear(stress)])]
    parts.append(output.columns([figure[:3] for figure in words.stress_figures(stress)], "<><"))
    for table in (tables.order_table(stress), tables.item_table(stress), tables.resource_table(stress)):
        if not table.empty:
            rows = [
                [each if isinstance(each, str) else number(each) for each in row]
                for row in table[:_ROWS].values.tolist()
            ]
            sides = "".join(">" if name in table.select_dtypes("number") else "<" for name in table)
            more = f"\nAnd {number(len(table) - _ROWS)} more." if len(table) > _ROWS else ""
            parts.append(output.columns([list(table), *rows], sides) + more)
    return "\n\n".join([*parts, f"{words.assumptions(stress)}\n{words.RANGES} {words.caveat(stress)}"])


def _record(stress: Stress) -> dict[str, Any]:
    problem, figures, rates = stress.result.problem, stress.figures, 100 * stress.item_fill_rates
    sold = [item for item, demand in enumerate(problem.demand) if demand.any()]
    return {
        "draws": stress.draws,
        "variation": asdict(stress.variation) | {"reaction_time": stress.reaction_time},
        "periods": problem.periods,
        "findings": words.findings(stress),
        "fill_rate": _spread(100 * stress.fill_rate, 100 * figures.fill_range),
        "cost": _spread(stress.cost, figures.cost_range),
        "cost_parts": dict(zip(COST_PARTS, figures.cost_parts.tolist(), strict=True)),
        "overtime": _spread(stress.overtime, figures.overtime_range),
        "fill_rates": {problem.items[item]: _spread(rates[item], 100 * figures.item_fill_range[item]) for item in sold},
        "stock": dict(zip(problem.items, map(_spread, figures.stock, figures.stock_range), strict=True)),
        "overtime_chance": dict(zip(problem.resources, (100 * figures.overtime_chance).tolist(), strict=True)),
        "waiting_chance": dict(zip(problem.resources, (100 * figures.slip_chance).tolist(), strict=True)),
        "orders_at_risk": [
            {
                "order": line.get("Order"),
                "item": line["Item"],
                "due": problem.periods.index(line["Due"]) + 1,
                "quantity": line["Quantity"],
                "chance": line[tables.CHANCE_LATE],
            }
            for line in tables.order_table(stress).to_dict("records")
        ],
        "plan": output.plan_record(stress.result),
    }


def _spread(mean: ArrayLike, quantiles: Floats) -> dict[str, Any]:
    low, median, high = (quantiles[..., place].tolist() for place in (LOW, MEDIAN, HIGH))
    return {"mean": np.asarray(mean).tolist(), "low": low, "median": median, "high": high}
