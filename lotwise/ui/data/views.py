"""A loaded data set: its size, its doubts, its tables and its pictures."""

import dataclasses
from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from lotwise.charts.bom_picture import bom_boxes, bom_picture
from lotwise.charts.rough_cut_load import rough_cut_load
from lotwise.data.account import doubts_of, questions_of
from lotwise.data.findings import Findings
from lotwise.data.provenance import period_noun
from lotwise.data.settings import Settings
from lotwise.data.tables import Tables
from lotwise.reading.upload import start_of
from lotwise.reports.account import columns_read, rows_read
from lotwise.runs.service import database
from lotwise.store import sources
from lotwise.store.records import DataSet, Scenario
from lotwise.text.formatting import count, escape_markdown, number
from lotwise.ui.common import workspace
from lotwise.ui.common.page import solve_again_button
from lotwise.ui.common.widgets import page_of, show_chart, show_grid, show_tabs
from lotwise.ui.data.controls.assumptions import show_assumptions, show_timetable_choice
from lotwise.ui.data.controls.questions import ask, show_answers
from lotwise.ui.data.controls.settings import time_controls
from lotwise.ui.data.controls.units import ask_units, show_factors
from lotwise.ui.data.editor import edit_tables
from lotwise.ui.data.intake import read_anew
from lotwise.ui.data.library import show_library
from lotwise.ui.data.notices import show_errors, show_warnings
from lotwise.ui.data.since_release import show_since_release
from lotwise.ui.data.uncertainty import show_uncertainty
from solver.first_plans.rough_cut import rough_cut, tightest_first
from solver.model.problem import Problem
from solver.model.ways import has_ways

_MOST_BOXES, _WHOLE_BOM, _PANELS = 80, 40, 6
_AT_ONCE = 6


def show_data_set(scenario: Scenario) -> None:
    data_set = scenario.data_set
    problem = workspace.base_problem(data_set)
    top = st.container()
    with st.container():  # one element whatever it holds, so that the grid below keeps its place
        draft = workspace.draft(data_set)
        tables, save = draft.tables if draft else workspace.tables(data_set), partial(workspace.save_edit, data_set)
        ask(questions_of(problem), tables, save)
        ask_units(tables, save)
        show_warnings(doubts_of(problem))
        show_entries(problem, tables, save)
        show_since_release(data_set, problem, tables, save)
        show_assumptions(problem, tables, f"data_{data_set.id}", save, is_new=scenario.plan_id is None)
        show_timetable_choice(problem, tables, f"data_{data_set.id}", save)
    with top:
        _summary(scenario, problem, draft is not None)
    views = {
        "Tables": partial(edit_tables, tables, problem, f"data_{data_set.id}", save),
        "BOM picture": partial(_bom, data_set, problem),
        "Rough-cut load": partial(_load, problem),
        "Periods": partial(_periods, data_set, tables, problem),
        "Forecast error": partial(show_uncertainty, data_set, tables, problem, save),
        "What was read": partial(_account, data_set, tables, problem),
        "Library": partial(show_library, scenario),
    }
    show_tabs(views, "data_tab")
    if draft:
        show_errors("Plans leave out what is faulty here until it is put right. Your other edits count.", draft.errors)
        st.button("Undo what is faulty", icon=":material/undo:", on_click=save, args=(workspace.tables(data_set),))


def _summary(scenario: Scenario, problem: Problem, has_draft: bool) -> None:
    demanded, levels = int(np.count_nonzero(problem.demand.sum(1))), int(problem.level.max()) + 1
    facts = (
        f"**{count(len(problem.items), 'item')}**, {number(demanded)} with demand",
        f"**{count(len(problem.links[0]), 'BOM line')}** on {count(levels, 'level')}" if levels > 1 else "**No BOM**",
        f"**{count(len(problem.resources), 'resource')}**" if problem.resources else "**No resources**",
        f"**{count(len(problem.periods), period_noun(problem))}**, {_span(problem)}",
    )
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container(gap="xsmall"):
            st.subheader(escape_markdown(scenario.data_set.name), anchor=False)
            st.markdown(" &nbsp;·&nbsp; ".join(facts))
            if shop := _shop_facts(problem):
                st.caption(" &nbsp;·&nbsp; ".join(shop))
        if has_draft:
            st.badge("Faulty edits: see below", icon=":material/edit_note:", color="red")
        elif workspace.out_of_date(scenario):
            solve_again_button(scenario)
        elif st.button("Go to Plan", type="primary", icon=":material/arrow_forward:", icon_position="right"):
            st.switch_page("pages/plan.py")


def _shop_facts(problem: Problem) -> list[str]:
    amounts = (
        (len(problem.changeovers), "changeover", ""),
        (np.count_nonzero(np.bincount(problem.ways["item"]) > 1), "item", " with alternatives"),
        (len(set(problem.setup_crew.tolist()) - {-1}), "setup crew", ""),
        (np.isfinite(problem.shelf_life).sum(), "item", " with a shelf life"),
        (np.isfinite(problem.largest_batch).sum(), "item", " made in batches"),
        (len(set(problem.ways["alternative"][problem.ways["is_supplier"]].tolist())), "supplier", ""),
        (len(problem.stores), "store", ""),
        (np.count_nonzero(problem.fill_rate), "item", " with a target fill rate"),
    )
    return [count(int(amount), noun) + rest for amount, noun, rest in amounts if amount]


def _span(problem: Problem) -> str:
    return escape_markdown(" to ".join(dict.fromkeys((problem.periods[0], problem.periods[-1]))))


def _bom(data_set: DataSet, problem: Problem) -> None:
    if not problem.links.size:
        st.info("There is no bill of materials, so each item is planned by itself. Add lines under Tables, BOM.")
        return
    is_linked = [bool(down or up) for down, up in zip(problem.below, problem.above, strict=True)]
    items = [item for item in problem.parents_first if is_linked[item]]
    ends = [item for item in items if not problem.above[item]]
    whole = [-1] if len(ends) > 1 and not any(box.is_cut for box in bom_boxes(problem, ends, False, _WHOLE_BOM)) else []
    names = {item: f"{problem.items[item]} · {problem.descriptions[item]}".removesuffix(" · ") for item in items}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = f"data_bom_{data_set.id}_{data_set.revision}"
        item = st.selectbox("Item", [*whole, *items], 0, lambda at: names.get(at, "All end items"), key, width=420)
        ways = ["Made from", "Used in"]
        usual = ways[item >= 0 and not problem.below[item]]
        way = st.segmented_control("Show", ways, default=usual, required=True, disabled=item < 0, key=f"{key}_{item}")
    boxes = bom_boxes(problem, ends if item < 0 else [item], way == "Used in", _MOST_BOXES)
    show_chart(bom_picture(problem, boxes), "data_bom_picture")
    cut = " A box that ends in … leads further: pick that item to see how." * any(box.is_cut for box in boxes)
    notes = " Point at a box for the dates or terms of its line." * any(box.note for box in boxes)
    st.caption(f"× gives the component units in one parent unit, scrap included.{cut}{notes}")


def _load(problem: Problem) -> None:
    if not problem.uses.any():
        st.info(
            "Nothing runs on a resource yet, so capacity sets no limit. Under Tables, fill in Resources and Routing."
        )
        return
    st.caption(
        "The hours that demand asks for if everything is made just when it is needed, net of stock and open orders. "
        "Where bars pass the line, the plan must batch, build ahead or work overtime. The tightest come first."
        + " Each item is counted in its usual way, so an alternative may take some of the load." * has_ways(problem)
        + " Setups take the routing's time here, not that of their changeover." * bool(len(problem.changeovers))
    )
    place = st.container()
    shown = page_of(tightest_first(problem), _PANELS, "data_load", "Resources")
    with place:
        show_chart(rough_cut_load(problem, rough_cut(problem), shown), "data_load_chart")


def _periods(data_set: DataSet, tables: Tables, problem: Problem) -> None:
    now = {name: getattr(tables, name) for name in ("bucket", "horizon_start", "horizon_length")}
    chosen = time_controls(tables, f"data_time_{data_set.id}_{now}")
    st.caption(
        f"The plan covers {count(len(problem.periods), period_noun(problem))}, {_span(problem)}. Holding costs, "
        "lead times and a resource's flat capacity count per period, so check them when you change its length."
    )
    findings = Findings()
    chosen["horizon_start"] = start_of(Settings(**chosen), findings)
    if findings.errors:
        show_errors("The start was not changed.", findings.errors)
    elif chosen != now:
        workspace.save_edit(data_set, dataclasses.replace(tables, **chosen))
        st.rerun()


def _account(data_set: DataSet, tables: Tables, problem: Problem) -> None:
    st.caption("Every row and column of your files. Hold the counts and totals against your ERP's.")
    show_grid(rows_read(problem))
    if not (columns := columns_read(problem)).empty:
        show_grid(columns)
    show_answers(questions_of(problem), tables, partial(workspace.save_edit, data_set))
    show_factors(tables, partial(workspace.save_edit, data_set))
    if tables.skipped:
        st.markdown("\n".join(["**Skipped**", "", *(f"- {escape_markdown(line)}" for line in tables.skipped[:50])]))
    if sources.loaded(database(), data_set.id):
        about = "Map columns, correct cells, or set the date order and decimal mark. Your edits and settings stay."
        st.button(
            "Change how the files are read", icon=":material/tune:", help=about, on_click=read_anew, args=(data_set,)
        )


def show_entries(problem: Problem, tables: Tables, save: Callable[[Tables], None]) -> None:
    entries = [entry for entry in reversed(tables.entries) if not entry.is_over(problem)]
    if not entries:
        return
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**Every plan counts on {count(len(entries), 'entry', 'entries')}** from released plans")
        for at in page_of(range(len(entries)), _AT_ONCE, "data_entries", "Entries"):
            entry = entries[at]
            rest = dataclasses.replace(tables, entries=tuple(each for each in tables.entries if each is not entry))
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{escape_markdown(entry.describe())} :gray[· released {entry.entered}]", width="content")
                key = f"entry_{at}_{hash(str(entries))}"
                st.button("Remove", key, icon=":material/close:", type="tertiary", on_click=save, args=(rest,))
