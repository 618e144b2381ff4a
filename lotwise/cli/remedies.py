"""`lotwise remedies`: what a breakdown makes late, and the ranked ways out."""

import json
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from lotwise.cli import output
from lotwise.cli.naming import known_name, known_period
from lotwise.cli.progress import progress
from lotwise.data.changes import TakeDown, apply_changes
from lotwise.data.points import Case
from lotwise.reports.customers.delays import delay_words, delays
from lotwise.reports.customers.remedies import (
    Remedy,
    effect_sentence,
    list_notes,
    needs_remedy,
    price_basis,
    ranked,
)
from lotwise.text.formatting import count, money
from lotwise.whatif.quick import REFERENCE, TRIAL, quick_seconds
from lotwise.whatif.remedies.search import USUAL_SEARCHES, find_remedies
from solver.model.problem import Problem, ProblemError
from solver.model.result import Result
from solver.run.offers import offer
from solver.solve import solve


def answer(options: Namespace, problem: Problem, search: dict[str, Any], stop: Callable[[], bool]) -> list[Case]:
    """Prints the answer, and returns the plan with no remedy followed by those with one."""
    texts = [text.strip() for text in options.periods.split(",")]
    periods = tuple(dict.fromkeys(known_period(problem, text, "--periods") for text in texts))
    days = sorted({*texts}.intersection(problem.days).difference(problem.periods))
    if days and len(days) < len({*texts}):
        raise ProblemError("--periods: give either periods or days.")
    down = TakeDown(known_name("resource", problem.resources, options.down, "--down"), periods, tuple(days))
    model, usual = search.pop("model"), None if options.iterations else quick_seconds(problem)
    given = search.pop("time_limit", None)
    first, each = (given or (usual and usual * share) for share in (REFERENCE, TRIAL))
    with progress(USUAL_SEARCHES) as show:
        show(0, "Planning without the breakdown")
        before = solve(problem, model, time_limit=first, stop=stop, **search)
        show(0, "Planning with the breakdown")
        broken = apply_changes(problem, model, [down]).problem
        start = solve(broken, model, time_limit=each, start=before, stop=stop, **search)
        before = offer(before, start)
        unaided, *trials = find_remedies(
            before,
            start,
            each,
            on_progress=lambda cases: show(len(cases), f"{count(len(cases) - 1, 'remedy', 'remedies')} tried"),
            stop=stop,
            **search,
        )
    troubled = unaided.result
    output.warn(warning for warning in troubled.warnings if warning not in problem.warnings)
    output.warn(["The search was stopped, so there may be more remedies."] * stop())
    remedies = ranked(before, troubled, trials) if needs_remedy(before, troubled) else []
    notes = list_notes(troubled, trials, remedies)
    output.answer((_json if options.json else _text)(down, before, troubled, remedies, notes))
    return [unaided, *(remedy.case._replace(name=remedy.title) for remedy in remedies)]


def _text(down: TakeDown, before: Result, troubled: Result, remedies: list[Remedy], notes: list[str]) -> str:
    later = delays(before, troubled)
    effect = f"delays {delay_words(troubled.problem, later)}" if later else "delays no order"
    costs = f"The plan costs {money(troubled.cost.total)}, against {money(before.cost.total)} before."
    lines = [f"{down.describe()} {effect}. {costs}"]
    for place, remedy in enumerate(remedies, 1):
        changes = [f"- {change.describe()}" for change in remedy.case.changes]
        details = [effect_sentence(remedy), *price_basis(troubled.problem, remedy), *changes]
        lines += ["", f"{place}. {remedy.title}", *(f"   {line}" for line in details)]
    if needs_remedy(before, troubled) and not remedies:
        lines.append("No remedy was found.")
    return "\n".join([*lines, *([""] if notes else []), *notes])


def _json(down: TakeDown, before: Result, troubled: Result, remedies: list[Remedy], notes: list[str]) -> str:
    entries = [
        {
            "remedy": remedy.title,
            "changes": [{"kind": type(change).__name__, **vars(change)} for change in remedy.case.changes],
            "orders_saved": remedy.saved,
            "cost": remedy.cost,
            "extra_cost": remedy.case.extra_cost,
            "price_basis": price_basis(troubled.problem, remedy),
            "delayed": [delay.now.record() for delay in remedy.still_later],
            "plan": output.plan_record(remedy.case.result),
        }
        for remedy in remedies
    ]
    return json.dumps(
        {
            "down": down.resource,
            "periods": down.periods,
            "cost_before": before.cost.total,
            "delayed": [delay.now.record() for delay in delays(before, troubled)],
            "plan": output.plan_record(troubled),
            "remedies": entries,
            "notes": notes,
        }
    )
