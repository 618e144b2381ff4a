"""What a stress test says, worded once for the page, the workbook and the command line."""

import math
from collections.abc import Callable

import numpy as np

from lotwise.reports.customers.order_book import has_named_orders
from lotwise.reports.headline import Figure
from lotwise.risk.simulation import HIGH, LOW, Stress
from lotwise.risk.tables import CHANCE_LATE, ON_TIME, order_table, planned_fill_rate
from lotwise.text.formatting import count, listing, money, number, when
from solver.model.models import has_capacity
from solver.model.problem import Floats

RANGES = "Low and high enclose 9 of 10 draws."
_LIKELY = 0.2  # a chance that is worth a decision
_BEYOND_LUCK = 3  # standard errors


def of_100(share: float) -> str:
    """It says 100 only where nothing is missed."""
    return number(min(round(100 * share, 1), 99.9) if share < 1 - 1e-7 else 100)


def stress_figures(stress: Stress) -> list[Figure]:
    result, figures = stress.result, stress.figures
    fill = f"In 9 of 10 draws {_between(of_100, figures.fill_range)}."
    fill += f" If all goes to plan: {of_100(planned_fill_rate(result))}."
    cost = f"In 9 of 10 draws {_between(money, figures.cost_range)}. If all goes to plan: {money(result.cost.total)}."
    shown = [
        Figure("Units that ship on time", f"{of_100(stress.fill_rate)} of 100", fill, stress.fill_rate),
        Figure("Average cost", money(stress.cost), cost, stress.cost),
    ]
    if result.problem.resources and has_capacity(result.model):
        note = f"In 9 of 10 draws {_between(_hours, figures.overtime_range)}."
        note += f" If all goes to plan: {_hours(result.evaluation.overtime.sum())}."
        shown.append(Figure("Average overtime", _hours(stress.overtime), note, stress.overtime))
    return shown


def findings(stress: Stress) -> list[str]:
    """What needs a decision."""
    return list(filter(None, (_missed_targets(stress), _orders_at_risk(stress), _waiting(stress), _overtime(stress))))


def all_clear(stress: Stress) -> str:
    target = " No item misses its target fill rate." if stress.result.problem.fill_rate.any() else ""
    return f"Nothing that the plan has on time and within its hours goes wrong in 1 of 5 draws or more.{target}"


def assumptions(stress: Stress) -> str:
    problem, variation = stress.result.problem, stress.variation
    errors = variation.errors(problem)[problem.demand.any(1)]
    kinds = []
    if errors.any():
        kinds.append(f"a forecast error of {_span(number(errors.min()), number(errors.max()))}%")
    if variation.yield_loss:
        kinds.append(f"lots that lose {number(variation.yield_loss)}% on average")
    if variation.setup_spread:
        kinds.append(f"setup times that vary by {number(variation.setup_spread)}%")
    if variation.breakdowns:
        length = f"that take {number(variation.breakdown_length)}% of the hours on average"
        kinds.append(f"breakdowns in {number(variation.breakdowns)} of 100 periods {length}")
    reaction = f"is made up for after {count(stress.reaction_time, 'period')}"
    if stress.reaction_time == len(problem.periods):
        reaction = "is never made up for"
    drawn = f"{count(stress.draws, 'draw')} (seed {variation.seed}) with {listing(kinds, 4) or 'no variation'}."
    return f"{drawn} The lots stay as planned, and a surprise in demand or yield {reaction}."


def caveat(stress: Stress) -> str:
    if stress.result.evaluation.feasible:
        return "Lateness adds to the cost only where the data gives a backlog cost."
    return (
        "This plan breaks a rule. Here, lots wait for the hours and components that they lack, even with no bad luck."
    )


def _missed_targets(stress: Stress) -> str:
    problem, rates = stress.result.problem, stress.item_fill_rates
    gaps = problem.fill_rate / 100 - rates
    missed = np.flatnonzero(gaps > np.maximum(_BEYOND_LUCK * stress.item_errors, 0.0005))
    names = [
        f"{problem.items[item]} ({of_100(rates[item])} of 100 instead of {number(problem.fill_rate[item])})"
        for item in missed[np.argsort(-gaps[missed], kind="stable")]
    ]
    lead = count(len(names), "item misses its target fill rate", "items miss their target fill rates")
    return f"In the draws, {lead}: {listing(names)}." if names else ""


def _orders_at_risk(stress: Stress) -> str:
    table = order_table(stress)
    table = table[(table["By plan"] == ON_TIME) & (table[CHANCE_LATE] >= 100 * _LIKELY)]
    if table.empty:
        return ""
    worst, noun = table.iloc[0], "order line" if has_named_orders(stress.result.problem) else "delivery"
    lead = count(
        len(table), f"{noun} that is on time by plan is", f"{noun.replace('y', 'ie')}s that are on time by plan are"
    )
    which = f"{worst['Order']}, for {worst['Item']}" if "Order" in table else worst["Item"]
    return (
        f"{lead} late, at least in part, in 1 of 5 draws or more. Most at risk is {which} in {when(worst['Due'])}: "
        f"{number(worst[CHANCE_LATE])} of 100 draws."
    )


def _waiting(stress: Stress) -> str:
    return _on_resources(stress, stress.figures.slip_chance, "Work may have to wait for lack of hours")


def _overtime(stress: Stress) -> str:
    unplanned = (stress.result.evaluation.overtime == 0) & has_capacity(stress.result.model)
    return _on_resources(stress, stress.figures.overtime_chance * unplanned, "Unplanned overtime may be needed")


def _on_resources(stress: Stress, chances: Floats, lead: str) -> str:
    problem, peaks = stress.result.problem, chances.max(1)
    names = [problem.resources[at] for at in np.argsort(-peaks, kind="stable") if peaks[at] >= _LIKELY]
    if not names:
        return ""
    period, draws = problem.periods[chances[peaks.argmax()].argmax()], math.floor(100 * peaks.max() + 1e-9)
    where = f"on {names[0]} in {when(period)}" if len(names) > 1 else f"in {when(period)}"
    return f"{lead} on {listing(names)}. The risk is highest {where}: {draws} of 100 draws."


def _between(words: Callable[[float], str], quantiles: Floats) -> str:
    return _span(words(quantiles[LOW]), words(quantiles[HIGH]))


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def _hours(hours: float) -> str:
    return f"{number(round(hours, 1))} h"
