"""The figures of a stress test as tables, the greatest risk first."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.reports.customers.order_book import has_named_orders
from lotwise.reports.late_orders import late_orders
from lotwise.reports.load import excess_label
from lotwise.risk.simulation import HIGH, LOW, MEDIAN, Stress
from lotwise.text.formatting import COST_LABELS
from solver.model.demand_classes import demand_classes
from solver.model.evaluation import COST_PARTS
from solver.model.instance import net_of_orders
from solver.model.problem import Floats
from solver.model.records import FOR_PRODUCTION
from solver.model.result import Result
from solver.rules.priorities import late_by_class

CHANCE_LATE, CHANCE_WAITS, FILL_RATE = "Chance of being late (%)", "Chance that work waits (%)", "Fill rate (%)"
ON_TIME = "On time"
RARE = 0.01  # a lesser chance is not listed


class Contender(NamedTuple):
    """A scenario's plan on the same draws as the others. `extra_cost` is that of the hours which it adds."""

    name: str
    stress: Stress
    extra_cost: float = 0.0


@lru_cache(4)
def planned_misses(result: Result) -> Floats:
    """Item x period: the demand that even the plan does not ship in its period."""
    problem = net_of_orders(result.problem)
    classes = demand_classes(problem)
    missed = np.minimum(late_by_class(problem, result.evaluation.late), classes.demand)
    return missed[classes.priority != FOR_PRODUCTION].sum(0)


def planned_fill_rate(result: Result) -> float:
    return float(1 - planned_misses(result).sum() / (result.problem.demand.sum() or 1))


def item_table(stress: Stress) -> pd.DataFrame:
    problem, figures = stress.result.problem, stress.figures
    table = pd.DataFrame(
        {
            "Item": problem.items,
            "Description": problem.descriptions,
            FILL_RATE: 100 * stress.item_fill_rates,
            "Target (%)": np.where(problem.fill_rate > 0, problem.fill_rate, np.nan),
            "Low (%)": 100 * figures.item_fill_range[:, LOW],
            "High (%)": 100 * figures.item_fill_range[:, HIGH],
            "Units late, on average": figures.missed.sum(1).clip(0),
        }
    )
    return _filled_in(table[problem.demand.any(1)].sort_values(FILL_RATE, kind="stable"), "Description", "Target (%)")


@lru_cache(2)
def order_table(stress: Stress) -> pd.DataFrame:
    """The lines of numbered customer orders, or else each item's demand by period. Those late by plan come last."""
    table = _order_lines(stress) if has_named_orders(stress.result.problem) else _demands(stress)
    table = table[table[CHANCE_LATE] >= RARE].sort_values(
        ["By plan", CHANCE_LATE, "Units late, on average"], ascending=False
    )
    return _filled_in(table.assign(**{CHANCE_LATE: _whole_percent(table[CHANCE_LATE].to_numpy())}), "Customer")


def resource_table(stress: Stress) -> pd.DataFrame:
    result, problem, figures = stress.result, stress.result.problem, stress.figures
    chance, excess = chance_beyond_hours(stress), excess_label(result)
    resource, period = cells = tuple(
        each[np.argsort(-chance[chance >= RARE], kind="stable")] for each in np.nonzero(chance >= RARE)
    )
    table = pd.DataFrame(
        {
            "Resource": np.array(problem.resources, object)[resource],
            "Period": np.array(problem.periods, object)[period],
            "Regular hours": problem.capacity[cells],
            "Planned load (h)": result.evaluation.load[cells],
            f"{excess}: chance (%)": _whole_percent(figures.overtime_chance[cells]),
            f"{excess}: average (h)": figures.above_capacity[cells],
            CHANCE_WAITS: _whole_percent(figures.slip_chance[cells]),
        }
    )
    return _filled_in(table, CHANCE_WAITS)


def chance_beyond_hours(stress: Stress) -> Floats:
    """Resource x period: that the work does not fit the regular hours, so that it takes overtime or waits."""
    return np.maximum(stress.figures.overtime_chance, stress.figures.slip_chance)


def stock_table(stress: Stress) -> pd.DataFrame:
    problem, figures = stress.result.problem, stress.figures
    return pd.DataFrame(
        {
            "Item": np.repeat(np.array(problem.items, object), len(problem.periods)),
            "Period": problem.periods * len(problem.items),
            "Planned stock": stress.result.evaluation.stock.ravel(),
            "Low": figures.stock_range[..., LOW].ravel(),
            "Middle": figures.stock_range[..., MEDIAN].ravel(),
            "High": figures.stock_range[..., HIGH].ravel(),
            CHANCE_LATE: _whole_percent(figures.miss_chance.ravel()),
        }
    )


def total_table(stress: Stress) -> pd.DataFrame:
    result, figures = stress.result, stress.figures
    rows: list[tuple] = [
        (FILL_RATE, 100 * planned_fill_rate(result), 100 * stress.fill_rate, *100 * figures.fill_range[[LOW, HIGH]]),
        ("Overtime (h)", result.evaluation.overtime.sum(), stress.overtime, *figures.overtime_range[[LOW, HIGH]]),
        ("Total cost", result.cost.total, stress.cost, *figures.cost_range[[LOW, HIGH]]),
    ]
    parts = zip(COST_PARTS, figures.cost_parts, strict=True)
    rows += [(COST_LABELS[part], getattr(result.cost, part), mean, np.nan, np.nan) for part, mean in parts if mean]
    return pd.DataFrame(rows, columns=["Figure", "As planned", "On average", "Low", "High"])


def scenario_table(contenders: Sequence[Contender]) -> pd.DataFrame:
    """The last two columns count the draws in which a scenario beats the first."""
    first, rows = contenders[0], list[tuple]()
    for each in contenders:
        stress, figures = each.stress, each.stress.figures
        saving = first.stress.costs + first.extra_cost - stress.costs - each.extra_cost
        wins = (stress.fill_rates > first.stress.fill_rates + 1e-7, saving > 1e-9 * first.stress.costs)
        rows.append(
            (
                each.name,
                *100 * np.append(stress.fill_rate, figures.fill_range[[LOW, HIGH]]),
                *each.extra_cost + np.append(stress.cost, figures.cost_range[[LOW, HIGH]]),
                *(_whole_percent(np.mean(wins, 1)) if rows else (np.nan, np.nan)),
            )
        )
    columns = ["Scenario", FILL_RATE, "Low (%)", "High (%)", "Cost", "Low cost", "High cost"]
    return pd.DataFrame(rows, columns=[*columns, "Ships more (% of draws)", "Costs less (% of draws)"])


def _order_lines(stress: Stress) -> pd.DataFrame:
    problem, figures = stress.result.problem, stress.figures
    orders = problem.customer_orders
    late = {(line.order, line.item, line.due - 1) for line in late_orders(stress.result)}
    lines = [(order, problem.items[item], due) for order, item, due in orders[["order", "item", "period"]].tolist()]
    return pd.DataFrame(
        {
            "Order": orders["order"],
            "Customer": orders["customer"],
            "Item": [item for _, item, _ in lines],
            "Due": [problem.periods[due] for *_, due in lines],
            "Quantity": orders["quantity"],
            "By plan": ["Late" if line in late else ON_TIME for line in lines],
            CHANCE_LATE: figures.order_chance[: len(orders)],
            "Units late, on average": figures.order_missed[: len(orders)],
        }
    )


def _demands(stress: Stress) -> pd.DataFrame:
    problem = stress.result.problem
    item, period = cells = np.nonzero(problem.demand)
    return pd.DataFrame(
        {
            "Item": np.array(problem.items, object)[item],
            "Due": np.array(problem.periods, object)[period],
            "Quantity": problem.demand[cells],
            "By plan": np.where(planned_misses(stress.result)[cells] > 0, "Late", ON_TIME),
            CHANCE_LATE: stress.figures.miss_chance[cells],
            "Units late, on average": stress.figures.missed[cells].clip(0),
        }
    )


def _whole_percent(chances: Floats) -> Floats:
    """100 is kept for what happens in every draw."""
    return np.where(chances < 1, np.minimum((100 * chances).round(), 99), 100)


def _filled_in(table: pd.DataFrame, *optional: str) -> pd.DataFrame:
    return table.drop(columns=[name for name in optional if name in table and not table[name].any()])
