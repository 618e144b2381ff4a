"""What the commands print: answers on standard output, everything else on standard error."""

import errno
import json
import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from lotwise.data.account import Account, amount_of, assumptions_of, exactly
from lotwise.data.provenance import stand_ins
from lotwise.reports.late_orders import late_orders
from lotwise.reports.service.fill_rates import missed_sentence, service_sentence
from lotwise.reports.week.facts import is_current_given
from lotwise.text.formatting import cost_labels, count, money, number, shortage_unit
from solver.model.changeovers import order_of
from solver.model.current import has_current
from solver.model.evaluation import Evaluation
from solver.model.flows import batch_counts
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.uncertainty import reaction_time_of
from solver.model.ways import plan_by_way, way_names
from solver.price import Priced, price

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")  # in a name, these would steer the terminal


def answer(text: str) -> None:
    try:
        print(_CONTROL.sub(" ", text), flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' word for a closed pipe
            raise
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def tell(text: str) -> None:
    print(_CONTROL.sub(" ", text), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        tell(f"Warning: {warning}")


def warn_of_data(problem: Problem) -> None:
    """Questions, doubts and stand-in costs in full, and one line for what is routine."""
    routine = {text for text in assumptions_of(problem) if not any(each in text for each in stand_ins(problem))}
    warn(text for text in problem.warnings if text not in routine)
    if routine:
        notes = count(len(routine), "routine note")
        tell(f"{notes} on what was left out, converted or assumed: run `lotwise check` on the same files to see all.")


def plan_json(result: Result) -> str:
    return json.dumps(plan_record(result))


def sweep_json(points: Sequence[tuple[float, Result]]) -> str:
    return json.dumps([plan_record(result) | {"capacity_percent": percent} for percent, result in points])


def problem_text(problem: Problem) -> str:
    periods = f"{count(len(problem.periods), 'period')} ({problem.periods[0]} to {problem.periods[-1]})"
    sizes = count(len(problem.items), "item"), count(len(problem.links[0]), "BOM line")
    return ", ".join([*sizes, count(len(problem.resources), "resource"), periods])


def account_text(accounts: Sequence[Account], skipped: Sequence[str]) -> str:
    lines = []
    for account in accounts:
        lines.append(f"{account.title}: {count(account.rows, 'row')} from {account.place}{amount_of(account.quantity)}")
        lines += [f"  {sentence}" for sentence in account.joined]
        lines += [f"  Left out: {each}" for each in account.left_out]
        totals = [(each, "" if each.total is None else f"total {exactly(each.total)}") for each in account.roles]
        lines += (
            [columns([("", role.heading, role.taken_for, total) for role, total in totals], "<<<<")] if totals else []
        )
    return "\n".join([*lines, *(f"Skipped: {each}" for each in skipped)])


def price_json(priced: Priced, problem: Problem | None = None) -> str:
    service = _service(problem, priced.evaluation) if problem and problem.forecast_error.any() else {}
    return json.dumps(_priced(priced) | service)


def price_text(priced: Priced, problem: Problem) -> str:
    cost, shortage = priced.evaluation.cost, priced.evaluation.shortage
    rows = [
        ("Total cost", money(cost.total)),
        *((f"  {label}", money(getattr(cost, kind))) for kind, label in cost_labels(cost).items()),
    ]
    if priced.evaluation.overflow:
        rows.append(("Overflow (space × periods)", number(priced.evaluation.overflow)))
    verdict = [f"Broken: {rule}" for rule in priced.broken] or ["The current plan breaks no rule."]
    verdict += filter(None, (say(problem, priced.evaluation) for say in (service_sentence, missed_sentence)))
    return "\n".join([columns([*rows, (f"Shortage ({shortage_unit(problem)})", number(shortage))], "<>"), *verdict])


def sweep_text(points: Sequence[tuple[float, Result]]) -> str:
    rows = [
        (f"{number(percent)}%", money(r.cost.total), number(r.evaluation.overtime.sum()), number(r.shortage), r.status)
        for percent, r in points
    ]
    return columns([("Capacity", "Total cost", "Overtime (h)", "Shortage", "Status"), *rows], ">>>><")


def columns(rows: Sequence[Sequence[str]], alignment: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{side}{width}" for side, width in zip(alignment, widths, strict=True)]
    return "\n".join("  ".join(map(format, row, formats)).rstrip() for row in rows)


def _priced(priced: Priced) -> dict[str, Any]:
    return {
        "cost": priced.evaluation.cost._asdict(),
        "shortage": priced.evaluation.shortage,
        "broken": list(priced.broken),
    }


def _service(problem: Problem, evaluation: Evaluation) -> dict[str, Any]:
    rates = zip(problem.items, evaluation.fill_rates.tolist(), strict=True)
    return {
        "reaction_time": reaction_time_of(problem),
        "fill_rates": {item: rate for item, rate in rates if not np.isnan(rate)},
    }


def _advice(result: Result) -> list[dict[str, Any]]:
    from lotwise.reports.open_orders import order_advice

    return [
        {"order": each.order, "item": result.problem.items[each.item], "action": each.action, "due": each.due + 1}
        | {"needed": None if each.needed is None else each.needed + 1}
        | (
            {"needed_date": str(each.needed_on(result.problem))}
            if result.problem.days and each.needed is not None
            else {}
        )
        for each in order_advice(result)
    ]


def _against_current(result: Result) -> dict[str, Any]:
    if not (has_current(result.problem) or is_current_given(result.problem)):
        return {}
    problem, changes = result.problem, result.evaluation.changes
    if not has_current(problem):  # an empty list is the plan to make nothing more
        problem = problem.replace(current_lots=np.zeros(problem.shape))
    return {"changes": changes, "current": _priced(price(problem, result.model))}


def plan_record(result: Result) -> dict[str, Any]:
    return {
        "model": result.model,
        "method": result.method,
        "status": result.status,
        "seconds": round(result.seconds, 3),
        "periods": result.periods,
        "cost": result.cost._asdict(),
        "shortage": result.shortage,
        "shortage_bound": result.least_shortage,
        "lower_bound": result.lower_bound,
        "warnings": result.warnings,
        **_against_current(result),
        "late_orders": [
            {name: value for name, value in order.record().items() if name != "customer"}
            for order in late_orders(result)
        ],
        "order_advice": _advice(result),
        **_decisions(result),
        "overflow": result.evaluation.overflow,
        **_service(result.problem, result.evaluation),
    }


def _decisions(result: Result) -> dict[str, Any]:
    problem, disposed = result.problem, result.evaluation.disposed
    plan, names = plan_by_way(problem, result.plan), way_names(problem)
    counts = batch_counts(instance_of(problem), plan.lots)
    cells = np.nonzero((plan.lots > 0) | plan.setup | plan.carried)
    fields = (values.tolist() for values in (*cells, plan.lots[cells], plan.setup[cells], plan.carried[cells]))
    lots = {
        (way, period): {"item": problem.items[names[way][0]]}
        | ({"alternative": names[way][1]} if names[way][1] else {})
        | {
            "period": period + 1,
            "quantity": quantity,
            "setup": setup,
            "carried": carried,
            "batches": int(counts[way, period]),
        }
        for way, period, quantity, setup, carried in zip(*fields, strict=True)
    }
    places = {cell: place for place, cell in enumerate(lots)}
    sequences: dict[tuple[int, int], list[int]] = {}
    for resource, period, way in order_of(result.evaluation.sequence).tolist():
        sequences.setdefault((resource, period), []).append(places[way, period])
    return {
        **_timetable(result, lots, places),
        "lots": list(lots.values()),
        "sequences": [
            {"resource": problem.resources[resource], "period": period + 1, "lots": order}
            for (resource, period), order in sequences.items()
        ],
        "disposals": [
            {"item": problem.items[item], "period": period + 1, "quantity": float(disposed[item, period])}
            for item, period in np.argwhere(disposed).tolist()
        ],
    }


def _timetable(
    result: Result, lots: dict[tuple[int, int], dict[str, Any]], places: dict[tuple[int, int], int]
) -> dict[str, Any]:
    """It adds their times to the lots."""
    problem, overtime = result.problem, result.evaluation.overtime
    if not (timetable := result.evaluation.timetable):
        return {}
    for cell, lot in lots.items():
        start, arrives = float(timetable.starts[cell]), float(timetable.arrives[cell])
        lot |= {"start": start, "arrives": arrives} if lot["quantity"] else {"start": None, "arrives": None}
    runs = [
        (
            {"lot": places[way, period]}
            if order < 0
            else {"lot": None, "order": str(problem.production_orders["order"][order])}
        )
        | {"resource": problem.resources[resource], "quantity": quantity, "start": start, "end": end}
        for way, period, order, quantity, resource, _, start, _, end in timetable.runs.tolist()
    ]
    hours = [
        {"resource": problem.resources[resource], "period": period + 1, "hours": float(overtime[resource, period])}
        for resource, period in np.argwhere(overtime).tolist()
    ]
    return {"first_day": problem.days[0], "days_late": result.evaluation.days_late[-1], "runs": runs, "overtime": hours}
