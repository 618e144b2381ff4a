"""The plan's lots from the bottleneck down, as a schedule, by item and as a list, under one set of filters."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from lotwise.charts.lots.gantt import gantt
from lotwise.charts.lots.lot_grid import labelled_periods, lot_grid
from lotwise.data.provenance import period_noun
from lotwise.reports.load import busiest_first
from lotwise.reports.lots import matching_items, order_list
from lotwise.reports.report import Report
from lotwise.reports.sequence import OWN
from lotwise.reports.shop.ways import may_use
from lotwise.text.formatting import count
from lotwise.ui.common.widgets import kept, page_of, period_names, show_grid, show_tabs
from lotwise.ui.plan.bottlenecks import show_bottlenecks
from lotwise.ui.plan.clicks import show_lots
from lotwise.ui.plan.explain_lot import select_lot, selected_lot
from lotwise.ui.plan.timetable import chosen_order, show_timetable
from solver.model.problem import Bools

# What one chart shows at once, so that it stays readable and quick whatever the plant's size.
_LANES, _ITEMS, _BARS = 10, 20, 2500
_LOTS_PER_LANE, _LOTS, _PERIODS = 40, 300, 26  # until the planner asks for more periods
_NAMES_PER_LANE, _LEAST_NAMED_PERIODS = 12, 6  # and wide enough for the bars to show their items' names
_SEQUENCED_PER_LANE = 14  # where the order counts, every lot and changeover must be told apart
_CROWDED = 5  # lots a period on one resource, on average: from here on a schedule shows little of the horizon
_BOUGHT_IN = "These items are bought in, so they use no resource. See them under Lots by item."

_order_list = lru_cache(4)(order_list)


class _Filter(NamedTuple):
    items: Bools
    resources: list[int]
    periods: range
    open_ended: bool
    names_resources: bool
    order: str  # whose chain the timetable shows alone

    def window(self, fitting: int) -> range:
        """The periods to draw, where the chart is readable with `fitting` of them."""
        return self.periods[:fitting] if self.open_ended else self.periods


def show_views(report: Report) -> None:
    chosen = _filters(report)
    views: dict[str, Callable[[Report, _Filter], None]] = {"Bottlenecks": _bottlenecks} if _is_crowded(report) else {}
    views |= {"Schedule": _schedule} if len(report.jobs) else {}
    views |= {"Lots by item": _by_item, "Order list": _orders}
    if (len(report.result.problem.changeovers) or _has_runs(report)) and len(report.jobs):
        views = {"Schedule": _schedule} | views
    if chosen.items.any():
        show_tabs(views, "plan_view", report, chosen)
    else:
        st.info("No item matches. Try fewer words, or clear the resource filter.", icon=":material/search_off:")


def _has_runs(report: Report) -> bool:
    timetable = report.result.evaluation.timetable
    return bool(timetable and len(timetable.runs))


def _is_crowded(report: Report) -> bool:
    lots = report.jobs.resource[report.jobs.serves == OWN].value_counts()
    return len(lots) > _LANES or bool((lots > _CROWDED * len(report.result.periods)).any())


def _filters(report: Report) -> _Filter:
    problem = report.result.problem
    periods, plant = problem.periods, hash((problem.items, problem.periods, problem.resources))
    bare: dict[str, Any] = {"label_visibility": "collapsed"}
    names_of = period_names(problem)
    with st.container(horizontal=True, wrap=False):
        words = st.text_input(
            "Search items", **kept(f"search_{plant}"), placeholder="Item", icon=":material/search:", **bare
        )
        names = st.multiselect(
            "Resources", problem.resources, **kept(f"on_{plant}"), placeholder="All resources",
            disabled=not problem.resources, **bare,
        )  # fmt: skip
        start = st.selectbox("From", periods, None, names_of, **kept(f"from_{plant}"), placeholder="From", **bare)
        first = periods.index(start or periods[0])
        last = st.selectbox("To", periods[first:], None, names_of, **kept(f"to_{plant}"), placeholder="To", **bare)
        order = chosen_order(problem) if _has_runs(report) else ""
    items, resources = matching_items(problem, words), [problem.resources.index(name) for name in names]
    if resources:
        items &= may_use(problem)[resources].any(0)
    elif problem.resources:
        resources = np.flatnonzero(may_use(problem)[:, items].any(1)).tolist()
    if _is_crowded(report) and (len(resources) > _LANES or not _has_runs(report)):
        resources = [at for at in busiest_first(report.result) if at in resources]
    shown = range(first, periods.index(last or periods[-1]) + 1)
    return _Filter(items, resources, shown, last is None, bool(names), order)


def _bottlenecks(report: Report, chosen: _Filter) -> None:
    if not chosen.resources:
        st.info(_BOUGHT_IN)
        return
    periods = chosen.window(_PERIODS)
    show_bottlenecks(report, chosen.resources, periods, chosen.items, _extent(report, periods))


def _schedule(report: Report, chosen: _Filter) -> None:
    if not chosen.resources:
        st.info(_BOUGHT_IN)
        return
    if _has_runs(report):
        asked = None if chosen.open_ended else chosen.periods
        show_timetable(report.result, chosen.resources, asked, chosen.periods.start, chosen.items, chosen.order)
        return
    result, jobs = report.result, report.jobs[report.jobs.resource.isin(chosen.resources)]
    own = jobs.resource[jobs.serves == OWN]
    per_period = np.bincount(own, minlength=len(result.problem.resources)).clip(1) / len(result.periods)
    fitting = min(_LOTS_PER_LANE / per_period.max(), _LOTS / np.sort(per_period)[-_LANES:].sum())
    named = max(_LEAST_NAMED_PERIODS, _NAMES_PER_LANE / np.median(per_period[chosen.resources]))
    periods = chosen.window(int(np.clip(min(fitting, named), 2, _PERIODS)))
    if len(result.problem.changeovers):
        periods = chosen.window(int(np.clip(_SEQUENCED_PER_LANE / per_period.max(), 1, _PERIODS)))
    lanes = int(np.clip(_BARS / per_period.max() / len(periods), 1, _LANES))
    resources = page_of(chosen.resources, lanes, "lanes", "Resources")
    show_lots(result, gantt(result, jobs, resources, periods, chosen.items, selected_lot(result)), "schedule")
    st.caption(
        f"A bar's length is the time it takes. Click a lot to have it explained below. {_extent(report, periods)}"
    )


def _by_item(report: Report, chosen: _Filter) -> None:
    result = report.result
    late, low = result.evaluation.late.sum(1) > 0, result.evaluation.below_safety.sum(1) > 0
    items = [item for item in result.problem.parents_first if chosen.items[item]]
    troubled_first = len(items) > _ITEMS and bool((late | low)[items].any())
    if troubled_first:
        items.sort(key=lambda item: (not late[item], not low[item]))
    items = page_of(items, _ITEMS, "items", "Items")
    periods = chosen.window(labelled_periods(result.plan.lots[items]))
    show_lots(result, lot_grid(result, items, periods, selected_lot(result)), "lots")
    about = "Items that are late or below safety stock come first. " * troubled_first
    st.caption(f"{about}Lots stand where they start. Click one to have it explained below. {_extent(report, periods)}")


def _orders(report: Report, chosen: _Filter) -> None:
    orders = _order_list(report.result, tuple(chosen.resources) * chosen.names_resources)
    item, period = (orders.index.get_level_values(level) for level in ("item", "period"))
    orders = orders[chosen.items[item] & period.isin(chosen.periods)]
    key = f"orders_{hash((report.result, chosen.items.tobytes(), chosen.periods, *chosen.resources))}"

    def pick() -> None:
        for row in st.session_state[key].selection.rows:
            select_lot(report.result, *orders.index[row])

    show_grid(orders, key=key, on_select=pick, selection_mode="single-row")
    lots = int((orders["Quantity"] > 0).sum())
    rows = count(lots, "lot") + f" and {count(len(orders) - lots, 'setup')} with no lot" * (lots < len(orders))
    hours = " The hours are those of the chosen resources." * chosen.names_resources
    st.caption(
        f"{rows}, in running order.{hours} Tick one to have it explained below. {_extent(report, chosen.periods)}"
    )


def _extent(report: Report, periods: range) -> str:
    shown, horizon = len(periods), len(report.result.periods)
    noun = period_noun(report.result.problem)
    return f"**Showing {shown} of {horizon} {noun}s**: change From and To for others." if shown < horizon else ""
