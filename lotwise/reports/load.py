"""Tables of how full the resources are."""

import numpy as np
import pandas as pd

from lotwise.data.provenance import period_noun
from lotwise.reports.headline import Figure, overtime
from lotwise.reports.lots import named
from lotwise.reports.sequence import OWN, sequence
from lotwise.text.formatting import count, listing, number, percent
from solver.model.instance import order_flows
from solver.model.models import has_capacity
from solver.model.problem import Floats
from solver.model.result import Result

FULL = 0.995  # shown as 100%
ORDER_HOURS = "Production orders (h)"


def utilisation(load: Floats, capacity: Floats) -> Floats:
    """Load as a share of regular hours: nan where there is neither, inf where there is load without hours."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return load / capacity


def excess_label(result: Result) -> str:
    return "Overtime" if has_capacity(result.model) else "Above capacity"


def overtime_costs(result: Result) -> Floats:
    return result.evaluation.overtime * result.problem.overtime_cost[:, None]


def busiest_first(result: Result) -> list[int]:
    """The resources by their load over all periods, as a share of regular hours. Nothing else is called busiest."""
    shares = np.nan_to_num(utilisation(result.evaluation.load.sum(1), result.problem.capacity.sum(1)))
    return np.lexsort((-result.evaluation.above_capacity.sum(1), -shares)).tolist()


def load_by_resource(result: Result) -> pd.DataFrame:
    return pd.DataFrame({"Resource": list(result.problem.resources)} | _hours(result, summed_over=1))


def load_by_period(result: Result) -> pd.DataFrame:
    return pd.DataFrame({"Period": list(result.problem.periods)} | _hours(result, summed_over=0))


def load_in_detail(result: Result) -> pd.DataFrame:
    """One row per resource and period, resource by resource."""
    problem = result.problem
    resource, period = np.indices(problem.capacity.shape).reshape(2, -1)
    names = {"Resource": named(problem.resources, resource), "Period": named(problem.periods, period)}
    return pd.DataFrame(names | _hours(result, summed_over=()))


def load_figures(result: Result) -> list[Figure]:
    """The headline of a plant that has resources."""
    problem, load = result.problem, result.evaluation.load
    twice, noun = _crew_hours(result), period_noun(problem)
    setups, worked = result.evaluation.setup_time.sum() - twice, load.sum() - twice
    shares = utilisation(load.sum(1), problem.capacity.sum(1))
    busiest = busiest_first(result)[0]
    full = utilisation(load, problem.capacity) >= FULL
    crowded = [problem.resources[at] for at in (-full.sum(1)).argsort(kind="stable") if full[at].any()]
    crews = f" Setup crews attend {number(twice)} h of it." if twice else ""
    return [
        Figure(
            "Busiest resource",
            percent(shares[busiest], 0),
            f"{problem.resources[busiest]}, on average over all {noun}s.",
        ),
        overtime(result),
        Figure(
            "Setup time",
            f"{number(setups)} h",
            f"{percent(setups / (worked or 1), 0)} of the {number(worked)} h worked." + crews,
        ),
        Figure(
            f"{noun.capitalize()}s with a full resource",
            f"{full.any(0).sum()} of {number(len(problem.periods))}",
            f"{count(len(crowded), 'resource')}: {listing(crowded, 2)}." if crowded else "There is room everywhere.",
        ),
    ]


def _crew_hours(result: Result) -> float:
    """The setup hours that load a crew as well as their own resource."""
    if result.problem.is_default("setup_crew"):
        return 0.0
    jobs = sequence(result)
    return float(jobs.setup_hours[jobs.serves != OWN].sum())


def _hours(result: Result, summed_over: int | tuple[()]) -> dict[str, Floats]:
    def total(values: Floats) -> Floats:
        return np.ravel(values.sum(summed_over))

    evaluation, capacity = result.evaluation, result.problem.capacity
    orders = order_flows(result.problem)
    share = utilisation(total(evaluation.load), total(capacity))
    return {
        "Capacity (h)": total(capacity),
        "Run (h)": total(evaluation.run_time - orders.run),
        "Setup (h)": total(evaluation.setup_time - orders.setup),
        **({ORDER_HOURS: total(orders.hours)} if orders.hours.any() else {}),
        "Utilisation": np.where(np.isfinite(share), share, np.nan),
        f"{excess_label(result)} (h)": total(result.evaluation.above_capacity),
        "Overtime cost": total(overtime_costs(result)),
    }
