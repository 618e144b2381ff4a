"""The space that closing stock takes in one store, by family or else by item."""

import numpy as np
import plotly.graph_objects as go

from lotwise.charts import theme
from lotwise.charts.shop.stack import stack_against
from lotwise.reports.shop.stores import space_taken
from solver.model.problem import Floats
from solver.model.result import Result


def store_chart(result: Result, store: int) -> go.Figure:
    problem, parts = result.problem, dict[str, Floats]()
    groups = [family or theme.NO_FAMILY for family in problem.families] or problem.items
    for group, space in zip(groups, space_taken(result, store), strict=True):
        parts[group] = parts.get(group, 0) + space
    colours = theme.group_colours(groups if problem.families else sorted(parts, key=lambda name: -parts[name].sum()))
    capacity = np.full(len(problem.periods), problem.store_capacity[store])
    return stack_against(problem.periods, parts, colours, capacity, "Space")
