"""Each `AppTest` is one browser tab."""

import pytest
from streamlit.testing.v1 import AppTest

from lotwise.reading.clean import clean_tables
from lotwise.runs import service
from lotwise.store import data_sets, plans
from lotwise.store.database import FOLDER_VARIABLE
from solver.model.problem import Problem
from solver.solve import solve

PLANT = Problem.build(["A"], ["1", "2"], demand=10, setup_cost=7, holding_cost=1)


def editing_page():
    import streamlit as st

    from lotwise.reading.clean import clean_tables
    from lotwise.ui.common import workspace
    from lotwise.ui.common.frame import frame
    from lotwise.ui.common.page import out_of_date_notice

    with frame("Edit"):
        scenario = workspace.current()
        problem = workspace.base_problem(scenario.data_set)
        st.text(f"{scenario.data_set.name}: {problem.setup_cost[0]:g}")
        out_of_date_notice(scenario)
        for cost in (7, 8, 9):
            if st.button(str(cost), key=str(cost)):
                workspace.save_tables(scenario.data_set, clean_tables(problem.replace(setup_cost=cost)))
                st.rerun()


@pytest.fixture
def base(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    yield data_sets.create(service.database(), "Plant", clean_tables(PLANT))
    service.close()


def new_tab(scenario=None):
    tab = AppTest.from_function(editing_page, default_timeout=120)
    if scenario is not None:
        tab.query_params["scenario"] = str(scenario)
    return tab.run()


def press(tab, cost):
    tab.button(str(cost)).click().run()
    assert not tab.exception
    return tab.text[0].value, " ".join(warning.value for warning in tab.warning)


def test_a_tab_cannot_overwrite_an_edit_that_it_has_not_shown(base):
    one, other = new_tab(), new_tab()
    assert press(one, 8) == ("Plant: 8", "")
    shown, notice = press(other, 9)
    assert shown == "Plant: 8"
    assert "not saved" in notice
    assert press(other, 9) == ("Plant: 9", "")
    assert "another tab" in one.run().warning[0].value


def test_a_plan_is_out_of_date_until_the_edit_is_undone(base):
    plans.add(service.database(), base.id, solve(PLANT, method="lot-for-lot"))
    tab = new_tab()
    assert "out of date" in press(tab, 8)[1]
    assert press(tab, 7) == ("Plant: 7", "")
    data_sets.set_model(service.database(), base.data_set.id, "clspl")
    assert "The model was changed" in tab.run().warning[0].value


def test_an_edit_of_deleted_data_does_not_land_on_other_data(base):
    doomed = data_sets.create(service.database(), "Doomed", clean_tables(PLANT))
    tab = new_tab(doomed.id)
    data_sets.delete(service.database(), doomed.data_set)
    shown, notice = press(tab, 9)
    assert shown == "Plant: 7"
    assert "deleted" in notice


def test_the_sidebar_switches_there_and_back(base):
    newer = data_sets.create(service.database(), "Newer", clean_tables(PLANT))
    tab = new_tab(base.id)
    for scenario in (newer, base, newer):
        tab.sidebar.selectbox[0].set_value(scenario.data_set.id).run()
        assert tab.text[0].value == f"{scenario.data_set.name}: 7"
    assert new_tab().text[0].value == "Newer: 7"


@pytest.mark.parametrize("asked", ["999", "x", "9" * 30])
def test_the_address_picks_the_scenario_and_a_bad_one_does_no_harm(base, asked):
    data_sets.create(service.database(), "Newer", clean_tables(PLANT))
    assert new_tab(base.id).text[0].value == "Plant: 7"
    assert new_tab(asked).text[0].value == "Newer: 7"
