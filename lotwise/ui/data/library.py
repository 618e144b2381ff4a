"""Everything that is saved: open, rename, copy or delete it."""

from functools import partial

import streamlit as st

from lotwise.runs.service import database
from lotwise.store import data_sets, plans, scenarios
from lotwise.store.records import DataSet, Run, Scenario
from lotwise.text.formatting import count, escape_markdown, listing, method_title, moment, money, number
from lotwise.ui.common import released, workspace
from lotwise.ui.data.controls.rows import Row, show_rows


def _data_set_row(data_set: DataSet, current: Scenario) -> Row:
    cases = workspace.scenarios(data_set)
    about = f"{count(len(cases), 'scenario')} · data saved {moment(data_set.saved)}"
    releases = released.history(data_set)
    also = f", and its {count(len(releases), 'release')}" if releases else ""
    loss = f", with its files, its {count(len(cases), 'scenario')} and all plans{also}"
    return Row(data_set, about, data_set.id == current.data_set.id, partial(workspace.select, cases[0]), loss)


def _scenario_row(scenario: Scenario, current: Scenario) -> Row:
    changes = listing([change.describe() for change in scenario.changes], 2) or "The data as it is, with no changes"
    loss = None if scenario.is_base else ", with all its plans"
    return Row(scenario, changes, scenario.id == current.id, partial(workspace.select, scenario), loss)


def _plan_row(run: Run, current: Scenario) -> Row:
    facts = [f"Cost {money(run.cost)}", run.model.upper(), method_title(run.method), moment(run.started)]
    facts += [f"overflow {number(run.overflow)}"] if run.overflow else []
    facts += [f"shortage {number(run.shortage)}"] if run.shortage else []
    facts += ["does not fit the capacity"] if run.status == "over-capacity" else []
    facts += [run.state] if run.state != "done" else []
    facts += ["out of date"] if workspace.out_of_date(current, run) else []
    return Row(run, " · ".join(facts), run.id == current.plan_id, partial(workspace.use_plan, run), "")


def show_library(current: Scenario) -> None:
    st.subheader("Data sets", anchor=False)
    show_rows("data set", data_sets, [_data_set_row(data_set, current) for data_set in data_sets.listed(database())])

    st.subheader(f"Scenarios of {escape_markdown(current.data_set.name)}", anchor=False)
    show_rows(
        "scenario", scenarios, [_scenario_row(scenario, current) for scenario in workspace.scenarios(current.data_set)]
    )

    if not current.kept:
        st.caption("The answer that is open is a draft. Keep it on the What-if page to have it listed here.")

    st.subheader(f"Plans of {escape_markdown(current.name)}", anchor=False)
    if saved := [_plan_row(run, current) for run in reversed(workspace.runs(current)) if run.revision]:
        show_rows("plan", plans, saved)
    else:
        st.caption("None yet. Each solve leaves its plan here.")

    st.caption(f"To back up your work, copy this file: {escape_markdown(str(database().path))}")
