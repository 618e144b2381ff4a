"""One item in detail: why the selected lot is as it is, what it serves, and the item's record."""

from functools import lru_cache

import numpy as np
import streamlit as st

from lotwise.charts.stock_curve import stock_curve
from lotwise.data.provenance import period_noun
from lotwise.reports.days.dates import arrival_periods
from lotwise.reports.lots import decided_sentence, item_record
from lotwise.reports.orders import timed_dates
from lotwise.reports.pegging import served_demands
from lotwise.reports.reasons.choices import why_no_larger, why_this_place, why_this_way
from lotwise.reports.rivals import capitalised
from lotwise.reports.shop.ways import by_words, lots_of, way_title, ways_of
from lotwise.reports.timing import lot_reasons
from lotwise.store.records import Scenario
from lotwise.text.dates import day_words
from lotwise.text.formatting import column_decimals, count, escape_markdown, money, number, quantity, when
from lotwise.ui.common.widgets import item_names, period_names, show_chart, show_text_table
from lotwise.ui.plan.by_hand import hand_form, show_effects
from solver.model.instance import instance_of
from solver.model.problem import Problem
from solver.model.result import Result
from solver.timetable.calendar import leads_of

_SELECTION = "selected_lot"  # by name, so that it outlasts a new plan


def select_lot(result: Result, item: int, period: int) -> None:
    st.session_state[_SELECTION] = result.problem.items[item], result.periods[period]


def forget_lot() -> None:
    st.session_state.pop(_SELECTION, None)


def selected_lot(result: Result) -> tuple[int, int] | None:
    """The item and start period last chosen. With an item alone, its first lot."""
    problem, (name, label) = result.problem, st.session_state.get(_SELECTION, (None, None))
    if name not in problem.items:
        return None
    item = problem.items.index(name)
    return item, problem.periods.index(label) if label in problem.periods else int(
        (result.plan.lots[item] > 0).argmax()
    )


def show_item(scenario: Scenario, result: Result) -> None:
    problem = result.problem
    with st.container():  # one element whatever it holds, so that the page's widgets keep their places
        show_effects(scenario)
    if (chosen := _choose(result)) is None:
        return
    item, period = chosen
    why, change = st.columns([3, 2], gap="large")
    with why:
        _explain(result, item, period)
    with change.container(border=True):
        if place := hand_form(scenario, item, period):
            select_lot(result, item, place.period)
            st.rerun()
    st.subheader(f"Stock and MRP record of {escape_markdown(problem.items[item])}", anchor=False)
    st.caption(escape_markdown(_facts(problem, item)))
    if len(ways := ways_of(problem)[item]) > 1:
        lines = (f"{way_title(problem, way)}: {' · '.join(_way_facts(problem, way))}" for way in ways)
        st.caption("  \n".join(map(escape_markdown, lines)))
    show_chart(stock_curve(result, item), "stock")
    record = item_record(result, item)
    amounts = st.column_config.NumberColumn(format=f"%,.{column_decimals(record)}f", alignment="right")
    columns = dict.fromkeys(problem.periods, amounts) | {"_index": st.column_config.Column(width=150)}
    st.dataframe(record.where(record > 0), column_config=columns, placeholder="·")


def _choose(result: Result) -> tuple[int, int] | None:
    problem, chosen = result.problem, selected_lot(result)

    def choose_item() -> None:
        st.session_state[_SELECTION] = st.session_state["explained_item"], None

    def choose_period() -> None:
        st.session_state[_SELECTION] = st.session_state["explained_item"], st.session_state["explained_period"]

    left, right = st.columns([3, 2], gap="large")
    st.session_state["explained_item"] = chosen and problem.items[chosen[0]]
    left.selectbox(
        "Explain or change a lot", problem.items, None, item_names(problem), "explained_item", on_change=choose_item,
        placeholder="Click a lot in the chart, or choose an item",
    )  # fmt: skip
    if chosen:
        (item, period), names = chosen, period_names(problem)
        sizes = dict(zip(problem.periods, result.plan.lots[item], strict=True))
        st.session_state["explained_period"] = problem.periods[period]
        right.selectbox(
            "Lot starting in",
            problem.periods,
            format_func=lambda at: (
                f"{names(at)} · {quantity(sizes[at], problem.units[item]) if sizes[at] else 'no lot'}"
            ),
            key="explained_period",
            on_change=choose_period,
        )
    return chosen


def _explain(result: Result, item: int, period: int) -> None:
    problem, size = result.problem, result.plan.lots[item, period]
    name, start = problem.items[item], when(problem.periods[period])
    if decided := decided_sentence(problem, item, period):
        st.write(escape_markdown(decided))
    if not size:
        ahead = " It is only set up then, and the setup is carried over." if result.plan.setup[item, period] else ""
        st.write(escape_markdown(f"No {'further ' * bool(decided)}lot of {name} starts in {start}.{ahead}"))
        return
    for way, lot in lots_of(result, item, period).items():
        _explain_lot(result, item, way, period, lot)
    if problem.safety_stock[item]:
        st.caption("Stock is used oldest first, so part of each lot waits as safety stock and serves later demand.")


def _explain_lot(result: Result, item: int, way: int, period: int, size: float) -> None:
    problem = result.problem
    start, due = (
        f"started in {when(problem.periods[period])}",
        f"due in {when([*problem.periods, 'a later period'][arrival_periods(result, way, period)])}",
    )
    if result.evaluation.timetable:
        first, last = (each[0] for each in timed_dates(result, np.array([way]), np.array([period])).values())
        start, due = f"started on {day_words(first or '')}", f"due on {day_words(last or '')}"
    what = f"{quantity(size, problem.units[item])} of {problem.items[item]}{by_words(problem, way)}"
    for title, reasons in zip(
        (f"{what}, {start} and {due}", "Why this alternative", "Why this order"),
        _reasons(result, way, period),
        strict=True,
    ):
        if reasons:
            st.markdown(
                "\n".join([f"**{escape_markdown(title)}**\n", *(f"- {escape_markdown(each)}" for each in reasons)])
            )
    served = served_demands(result, way, period)
    st.markdown("**Demand that it serves**")
    show_text_table(served if served["Through"].any() else served.drop(columns="Through"), f"served{way}")


@lru_cache(16)
def _reasons(result: Result, way: int, period: int) -> list[list[str]]:
    timing, larger, line, place = (
        [reason.text for reason in why(result, way, period)]
        for why in (lot_reasons, why_no_larger, why_this_way, why_this_place)
    )
    return [timing + larger, line, place]


def _facts(problem: Problem, item: int) -> str:
    unit, ways = problem.units[item], ways_of(problem)[item]
    facts = _way_facts(problem, item) if len(ways) == 1 else []
    facts.insert(2, f"holding cost {number(problem.holding_cost[item])} per unit and {period_noun(problem)}")
    rules = {"safety stock": problem.safety_stock, "minimum lot": problem.min_lot, "multiples of": problem.lot_multiple}
    facts += [f"{words} {quantity(sizes[item], unit)}" for words, sizes in rules.items() if sizes[item]]
    rates = {"forecast error": problem.forecast_error[item], "target fill rate": problem.fill_rate[item]}
    facts += [f"{words} {number(rate)}%" for words, rate in rates.items() if rate]
    if np.isfinite(problem.backlog_cost[item]):
        facts.append(f"may be late at {number(problem.backlog_cost[item])} per unit and {period_noun(problem)}")
    return capitalised(" · ".join([*facts, *_shop_facts(problem, item)]))


def _way_facts(problem: Problem, way: int) -> list[str]:
    rows = instance_of(problem)
    route = [rows.resources[at] for at in rows.resources_of[way]]
    facts = [f"Made on {', '.join(route)}" if route else "Bought in", f"setup cost {money(rows.setup_cost[way])}"]
    optional = {
        f"lead time {count(leads_of(rows).periods[way], period_noun(problem))}": leads_of(rows).periods[way],
        f"lead time {count(rows.lead_days[way], 'day')}": rows.lead_days[way],
        f"hold {count(rows.hold_days[way], 'day')}": rows.hold_days[way],
        f"extra cost {number(rows.extra_cost[way])} per unit": rows.extra_cost[way],
        f"at least {quantity(rows.min_after_setup[way], rows.units[way])} after a setup": rows.min_after_setup[way],
    }
    return facts + [fact for fact, applies in optional.items() if applies]


def _shop_facts(problem: Problem, item: int) -> list[str]:
    family, store = problem.families[item] if problem.families else "", problem.store[item]
    facts = {
        f"may stay undelivered at {number(problem.unmet_cost[item])} per unit": problem.may_lapse[item],
        f"importance {number(problem.importance[item])}": problem.importance[item] != 1,
        f"family {family}": family,
        f"keeps for {count(problem.shelf_life[item], period_noun(problem))}": np.isfinite(problem.shelf_life[item]),
        f"disposal cost {number(problem.disposal_cost[item])} per unit": problem.disposal_cost[item],
        f"takes {number(problem.space[item])} per unit of {(*problem.stores, '')[store]}": store >= 0,
    }
    return [fact for fact, applies in facts.items() if applies]
