"""What protecting an order or a customer displaces."""

import streamlit as st

from lotwise.reports.customers.delays import delays
from lotwise.reports.customers.promises import protection_verdict
from lotwise.store.records import Scenario
from lotwise.text.formatting import escape_markdown, listing
from lotwise.ui.common import asking
from lotwise.ui.common.answers import draft_buttons, show_delays, show_verdict
from lotwise.ui.common.progress import watch


def show_draft(scenario: Scenario) -> None:
    """For a scenario with a finished plan that is up to date."""
    group, asked = [*asking.references(scenario), scenario], asking.new_changes(scenario)
    with st.container(border=True):
        st.subheader(escape_markdown(listing([change.describe() for change in asked]) or scenario.name), anchor=False)
        if runs := asking.active_runs(group):
            watch(runs)
        elif all(map(asking.best_plan, group)):
            before, *_, after = (case.result for case in asking.fair_cases(group))
            if answer := protection_verdict(before, after, asked):
                show_verdict(answer)
                show_delays(after.problem, delays(before, after))
        draft_buttons(scenario)
