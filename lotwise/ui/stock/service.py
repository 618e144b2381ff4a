"""The price of service: cost against fill rate, and making one point the plan."""

from functools import partial

import streamlit as st

from lotwise.charts.service import price_curve
from lotwise.data.points import SweepPoint
from lotwise.exports.risk import export_prices
from lotwise.reading.item_figures import item_figures
from lotwise.reports.comparisons.service_price import price_sentence, price_table
from lotwise.store.records import Run, Scenario
from lotwise.text.formatting import count, escape_markdown, money, number
from lotwise.ui.common import workspace
from lotwise.ui.common.answers import export_button
from lotwise.ui.common.cluster import chosen_scheduler
from lotwise.ui.common.progress import ending_notice, watch
from lotwise.ui.common.widgets import show_chart, show_grid
from lotwise.whatif.quick import quick_seconds
from lotwise.whatif.service import as_plan_for, is_for, with_one_target
from solver.model.result import Result
from solver.model.uncertainty import is_uncertain
from solver.run.offers import best_start

_CHART, _CHOICE = "price_curve", "price_choice"


def show_price_of_service(scenario: Scenario, result: Result) -> None:
    problem, model, *_ = workspace.variant(scenario)
    if not is_uncertain(problem).any():
        return
    st.subheader("The price of service", anchor=False)
    run = workspace.latest_run(scenario, "service")
    _show_form(scenario, result, bool(run and run.active))
    if run and run.active:
        watch([run], partial(_show_so_far, run))
    elif run:
        ending_notice(run)
        if points := workspace.points(run):
            _show_outcome(scenario, result, run, points, is_for(points[0], problem, model))


def _show_form(scenario: Scenario, result: Result, busy: bool) -> None:
    problem, model, *_ = workspace.variant(scenario)
    st.caption("Plans for targets from 90 to 99.5%, each for every item with a forecast error.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = st.number_input("Seconds each", 0.5, 3600.0, float(quick_seconds(problem)), 0.5, "%g", width=160)
        start = st.button("Price the targets", type="primary", disabled=busy)
        with st.popover("On a cluster"):
            scheduler = chosen_scheduler("service")
    if start:
        workspace.start_service(scenario, seconds, start=best_start(problem, model, [result]), scheduler=scheduler)
        st.rerun()


def _show_so_far(run: Run) -> None:
    if points := workspace.points(run):
        show_chart(price_curve(price_table(points)), "price_so_far")


def _show_outcome(scenario: Scenario, result: Result, run: Run, points: list[SweepPoint], is_current: bool) -> None:
    if not is_current:
        st.warning("**These prices are out of date.** They are from before the last edit.", icon=":material/history:")
    st.markdown(f"**{escape_markdown(price_sentence(points))}**")
    if run.state == "stopped":
        st.caption("The search was stopped, so some targets had little or none.")
    elif any(point.result.status != "optimal" for point in points):
        st.caption("Each cost is the best that a short search found. More seconds give a smoother curve.")
    table, by_target = price_table(points), {point.percent: point for point in points}
    chart = price_curve(table, st.session_state.get(_CHOICE))
    show_chart(chart, _CHART, on_select=_clicked, selection_mode="points")
    if is_current:
        chosen = st.pills("Pick a target", list(by_target), format_func=lambda rate: f"{number(rate)}%", key=_CHOICE)
        if chosen is not None:
            _offer(scenario, result, by_target[chosen])
    show_grid(table)
    export_button("Price of service", partial(export_prices, points))


def _clicked() -> None:
    for point in st.session_state[_CHART].selection.points[:1]:
        st.session_state[_CHOICE] = float(point["x"])


def _offer(scenario: Scenario, result: Result, point: SweepPoint) -> None:
    target, found = f"{number(point.percent)}%", point.result
    if (result.plan.lots.tobytes(), result.problem) == (found.plan.lots.tobytes(), found.problem):
        st.success(f"This is your plan, and {target} is your target.", icon=":material/check_circle:")
        return
    own = sum(cell != point.percent for cell in item_figures(workspace.tables(scenario.data_set), "fill_rate").values())
    replaces = f" It replaces the own target of {count(own, 'item')}." * bool(own)
    costs = f"This plan costs {money(found.cost.total)}, and your present one {money(result.cost.total)}."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(f"Plan for {target}", type="primary", on_click=_adopt, args=(scenario, point))
        st.caption(escape_markdown(f"{costs} The target goes into the data, for all scenarios.{replaces}"))


def _adopt(scenario: Scenario, point: SweepPoint) -> None:
    tables = with_one_target(workspace.tables(scenario.data_set), point.percent)
    if workspace.save_tables(scenario.data_set, tables) and (saved := workspace.current()):
        workspace.save_plan(saved, as_plan_for(workspace.variant(saved).problem, point.result))
