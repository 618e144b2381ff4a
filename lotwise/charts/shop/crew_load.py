"""A setup crew's hours, by the resource that it sets up."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.shop.stack import stack_against
from lotwise.reports.sequence import OWN
from solver.model.result import Result


def crew_load(result: Result, jobs: pd.DataFrame, crew: int) -> go.Figure:
    """`jobs` is the plan's `sequence`."""
    problem, own = result.problem, jobs[jobs.resource == crew]
    hours = np.zeros((len(problem.resources) + 1, len(problem.periods)))
    np.add.at(hours, (own.serves, own.period), own.setup_hours + own.run_hours)
    parts = {f"Setups of {name}": row for name, row in zip(problem.resources, hours, strict=False) if row.any()}
    parts["Own work"] = hours[OWN]
    colours = theme.group_colours(sorted(parts, key=lambda name: -parts[name].sum()))
    return stack_against(problem.periods, parts, colours, problem.capacity[crew], "Hours")
