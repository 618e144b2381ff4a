"""What the played weeks come to, in tables and in words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lotwise.risk.weeks.outcome import POLICIES, Figure, Outcome
from lotwise.risk.weeks.terms import Terms
from lotwise.text.formatting import count, money, number, percent
from solver.model.flows import shortest_lead
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.model.uncertainty import has_target, reaction_time_of

HOW_TO_READ = (
    "Each figure is the mean, with the lowest and highest run. The difference is Lotwise less the rule, give or take "
    "what luck could explain. Lateness costs nothing unless the item has a backlog cost, "
    "so read cost and delivery together."
)
_FEW_RUNS = 5


def verdict(outcome: Outcome) -> str:
    """Cost and delivery together, since being late makes a policy cheap."""
    cost, on_time = outcome.figures["cost"], outcome.figures["on_time"]
    if len(outcome.runs) < 2:
        return "One run cannot tell a difference from luck. Play more."
    return f"{_on_cost(cost)} {_on_delivery(on_time)}{_trade(cost, on_time)}"


def method(outcome: Outcome) -> str:
    """What was played."""
    terms, problem = outcome.terms, outcome.problem
    runs = count(terms.runs, "run")
    runs = runs if len(outcome.runs) == terms.runs else f"{len(outcome.runs)} of {runs}"
    rule = f"The ERP rule is {outcome.rule.name}" + ", the best of its rules on the forecast" * (terms.rule is None)
    stocks = "constant safety stocks that are set for the same target fill rates"
    return (
        f"{runs} of {count(terms.periods_in(problem), 'period')} with {terms.frozen or 'none'} frozen, seed "
        f"{terms.variation.seed}. {rule}, with {stocks if has_target(problem).any() else 'your safety stocks, if any'}."
    )


def cautions(problem: Problem, terms: Terms) -> Iterator[str]:
    """What to know before reading the figures, or before waiting for them."""
    targets, reaction = has_target(problem), reaction_time_of(problem)
    if not terms.variation.errors(problem).any():
        yield "No item has a forecast error, so demand comes as forecast and all runs are alike."
    elif not targets.any():
        yield "No item has a target fill rate, so neither policy keeps a buffer beyond your safety stocks."
    if targets.any():
        least = 1 + terms.frozen + int(shortest_lead(instance_of(problem))[: len(targets)][targets].max())
        planned = f"Buffers are sized for a reaction time of {count(reaction, 'period')}"
        if reaction < min(least, len(problem.periods)):
            yield f"{planned}, but the freeze and lead times take up to {least}. Both policies may miss their targets."
        elif problem.reaction_time is None and least < reaction:
            yield f"{planned}, as if the plan were never corrected. Set a shorter one, and both may need less."
    if 1 < terms.runs < _FEW_RUNS:
        yield "So few runs show only large differences."


def duration(seconds: float) -> str:
    """Rounded as befits an estimate."""
    if seconds < 55:
        return count(max(5, 5 * round(seconds / 5)), "second")
    return count(round(seconds / 60), "minute") if seconds < 5400 else count(round(seconds / 3600, 1), "hour")


def summary(outcome: Outcome) -> pd.DataFrame:
    """A row per figure, in numbers."""
    rows = []
    for name, figure in outcome.figures.items():
        row: dict[str, object] = {"Figure": figure.label}
        for policy, values in zip(POLICIES, figure.values, strict=True):
            row |= {policy: values.mean(), f"{policy}, lowest": values.min(), f"{policy}, highest": values.max()}
        rows.append(
            row | {"Difference": figure.difference, "Give or take": figure.margin, "Reading": _reading(name, figure)}
        )
    return pd.DataFrame(rows)


def summary_in_words(outcome: Outcome) -> pd.DataFrame:
    """The same for the eye: the mean, and the range over the runs in brackets."""
    rows = []
    for name, figure in outcome.figures.items():
        decimals = 0 if abs(figure.values).max() >= 1000 else 1
        spans = [[number(each, decimals) for each in (runs.mean(), runs.min(), runs.max())] for runs in figure.values]
        means = [mean if low == high else f"{mean} ({low} to {high})" for mean, low, high in spans]
        gap = "+" * (round(figure.difference, decimals) > 0) + number(figure.difference, decimals)
        gap += f" ± {number(figure.margin, decimals)}" * (len(outcome.runs) > 1)
        rows.append([figure.label, *means, "" if figure.is_same else gap, _reading(name, figure)])
    return pd.DataFrame(rows, columns=["Figure", *POLICIES, "Difference", "Reading"])


def by_run(outcome: Outcome) -> pd.DataFrame:
    names = {"Run": np.repeat(np.array([*outcome.runs]) + 1, len(POLICIES)), "Policy": POLICIES * len(outcome.runs)}
    return pd.DataFrame(names | {figure.label: figure.values.T.ravel() for figure in outcome.figures.values()})


def by_item(outcome: Outcome) -> pd.DataFrame:
    """The items with demand, over all runs together. Those that Lotwise serves worst come first."""
    problem, (demand, rates) = outcome.problem, outcome.on_time_by_item()
    table = pd.DataFrame({"Item": problem.items})
    if has_target(problem).any():
        table["Target"] = np.where(has_target(problem), problem.fill_rate, np.nan)
    for policy, rate in zip(POLICIES, rates, strict=True):
        table[f"On time of 100, {policy}"] = rate
    if outcome.rule.safety_stock.any():
        table["The ERP's safety stock"] = outcome.rule.safety_stock[: len(table)]
    order = np.argsort(rates[0], kind="stable")
    return table.iloc[order[demand[order] > 0]]


def _reading(name: str, figure: Figure) -> str:
    if figure.is_noise:
        return "The same" if figure.is_same else "Within the noise"
    more, less = ("dearer", "cheaper") if name.endswith("cost") else ("higher", "lower")
    return f"Lotwise {more if figure.difference > 0 else less}"


def _on_cost(cost: Figure) -> str:
    ours, theirs = cost.values.mean(1)
    if cost.is_same:
        return f"Lotwise and the ERP rule cost the same, {money(ours)}."
    if cost.is_noise:
        return f"Lotwise costs {money(ours)} and the ERP rule {money(theirs)}, a difference within the noise."
    gap = percent(abs(cost.difference) / theirs) if theirs > 0 else money(abs(cost.difference))
    way = "less" if cost.difference < 0 else "more"
    return f"Lotwise costs {gap} {way} than the ERP rule: {money(ours)} against {money(theirs)}."


def _on_delivery(on_time: Figure) -> str:
    ours, theirs = (number(each, 1) for each in on_time.values.mean(1))
    if on_time.is_same:
        return f"Both ship {ours} of 100 units on time."
    noise = ", a difference within the noise" * on_time.is_noise
    return f"It ships {ours} of 100 units on time and the rule {theirs}{noise}."


def _trade(cost: Figure, on_time: Figure) -> str:
    is_trade = not (cost.is_noise or on_time.is_noise) and cost.difference * on_time.difference > 0
    return " So the cheaper one delivers worse, and neither wins on both." * is_trade
